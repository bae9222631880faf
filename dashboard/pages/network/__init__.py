"""The page at `/network`."""
