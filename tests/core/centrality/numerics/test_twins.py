import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.centrality.metrics import rank
from core.centrality.numerics import solver
from tests.core.tables import SPECTRAL, groups, network_of, rank_or_none, tables


def assert_merging_changes_nothing(loans):
    network = network_of(loans)
    for metric in SPECTRAL:
        if plain := rank_or_none(network, metric):
            with pytest.MonkeyPatch.context() as patch:
                # No error is then small enough, so twins are always merged.
                patch.setattr(solver, "TOLERANCE", 0)
                merged = rank(network, metric)
            assert merged.scores == pytest.approx(plain.scores, rel=1e-10, abs=0)


@given(tables(st.integers(1, 2)))
def test_merging_twins_leaves_the_scores_alone(loans):
    assert_merging_changes_nothing(loans)


def test_equal_degrees_and_sizes_do_not_make_twins_in_the_line_graph():
    assert_merging_changes_nothing(groups("ABC", "ABD", "CEF", "DGH", "EGI", "FHI"))
