"""Products with the line graph, which is nearly complete and so is never held whole."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.errors import MetricError

_MOST_BUSY = 20
_SMALL = 8
_PAIRS_AT_ONCE = 1 << 20
# About 3.5 GB while they are gathered. Running out of memory would take the other metrics too.
_MOST_PAIRS = 100_000_000


class LineGraph:
    """Two hyperedges are adjacent if they share a lender. Each is also adjacent to itself.

    The loops add 1 to every eigenvalue and leave the eigenvectors alone. Adjacent pairs are of
    three kinds. Those that share one of the busiest lenders are summed by a subset-sum transform
    over bit masks. Of the others, pairs of small hyperedges are summed by inclusion and exclusion,
    and the few that remain are listed.
    """

    def __init__(self, members: sparse.csr_array) -> None:
        self.size, lenders = members.shape
        busiest_first = np.argsort(-np.bincount(members.indices), kind="stable")
        by_lender = members.T.tocsr()[busiest_first]
        busy = min(lenders, _MOST_BUSY, round(1.15 * np.log2(self.size)) + 1)
        small = np.diff(members.indptr) <= _SMALL
        self._busy = _BusyLenders(by_lender[:busy])
        self._sets, self._signs = _shared_sets(by_lender.T.tocsr(), busy, small)
        self._listed = _other_pairs(by_lender[busy:], self._busy.masks, small)
        # Whatever the three parts leave on the diagonal, this makes it 1.
        self._loops = (self._busy.masks == 0) - self._sets @ self._signs

    def times(self, scores: Floats) -> Floats:
        """For each hyperedge, the sum of ``scores`` over the hyperedges that it meets."""
        total: Floats = (
            self._busy.times(scores)
            + self._sets @ (self._signs * (scores @ self._sets))
            + (self._listed @ scores + scores @ self._listed)
            + self._loops * scores
        )
        return total


class _BusyLenders:
    """The pairs that share one of a few lenders. Nothing is subtracted, so no score cancels."""

    def __init__(self, by_lender: sparse.csr_array) -> None:
        self._count, size = by_lender.shape
        self._edges = by_lender.indices
        # A pair counts under the first lender j that it shares: f contains j, and f's earlier
        # lenders are a subset of those that e lacks. Cell 2^j + s is for earlier lenders s.
        self.masks = np.zeros(size, dtype=np.int32)
        stored, wanted = [], []
        for bit, edges in enumerate(np.split(by_lender.indices, by_lender.indptr[1:-1])):
            stored.append((1 << bit) + self.masks[edges])
            wanted.append((2 << bit) - 1 - self.masks[edges])
            self.masks[edges] |= 1 << bit
        self._stored, self._wanted = np.concatenate(stored), np.concatenate(wanted)

    def times(self, scores: Floats) -> Floats:
        table = np.bincount(self._stored, scores[self._edges], minlength=1 << self._count)
        for bit in range(self._count - 1):
            halves = table[2 << bit :].reshape(-1, 2, 1 << bit)
            # NumPy is slow over a short last axis, so the first bits go column by column.
            for column in range(1 << bit) if bit < 3 else [slice(None)]:
                halves[:, 1, column] += halves[:, 0, column]
        return np.bincount(self._edges, table[self._wanted], len(scores)).astype(float, copy=False)


def _shared_sets(
    members: sparse.csr_array, busy: int, small: Flags
) -> tuple[sparse.csr_array, Floats]:
    """Hyperedges × sets of lenders, not all busy, that two small ones hold; and each set's sign.

    The signs of the sets that a pair holds sum to 1 if it shares a lender and no busy one, and
    otherwise to 0. The sum over any one set is part of the result, so little can cancel.
    """
    edge = np.arange(len(small)).repeat(np.diff(members.indptr))
    # A set grows from its quietest lender, and `last` is the entry of the one added last.
    last = np.flatnonzero(small[edge] & (members.indices >= busy))
    keys = members.indices[last].astype(np.int64)
    rows, columns, signs = [], [], np.empty(0)
    for size in range(1, _SMALL + 1):
        _, sets, holders = np.unique(keys, return_inverse=True, return_counts=True)
        shared = holders > 1
        last, sets = last[shared[sets]], (shared.cumsum() - 1)[sets[shared[sets]]]
        rows.append(edge[last])
        columns.append(len(signs) + sets)
        signs = np.append(signs, np.full(shared.sum(), 1.0 if size % 2 else -1.0))
        busier = last - members.indptr[edge[last]]
        last = (last - busier.cumsum()).repeat(busier) + np.arange(busier.sum())
        keys = sets.repeat(busier) * members.shape[1] + members.indices[last]
    cells = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.ones(len(cells[0])), cells), (len(small), len(signs))), signs


def _other_pairs(by_lender: sparse.csr_array, masks: Indices, small: Flags) -> sparse.csr_array:
    """Once each, the pairs not both small that share one of these lenders and none of ``masks``."""
    rows, columns = [np.empty(0, dtype=np.int32)], [np.empty(0, dtype=np.int32)]
    count = 0
    for start, end in pairwise(by_lender.indptr.tolist()):
        edges = by_lender.indices[start:end].astype(np.int32)
        is_small = small[edges]
        edges = edges[np.argsort(~is_small, kind="stable")]
        mine, height = masks[edges], max(1, _PAIRS_AT_ONCE // len(edges))
        for top in range(is_small.sum(), len(edges), height):
            apart = (mine[top : top + height, None] & mine[: top + height]) == 0
            later, earlier = np.divmod(np.flatnonzero(apart), apart.shape[1])
            once = earlier < top + later
            rows.append(edges[top + later[once]])
            columns.append(edges[earlier[once]])
            if (count := count + len(rows[-1])) > _MOST_PAIRS:
                raise MetricError(
                    "The line graph of {count:,} hyperedges is too large to hold. "
                    "Set a higher minimum debt, or use another metric.",
                    count=len(masks),
                )
    cells = np.concatenate(rows), np.concatenate(columns)
    pairs = sparse.csr_array((np.ones(len(cells[0]), dtype=bool), cells), (len(masks),) * 2)
    return sparse.csr_array((np.ones(pairs.nnz), pairs.indices, pairs.indptr), pairs.shape)
