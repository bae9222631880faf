"""What carried a shock, and what its headline assumes, in words."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
from dash import html

from core.analysis import Analysis
from core.arrays import Floats
from core.network.projection import Links
from core.progress import Progress, ignore
from core.questions.paths import EARLY_ROUNDS, early_total, runs_away, total_at, transmission_curve
from core.stress.debtrank import Cascade
from core.stress.paths import Paths, trace
from dashboard.components.cards import notice
from dashboard.language import _, money, name_list, ngettext, percent, shorten
from dashboard.page import Node, Page

_NAMED = 8


@dataclass(frozen=True, eq=False)
class Carriers:
    """The ``main`` carriers, and how few of all the ``borrowers`` carry ``half``."""

    main: pd.DataFrame
    half: int
    borrowers: int


def traced(analysis: Analysis, month: str, cascade: Cascade, progress: Progress = ignore) -> Paths:
    """A cascade's paths. The rounds are kept, but not the network that they ran on."""
    network = analysis.network(month)

    def rounds() -> tuple[Floats, Floats, Links]:
        found = trace(network, cascade, progress)
        return found.caught, found.passed, found.echo

    return Paths(network, cascade, *analysis.memoize(_key("paths", month, cascade), rounds))


def carriers(analysis: Analysis, month: str, cascade: Cascade) -> Carriers:
    def find() -> Carriers:
        found = traced(analysis, month, cascade)
        return Carriers(found.by_borrower(_NAMED), found.carrying(), len(found.network.borrowers))

    return analysis.memoize(_key("carriers", month, cascade), find)


def carrier_lists(
    analysis: Analysis, month: str, cascade: Cascade, most: int | None
) -> list[tuple[pd.DataFrame, int]]:
    """The first ``most`` borrowers and loans that carried any, each with how many did."""

    def find() -> list[tuple[pd.DataFrame, int]]:
        found = traced(analysis, month, cascade)
        return [
            (found.by_borrower(most), int((found.carried > 0).sum())),
            (found.by_link(most), int((found.by_loan.data > 0).sum())),
        ]

    return analysis.memoize([*_key("lists", month, cascade), most], find) if most else find()


def carriers_sentence(analysis: Analysis, cascade: Cascade, found: Carriers) -> str:
    if not found.half:
        return _("Nothing spreads, so no firm carries any distress.")
    first = found.main.iloc[0]
    return ngettext(
        "One of the {total:,} firms carries half of the contagion or more: {name}, with {share}.",
        "{count:,} of the {total:,} firms carry half of the contagion. {name} carries the most, "
        "with {share}.",
        found.half,
        total=found.borrowers,
        name=name_list([analysis.register.borrower_name(first.borrower)]),
        share=percent(first.amplified / cascade.amplified),
    )


def curve(
    analysis: Analysis, month: str, cascade: Cascade, levels: Mapping[str, float]
) -> pd.DataFrame:
    return analysis.memoize(
        [*_key("transmission curve", month, cascade), dict(levels)],
        lambda: transmission_curve(analysis.network(month), cascade, levels),
    )


def assumption(
    analysis: Analysis, month: str, cascade: Cascade, levels: Mapping[str, float]
) -> str:
    """The transmission rate behind a headline, and the total at another."""
    other = 0.5 if cascade.model.transmission == 1 else 1.0
    total = analysis.memoize(
        [*_key("total at another rate", month, cascade), dict(levels)],
        lambda: total_at(analysis.network(month), cascade, levels, other),
    )
    # A share this small would read as "<0.1%", which says nothing.
    credit = float(analysis.network(month).credit.sum())
    shown = percent(total) if total >= 0.001 else money(total * credit)
    if cascade.model.transmission == 1:
        return _(
            "This assumes that all distress is passed on. If only half were, the total would be "
            "{half}.",
            half=shown,
        )
    return _(
        "This assumes that {rate} of distress is passed on. If all of it were, the total would be "
        "{whole}.",
        rate=percent(cascade.model.transmission, 0),
        whole=shown,
    )


def runaway_sentence(analysis: Analysis, month: str, cascade: Cascade) -> str:
    """Empty unless a small shock owes its total to the number of its rounds."""
    if not runs_away(cascade):
        return ""
    network = analysis.network(month)
    early, credit = early_total(network, cascade), float(network.credit.sum())
    return _(
        "Do not read this total as harm done. The shock grows to {times:,.0f} times its own size "
        "only because {rate} of distress is passed on, round after round, {rounds:,} times. It "
        "starts at {direct}, and after {early} rounds it affects {amount}.",
        times=cascade.total / cascade.direct,
        rate=percent(cascade.model.transmission, 0),
        rounds=cascade.rounds,
        early=EARLY_ROUNDS,
        amount=money(early * credit),
        direct=money(cascade.direct * credit),
    )


def runaway_notice(page: Page, cascade: Cascade) -> Node:
    sentence = runaway_sentence(page.analysis, page.month, cascade)
    return html.Div(notice(sentence), id="runaway") if sentence else None


def firm_links(page: Page, borrowers: Sequence[str]) -> Node:
    """A line of links to these firms' own pages."""
    parts: list[Node] = [_("More about:")]
    for one in borrowers:
        name = shorten(page.borrower_name(one), 40)
        parts += [" · " if len(parts) > 1 else " ", html.A(name, href=page.borrower_href(one))]
    return html.P(parts, className="note")


def _key(name: str, month: str, cascade: Cascade) -> list[object]:
    """A cascade is determined by its first hit and its model."""
    return [name, month, hashlib.sha256(cascade.history[0].tobytes()).hexdigest(), cascade.model]
