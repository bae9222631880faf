"""One month as a network: exposures, hyperedges, projection and topology."""
