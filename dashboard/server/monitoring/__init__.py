"""The audit log, the ordinary log, health and measurements."""
