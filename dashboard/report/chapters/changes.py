"""The change since the last date and over a year, and the trend."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.analysis import Analysis
from core.questions.changes import credit_changes, watch_list
from core.questions.exposures import known_quality
from core.stress.debtrank import Cascade
from core.supervision.concentration import is_short
from dashboard.components.cards import sentences
from dashboard.components.tables import Column
from dashboard.figures.trend import small_trend
from dashboard.language import ABSENT, _, money, month_name, ngettext, number, percent, points
from dashboard.report.blocks import Block, Chart, Table, Text, table
from dashboard.report.findings import Findings
from dashboard.scenario import Scenario
from dashboard.sections.changes import changes_sentence, movement_sentence
from dashboard.sections.exposures import bad_share
from dashboard.sections.listing import named, signed_money

# A year of months, with both its ends.
_TREND_DATES = 13
_MOVERS = 5


@dataclass(frozen=True)
class Indicator:
    """``value`` is NaN at a date that lacks its data. ``change`` spells one from before to now."""

    key: str
    label: str
    value: Callable[[str], float]
    spell: Callable[[float], str]
    change: Callable[[float, float], str]
    charted: bool = False


def changes(found: Findings) -> list[Block]:
    analysis, month, since = found.analysis, found.month, found.page.previous_month
    if since is None:
        return []
    moved = credit_changes(analysis, month, since=since)
    watch = watch_list(analysis, month, top=found.k, since=since, one_order=found.page.one_order)
    news = sentences(movement_sentence(analysis, moved), _year_sentence(found))
    blocks: list[Block] = [Text(news), _key_figures(found), *_trend(found)]
    blocks.append(Text(changes_sentence(analysis, month, watch, found.k)))
    if len(moved.borrowers):
        columns = [
            Column("borrower_name", _("Borrower")),
            Column("before", month_name(since, short=True), money),
            Column("after", month_name(month, short=True), money),
            Column("change", _("Change"), signed_money),
        ]
        movers = named(analysis, moved.borrowers.head(_MOVERS))
        blocks.append(table(_("The borrowers whose debt changed most"), "", movers, columns))
    return blocks


def indicators(found: Findings) -> list[Indicator]:
    """Those that this month has the data for."""
    analysis, k = found.analysis, found.k
    network, failure = analysis.network, partial(largest_fail, analysis, k)

    def bad(month: str) -> float:
        quality = known_quality(analysis, month)
        return bad_share(quality) if quality else math.nan

    def below(month: str) -> float:
        book = analysis.book(month)
        unknown = np.isnan(book.capital).all()
        return math.nan if unknown else int(is_short(book.capital, book.required).sum())

    held = ngettext("Share of the largest lender", "Share of the {count:,} largest lenders", k)
    reach = ngettext(
        "Credit affected if the largest fails", "Credit affected if the {count:,} largest fail", k
    )
    share, count = (percent, _points), (number, _difference)
    listed = [
        Indicator("credit", _("Credit"), lambda m: network(m).credit.sum(), money, _growth, True),
        Indicator("lenders", _("Lenders"), lambda m: len(network(m).lenders), *count),
        Indicator("borrowers", _("Borrowers"), lambda m: len(network(m).borrowers), *count),
        Indicator("largest_share", held, lambda m: failure(m).direct, *share),
        Indicator("largest_total", reach, lambda m: failure(m).total, *share, True),
    ]
    if found.quality:
        listed.append(Indicator("non_performing", _("Non-performing credit"), bad, *share, True))
    if found.has_capital:
        listed.append(Indicator("below", _("Lenders short of capital"), below, *count))
    return listed


def largest_fail(analysis: Analysis, count: int, month: str) -> Cascade:
    largest = analysis.ranking(month, "BIP_strength").top(count)
    return Scenario(dict.fromkeys(largest, 1.0)).run(analysis, month)


def trend_dates(found: Findings) -> list[str]:
    return [one for one in found.analysis.populated_months() if one <= found.month][-_TREND_DATES:]


def _year_sentence(found: Findings) -> str:
    if found.year_before is None:
        return _("The data does not reach back a year.")
    if found.year_before == found.page.previous_month:
        return ""
    before, now = (
        float(found.analysis.book(one).credit.sum()) for one in (found.year_before, found.month)
    )
    return _(
        "In {month} all credit was {amount}, so the change since then is {change}.",
        month=month_name(found.year_before),
        amount=money(before),
        change=_growth(before, now),
    )


def _key_figures(found: Findings) -> Table:
    dates = [*reversed(found.earlier), found.month]
    rows = []
    for one in indicators(found):
        *before, now = values = [float(one.value(date)) for date in dates]
        moves = [ABSENT if math.isnan(then) else one.change(then, now) for then in reversed(before)]
        rows.append([one.label, *map(one.spell, values), *moves])
    header = [
        "",
        *(month_name(date, short=True) for date in dates),
        *(_("Since {month}", month=month_name(date, short=True)) for date in found.earlier),
    ]
    settings = found.analysis.settings
    note = sentences(
        "" if settings.cpi else _("No price index is applied, so inflation counts as growth."),
        _("The first five rows count the borrowers above the minimum debt.")
        if settings.min_debt
        else "",
    )
    return Table(_("Key figures"), note, header, [bool(title) for title in header], rows)


def _trend(found: Findings) -> list[Block]:
    if len(dates := trend_dates(found)) < 3:
        return []
    figures = [
        small_trend(one.label, dates, [float(one.value(date)) for date in dates], one.spell)
        for one in indicators(found)
        if one.charted
    ]
    title = _("The trend since {month}", month=month_name(dates[0]))
    return [Chart(title, _("The scales do not start at zero."), figures)]


def _growth(before: float, now: float) -> str:
    return percent(now / before - 1, signed=True)


def _points(before: float, now: float) -> str:
    return points(now - before)


def _difference(before: float, now: float) -> str:
    return number(now - before, signed=True) if now != before else number(0)
