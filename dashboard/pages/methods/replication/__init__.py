"""The page at `/impact`."""
