"""The sections after the first page. Each turns the findings into blocks."""
