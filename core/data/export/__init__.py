"""Tables and networks written for other programs."""
