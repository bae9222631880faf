"""A loss scenario, as it is written in a URL.

``borrower``, ``sector``, ``grade`` and ``fail`` may repeat. A share other than 1 is a parameter of
its own, as in ``sector=Farming&sector:Farming=0.4``, so that a plain field can set it.
"""

from collections.abc import Mapping
from functools import partial
from typing import cast, get_args

from core.loss_rate import LOSS_RATE
from core.supervision.scenario import LossScenario, SecondRound
from dashboard.sections.capital import loss_rate
from dashboard.server import rate_tables
from dashboard.server.context import lender_identifier, lender_pseudonym, switched_borrowers
from dashboard.view import View

RULES = ("borrower", "sector", "grade", "fail")
_CHOICES = (*RULES, "largest", "rates")
_OWN = (*_CHOICES, "second", "interbank")
_MOST_LARGEST = 10**9

Parameters = dict[str, list[str]]


def is_chosen(view: View) -> bool:
    """Whether the view says who defaults, if only that nobody does."""
    return any(name in view.query for name in _CHOICES)


def read_scenario(view: View) -> LossScenario:
    """Raises ``InputError`` if a grade is no number, or the table of rates is gone."""
    borrowers, sectors, grades, lenders = (shares(view, rule) for rule in RULES)
    token = view.text("rates")
    return LossScenario(
        borrowers=borrowers,
        sectors=sectors,
        grades=grades,  # type: ignore[arg-type]
        lenders=lenders,
        largest=view.whole("largest", 0, _MOST_LARGEST) or 0,
        rates=rate_tables.load(token, mask_lenders=view.flag("mask")) if token else None,
        loss_rate=loss_rate(view),
        second_round=cast(SecondRound, view.choice("second", get_args(SecondRound))),
        interbank_loss_rate=view.fraction("interbank", 1.0),
    )


def parameters(scenario: LossScenario) -> Parameters:
    """For :meth:`View.href`. What is at its default is empty, and so is removed."""
    given = (scenario.borrowers, scenario.sectors, scenario.grades, scenario.lenders)
    written: Parameters = {}
    for rule, pairs in zip(RULES, given, strict=True):
        written |= _written(rule, {str(name): share for name, share in pairs})
    settings = {
        "largest": (scenario.largest, None if scenario.is_empty else 0),
        "rates": (scenario.rates and scenario.rates.token, None),
        "loss": (scenario.loss_rate, LOSS_RATE),
        "second": (scenario.second_round, "none"),
        "interbank": (scenario.interbank_loss_rate, 1),
    }
    return written | {
        name: [] if value == usual else [str(value)] for name, (value, usual) in settings.items()
    }


def shares(view: View, rule: str) -> dict[str, float]:
    return {name: view.fraction(share_parameter(rule, name), 1.0) for name in view.texts(rule)}


def share_parameter(rule: str, name: str) -> str:
    return f"{rule}:{name}"


def own_parameters(view: View) -> Parameters:
    """Those of the scenario that a link to another tab would drop."""
    return {name: one for name, one in view.query.items() if name.partition(":")[0] in _OWN}


def under_other_mask(view: View) -> Parameters:
    """The same parameters once the committee switch has been thrown."""
    masked, firms = view.flag("mask"), shares(view, "borrower")
    rename = lender_identifier if masked else lender_pseudonym
    # One that is not found becomes "?", so that the page refuses and shows no smaller loss.
    lenders = {rename(old) or "?": one for old, one in shares(view, "fail").items()}
    switch = partial(switched_borrowers, month=view.text("month"), masked=masked)
    if len(codes := switch(list(firms))) < len(firms):
        codes = [next(iter(switch([code])), "?") for code in firms]
    firms = dict(zip(codes, firms.values(), strict=True))
    kept = own_parameters(view).items()
    rest = {name: one for name, one in kept if name.partition(":")[0] not in ("borrower", "fail")}
    return rest | _written("borrower", firms) | _written("fail", lenders)


def _written(rule: str, chosen: Mapping[str, float]) -> Parameters:
    parts = {share_parameter(rule, name): [repr(one)] for name, one in chosen.items() if one != 1}
    return {rule: list(chosen), **parts}
