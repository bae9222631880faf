"""Nodes that a network cannot tell apart, and that therefore have exactly the same score."""

import numpy as np
from scipy import sparse

from core.arrays import Indices


def twin_classes(links: sparse.csr_array) -> Indices:
    """Number the columns, alike if their weights lead to rows that are alike (colour refinement).

    >>> classes = twin_classes(sparse.csr_array([[5, 1, 0], [0, 1, 5]]))
    >>> (classes == classes[0]).tolist()
    [True, False, True]
    """
    links = links[np.diff(links.indptr) > 0]
    by_column = links.T.tocsr()
    classes: Indices = np.zeros(links.shape[1], dtype=np.intp)
    while True:
        finer = _row_classes(by_column, _row_classes(links, classes))
        if finer.max() == classes.max():
            return classes
        classes = finer


def _row_classes(links: sparse.csr_array, classes: Indices) -> Indices:
    """Rows are alike if they give the same weights to the same classes of columns."""
    weights = np.unique(links.data, return_inverse=True)[1]
    kinds = np.unique(weights * len(classes) + classes[links.indices], return_inverse=True)[1]
    # Sums of random 64-bit tags stand for the rows' contents, in whatever order.
    tags = np.random.default_rng(0).integers(2**64, size=kinds.max() + 1, dtype=np.uint64)
    return np.unique(np.add.reduceat(tags[kinds], links.indptr[:-1]), return_inverse=True)[1]
