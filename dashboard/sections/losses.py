"""Losses against capital, in words: the scenario, its result, its reverse and its trend."""

import pandas as pd

from core.analysis import Analysis
from core.supervision.losses import LEFT_OUT, NO_REQUIREMENT, Losses
from core.supervision.reverse import BreakingPoint
from core.supervision.scenario import LossScenario
from dashboard.components.cards import sentences
from dashboard.figures.sectors import sector_name
from dashboard.language import (
    _,
    money,
    month_name,
    name_list,
    ngettext,
    number,
    percent,
    shorten,
    translate,
)

# A change of less than a twentieth is no trend.
_STEADY = 0.05


def times(multiple: float) -> str:
    """Write a multiple. None below 1 reads as 1.00×, since there a lender falls short.

    >>> times(0.4567), times(0.999), times(12.3), times(5e6)
    ('0.46×', '0.99×', '12×', '>1,000×')
    """
    if multiple > 1000:
        return f">{number(1000)}×"
    if 0 < multiple < 0.01:
        return f"<{number(0.01, 2)}×"
    shown = min(multiple, 0.99) if multiple < 1 else multiple
    return number(shown, 2 if round(multiple, 2) < 10 else 0) + "×"


def second_rounds() -> dict[str, str]:
    return {
        "none": _("Left out"),
        "cascade": _("Only when a lender fails"),
        "debtrank": _("As capital weakens"),
    }


def scenario_sentence(analysis: Analysis, scenario: LossScenario) -> str:
    """What is assumed, as a reader who did not build the scenario needs it."""
    register = analysis.register

    def part(name: str, share: float) -> str:
        name = shorten(name, 32)
        return name if share == 1 else f"{name} ({percent(share, 0)})"

    defaulting = [
        *(part(register.borrower_name(one), share) for one, share in scenario.borrowers),
        *(part(sector_name(one), share) for one, share in scenario.sectors),
        *(
            part(_("borrowers in grade {grade}", grade=str(one)), share)
            for one, share in scenario.grades
        ),
    ]
    if scenario.largest:
        largest = ngettext(
            "each lender's largest borrower",
            "each lender's {count:,} largest borrowers",
            scenario.largest,
        )
        defaulting.insert(0, largest)
    failing = [part(register.lender_name(one), share) for one, share in scenario.lenders]
    parts = []
    if defaulting:
        parts.append(
            _(
                "The scenario assumes a default by {names}, with {rate} of each defaulted loan "
                "lost.",
                rate=percent(scenario.loss_rate, 0),
                names=name_list(defaulting, 5, longest=60),
            )
        )
    if scenario.rates:
        parts.append(_("Loss rates are taken from {file}.", file=shorten(scenario.rates.name, 60)))
    if failing:
        parts.append(
            _("The capital of {names} is assumed to be lost.", names=name_list(failing, 5))
        )
    return sentences(*parts, interbank_sentence(analysis, scenario))


def interbank_sentence(analysis: Analysis, scenario: LossScenario) -> str:
    """The same failure needs more capital with a second round, so its absence is said too."""
    rate = percent(scenario.interbank_loss_rate, 0)
    if scenario.second_round == "cascade":
        return _("When a lender fails, other lenders lose {rate} of what it owes them.", rate=rate)
    if scenario.second_round == "debtrank":
        return _(
            "As a lender loses capital, other lenders lose up to {rate} of what it owes them.",
            rate=rate,
        )
    return _("What lenders owe each other is left out.") if analysis.register.interbank else ""


def loss_sentence(analysis: Analysis, found: Losses) -> str:
    """Who falls below, who fails, and the capital needed."""
    if found.has_capital and not found.has_requirements:
        caveat = _("The data has no capital requirements, so each is taken to be zero.")
        return sentences(_finding(analysis, found), caveat)
    return _finding(analysis, found)


def _finding(analysis: Analysis, found: Losses) -> str:
    month, name = month_name(found.month), analysis.register.lender_name
    if not found.has_capital:
        worst = found.table.sort_values(["share_of_book", "loss"], ascending=False).iloc[0]
        return _(
            "This scenario costs the lenders {loss} in {month}. {name} loses the largest share of "
            "its book, {share}.",
            loss=money(found.loss),
            month=month,
            name=name_list([name(worst.lender)]),
            share=percent(worst.share_of_book),
        )
    if not found.below:
        return _(
            "This scenario costs the lenders {loss} in {month}. None of those tested falls below "
            "its requirement or fails, so no capital is needed.",
            loss=money(found.loss),
            month=month,
        )
    below = ngettext(
        "This scenario leaves one lender below its requirement in {month}, needing {needed} of "
        "capital: {names}.",
        "This scenario leaves {count:,} lenders below their requirement in {month}, needing "
        "{needed} of capital: {names}.",
        len(found.below),
        month=month,
        needed=money(found.shortfall),
        names=name_list([name(one) for one in found.below]),
    )
    failed = _("None fails.")
    if len(found.failed) == len(found.below) > 1:
        failed = _("Each of them fails, with all its capital gone.")
    elif found.failed:
        failed = ngettext(
            "{names} fails, with all its capital gone.",
            "Of those, {count:,} fail, with all their capital gone: {names}.",
            len(found.failed),
            names=name_list([name(one) for one in found.failed]),
        )
    earlier = ""
    if found.already_below:
        earlier = ngettext(
            "One was below already, by {amount}.",
            "{count:,} were below already, by {amount} in all.",
            len(found.already_below),
            amount=money(found.earlier_shortfall),
        )
    return sentences(below, failed, earlier)


def limits_sentence(analysis: Analysis, found: Losses) -> str:
    """What the result leaves out, to stand beside it."""
    untested = ""
    if found.has_capital and found.without_capital:
        untested = _(
            "The test leaves out {names}, for lack of a capital figure.",
            names=name_list([analysis.register.lender_name(one) for one in found.without_capital]),
        )
    lax = translate(NO_REQUIREMENT) if found.has_capital and not found.has_requirements else ""
    free = found.table.lender[found.table.required.eq(0) & found.table.capital.gt(0)]
    if found.has_requirements and len(free):
        lax = _(
            "No requirement is known for {names}, so it is taken to be zero.",
            names=name_list([analysis.register.lender_name(one) for one in free]),
        )
    return sentences(lax, untested, translate(LEFT_OUT))


def reverse_sentence(analysis: Analysis, scenario: LossScenario, point: BreakingPoint) -> str:
    name = analysis.register.lender_name
    if point.multiple is None:
        return _(
            "However much larger these losses were, no further lender would fall below its "
            "requirement."
        )
    multiple = _(
        "{name} is the first to fall below its requirement, once losses reach {times} those of "
        "this scenario.",
        name=name_list([name(point.multiple.lender)]),
        times=times(point.multiple.value),
    )
    beyond = (
        ""
        if point.attainable
        else _("That cannot happen, since it is more than the defaulted loans are worth.")
    )
    rate = ""
    if point.loss_rate and not point.loss_rate.value:
        rate = _(
            "{name} falls below whatever the loss rate is.",
            name=name_list([name(point.loss_rate.lender)]),
        )
    elif point.loss_rate and point.loss_rate.lender == point.multiple.lender:
        rate = _("A loss rate of {rate} would take it there.", rate=percent(point.loss_rate.value))
    elif point.loss_rate:
        rate = _(
            "If only the loss rate changes, {name} falls below first, at a rate of {rate}.",
            name=name_list([name(point.loss_rate.lender)]),
            rate=percent(point.loss_rate.value),
        )
    elif scenario.has_defaults:
        rate = _("If only the loss rate changes, no lender falls below, even at 100%.")
    return sentences(multiple, beyond, rate)


def trend_sentence(months: pd.DataFrame) -> str:
    """Compare the first and the last month that can be compared, by capital where there is any."""
    whole = months[months.complete]
    covered = whole[whole.cover.notna()]
    if len(covered) > 1:
        first, last = covered.iloc[0], covered.iloc[-1]
        verdict = _("The system is about as sturdy as it was.")
        if last.cover > (1 + _STEADY) * first.cover:
            verdict = _("The system has become sturdier.")
            # One lender's spare capital does not meet another's requirement.
            if last.shortfall * first.capital > (1 + _STEADY) * first.shortfall * last.capital:
                verdict = _(
                    "The system as a whole has become sturdier, but not its weakest lenders."
                )
        elif last.cover < (1 - _STEADY) * first.cover:
            verdict = _("The system has become less sturdy.")
            if first.shortfall * last.capital > (1 + _STEADY) * last.shortfall * first.capital:
                verdict = _(
                    "The system as a whole has become less sturdy, but its weakest lenders need "
                    "less capital."
                )
        figures = _(
            "In {last}, its spare capital is {now} this scenario's loss, against {then} in "
            "{first}.",
            now=times(last.cover),
            last=month_name(last.month),
            then=times(first.cover),
            first=month_name(first.month),
        )
        needed = _(
            "The capital needed has gone from {then} to {now}.",
            then=money(first.shortfall),
            now=money(last.shortfall),
        )
        return sentences(verdict, figures, needed if first.shortfall or last.shortfall else "")
    if len(whole) < 2:
        return _(
            "This scenario can be run in full in fewer than two months, so there is no trend to "
            "show."
        )
    first, last = whole.iloc[0], whole.iloc[-1]
    return _(
        "This scenario costs {now} of all loans in {last}, against {then} in {first}.",
        now=percent(last.share_of_book),
        last=month_name(last.month),
        then=percent(first.share_of_book),
        first=month_name(first.month),
    )
