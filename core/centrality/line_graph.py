"""Products with the line graph, which is nearly complete and so is never held whole."""

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices

_MOST_BUSY = 22
_PAIRS_AT_ONCE = 1 << 20


class LineGraph:
    """Two hyperedges are adjacent if they share a lender. Each is also adjacent to itself.

    The loops add 1 to every eigenvalue and leave the eigenvectors alone. Pairs that share one of
    the busiest lenders are summed by a subset-sum transform over those lenders' bit masks; the few
    other adjacent pairs are listed. Nothing is subtracted, so small scores keep their accuracy.
    """

    def __init__(self, members: sparse.csr_array) -> None:
        busiest_first = np.argsort(-np.bincount(members.indices), kind="stable")
        by_lender = members.T.tocsr()[busiest_first]
        edges_of = np.split(by_lender.indices, by_lender.indptr[1:-1])
        self.size = members.shape[0]
        self._busy = min(len(edges_of), _MOST_BUSY, round(1.4 * np.log2(self.size)) + 1)

        # A pair counts under the first lender j that it shares: f contains j, and f's earlier
        # lenders are a subset of those that e lacks. Cell 2^j + s is for earlier lenders s.
        masks = np.zeros(self.size, dtype=np.int32)
        stored, wanted = [], []
        for bit, edges in enumerate(edges_of[: self._busy]):
            stored.append((1 << bit) + masks[edges])
            wanted.append((2 << bit) - 1 - masks[edges])
            masks[edges] |= 1 << bit
        self._edges = np.concatenate(edges_of[: self._busy])
        self._stored, self._wanted = np.concatenate(stored), np.concatenate(wanted)
        self._rest = _other_pairs(edges_of[self._busy :], masks)

    def times(self, scores: Floats) -> Floats:
        """For each hyperedge, the sum of ``scores`` over the hyperedges that it meets."""
        table = np.bincount(self._stored, scores[self._edges], minlength=1 << self._busy)
        for bit in range(self._busy - 1):
            halves = table[2 << bit :].reshape(-1, 2, 1 << bit)
            # NumPy is slow over a short last axis, so the first bits go column by column.
            for column in range(1 << bit) if bit < 3 else [slice(None)]:
                halves[:, 1, column] += halves[:, 0, column]
        through_busy = np.bincount(self._edges, table[self._wanted], minlength=self.size)
        total: Floats = self._rest @ scores + through_busy
        return total


def _other_pairs(edges_of: list[Indices], masks: Indices) -> sparse.csr_array:
    """The pairs of hyperedges that share one of these lenders, and no lender of ``masks``."""
    rows: list[Indices] = [np.empty(0, dtype=np.int32)]
    columns = rows.copy()
    for edges in edges_of:
        mine = masks[edges]
        height = max(1, _PAIRS_AT_ONCE // len(edges))
        for top in range(0, len(edges), height):
            apart = np.flatnonzero((mine[top : top + height, None] & mine) == 0)
            rows.append(edges[top + apart // len(edges)].astype(np.int32))
            columns.append(edges[apart % len(edges)].astype(np.int32))
    pairs = (np.concatenate(rows), np.concatenate(columns))
    shape = (len(masks), len(masks))
    return sparse.csr_array((np.ones(len(pairs[0]), dtype=bool), pairs), shape=shape).astype(float)
