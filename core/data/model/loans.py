"""A month's loans as a data frame, and what merging their lenders or borrowers does to them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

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


def consolidated(loans: "pd.DataFrame", party: str, groups: Mapping[str, str]) -> "pd.DataFrame":
    """One row a pair once each ``party`` is under its group: amounts summed, the worst grade.

    >>> import pandas as pd
    >>> loans = pd.DataFrame({"lender": "A", "borrower": ["f", "g"], "amount": 2, "grade": [1, 4]})
    >>> consolidated(loans, "borrower", {"f": "G", "g": "G"}).to_numpy().tolist()
    [['A', 'G', 4, 4]]
    """
    import pandas as pd

    if not groups:
        return loans
    # Only the groups' rows are summed again: among a million firms they are few.
    codes = pa.array(loans[party].astype("str"))
    labels = {**{group: group for group in groups.values()}, **groups}
    at = pc.index_in(codes, pa.array(labels, codes.type))
    if at.null_count == len(at):
        return loans
    touched = at.is_valid().to_numpy(zero_copy_only=False)
    heads = pa.array(labels.values(), codes.type).take(at.drop_null())
    merged = loans[touched].assign(**{party: heads.to_pandas().array})
    if party == "borrower":
        merged = _with_main_sectors(merged)
    rules = {"amount": "sum", "grade": "max", "sector": "first"}
    pairs = merged.groupby(["lender", "borrower"], as_index=False, observed=True)
    merged = pairs.agg({column: rule for column, rule in rules.items() if column in merged})
    whole: pd.DataFrame = pd.concat([loans[~touched], merged], ignore_index=True)
    by_lender = np.argsort(pd.factorize(whole["lender"], sort=True)[0], stable=True)
    return whole.take(by_lender).reset_index(drop=True)


def consolidated_claims(claims: "pd.DataFrame", groups: Mapping[str, str]) -> "pd.DataFrame":
    """Interbank claims between groups. What a group owes itself is dropped."""
    merged = consolidated(consolidated(claims, "lender", groups), "borrower", groups)
    return merged[merged["lender"] != merged["borrower"]].reset_index(drop=True)


def _with_main_sectors(loans: "pd.DataFrame") -> "pd.DataFrame":
    """Give all of a borrower's rows the sector with most of its debt; of two, the first by name."""
    if "sector" not in loans:
        return loans
    debts = loans.groupby(["borrower", "sector"], as_index=False)[["amount"]].sum()
    main = debts.sort_values("amount", ascending=False, kind="stable").drop_duplicates("borrower")
    sectors = main.set_index("borrower")["sector"].reindex(loans["borrower"])
    return loans.assign(sector=sectors.array)
