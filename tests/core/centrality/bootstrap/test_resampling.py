import numpy as np
import pandas as pd
import pytest

from core.centrality.bootstrap.resampling import rank_intervals, resampled_ranks
from core.centrality.metrics import METRICS, rank
from core.errors import InputError, MetricError
from core.network.credit import CreditNetwork
from tests.registers import loans_of, named_analysis, random_loans, random_network


def written_out(network, ranking, resamples, seed):
    """Each resample as a table, in which every draw is a borrower of its own."""
    random, loans = np.random.default_rng(seed), network.to_frame()
    for _ in range(resamples):
        drawn = random.integers(len(network.borrowers), size=len(network.borrowers))
        draws = pd.DataFrame({"borrower": np.array(network.borrowers)[drawn]}).reset_index()
        table = CreditNetwork.from_frame(draws.merge(loans), borrower="index")
        try:
            yield rank(table, ranking.metric, order=ranking.order)
        except MetricError:
            continue


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("case", ["islands", "dense", "demo"])
def test_each_resample_ranks_as_its_table_would(metric, case):
    islands = loans_of(x={"X": 900, "Y": 500}, y="XY", z={"Z": 400}, w={"W": 1, "L00": 1})
    network, count = {
        "islands": lambda: (CreditNetwork.from_frame(pd.concat([random_loans(1), islands])), 12),
        "dense": lambda: (random_network(2, lenders=25, borrowers=120, spread=2), 6),
        "demo": lambda: (named_analysis("demo").network("2023-08"), 3),
    }[case]()
    ranking = rank(network, metric)
    found = resampled_ranks(network, ranking, count, 7)
    for (ranks, listed), table in zip(found, written_out(network, ranking, count, 7), strict=True):
        assert tuple(network.lenders[i] for i in listed) == table.top(1000)
        assert ranks[listed].tolist() == table.ranks[table.listed].tolist()
        absent = np.delete(ranks, listed)
        assert (absent == len(table.lenders) - len(table.excluded) + 1).all()


def test_intervals_hold_nine_resamples_in_ten():
    network = random_network(3)
    ranking = rank(network, "BIP_strength")
    table = rank_intervals(network, ranking, top=3, resamples=100, seed=5).table.set_index("lender")
    ranks = pd.DataFrame(
        one.to_frame().set_index("lender")["rank"] for one in written_out(network, ranking, 100, 5)
    )
    for lender in ranking.top(4):
        ordered = sorted(ranks[lender])
        assert (table.low[lender], table.high[lender]) == (ordered[5], ordered[94])
        assert table.chance[lender] == (ranks[lender] <= 3).mean()
    assert table.chance.sum() == pytest.approx(3)


def test_the_same_seed_gives_the_same_intervals():
    network = random_network(3)
    ranking = rank(network, "HIP_HE_uplift_adj")
    first, again, other = (
        rank_intervals(network, ranking, resamples=20, seed=seed).table for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first.equals(other)


def test_resamples_without_a_shared_borrower_are_counted_not_hidden():
    network = CreditNetwork.from_frame(loans_of(f="AB", g="A", h="B", i="C"))
    found = rank_intervals(network, rank(network, "ONE_eigenvector"), top=1, resamples=60)
    assert 0 < found.failed < 30
    assert f"{found.failed} of 60" in str(found.warning)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"top": 10}, "from 1 to 9"),
        ({"resamples": 10**6}, "from 20 to 5,000"),
        ({"resamples": 3}, "from 20"),
        ({"seed": -1}, "0 or more"),
    ],
)
def test_bad_requests_state_the_limit(options, words):
    network = random_network(0)
    with pytest.raises(InputError, match=words):
        rank_intervals(network, rank(network, "BIP_degree"), **options)
