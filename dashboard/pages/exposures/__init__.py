"""The page at `/exposures`."""
