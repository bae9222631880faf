"""The synthetic register."""
