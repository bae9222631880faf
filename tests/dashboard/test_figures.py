from itertools import combinations

import numpy as np
import pytest

import core
from dashboard.figures.labels import label_trace
from dashboard.figures.placement import lender_places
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


@pytest.mark.parametrize(("gap", "labelled"), [(200, 3), (1, 1)])
def test_labels_are_dropped_before_they_overlap(gap, labelled):
    x, names = gap * np.arange(3.0), ["first", "second", "third"]
    trace = label_trace(
        x, 0 * x, np.full(3, 8), names, [0, 1, 2], pixels=(1, 1), sides=["top center"]
    )
    assert trace["text"] == names[:labelled]
