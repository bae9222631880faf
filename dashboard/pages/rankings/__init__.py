"""The page at `/rankings`."""
