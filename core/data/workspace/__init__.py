"""A register stored on disk."""
