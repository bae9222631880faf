"""Rank intervals, from resampled borrowers."""
