"""The data page, and the uploads that it takes."""
