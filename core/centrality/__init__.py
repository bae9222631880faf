"""The centrality metrics, their ranks, and how far they agree."""

# Here, and not in the table of metrics, so that the command line reads it without loading SciPy.
DEFAULT_METRIC = "HIP_HE_upproj_adj"
