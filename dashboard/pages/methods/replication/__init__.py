"""The tabs of `/methods` that repeat the paper's comparisons on the loaded data."""
