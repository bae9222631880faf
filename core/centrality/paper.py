"""The paper's eleven metrics, by name. What tests the paper reads these, never the whole table."""

TRADITIONAL = ("BIP_degree", "BIP_strength", "ONE_eigenvector")
ADJUSTED = ("HIP_HE_uplift_adj", "HIP_HE_upproj_adj")
H_EIGENVECTORS = ("HIP_HE_uplift_trad", ADJUSTED[0], "HIP_HE_upproj_trad", ADJUSTED[1])
PAPER_METRICS = (
    *TRADITIONAL,
    *("HIP_vec_cent", "HIP_TH_lin", "HIP_TH_logexp", "HIP_TH_max"),
    *H_EIGENVECTORS,
)
