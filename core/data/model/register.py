"""A credit register: who lends how much to whom, month by month."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from core.data.model.account import Account
from core.data.model.figures import UNDATED, Figures
from core.data.model.loans import Loans
from core.data.model.settings import Settings
from core.errors import Message

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class LenderTable:
    """What is known about lenders besides their loans, by identifier. Any entry may be absent.

    ``figures`` has one entry for each member of a group, since members report at their own dates.
    ``capital`` is the latest of them, summed, in the prices of its date. ``groups`` maps each
    lender that is counted within a group to that group.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    capital: Mapping[str, float] = field(default_factory=dict)
    figures: Mapping[str, tuple[Figures, ...]] = field(default_factory=dict)
    groups: Mapping[str, str] = field(default_factory=dict)

    def figures_of(self, lender: str) -> tuple[Figures, ...]:
        if lender not in self.figures and lender in self.capital:
            return (Figures(capital={UNDATED: self.capital[lender]}),)
        return self.figures.get(lender, ())

    @classmethod
    def of(
        cls,
        names: Mapping[str, str],
        types: Mapping[str, str],
        figures: Mapping[str, tuple[Figures, ...]],
    ) -> "LenderTable":
        latest = {
            lender: [one.capital[max(one.capital)] for one in members if one.capital]
            for lender, members in figures.items()
        }
        return cls(names, types, {code: sum(own) for code, own in latest.items() if own}, figures)


@dataclass(frozen=True, eq=False, kw_only=True)
class Register:
    """A data set, whatever it was read from.

    ``exposures(month)`` gives that month's table, before any threshold: text columns ``lender``
    and ``borrower`` and a positive ``amount``, one row a pair. ``checksum`` changes whenever any
    amount, name or type does. ``settings`` are the ones stored with the data.
    ``warnings`` may quote borrowers' codes; the ``accounts`` of its sources never do.

    Groups of lenders and of borrowers are consolidated throughout. ``borrower_groups`` maps each
    member to its group, and ``ungrouped(month)`` gives the loans under the members' own codes.
    ``interbank(month)`` gives what each ``borrower``, itself a lender, owes each ``lender``.
    One unit of an amount is ``scale`` units of ``currency``.
    """

    name: str
    months: tuple[str, ...]
    exposures: Callable[[str], "pd.DataFrame"]
    checksum: str
    synthetic: bool = False
    lenders: LenderTable = field(default_factory=LenderTable)
    borrower_names: Mapping[str, str] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    warnings: tuple[Message, ...] = ()
    accounts: tuple[Account, ...] = ()
    borrower_groups: Mapping[str, str] = field(default_factory=dict)
    ungrouped: Callable[[str], "pd.DataFrame"] | None = None
    interbank: Callable[[str], "pd.DataFrame"] | None = None
    currency: str | None = None
    scale: float = 1.0

    def loans(self, month: str) -> "pd.DataFrame":
        """The month's exposures with ``grade`` and ``sector``, where the register has them.

        Either is missing where it is unknown. All of a borrower's rows have one sector.
        """
        return Loans.of(self.exposures).read(month, True)

    def members(self, group: str) -> tuple[str, ...]:
        """The borrowers in a group, whether or not they owe anything. A lone firm has none."""
        return tuple(sorted(one for one, its in self.borrower_groups.items() if its == group))

    def lender_name(self, lender: str) -> str:
        return self.lenders.names.get(lender, lender)

    def borrower_name(self, borrower: str) -> str:
        return self.borrower_names.get(borrower, borrower)
