"""One cell or header at a time: dates, numbers, identifiers and currencies."""
