"""Systemic risk in a credit register, from its hypergraph."""
