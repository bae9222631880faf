"""Paths against their shock, and a loss scenario against a product with the exposures."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import Result, best_of, duration, slower
from benchmarks.registers import interbank_claims, paper_month, whole_register
from core.analysis import Analysis
from core.data.source import open_register
from core.network.credit import CreditNetwork
from core.questions.losses import losses
from core.stress.debtrank import shock
from core.stress.model import Channel, DebtRank
from core.stress.paths import trace
from core.supervision.interbank import interbank_rounds
from core.supervision.rate_file import read_rates
from core.supervision.scenario import LossScenario

_FIRMS = 1_000_000
_SECTORS = [f"S{number:02}" for number in range(20)]


def run() -> Iterator[Result]:
    loans = whole_register(_FIRMS)
    for size, table in (("the paper's size", paper_month()), ("a million firms", loans)):
        network = CreditNetwork.from_links(table)
        yield _paths(network, "hypergraph", size)
        yield _paths(network, "bipartite", size)
    yield from _losses(_supervised(loans))


def _paths(network: CreditNetwork, channel: Channel, size: str) -> Result:
    """Both start from the month's exposures, with nothing worked out, as the commands do."""
    failing, model = (
        [network.lenders[i] for i in np.argsort(-network.credit)[:3]],
        DebtRank(channel),
    )

    def unseen() -> CreditNetwork:
        return CreditNetwork(network.lenders, network.borrowers, network.exposures)

    def paths() -> pd.DataFrame:
        fresh = unseen()
        return trace(fresh, shock(fresh, failing, model=model)).by_borrower()

    runs = 3 if len(network.borrowers) == _FIRMS else 15
    base = best_of(runs, lambda: shock(unseen(), failing, model=model))[0]
    work = f"A shock and its paths by borrower, {channel}, {size} / the shock"
    again = best_of(2, lambda: shock(network, failing, model=model))[0]
    note = f"; a second shock on that month takes {duration(again)}"
    return slower(work, best_of(runs, paths)[0], base, 3, note)


def _supervised(loans: pd.DataFrame) -> Analysis:
    """The same loans with grades, sectors, capital and claims."""
    random = np.random.default_rng(0)
    firm = pd.factorize(loans.borrower)[0]
    loans = loans.assign(
        grade=random.choice([1, 2, 3, 4, 5], len(loans), p=[0.85, 0.07, 0.04, 0.02, 0.02]),
        sector=pd.Index(_SECTORS).take(random.integers(0, len(_SECTORS), _FIRMS)[firm]),
    )
    credit = loans.groupby("lender").amount.sum()
    lenders = pd.DataFrame({"capital": 0.15 * credit, "rwa": credit}).reset_index()
    claims = interbank_claims(credit, "2025-12", random)
    return Analysis(open_register(loans, lenders=lenders, interbank=claims))


def _losses(analysis: Analysis) -> Iterator[Result]:
    book = analysis.book(analysis.month())
    ones = np.ones(len(book.borrowers))
    product = best_of(9, lambda: book.exposures @ ones)[0]
    table = pd.MultiIndex.from_product([book.lenders[:50], _SECTORS], names=["lender", "sector"])
    scenarios = {
        "A sector": LossScenario(sectors={"S03": 0.4}, second_round="debtrank"),
        "Every kind of rule": LossScenario(
            borrowers=book.borrowers[:20],
            sectors={"S03": 0.4, "S07": 0.2},
            grades={4: 0.5, 5: 1},
            lenders=book.lenders[:1],
            largest=3,
            rates=read_rates(table.to_frame(index=False).assign(rate=0.02)),
            second_round="debtrank",
        ),
    }
    for name, scenario in scenarios.items():
        yield _scenario(analysis, name, scenario, product)


def _scenario(analysis: Analysis, name: str, scenario: LossScenario, product: float) -> Result:
    seconds, found = best_of(5, lambda: losses(analysis, scenario))
    book, first = analysis.book(found.month), found.table.loss.to_numpy()
    rounds = best_of(5, lambda: interbank_rounds(book, scenario, first))[0]
    work = f"{name} on a million firms, less its interbank rounds / one sparse product"
    note = f", and {1000 * rounds:.1f} ms for {found.rounds.numbers[-1]} rounds"
    return slower(work, seconds - rounds, product, 20, note)
