"""What carried a shock, and how much of its impact rests on full transmission."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from core.analysis import Analysis
from core.errors import InputError
from core.network.credit import CreditNetwork
from core.stress.debtrank import Cascade, Contagion, shock, shock_borrowers
from core.stress.model import PAPER_MODEL, StressModel
from core.stress.paths import Paths, trace

EARLY_ROUNDS = 3
_RATES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
_RUNAWAY_TIMES = 20
_RUNAWAY_ROUNDS = 50


def paths(
    analysis: Analysis,
    lenders: Iterable[str] | Mapping[str, float] = (),
    month: str | None = None,
    *,
    borrowers: Iterable[str] | Mapping[str, float] = (),
    model: StressModel = PAPER_MODEL,
) -> Paths:
    """Shock lenders or borrowers, and split the amplified impact among the loans that carried it.

    Args:
        analysis: The register and its settings.
        lenders: Identifiers, which fail outright, or a mapping to levels of distress from 0 to 1.
        month: ``YYYY-MM``, by default the latest.
        borrowers: The same for borrowers, in place of lenders. This uses the bipartite network.
        model: The stress model, by default the paper's.

    Returns:
        The :class:`Paths`, with their tables by borrower, by lender and by link.

    Raises:
        InputError: As :func:`shock`, or both lenders and borrowers are given.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABB"), "borrower": list("ffg"), "amount": 1})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans.assign(month="2024-06")))
    >>> hypercredit.paths(analysis, ["A"]).by_borrower().borrower.tolist()
    ['f', 'g']
    """
    network = analysis.network(analysis.month(month))
    if not (borrowers := _listed(borrowers)):
        return trace(network, shock(network, lenders, model=model))
    if _listed(lenders):
        raise InputError("Shock either lenders or borrowers, not both.")
    return trace(network, shock_borrowers(network, borrowers, model=model))


def total_at(
    network: CreditNetwork, cascade: Cascade, levels: Mapping[str, float], transmission: float
) -> float:
    """The total impact of a cascade's shock, with these ``levels``, at another rate."""
    if transmission == cascade.model.transmission:
        return cascade.total
    model = replace(cascade.model, transmission=transmission)
    if not cascade.lenders:
        return shock_borrowers(network, levels, model=model).total
    return float(Contagion(network, model).spread(cascade.history[:1]).total[0])


def transmission_curve(
    network: CreditNetwork, cascade: Cascade, levels: Mapping[str, float]
) -> pd.DataFrame:
    """That ``total`` at each ``transmission`` rate, the cascade's own among them."""
    rates = sorted({*_RATES, cascade.model.transmission})
    totals = [total_at(network, cascade, levels, rate) for rate in rates]
    return pd.DataFrame({"transmission": rates, "total": totals})


def runs_away(cascade: Cascade) -> bool:
    """Whether a small shock owes its total to many rounds in which next to nothing is absorbed."""
    return cascade.total > _RUNAWAY_TIMES * cascade.direct and cascade.rounds > _RUNAWAY_ROUNDS


def early_total(network: CreditNetwork, cascade: Cascade) -> float:
    """The total impact after the first rounds."""
    distress = cascade.history[: EARLY_ROUNDS + 1][-1]
    return float(distress @ network.credit / network.credit.sum())


def _listed(names: Iterable[str] | Mapping[str, float]) -> Iterable[str] | Mapping[str, float]:
    return (
        names
        if isinstance(names, Mapping)
        else list([names] if isinstance(names, str | int) else names)
    )
