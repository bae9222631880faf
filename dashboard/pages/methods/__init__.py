"""The page at `/methods`."""
