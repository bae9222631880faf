"""Whole loan books against capital: losses, interbank rounds, concentration and quality."""
