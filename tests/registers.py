"""Small registers for the tests of the follow-up questions."""

from functools import cache

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.data.demo.generator import demo_register
from core.data.source import open_register
from core.network.credit import CreditNetwork
from tests.needs import shared


def random_loans(seed, lenders=9, borrowers=40, spread=1.0):
    """Lenders of unequal reach. Some borrowers have one lender, and some share a set of them."""
    random = np.random.default_rng(seed)
    linked = random.random((lenders, borrowers)) < np.geomspace(0.6, 0.08, lenders)[:, None]
    linked[np.arange(lenders), np.arange(lenders) % borrowers] = True
    rows, columns = linked.nonzero()
    return pd.DataFrame(
        {
            "lender": [f"L{row:02}" for row in rows],
            "borrower": [f"f{column:03}" for column in columns],
            "amount": random.lognormal(3, spread, len(rows)),
        }
    )


def random_network(seed, **shape):
    return CreditNetwork.from_links(random_loans(seed, **shape))


def loans_of(**borrowers):
    """``f="AB"`` is a borrower that owes 1 to each of A and B; ``f={"A": 3}`` gives amounts."""
    rows = [
        (lender, borrower, float(owed[lender] if isinstance(owed, dict) else 1))
        for borrower, owed in borrowers.items()
        for lender in owed
    ]
    return pd.DataFrame(rows, columns=["lender", "borrower", "amount"])


def monthly(*months):
    """One table, with these as the months from 2024-01."""
    dated = [loans.assign(month=f"2024-{n:02}") for n, loans in enumerate(months, start=1)]
    return pd.concat(dated, ignore_index=True)


def analysis_of(*months, settings=None):
    return Analysis(open_register(monthly(*months)), settings)


@cache
def named_analysis(name):
    if name == "demo":
        return Analysis(demo_register())
    return Analysis(open_register(shared(f"real/{name}.csv")))
