"""The table of metrics, and one module a family."""
