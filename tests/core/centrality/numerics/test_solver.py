import pytest

from benchmarks.registers import whole_register
from core.centrality.metrics import rank
from core.centrality.numerics import solver
from core.network.credit import CreditNetwork
from tests.core.tables import SPECTRAL

NETWORK = CreditNetwork.from_frame(whole_register(6000, 450))


@pytest.mark.parametrize("metric", [one for one in SPECTRAL if one != "HIP_vec_cent"])
@pytest.mark.parametrize("order", [2, 4])
def test_many_lenders_need_no_inverse_and_get_newtons_answer(metric, order, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(solver, "_MANY_NODES", 100)
        patch.setattr(solver, "_newton_inverse", lambda *_: pytest.fail("inverted"))
        plain = rank(NETWORK, metric, order=order)
    monkeypatch.setattr(solver, "_MANY_NODES", 1000)
    newton = rank(NETWORK, metric, order=order)
    assert plain.error <= solver.TOLERANCE
    assert plain.scores == pytest.approx(newton.scores, rel=plain.error + newton.error, abs=0)
    assert plain.ranks.tolist() == newton.ranks.tolist()
