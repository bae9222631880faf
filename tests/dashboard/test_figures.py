from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import core
from dashboard.figures.labels import label_trace
from dashboard.figures.placement import lender_places
from dashboard.figures.projection import strongest
from dashboard.figures.stress import MOST_FRAMES, frame_rows
from tests.registers import loans_of


def test_a_long_run_is_shown_in_sixty_frames_that_keep_the_early_rounds():
    network = core.CreditNetwork.from_frame(loans_of(f={"A": 1e-3, "B": 1e3, "C": 1e3}))
    cascade = core.shock(network, ["A"])
    rounds = cascade.history_rounds[frame_rows(cascade)].tolist()
    assert cascade.rounds > 10_000
    assert len(rounds) <= MOST_FRAMES
    assert rounds[:30] == list(range(30))
    assert rounds[-1] == cascade.rounds


def test_places_are_the_same_on_every_start_and_no_two_coincide():
    first, second = (lender_places(core.Analysis(core.demo_register())) for _ in range(2))
    assert first == second
    gaps = [np.hypot(a[0] - b[0], a[1] - b[1]) for a, b in combinations(first.values(), 2)]
    assert min(gaps) > 0.03


def test_a_small_lender_keeps_its_link_beside_heavier_ones_and_a_lone_one_is_counted():
    loans = loans_of(f={"A": 90, "B": 80, "C": 70}, g={"B": 1, "D": 3}, h={"D": 1, "C": 1})
    network = core.CreditNetwork.from_frame(pd.concat([loans, loans_of(i={"E": 1})]))
    drawn = strongest(network, core.projection(network, "exposure"), lenders=5, links=1)
    links = {"".join(network.lenders[i] for i in drawn.lenders[pair]) for pair in drawn.links}
    assert links == {"AB", "AC", "BD"}
    assert (drawn.alone, drawn.possible_links) == (1, 5)
    assert drawn.weight_share == pytest.approx((170 + 160 + 4) / (170 + 160 + 150 + 4 + 2))


def test_the_lenders_on_show_fill_the_picture_however_many_are_left_out():
    firms = {f"f{i}": {f"L{i}": 1000 - i, "Hub": 10} for i in range(600)}
    register = core.open_register(loans_of(**firms).assign(month="2024-01"))
    places = lender_places(core.Analysis(register), 200)
    radii = np.hypot(*np.array([places[f"L{i}"] for i in range(600)]).T)
    assert radii[:199].max() == pytest.approx(1)
    assert radii.max() < 1.1


@pytest.mark.parametrize(("gap", "labelled"), [(200, 3), (1, 1)])
def test_labels_are_dropped_before_they_overlap(gap, labelled):
    x, names = gap * np.arange(3.0), ["first", "second", "third"]
    trace = label_trace(
        x, 0 * x, np.full(3, 8), names, [0, 1, 2], pixels=(1, 1), sides=["top center"]
    )
    assert trace["text"] == names[:labelled]
