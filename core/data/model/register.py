"""A credit register: who lends how much to whom, month by month."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from core.data.model.account import Account
from core.data.model.settings import Settings
from core.errors import Message

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class LenderTable:
    """What is known about lenders besides their loans, by identifier. Any entry may be absent."""

    names: Mapping[str, str] = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    capital: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Register:
    """A data set, whatever it was read from.

    ``exposures(month)`` gives that month's table, before any threshold: text columns ``lender``
    and ``borrower`` and a positive ``amount``, one row a pair. ``checksum`` changes whenever any
    amount, name or type does. ``settings`` are the ones stored with the data.
    ``warnings`` may quote borrowers' codes; the ``accounts`` of its sources never do.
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

    def lender_name(self, lender: str) -> str:
        return self.lenders.names.get(lender, lender)

    def borrower_name(self, borrower: str) -> str:
        return self.borrower_names.get(borrower, borrower)
