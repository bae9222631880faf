"""The page at `/losses`."""
