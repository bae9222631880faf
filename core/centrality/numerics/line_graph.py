"""Products with the line graph, which is nearly complete and so is never held whole."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.errors import MetricError

_MOST_BUSY = 20
_SMALL = 8
_MOSTLY = 0.88
_ROWS_AT_ONCE = 128
_ENTRIES_AT_ONCE = 8192
# About 3.5 GB while they are gathered. Running out of memory would take the other metrics too.
_MOST_ENTRIES = 150_000_000


class LineGraph:
    """Two hyperedges are adjacent if they share a lender. Each is also adjacent to itself.

    The loops add 1 to every eigenvalue and leave the eigenvectors alone. Adjacent pairs are of
    three kinds. Those that share one of the busiest lenders are summed by a subset-sum transform
    over bit masks. Of the others, pairs of small hyperedges are summed by inclusion and exclusion,
    and pairs of large ones are listed. Pairs of a small and a large one go either way.
    """

    def __init__(self, members: sparse.csr_array) -> None:
        self.size, lenders = members.shape
        busiest_first = np.argsort(-np.bincount(members.indices), kind="stable")
        by_lender = members.T.tocsr()[busiest_first]
        busy = min(lenders, _MOST_BUSY, round(1.15 * np.log2(self.size)) + 1)
        small = np.diff(members.indptr) <= _SMALL
        self._busy = _BusyLenders(by_lender[:busy])
        # Where large hyperedges are common they hold very many shared sets, but nearly all share a
        # busy lender, which leaves few pairs to list. Where they are rare it is the reverse.
        mixed_by_sets = bool(small.mean() > _MOSTLY)
        self._sets = _SharedSets(by_lender, busy, small, mixed=mixed_by_sets)
        self._listed = _listed_pairs(
            by_lender[busy:], self._busy.masks, small, mixed=not mixed_by_sets
        )
        self._listed_back = self._listed.T
        # Whatever the three parts leave on the diagonal, this makes it 1.
        self._loops = (self._busy.masks == 0) - self._sets.diagonal

    def times(self, scores: Floats) -> Floats:
        """For each hyperedge, the sum of ``scores`` over the hyperedges that it meets."""
        total: Floats = (
            self._busy.times(scores)
            + self._sets.times(scores)
            + (self._listed @ scores + self._listed_back @ scores)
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


class _SharedSets:
    """The pairs that share a lender and no busy one: of two small hyperedges, and the ``mixed``.

    A set of lenders, not all busy, is kept if a small hyperedge and another hold it. The signs of
    the sets that a pair holds sum to 1 for such a pair, and otherwise to 0. The sum over any one
    set is part of the result, so little can cancel.
    """

    def __init__(
        self, by_lender: sparse.csr_array, busy: int, small: Flags, *, mixed: bool
    ) -> None:
        members = by_lender.T.tocsr()
        edge = np.arange(len(small), dtype=np.int32).repeat(np.diff(members.indptr))
        # A set belongs to its quietest lender, so a few lenders' sets can be found at a time.
        quiet = np.flatnonzero((members.indices >= busy) & (mixed | small[edge]))
        quiet = quiet[np.argsort(members.indices[quiet], kind="stable")]
        owners = members.indices[quiet]
        cuts = owners.searchsorted(owners[_ENTRIES_AT_ONCE::_ENTRIES_AT_ONCE])
        found, count = [], 0
        for last in np.split(quiet, cuts):
            for level in _grow_sets(members, edge, small, last):
                found.append(level)
                _check_size(count := count + len(level[0]), len(small))
        holders, counts, self._signs = map(np.concatenate, zip(*found, strict=True))
        self._small, self._large = (_by_set(holders, counts, kind) for kind in (small, ~small))
        # SciPy takes longer to make a transposed view than to multiply by a small one.
        self._small_back, self._large_back = self._small.T, self._large.T
        self.diagonal: Floats = self._small_back @ self._signs

    def times(self, scores: Floats) -> Floats:
        of_small = self._signs * (self._small @ scores)
        of_all = of_small + self._signs * (self._large @ scores)
        total: Floats = self._small_back @ of_all + self._large_back @ of_small
        return total


def _grow_sets(
    members: sparse.csr_array, edge: Indices, small: Flags, last: Indices
) -> Iterator[tuple[Indices, Indices, Floats]]:
    """For each size of set: the holders of set after set, how many each has, and its sign.

    A set grows by ever busier lenders. ``last`` holds the entries of ``members`` that were added
    last, one for each holder of each set, and ``edge`` gives an entry's hyperedge.
    """
    keys = members.indices[last].astype(np.int64)
    for size in range(1, _SMALL + 1):
        # One sort of packed numbers is several times quicker than sorting one array by another.
        keys, last = np.divmod(np.sort(keys * len(edge) + last), len(edge))
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        counts = np.diff(starts, append=len(keys))
        kept = (counts > 1) & np.logical_or.reduceat(small[edge[last]], starts)
        last, counts = last[kept.repeat(counts)], counts[kept]
        yield edge[last], counts, np.full(len(counts), 1.0 if size % 2 else -1.0)
        busier = last - members.indptr[edge[last]]
        last = (last - busier.cumsum()).repeat(busier) + np.arange(busier.sum())
        sets = np.arange(len(counts)).repeat(counts).repeat(busier)
        keys = sets * members.shape[1] + members.indices[last]


def _by_set(holders: Indices, counts: Indices, wanted: Flags) -> sparse.csr_array:
    """Sets × hyperedges, with a 1 where a ``wanted`` hyperedge holds the set."""
    kept = wanted[holders]
    starts = np.zeros(len(counts) + 1, dtype=np.int32)
    np.cumsum(np.add.reduceat(kept, counts.cumsum() - counts, dtype=np.int32), out=starts[1:])
    shape = (len(counts), len(wanted))
    return sparse.csr_array((np.ones(starts[-1]), holders[kept], starts), shape)


def _check_size(entries: int, hyperedges: int) -> None:
    if entries > _MOST_ENTRIES:
        raise MetricError(
            "The line graph of {count:,} hyperedges is too large to hold. "
            "Set a higher minimum debt, or use another metric.",
            count=hyperedges,
        )


def _listed_pairs(
    by_lender: sparse.csr_array, masks: Indices, small: Flags, *, mixed: bool
) -> sparse.csr_array:
    """Once each, the pairs of large hyperedges, and the ``mixed``, sharing only quiet lenders."""
    rows, columns = [np.empty(0, dtype=np.int32)], [np.empty(0, dtype=np.int32)]
    count = 0
    # The narrowest type that holds the masks is the quickest to compare.
    masks = masks.astype(np.min_scalar_type(masks.max()))
    for start, end in pairwise(by_lender.indptr.tolist()):
        edges = by_lender.indices[start:end].astype(np.int32)
        is_small = small[edges]
        partners = edges[is_small & mixed]
        edges = np.concatenate([partners, edges[~is_small]])
        mine = masks[edges]
        for top in range(len(partners), len(edges), _ROWS_AT_ONCE):
            bottom = top + _ROWS_AT_ONCE
            apart = (mine[top:bottom, None] & mine[:bottom]) == 0
            if not len(found := apart.ravel().nonzero()[0]):
                continue
            later, earlier = np.divmod(found, apart.shape[1])
            once = earlier < top + later
            rows.append(edges[top + later[once]])
            columns.append(edges[earlier[once]])
            _check_size(count := count + len(rows[-1]), len(masks))
    cells = np.concatenate(rows), np.concatenate(columns)
    pairs = sparse.csr_array((np.ones(len(cells[0]), dtype=bool), cells), (len(masks),) * 2)
    return sparse.csr_array((np.ones(pairs.nnz), pairs.indices, pairs.indptr), pairs.shape)
