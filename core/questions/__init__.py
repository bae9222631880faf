"""The questions that follow a ranking. They extend the paper, and each takes an ``Analysis``."""
