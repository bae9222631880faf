"""Presentation mode: one finding and one picture a screen."""
