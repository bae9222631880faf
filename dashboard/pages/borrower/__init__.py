"""The page at `/borrower`."""
