"""Scenarios that have a name: what they hold, and the file that keeps one."""
