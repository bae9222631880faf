"""What carried a shock: its amplified impact, split exactly among the loans."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from core.arrays import Floats, Indices, frozen
from core.errors import InputError
from core.network.credit import CreditNetwork
from core.network.hypergraph import rows_by_size
from core.network.projection import Links, among, dense
from core.progress import Progress, ignore
from core.stress.debtrank import Cascade, Contagion, shared_credit

_PAIRS_AT_ONCE = 500_000
_ROUNDS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Paths:
    """The loans through which a shock spread. Every ``amplified`` is a share of all credit.

    Each of the three tables comes with the largest part first, and sums to ``cascade.amplified``.

    Attributes:
        network: The month's network.
        cascade: The shock.
        caught: For each round of ``cascade.history_rounds``, the share of what reached each lender
            that became distress. In the paper's model that is ``1 − h``.
        passed: For the same rounds, the ``Δh`` that each lender passed on.
        echo: The sum over all rounds of ``caught`` × ``passed``, lenders × lenders. Among
            thousands of lenders it is sparse, with only the pairs that share a borrower.

    >>> import hypercredit
    >>> found = hypercredit.paths(hypercredit.Analysis(hypercredit.demo_register()), ["B01"])
    >>> bool(abs(found.by_borrower().amplified.sum() - found.cascade.amplified) < 1e-12)
    True
    """

    network: CreditNetwork
    cascade: Cascade
    caught: Floats
    passed: Floats
    echo: Links

    @cached_property
    def flows(self) -> Floats:
        """Lenders × lenders: what each took (row) from each (column), over all the rounds."""
        return frozen(dense(self.link_flows))

    @cached_property
    def link_flows(self) -> Links:
        """The same, but sparse where ``echo`` is."""
        return cast("Links", self._passing * self.echo)

    def round_flows(self, row: int, lenders: Indices) -> Floats:
        """The same among these lenders, in the round of that row of the history."""
        return next(self.rounds_among(lenders, [row]))

    def rounds_among(self, lenders: Indices, rows: Iterable[int]) -> Iterator[Floats]:
        """:meth:`round_flows` for each of these rows."""
        passing = among(self._passing, lenders)
        for row in rows:
            yield np.outer(self.caught[row, lenders], self.passed[row, lenders]) * passing

    @cached_property
    def _passing(self) -> Links:
        """A lender's share of credit times its row of ``τ M``, which makes it symmetric."""
        model, network = self.cascade.model, self.network
        scale = model.transmission / float(network.credit.sum())
        return shared_credit(network, model.channel) * scale

    @cached_property
    def by_loan(self) -> sparse.csr_array:
        """Borrowers × lenders: what each loan carried."""
        network, model = self.network, self.cascade.model
        debts = network.exposures.T.tocsr()
        if model.channel == "bipartite":
            reach = _reach(debts, dense(self.echo))
        else:
            edges = network.hypergraph
            # A borrower's lenders stand in the same order as those of its hyperedge.
            shift = edges.amounts.indptr[edges.edge_of] - debts.indptr[:-1]
            places = np.arange(debts.nnz) + shift.repeat(np.diff(debts.indptr))
            reach = _reach(edges.amounts, dense(self.echo))[places]
        carried = debts.data * reach * (model.transmission / network.credit.sum())
        return sparse.csr_array((carried, debts.indices, debts.indptr), debts.shape)

    @cached_property
    def carried(self) -> Floats:
        """What each borrower carried, in the network's order."""
        return frozen(np.add.reduceat(self.by_loan.data, self.by_loan.indptr[:-1]))

    def by_borrower(self, most: int | None = None) -> pd.DataFrame:
        """Each ``borrower`` that carried any, or the first ``most``, and its ``amplified``."""
        order = _largest(self.carried, most)
        borrowers = _taken(self.network.borrowers, order)
        return pd.DataFrame({"borrower": borrowers, "amplified": self.carried[order]})

    def by_lender(self) -> pd.DataFrame:
        """Each ``lender``, its distress after the ``first`` round and the last, and its part."""
        history = self.cascade.history
        table = pd.DataFrame(
            {
                "lender": self.network.lenders,
                "first": history[1],
                "distress": history[-1],
                "amplified": self.link_flows.sum(axis=1),
            }
        )
        return table.sort_values("amplified", ascending=False, kind="stable", ignore_index=True)

    def by_link(self, most: int | None = None) -> pd.DataFrame:
        """Each ``lender`` and ``borrower`` whose loan carried any, and its ``amplified``.

        With ``most``, only the first so many.
        """
        loans = self.by_loan.tocoo()
        order = _largest(loans.data, most)
        return pd.DataFrame(
            {
                "lender": _taken(self.network.lenders, loans.col[order]),
                "borrower": _taken(self.network.borrowers, loans.row[order]),
                "amplified": loans.data[order],
            }
        )

    def carrying(self, share: float = 0.5) -> int:
        """The fewest borrowers that together carry this share of the amplified impact."""
        running = np.sort(self.carried[self.carried > 0])[::-1].cumsum()
        return (
            int(running.searchsorted(share * running[-1] * (1 - 1e-12))) + 1 if len(running) else 0
        )


def trace(network: CreditNetwork, cascade: Cascade, progress: Progress = ignore) -> Paths:
    """Run a shock's rounds again, and follow them loan by loan.

    Loan ``(i, f)`` carries ``τ Σ_rounds a_i W[i,f] Δg_f / ΣL``, where ``a_i`` is the share of a
    round's hit that the model turns into distress. As ``Δg`` is linear in ``Δh``, all the rounds
    fit in one matrix ``Σ a Δhᵀ``, and the loans are visited once.
    """
    contagion = Contagion(network, cascade.model)
    distress = fresh = cascade.history[0]
    count = len(distress)
    echo, kept = np.zeros((count, count)), [np.zeros((2, 1, count))]
    for start in range(1, cascade.rounds + 1, _ROUNDS_AT_ONCE):
        progress(start / cascade.rounds)
        numbers = np.arange(start, min(start + _ROUNDS_AT_ONCE, cascade.rounds + 1))
        passed, hit, added = np.empty((3, len(numbers), count))
        for at in range(len(numbers)):
            passed[at], hit[at] = fresh, fresh @ contagion.passing
            added[at] = fresh = cascade.model.step(1 - distress, hit[at])
            distress = np.minimum(distress + fresh, 1)
        if added[hit == 0].any():
            raise InputError(
                "The model {model} adds distress that no loan has carried, so it has no paths. "
                "Choose another model.",
                model=cascade.model.label,
            )
        caught = added / np.where(hit > 0, hit, 1)
        echo += caught.T @ passed
        shown = np.isin(numbers, cascade.history_rounds)
        kept.append(np.stack([caught[shown], passed[shown]]))
    caught, passed = frozen(np.concatenate(kept, axis=1))
    if not isinstance(links := contagion.passing, np.ndarray):
        rows = np.arange(count).repeat(np.diff(links.indptr))
        linked = (echo[rows, links.indices], links.indices, links.indptr)
        return Paths(network, cascade, caught, passed, sparse.csr_array(linked, links.shape))
    return Paths(network, cascade, caught, passed, frozen(echo))


def _reach(amounts: sparse.csr_array, echo: Floats) -> Floats:
    """``Σ_rounds a_i Δg_e`` for each lender ``i`` of each row ``e``, a hyperedge or a borrower."""
    reach = np.empty(amounts.nnz)
    for _, entries in rows_by_size(amounts):
        height = max(1, _PAIRS_AT_ONCE // entries.shape[1] ** 2)
        for start in range(0, len(entries), height):
            some = entries[start : start + height]
            lenders, lent = amounts.indices[some].astype(np.intp), amounts.data[some]
            among = echo.take(lenders[:, :, None] * len(echo) + lenders[:, None, :])
            reach[some] = np.einsum("eij,ej->ei", among, lent) / lent.sum(axis=1, keepdims=True)
    return reach


def _taken(names: tuple[str, ...], places: Indices) -> "pd.Series[str]":
    if len(places) < len(names) // 10:
        return pd.Series([names[at] for at in places.tolist()], dtype="str")
    # Reading a million names out of order is far slower than converting them all in order.
    taken: pd.Series[str] = pa.array(names, pa.large_string()).take(places).to_pandas()
    return taken


def _largest(values: Floats, most: int | None) -> Indices:
    least = np.partition(values, -most)[-most] if most and most < len(values) else 0
    found = np.flatnonzero((values > 0) & (values >= least))
    return found[np.argsort(-values[found], kind="stable")][:most]
