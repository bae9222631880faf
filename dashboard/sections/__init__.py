"""The sections that answer what a committee asks after the ranking."""
