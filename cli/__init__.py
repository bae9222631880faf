"""The hypercredit command."""
