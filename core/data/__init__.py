"""Reading, checking and storing credit registers."""
