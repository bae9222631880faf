"""A month's loans as a data frame, and what merging their lenders or borrowers does to them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

AMOUNTS = ["lender", "borrower", "amount"]


@dataclass(frozen=True)
class Loans:
    """A register's ``exposures`` that can also give grades and sectors.

    ``read(month, detailed)`` leaves those out unless asked: the paper's metrics read every month
    and need neither.
    """

    read: Callable[[str, bool], "pd.DataFrame"]

    def __call__(self, month: str) -> "pd.DataFrame":
        return self.read(month, False)

    @classmethod
    def of(cls, exposures: Callable[[str], "pd.DataFrame"]) -> "Loans":
        return exposures if isinstance(exposures, cls) else cls(lambda month, _: exposures(month))

    def then(self, change: Callable[["pd.DataFrame"], "pd.DataFrame"]) -> "Loans":
        return Loans(lambda month, detailed: change(self.read(month, detailed)))


def relabelled(loans: "pd.DataFrame", party: str, groups: Mapping[str, str]) -> "pd.DataFrame":
    """Put each ``party``, lender or borrower, under its group. Pairs may then repeat."""
    members = loans[party].isin(groups)
    if not members.any():
        return loans
    codes = loans[party].astype(str)
    return loans.assign(**{party: codes.mask(members, codes[members].map(groups.get))})


def consolidated(loans: "pd.DataFrame", party: str, groups: Mapping[str, str]) -> "pd.DataFrame":
    """One row a pair once each ``party`` is under its group: amounts summed, the worst grade.

    >>> import pandas as pd
    >>> loans = pd.DataFrame({"lender": "A", "borrower": ["f", "g"], "amount": 2, "grade": [1, 4]})
    >>> consolidated(loans, "borrower", {"f": "G", "g": "G"}).to_numpy().tolist()
    [['A', 'G', 4, 4]]
    """
    merged = relabelled(loans, party, groups)
    if merged is loans:
        return loans
    if party == "borrower":
        merged = with_main_sectors(merged)
    rules = {"amount": "sum", "grade": "max", "sector": "first"}
    pairs = merged.groupby(["lender", "borrower"], as_index=False, observed=True)
    return pairs.agg({column: rule for column, rule in rules.items() if column in merged})


def consolidated_claims(claims: "pd.DataFrame", groups: Mapping[str, str]) -> "pd.DataFrame":
    """Interbank claims between groups. What a group owes itself is dropped."""
    merged = consolidated(consolidated(claims, "lender", groups), "borrower", groups)
    return merged[merged["lender"] != merged["borrower"]].reset_index(drop=True)


def with_main_sectors(loans: "pd.DataFrame") -> "pd.DataFrame":
    """Give all of a borrower's rows the sector with most of its debt; of two, the first by name."""
    import pandas as pd

    if "sector" not in loans:
        return loans
    sector, names = pd.factorize(loans["sector"], sort=True)
    borrower, distinct = pd.factorize(loans["borrower"])
    known = sector >= 0
    main = np.full(len(distinct), -1)
    main[borrower[known]] = sector[known]
    mixed = np.zeros(len(distinct), bool)
    mixed[borrower[known & (sector != main[borrower])]] = True
    if (rows := known & mixed[borrower]).any():
        pairs, which = np.unique(borrower[rows] * len(names) + sector[rows], return_inverse=True)
        debt = np.bincount(which, loans["amount"].to_numpy()[rows])
        owner, choice = np.divmod(pairs[np.argsort(-debt, stable=True)], len(names))
        owners, first = np.unique(owner, return_index=True)
        main[owners] = choice[first]
    labels = pd.Index(names, dtype="str").array
    return loans.assign(sector=labels.take(main[borrower], allow_fill=True))
