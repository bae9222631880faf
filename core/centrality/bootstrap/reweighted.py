"""Many resamples of a month ranked together, as one matrix iteration.

This is only a short cut. A resample that it does not settle quickly, or a metric that has no entry
here, is left to the metric's own solver, and the tests hold the two to the same ranks.
"""

from collections.abc import Callable
from functools import partial
from math import inf

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from core.arrays import Flags, Floats, Indices
from core.centrality.bootstrap.resamples import Resamples
from core.centrality.metrics.uniform import SAFE_SUM, UniformHypergraph
from core.centrality.numerics.component import main_component
from core.centrality.numerics.line_graph import LineGraph
from core.centrality.numerics.ranks import exact_ranks, ranks_of
from core.centrality.ranking import Ranking
from core.network.credit import CreditNetwork

_MOST_STEPS = 40
_SETTLED = 1e-7
_REMEMBERED = 5
_TINY = 1e-280

Ranks = list[Indices | None]


def rank_together(
    network: CreditNetwork, ranking: Ranking, counts: Indices
) -> list[tuple[Indices, Indices] | None]:
    """For each row of ``counts``, the ranks and the lenders in list order, or else ``None``."""
    if ranking.metric not in _SHORT_CUTS:
        return [None] * len(counts)
    batch = Resamples(network, counts)
    found = _SHORT_CUTS[ranking.metric](batch, ranking)
    sizes = _logs(batch.credit / batch.credit.max()).T
    return [
        None if ranks is None else _listed(ranks, size)
        for ranks, size in zip(found, sizes, strict=True)
    ]


def _listed(ranks: Indices, log_credit: Floats) -> tuple[Indices, Indices]:
    listed = np.lexsort((ranks_of(log_credit, tie=1e-13), ranks))
    return ranks, listed[log_credit[listed] > -inf]


def _logs(values: Floats) -> Floats:
    logs: Floats = np.log(values, out=np.full_like(values, -inf), where=values > 0)
    return logs


def _settle(step: Callable[[Floats], Floats], start: Floats, inside: Flags) -> tuple[Floats, Flags]:
    """Find log scores, summing to 1 over ``inside``, that ``step`` only shifts by a constant.

    Each column leans on its last few steps (Anderson mixing), which cuts their number by far.
    """

    def scaled(logs: Floats) -> Floats:
        logs = np.where(inside, logs - logs.max(axis=0, where=inside, initial=-1e300), 0)
        scaled: Floats = logs - np.log((np.exp(logs) * inside).sum(axis=0)) * inside
        return scaled

    logs = scaled(start * inside)
    # Resamples × steps × nodes: how the images and the residuals changed.
    moves, turns = np.zeros((2, logs.shape[1], _REMEMBERED, len(logs)))
    last = earlier = logs
    near = np.zeros(logs.shape[1], dtype=bool)
    for number in range(_MOST_STEPS):
        image = scaled(step(logs))
        residual = image - logs
        size = np.abs(residual).max(axis=0)
        # A few stragglers are cheaper to solve alone than to drag the whole batch along.
        if (size > _SETTLED).mean() <= (0.04 if number > _MOST_STEPS / 2 else 0):
            break
        slot = number % _REMEMBERED
        moves[:, slot], turns[:, slot] = (image - last).T, (residual - earlier).T
        # Mixing assumes that the map is nearly linear, which it is not from afar.
        turns[~(near & (size < 1) & (size > _SETTLED))] = 0
        logs = scaled(image - _leaning(moves, turns, residual))
        last, earlier, near = image, residual, size < 1
    # Ten scores multiplied together must still be far from underflow.
    return np.where(inside, image, -inf), (size <= _SETTLED) & (image.min(axis=0) > -55)


def _leaning(moves: Floats, turns: Floats, residual: Floats) -> Floats:
    """For each resample, the mix of ``moves`` whose ``turns`` come nearest to its residual."""
    products = turns @ turns.mT
    diagonal = np.arange(_REMEMBERED)
    products[:, diagonal, diagonal] *= 1 + 1e-10
    products[:, diagonal, diagonal] += 1e-100
    mix = np.linalg.solve(products, turns @ residual.T[:, :, None])
    leaning: Floats = (mix.mT @ moves)[:, 0].T.clip(-2, 2)
    return leaning


def _ranked(logs: Floats, sure: Flags) -> Ranks:
    return [ranks_of(one) if good else None for one, good in zip(logs.T, sure, strict=True)]


def _degree(batch: Resamples, ranking: Ranking) -> Ranks:
    return [*map(ranks_of, _logs(batch.network.exposures.sign() @ batch.counts).T)]


def _strength(batch: Resamples, ranking: Ranking) -> Ranks:
    return [*map(ranks_of, _logs(batch.credit).T)]


def _spectral(
    image: Callable[[Resamples, Floats], Floats], batch: Resamples, base: Ranking
) -> Ranks:
    inside, sure = batch.main_component(1, inf)
    logs, settled = _settle(
        lambda logs: np.log(np.maximum(image(batch, logs), _TINY)),
        np.log(np.maximum(base.scores, 1e-12))[:, None],
        inside,
    )
    return _ranked(logs, sure & settled)


def _eigenvector(batch: Resamples, logs: Floats) -> Floats:
    loans = batch.network.exposures
    sums: Floats = loans @ (batch.shares * (loans.T @ np.exp(logs)))
    return sums


def _linear(batch: Resamples, logs: Floats) -> Floats:
    return batch.to_lenders(batch.to_edges(np.exp(logs)))


def _log_exp(batch: Resamples, logs: Floats) -> Floats:
    return np.sqrt(batch.to_lenders(np.exp(batch.to_edges(logs))))


def _near_max(batch: Resamples, logs: Floats) -> Floats:
    sums = np.maximum(batch.to_edges(np.exp(10 * logs)), _TINY)
    return batch.to_lenders(np.exp(np.log(sums) / 10))


def _members(
    batch: Resamples, largest: float
) -> tuple[slice, sparse.csr_array, Flags, Flags, Flags]:
    """Select the hyperedges of 2 to ``largest`` lenders.

    Gives their rows and their members. Then, with one column a resample: the lenders in its main
    component, the hyperedges drawn into that component, and whether the component is certain. A
    resample where it is not is left to be ranked alone.
    """
    edges = batch.network.hypergraph
    rows = slice(*edges.sizes.searchsorted([1, largest], side="right"))
    members = edges.amounts[rows].sign()
    inside, sure = batch.main_component(2, largest)
    drawn = (batch.grouping @ batch.counts)[rows] > 0
    return rows, members, inside, drawn & inside[members.indices[members.indptr[:-1]]], sure


def _vectorial(batch: Resamples, base: Ranking) -> Ranks:
    """A resample's line graph is the month's, less the hyperedges that were not drawn."""
    _, members, _, drawn, sure = _members(batch, inf)
    graph, found = LineGraph(members), Ranks()
    degrees = np.log(graph.times(np.ones(graph.size)))[:, None]
    for used, good in zip(drawn.T[:, :, None], sure, strict=True):
        if not good:
            found.append(None)
            continue

        def step(logs: Floats, used: Flags = used) -> Floats:
            return np.log(np.maximum(graph.times((np.exp(logs) * used)[:, 0]), _TINY))[:, None]

        logs, settled = _settle(step, degrees, used)
        shares = np.exp(logs) / np.diff(members.indptr)[:, None]
        found += _ranked(_logs(members.T @ shares), settled)
    return found


def _uplifted(batch: Resamples, base: Ranking, *, adjusted: bool) -> Ranks:
    order, edges = base.order or 2, batch.network.hypergraph
    rows, members, inside, drawn, sure = _members(batch, order)
    sizes = edges.sizes[rows, None]
    if adjusted:
        factors = np.log(np.maximum(batch.edge_amounts(), _TINY) / batch.median_exposure())
        entries = np.arange(len(factors))
        summing = sparse.csr_array((np.ones(len(entries)), entries, edges.amounts.indptr))
        weights = (summing @ factors)[rows]
    else:
        weights = _logs(batch.grouping @ (batch.network.debt[:, None] * batch.counts))[rows]
    constants = np.where(drawn, weights + gammaln(sizes + 1), -inf)
    powers = sparse.csr_array(sparse.hstack([members, sparse.csr_array(order - sizes)]))
    gather = powers.T.tocsr()
    nodes = np.vstack([inside, (drawn & (sizes < order)).any(axis=0)])

    def sums(logs: Floats) -> Floats:
        terms = powers @ logs + constants
        terms -= terms.max(axis=0, initial=-1e300)
        # The floor is far below any sum that is accepted, and spares the slow path of underflow.
        total: Floats = gather @ np.exp(np.maximum(terms, -700, out=terms), out=terms)
        return total

    logs, settled = _settle(
        lambda logs: (np.log(np.maximum(sums(logs), _TINY)) - logs) / (order - 1),
        np.zeros(nodes.shape),
        nodes,
    )
    finite = np.where(nodes, logs, 0)
    sure &= settled & (sums(finite).min(axis=0, where=nodes, initial=1) > _TINY)
    terms, found = constants + powers @ finite, Ranks()
    for column, good in enumerate(sure):
        lenders = np.flatnonzero(inside[:, column])
        ranks = np.full(len(inside), len(lenders) + 1)
        if good:
            ranks[lenders], _ = exact_ranks(
                logs[lenders, column], gather[lenders], terms[:, column]
            )
        found.append(ranks if good else None)
    return found


def _projected(batch: Resamples, base: Ranking, *, adjusted: bool) -> Ranks:
    """Every resample has the month's own hyperedges, under other weights."""
    order, edges = base.order or 2, batch.network.hypergraph
    component = main_component(batch.network, smallest=2)
    uniform = UniformHypergraph(component, order, adjusted=adjusted)
    if order == 2 or not uniform.sums_plainly:
        return [None] * batch.counts.shape[1]
    rows, _, inside, drawn, sure = _members(batch, inf)
    drawn, count = drawn[component.edges - rows.start], len(component.lenders)
    sure &= inside[component.lenders].sum(axis=0) == inside.sum(axis=0)
    if adjusted:
        entries = np.isin(np.arange(len(edges.sizes)), component.edges).repeat(edges.sizes)
        factors = np.log(np.maximum(batch.edge_amounts()[entries] / batch.median_exposure(), _TINY))
        weights = np.where(drawn, 0, -inf)
    else:
        factors = np.broadcast_to(0.0, (component.amounts.nnz, len(sure)))
        credit = (batch.grouping @ (batch.network.debt[:, None] * batch.counts))[component.edges]
        weights = _logs(credit * drawn / credit.max())
    lifted = (drawn & (edges.sizes[component.edges, None] < order)).any(axis=0)
    nodes = np.vstack([inside[component.lenders], lifted])[: uniform.nodes]
    own = np.log(np.maximum(base.scores[component.lenders], 1e-12))
    start = np.append(own, own.max())[: uniform.nodes, None]

    def solve(column: int) -> Indices | None:
        sums, used = uniform.plain_sums(weights[:, column], factors[:, column]), nodes[:, [column]]
        totals = np.zeros(0)

        def step(logs: Floats) -> Floats:
            nonlocal totals
            totals, _ = sums(logs[:, 0])
            return (np.log(np.maximum(totals, _TINY))[:, None] - logs) / (order - 1)

        logs, settled = _settle(step, start, used)
        gaps = np.diff(np.sort(logs[used]))
        # As for a rough solution, lenders that are close without being equal need the full solver.
        close = ((gaps > 1e-12) & (gaps < 10 * _SETTLED)).any()
        if close or not settled[0] or totals[used[:, 0]].min() <= SAFE_SUM:
            return None
        return ranks_of(component.lender_logs(logs[:count, 0]))

    return [solve(column) if good else None for column, good in enumerate(sure)]


_SHORT_CUTS: dict[str, Callable[[Resamples, Ranking], Ranks]] = {
    "BIP_degree": _degree,
    "BIP_strength": _strength,
    "ONE_eigenvector": partial(_spectral, _eigenvector),
    "HIP_vec_cent": _vectorial,
    "HIP_TH_lin": partial(_spectral, _linear),
    "HIP_TH_logexp": partial(_spectral, _log_exp),
    "HIP_TH_max": partial(_spectral, _near_max),
    "HIP_HE_uplift_trad": partial(_uplifted, adjusted=False),
    "HIP_HE_uplift_adj": partial(_uplifted, adjusted=True),
    "HIP_HE_upproj_trad": partial(_projected, adjusted=False),
    "HIP_HE_upproj_adj": partial(_projected, adjusted=True),
}
