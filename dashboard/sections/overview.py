"""Who matters, in words: what opens the overview, the briefing and a presentation."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from core.analysis import Analysis
from core.questions.overview import NAMED, Overview
from dashboard.components.cards import sentences
from dashboard.language import (
    _,
    money,
    month_name,
    name_list,
    ngettext,
    percent,
    shorten,
    translate,
)


@dataclass(frozen=True)
class Entry:
    """A lender or a firm, and why it is named."""

    name: str
    reason: str
    lender: str | None = None
    borrower: str | None = None


@dataclass(frozen=True)
class Row:
    """One view of who matters. Where it names nobody, the ``note`` is the answer."""

    key: str
    question: str
    entries: tuple[Entry, ...]
    note: str = ""


@dataclass(frozen=True)
class Answer:
    sentence: str
    rows: tuple[Row, ...]
    cautions: tuple[str, ...]


def worded(analysis: Analysis, found: Overview) -> Answer:
    """The overview in the current language. A view whose data is not loaded has no row."""
    rows = [
        harm_row(analysis, found.harm),
        _central_row(analysis, found),
        fragile_row(analysis, found.fragile, set(found.central.lender)),
        _links_row(analysis, found),
        _changes_row(analysis, found),
        _official_row(analysis, found),
    ]
    shown = tuple(filter(None, rows))
    return Answer(_sentence(analysis, found), shown, _cautions(analysis, found))


def answer_table(found: Overview, answer: Answer) -> pd.DataFrame:
    """For a file: each entry's figures, with its ``name`` and ``reason``."""
    table, entries = found.to_frame(), [one for row in answer.rows for one in row.entries]
    table.insert(0, "month", found.month)
    return table.assign(
        since=found.since,
        name=[one.name for one in entries],
        reason=[one.reason for one in entries],
    )


def harm_sentence(analysis: Analysis, month: str, harm: pd.DataFrame) -> str:
    return _(
        "In {month}, the failure of {name} would reach the most credit: {share} of the total.",
        month=month_name(month),
        name=_names(analysis, harm.lender.iloc[0]),
        share=percent(harm.total.iloc[0]),
    )


def harm_row(analysis: Analysis, harm: pd.DataFrame) -> Row:
    def reason(one: Any) -> str:
        return _(
            "Its failure would reach {share} of all credit. Its own share is {own}.",
            own=percent(one.direct),
            share=percent(one.total),
        )

    question = _("Whose failure would reach the most credit?")
    return Row("harm", question, _entries(analysis, harm, reason))


def fragile_row(
    analysis: Analysis, fragile: pd.DataFrame | None, central: Collection[str] = ()
) -> Row | None:
    if fragile is None:
        return None

    def reason(one: Any) -> str:
        lends = _("It lends {amount}.", amount=money(one.credit))
        if one.lender in central:
            lends = _("It lends {amount}, and is central for its size.", amount=money(one.credit))
        return sentences(_breach(one), lends)

    note = ""
    if fragile.empty:
        note = _("No lender with a capital figure falls short, even if all its borrowers default.")
    elif (below := int((fragile.defaults_to_breach == 0).sum())) > NAMED:
        note = _("In all, {count:,} lenders are short of capital already.", count=below)
    return Row("fragile", fragile_question(), _entries(analysis, fragile, reason), note)


def fragile_question() -> str:
    return _("Who is least able to bear losses?")


def _sentence(analysis: Analysis, found: Overview) -> str:
    """The greatest harm, then the lenders that are weak as well as important, or the weakest."""
    first = harm_sentence(analysis, found.month, found.harm)
    hubs = found.central.lender.tolist()
    if found.fragile is None or found.fragile.empty:
        if not hubs:
            return first
        hub = _("{name} is more central than its size suggests.", name=_names(analysis, hubs[0]))
        return sentences(first, hub)
    weak = found.fragile.lender[:NAMED].tolist()
    harmful = found.harm.lender[:NAMED].tolist()
    both = [lender for lender in weak if lender in harmful]
    if both == harmful[:1]:
        second = _("It is also among the least able to bear losses.")
    elif both:
        second = ngettext(
            "{names} is among the most damaging, and also among the least able to bear losses.",
            "{names} are among the most damaging, and also among the least able to bear losses.",
            len(both),
            names=_names(analysis, *both),
        )
    elif both := [lender for lender in weak if lender in hubs]:
        second = ngettext(
            "{names} is more central than its size suggests, and among the least able to bear "
            "losses.",
            "{names} are more central than their size suggests, and among the least able to bear "
            "losses.",
            len(both),
            names=_names(analysis, *both),
        )
    else:
        second = _("{name} is the least able to bear losses.", name=_names(analysis, weak[0]))
    return sentences(first, second)


def _breach(one: Any) -> str:
    count = int(one.defaults_to_breach)
    if not one.required:
        if not count:
            return _("It has no capital left.")
        return ngettext(
            "Its capital is gone if its largest borrower defaults.",
            "Its capital is gone if its {count:,} largest borrowers default.",
            count,
        )
    if not count:
        return _(
            "It is {amount} short of its capital requirement already.",
            amount=money(one.required - one.capital),
        )
    return ngettext(
        "It falls short of capital if its largest borrower defaults.",
        "It falls short of capital if its {count:,} largest borrowers default.",
        count,
    )


def _central_row(analysis: Analysis, found: Overview) -> Row:
    def reason(one: Any) -> str:
        words = ngettext(
            "It is number {rank:,} by size, yet in the top {top} under {under} of {count} group "
            "metric.",
            "It is number {rank:,} by size, yet in the top {top} under {under} of {count} group "
            "metrics.",
            found.metrics,
            rank=one.rank_by_credit,
            top=found.top,
            under=one.metrics,
        )
        return _marked(one, words)

    note = _more(found.central)
    if not found.metrics:
        note = _("This cannot be measured, since no group metric has a result.")
    elif found.central.empty:
        note = _("Nobody: the most central lenders are also the largest.")
    question = _("Who is more central than its size suggests?")
    return Row("central", question, _entries(analysis, found.central, reason), note)


def in_top_sentence(under: int, metrics: int, top: int) -> str:
    return ngettext(
        "It is in the top {top} under {under} of {count} group metric.",
        "It is in the top {top} under {under} of {count} group metrics.",
        metrics,
        top=top,
        under=under,
    )


def _marked(one: Any, reason: str) -> str:
    return sentences(reason, "≈" if one.thin else "")


def _links_row(analysis: Analysis, found: Overview) -> Row:
    def reason(one: Any) -> str:
        owes = _(
            "It owes {amount} to {count} of the {total} lenders named above.",
            amount=money(one.amount),
            count=one.lenders,
            total=len(found.named),
        )
        if pd.isna(one.large) or not one.large:
            return owes
        large = ngettext(
            "It is a large exposure for {count} of them.",
            "It is a large exposure for {count} of them.",
            int(one.large),
        )
        return sentences(owes, large)

    firms: list[Any] = list(found.links.itertuples())
    name = analysis.register.borrower_name
    entries = tuple(Entry(name(one.borrower), reason(one), borrower=one.borrower) for one in firms)
    note = "" if entries else _("No firm borrows from more than one of these lenders.")
    return Row("links", _("Which firms link these lenders?"), entries, note)


def _changes_row(analysis: Analysis, found: Overview) -> Row | None:
    if found.changes is None or found.since is None:
        return None

    def reason(one: Any) -> str:
        if one.event == "fell_short":
            return _("It had enough capital then, and is short of it now.")
        if one.event == "harm":
            return _("It is new among the three whose failure would reach the most credit.")
        entered = ngettext(
            "It has entered the top {top} under {count} metric.",
            "It has entered the top {top} under {count} metrics.",
            int(one.metrics),
            top=found.top,
        )
        return _marked(one, entered)

    growth = _("Total credit is unchanged.")
    if found.growth and found.growth > 0:
        growth = _("Total credit rose by {share}.", share=percent(found.growth))
    elif found.growth:
        growth = _("Total credit fell by {share}.", share=percent(-found.growth))
    rest = _more(found.changes)
    if found.changes.empty:
        rest = _("No lender is new at the top.")
    question = _("What has changed since {month}?", month=month_name(found.since))
    entries = _entries(analysis, found.changes, reason)
    return Row("changes", question, entries, sentences(growth, rest))


def _official_row(analysis: Analysis, found: Overview) -> Row | None:
    if found.official is None:
        return None

    def reason(one: Any) -> str:
        official = (
            _("It has no official score.")
            if pd.isna(one.official_rank)
            else _("It is number {rank:,} by official score.", rank=int(one.official_rank))
        )
        if pd.isna(one.failure_rank):
            central = in_top_sentence(int(one.metrics), found.metrics, found.top)
            return sentences(official, _marked(one, central))
        harm = _("It is number {rank} by the reach of its failure.", rank=int(one.failure_rank))
        return sentences(official, harm)

    note = _more(found.official)
    if found.official.empty:
        note = _("Nobody: it ranks highly every lender that is most damaging or most central.")
    question = _("Whom may the official score be missing?")
    return Row("official", question, _entries(analysis, found.official, reason), note)


def members_sentence(analysis: Analysis, most: int) -> str:
    """Why a lender of the data is on no list."""
    name = analysis.register.lender_name
    members = [
        _("{member} (in {group})", member=shorten(name(member), 32), group=shorten(name(group), 32))
        for member, group in analysis.register.lenders.groups.items()
        if member != group
    ]
    if not members:
        return ""
    return ngettext(
        "{names} is counted within its group.",
        "{names} are counted within their groups.",
        len(members),
        names=name_list(members, most, longest=90),
    )


def _cautions(analysis: Analysis, found: Overview) -> tuple[str, ...]:
    cautions = [
        _(
            "A failure reaches the lender's own credit, then other lenders' through the borrowers "
            "that they share, if all distress is passed on. That is credit under strain, not a "
            "forecast of losses."
        )
    ]
    if found.fragile is not None:
        rate = percent(found.loss_rate, 0)
        cautions.append(_("A default is taken to cost {rate} of the loan.", rate=rate))
    if members := members_sentence(analysis, NAMED):
        cautions.append(members)
    if analysis.settings.min_debt:
        cautions.append(_("Failures and ranks leave out the borrowers below the minimum debt."))
    marked = (found.central, found.changes, found.official)
    if any(table is not None and table.thin[:NAMED].any() for table in marked):
        cautions.append(_("≈ marks a near tie under some of those metrics."))
    return (*cautions, *map(translate, found.limits))


def _entries(
    analysis: Analysis, table: pd.DataFrame, reason: Callable[[Any], str]
) -> tuple[Entry, ...]:
    rows: list[Any] = list(table.head(NAMED).itertuples())
    name = analysis.register.lender_name
    return tuple(Entry(name(one.lender), reason(one), lender=one.lender) for one in rows)


def _more(table: pd.DataFrame) -> str:
    if len(table) <= NAMED:
        return ""
    return ngettext(
        "{count:,} more lender is on this list.",
        "{count:,} more lenders are on this list.",
        len(table) - NAMED,
    )


def _names(analysis: Analysis, *lenders: str) -> str:
    return name_list([analysis.register.lender_name(lender) for lender in lenders])
