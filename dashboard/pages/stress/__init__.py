"""The page at `/stress`."""
