"""How hyperedges last from one month to the next."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from core.arrays import Indices
from core.network.credit import CreditNetwork

_TURNOVER = ["month", "hyperedges", "persisted", "appeared", "dissolved", "persisted_credit"]


@dataclass(frozen=True)
class Persistence:
    """The turnover of hyperedges of two or more lenders.

    ``turnover`` has a row for each month but the first: its ``hyperedges``, how many ``persisted``
    from the month before or ``appeared``, how many of that month's ``dissolved``, and the share of
    the shared credit that is in those that persisted. ``survival`` gives, for each number of
    ``months``, the ``share`` of a month's hyperedges that last that much longer without a break.
    """

    turnover: pd.DataFrame
    survival: pd.DataFrame


def lender_sets(network: CreditNetwork, edges: Indices) -> list[tuple[str, ...]]:
    """Each hyperedge as its lenders' identifiers, which is how two months recognise it."""
    amounts = network.hypergraph.amounts[edges]
    members = np.array(network.lenders, dtype=object)[amounts.indices].tolist()
    ends = amounts.indptr.tolist()
    return [tuple(members[start:end]) for start, end in pairwise(ends)]


def persistence(months: Iterable[tuple[str, CreditNetwork]]) -> Persistence:
    """Follow hyperedges through networks in time order. One that gains a lender is a new one."""
    rows = []
    counts: list[int] = []
    lasted: list[int] = []
    ages: dict[tuple[str, ...], int] = {}
    for month, network in months:
        shared = np.flatnonzero(network.hypergraph.sizes > 1)
        sets = lender_sets(network, shared)
        before, ages = ages, {one: ages.get(one, -1) + 1 for one in sets}
        age = np.fromiter(ages.values(), dtype=int)
        if counts:
            credit, kept = network.hypergraph.credit[shared], int((age > 0).sum())
            held = credit[age > 0].sum() / credit.sum() if len(credit) else 0.0
            rows.append((month, len(age), kept, len(age) - kept, len(before) - kept, held))
        counts.append(len(age))
        at_least = np.bincount(age, minlength=len(counts))[::-1].cumsum()[::-1]
        lasted = (at_least + np.array([*lasted, 0])).tolist()
    # Only hyperedges seen early enough could have been followed for that long.
    followed = np.cumsum(counts, dtype=int)[::-1]
    spans = np.flatnonzero(followed)[1:]
    survival = pd.DataFrame({"months": spans, "share": np.array(lasted)[spans] / followed[spans]})
    return Persistence(pd.DataFrame(rows, columns=_TURNOVER), survival)
