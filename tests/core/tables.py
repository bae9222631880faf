"""Tables of loans for the core's tests, as lists of `(lender, borrower, amount)`."""

import pandas as pd
import pytest
from hypothesis import strategies as st

from core.centrality.metrics import METRICS, rank
from core.errors import MetricError
from core.network.credit import CreditNetwork
from tests.core.literal import Month

SPECTRAL = [name for name in METRICS if not name.startswith("BIP")]
NAMES = ["10", "9", "A", "B", "a", "É"]
AMOUNTS = st.integers(1, 1000)


def network_of(loans):
    return CreditNetwork.from_frame(pd.DataFrame(loans, columns=["lender", "borrower", "amount"]))


def groups(*lenders, amount=1):
    """One borrower for each group: `groups("AB", {"B": 5, "C": 1})`."""
    return [
        (lender, f"f{number}", group[lender] if isinstance(group, dict) else amount)
        for number, group in enumerate(lenders)
        for lender in group
    ]


def tables(amounts=AMOUNTS):
    """Up to six lenders, with islands, repeated sets and lone lenders as they come."""
    debts = st.dictionaries(st.sampled_from(NAMES), amounts, min_size=1)
    return st.lists(debts, min_size=1, max_size=7).map(lambda drawn: groups(*drawn))


def by_lender(ranking, field="scores"):
    return dict(zip(ranking.lenders, getattr(ranking, field).tolist(), strict=True))


def rank_or_none(network, metric, order=None):
    try:
        return rank(network, metric, order=order)
    except MetricError:
        return None


def assert_literal(loans, ranking):
    """The scores are right to 1e-10, or to the error that the warning states."""
    month = Month(loans)
    scores, ranks = month.ranking(ranking.metric, ranking.order)
    accuracy = ranking.error if ranking.warning else 1e-10
    expected = {lender: float(score) for lender, score in scores.items()}
    assert by_lender(ranking) == pytest.approx(expected, rel=accuracy, abs=1e-310)
    assert by_lender(ranking, "ranks") == ranks
    assert ranking.top(len(ranks)) == month.listed(ranks)
