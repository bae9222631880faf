"""One month's lenders, borrowers and exposures."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from core.arrays import Floats, Indices, frozen
from core.errors import InputError, listing
from core.network.hypergraph import Hypergraph, group_borrowers, merge_borrowers

if TYPE_CHECKING:
    from core.data.model.options import ReadOptions


@dataclass(frozen=True, eq=False, repr=False)
class CreditNetwork:
    """An immutable, sparse credit network. Build one with :meth:`from_frame`.

    Attributes:
        lenders: The lenders' identifiers, in code-point order.
        borrowers: The borrowers' identifiers, in the same order.
        exposures: ``W``, lenders × borrowers. Each row and column has a positive amount.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": ["A", "B"], "borrower": "f", "amount": [1, 2]})
    >>> hypercredit.CreditNetwork.from_frame(loans)
    <CreditNetwork: 2 lenders, 1 borrowers>
    """

    lenders: tuple[str, ...]
    borrowers: tuple[str, ...]
    exposures: sparse.csr_array

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        *,
        lender: str = "lender",
        borrower: str = "borrower",
        amount: str = "amount",
        options: "ReadOptions | None" = None,
    ) -> "CreditNetwork":
        """Read one month's loans with the checks that a file gets, and sum each pair.

        Rows that are not positive are dropped. Any other row that is dropped or doubted, such as a
        total, is reported as a ``UserWarning``.

        Args:
            frame: One row a loan.
            lender: The column that identifies the lender.
            borrower: The column that identifies the borrower.
            amount: The column of amounts owed, as numbers or as text.
            options: Reading options other than the columns, such as ``decimal``.

        Returns:
            The network. Its identifiers are text.

        Raises:
            InputError: A value is missing or open to doubt, no amount is positive, or the rows are
                of several months or currencies.

        >>> import hypercredit, pandas as pd
        >>> loans = pd.DataFrame({"lender": [7.0, 8, 8], "borrower": "f", "amount": [1, 2, 3]})
        >>> network = hypercredit.CreditNetwork.from_frame(loans)
        >>> network.lenders, network.credit
        (('7', '8'), array([1., 5.]))
        """
        # The one import that points upwards: the released way in is a method of this class.
        from core.data.readers.frames import checked_links

        return cls.from_links(checked_links(frame, lender, borrower, amount, options))

    @classmethod
    def from_links(cls, links: pd.DataFrame) -> "CreditNetwork":
        """Build from rows that were checked already, such as a register's or :meth:`to_frame`'s.

        Rows that are not positive are dropped, and each pair is summed.
        """
        amounts = finite_amounts(links["amount"])
        if not (positive := amounts > 0).all():
            links, amounts = links[positive], amounts[positive]
        rows, lenders = _encode(links["lender"])
        columns, borrowers = _encode(links["borrower"])
        exposures = sparse.csr_array((amounts, (rows, columns)))
        frozen(exposures.data)
        return cls(lenders, borrowers, exposures)

    def to_frame(self) -> pd.DataFrame:
        """One row a link: ``lender``, ``borrower``, ``amount``."""
        links = self.exposures.tocoo()
        return pd.DataFrame(
            {
                "lender": pd.Index(self.lenders).take(links.row),
                "borrower": pd.Index(self.borrowers).take(links.col),
                "amount": links.data,
            }
        )

    @cached_property
    def credit(self) -> Floats:
        """``L``: what each lender has lent."""
        return frozen(self.exposures.sum(axis=1))

    @cached_property
    def debt(self) -> Floats:
        """What each borrower owes."""
        return frozen(self.exposures.sum(axis=0))

    @cached_property
    def degree(self) -> Indices:
        """Each lender's number of borrowers."""
        return frozen(np.diff(self.exposures.indptr))

    @cached_property
    def hypergraph(self) -> Hypergraph:
        return group_borrowers(self.exposures)

    def redrawn(self, counts: Indices) -> tuple["CreditNetwork", Indices]:
        """The network in which borrower ``f`` is there ``counts[f]`` times, as in a resample.

        Also gives the positions here of the lenders that are left.
        """
        drawn = np.arange(len(counts)).repeat(counts)
        debts = self._debts[drawn]
        lenders, columns = _renumbered(debts.indices)
        debts = sparse.csr_array((debts.data, columns, debts.indptr), (len(drawn), len(lenders)))
        network = CreditNetwork(
            tuple(self.lenders[i] for i in lenders.tolist()),
            tuple(self.borrowers[f] for f in drawn.tolist()),
            debts.T.tocsr(),
        )
        # Which borrowers have the same lenders is known already, and is slow to find again.
        _, edge_of = _renumbered(self.hypergraph.edge_of[drawn])
        vars(network)["hypergraph"] = merge_borrowers(debts, edge_of)
        return network, lenders

    @cached_property
    def _debts(self) -> sparse.csr_array:
        return self.exposures.T.tocsr()

    def behind(self, edge: int) -> tuple[list[str], list[str]]:
        """A hyperedge's borrowers and its lenders, each by amount, largest first."""
        edges = self.hypergraph
        borrowers, lenders = edges.borrowers(edge), edges.members(edge)
        lent = edges.amounts.data[edges.amounts.indptr[edge] : edges.amounts.indptr[edge + 1]]
        borrowers = borrowers[np.argsort(-self.debt[borrowers], stable=True)]
        return (
            [self.borrowers[f] for f in borrowers.tolist()],
            [self.lenders[i] for i in lenders[np.argsort(-lent, stable=True)].tolist()],
        )

    def lender_position(self, lender: str | float) -> int:
        """A lender's row in ``exposures``."""
        lender = identifier(lender)
        if lender not in self.lenders:
            raise InputError(
                'There is no lender "{name}" in this month. Choose from: {choices}.',
                name=lender,
                choices=_nearest_first(lender, self.lenders),
            )
        return self.lenders.index(lender)

    def borrower_position(self, borrower: str | float) -> int:
        """A borrower's column in ``exposures``."""
        borrower = identifier(borrower)
        if borrower not in self.borrowers:
            raise InputError(
                'There is no borrower "{name}" in this month. Choose from: {choices}.',
                name=borrower,
                choices=_nearest_first(borrower, self.borrowers),
            )
        return self.borrowers.index(borrower)

    def __repr__(self) -> str:
        return f"<CreditNetwork: {len(self.lenders)} lenders, {len(self.borrowers)} borrowers>"


def identifier(code: str | float) -> str:
    """A lender or borrower as a network spells it, since a frame's codes may be numbers.

    >>> identifier(7), identifier(7.0), identifier("007")
    ('7', '7', '007')
    """
    return str(int(code)) if isinstance(code, Real) and code % 1 == 0 else str(code)


def finite_amounts(column: "pd.Series[float]") -> Floats:
    """A column of numbers, of which some are positive and all could be money."""
    amounts = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    faults = np.flatnonzero(~np.isfinite(amounts))
    if len(faults):
        raise InputError(
            'Row {row} has the amount "{value}", which is no finite number. Correct or drop it.',
            row=str(column.index[faults[0]]),
            value=str(column.iloc[faults[0]]),
        )
    if not (amounts > 0).any():
        raise InputError("No row has a positive amount, so there is no network.")
    _check_range(amounts[amounts > 0])
    return amounts


def _check_range(amounts: Floats) -> None:
    """Refuse what is no money, and whose sums and squared shares would leave float64."""
    smallest, largest = float(amounts.min()), float(amounts.max())
    if largest > 1e250 or smallest < max(1e-250, 1e-120 * largest):
        raise InputError(
            "The amounts run from {smallest:.0e} to {largest:.0e}, which no currency does. "
            "Correct or drop the rows with the extreme values.",
            smallest=smallest,
            largest=largest,
        )


def check_filled(column: "pd.Series[str]") -> None:
    if (missing := column.isna()).any():
        raise InputError(
            "Row {row} has no {column}. Fill it in or drop it.",
            row=str(column.index[int(missing.argmax())]),
            column=str(column.name),
        )


def _encode(column: "pd.Series[str]") -> tuple[Indices, tuple[str, ...]]:
    if isinstance(column.array, pd.arrays.ArrowStringArray) and not column.hasnans:
        # A register's own columns, on which pandas takes twice as long.
        encoded = pc.dictionary_encode(pa.chunked_array(pa.array(column))).combine_chunks()
        order = pc.sort_indices(encoded.dictionary).to_numpy()
        names = encoded.dictionary.take(order).to_numpy(zero_copy_only=False)
        return np.argsort(order)[encoded.indices.to_numpy()], tuple(names.tolist())
    check_filled(column)
    codes, distinct = pd.factorize(column)
    positions, names = pd.factorize(pd.Index(distinct).astype(str), sort=True)
    return positions[codes], tuple(names.tolist())


def _renumbered(codes: Indices) -> tuple[Indices, Indices]:
    """``np.unique(codes, return_inverse=True)``, without its sort."""
    used = np.bincount(codes) > 0
    return np.flatnonzero(used), (used.cumsum(dtype=codes.dtype) - 1)[codes]


def _nearest_first(name: str, known: Sequence[str]) -> str:
    near = difflib.get_close_matches(str(name)[:200], known[:5000], n=3)
    return listing([*near, *(other for other in known if other not in near)], most=8)
