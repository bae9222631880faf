"""The centrality metrics, their ranks, and how far they agree."""
