"""`/borrower`: one firm or group, its lenders, and what its default does."""

from functools import partial

import pandas as pd
from dash import html

from core.questions.borrower import Profile, borrower_history, borrower_profile, debts
from core.questions.exposures import known_quality
from dashboard.components.cards import (
    card,
    empty,
    guarded,
    lead,
    notice,
    pending,
    row,
    sentences,
    tile,
    tiles,
    without_history,
)
from dashboard.components.comparing import since_control
from dashboard.components.controls import button, toolbar
from dashboard.components.links import Click
from dashboard.components.marks import change_since
from dashboard.components.tables import Column, lender_column
from dashboard.figures.sectors import sector_name
from dashboard.figures.series import Line, stacked
from dashboard.figures.theme import look
from dashboard.language import _, money, month_name, name_list, ngettext, number, percent, shorten
from dashboard.page import Node, Page
from dashboard.pages.borrower.default import losses_card, spreading_card
from dashboard.pages.borrower.leading import leading_firms
from dashboard.sections.capital import loss_rate
from dashboard.sections.exposures import action_words
from dashboard.sections.listing import (
    chart_with_table,
    lacking,
    long_card,
    requirement_notice,
    screen_note,
    signed_money,
)
from dashboard.server.context import audit_unless_repeated

_STACKED = 6


def render(page: Page) -> list[Node]:
    asked, analysis = page.view.text("borrower"), page.analysis
    if not asked:
        return leading_firms(page)
    firm = analysis.register.borrower_groups.get(asked, asked)
    # While the months are worked through, the page asks for itself again and again.
    audit_unless_repeated("borrower", [asked, page.month], borrower=asked, month=page.month)
    if not debts(analysis, page.month).loans(firm):
        return _absent(page, firm)
    found = borrower_profile(
        analysis, firm, page.month, since=page.earlier_date, loss_rate=loss_rate(page.view)
    )
    member = _(
        "{member} belongs to this group, whose members count as one borrower.",
        member=shorten(page.borrower_name(asked), 80),
    )
    return [
        lead(_opening(page, found)),
        notice(member, tone="info") if asked != firm else None,
        toolbar(since_control(page), button(_("All firms"), page.view.href("/borrower"))),
        _figures(page, found),
        row(guarded(lambda: spreading_card(page, firm)), losses_card(page, found)),
        requirement_notice(page),
        _history(page, firm),
        _lenders(page, found),
        _members(page, found),
    ]


def _absent(page: Page, firm: str) -> list[Node]:
    analysis = page.analysis
    if waiting := pending(page, partial(debts, analysis)):
        return [waiting]
    months = [one for one in analysis.months if debts(analysis, one).loans(firm)]
    if not months:
        # The same words whether it does not exist or the visitor may not see its name.
        remedy = _("Use the search box at the top, or choose one of these.")
        return [empty(_("There is no such borrower"), remedy), *leading_firms(page)[2:]]
    nearest = max((one for one in months if one < page.month), default=months[0])
    link = html.A(
        _("See it in {month}.", month=month_name(nearest)), href=page.view.href(month=nearest)
    )
    name = shorten(page.borrower_name(firm), 80)
    nothing = _("{name} owes nothing in {month}.", name=name, month=month_name(page.month))
    return [lead(nothing), html.Div(link), _history(page, firm)]


def _opening(page: Page, found: Profile) -> str:
    loans = found.lenders[found.lenders.amount > 0]
    owes = ngettext(
        "In {month}, {name} owes {amount} to {count} lender, {first}.",
        "In {month}, {name} owes {amount} to {count} lenders. Its main lender is {first}.",
        len(loans),
        month=month_name(page.month),
        name=shorten(page.borrower_name(found.borrower), 120),
        amount=money(loans.amount.sum()),
        first=name_list([page.name(loans.lender.iloc[0])]),
    )
    grades, bad = loans.grade.dropna(), page.analysis.settings.non_performing_from
    if not (doubting := int((grades >= bad).sum())):
        return owes
    verdict = ngettext(
        "{count} lender classes it as non-performing, of {graded} with a grade for it.",
        "{count} lenders class it as non-performing, of {graded} with a grade for it.",
        doubting,
        graded=len(grades),
    )
    return sentences(owes, verdict)


def _figures(page: Page, found: Profile) -> Node:
    table = found.lenders
    debt, before, grades = table.amount.sum(), table.before.sum(), table.grade.dropna()
    change = turnover = None
    if found.since:
        since = month_name(found.since, short=True)
        change = _("New since {month}", month=since)
        if before:
            change = change_since(debt, before, found.since)
        turnover = _(
            "{joined} joined and {left} left since {month}",
            joined=int((table.event == "joined").sum()),
            left=int((table.event == "left").sum()),
            month=since,
        )
    shown = [
        tile(_("Debt"), money(debt), change, id="debt"),
        tile(_("Lenders"), number((table.amount > 0).sum()), turnover, id="lender-count"),
    ]
    if len(grades):
        span = " – ".join(dict.fromkeys([number(grades.min()), number(grades.max())]))
        shown.append(tile(_("Grade"), span, _("A higher grade is worse."), id="grades"))
    if table.share_of_capital.notna().any():
        most = table.iloc[int(table.share_of_capital.argmax())]
        holder = html.A(shorten(page.name(most.lender), 40), href=page.lender_href(most.lender))
        share = percent(most.share_of_capital)
        tone = "danger" if most.over_limit else ""
        shown.append(tile(_("Largest share of a lender's capital"), share, holder, tone=tone))
    if found.sector:
        link = html.A(_("See the sector"), href=page.sector_href(found.sector))
        shown.append(tile(_("Sector"), shorten(sector_name(found.sector), 30), link, id="sector"))
    return tiles(*shown)


def _history(page: Page, firm: str) -> Node:
    analysis, title, colours = page.analysis, _("Its debt over time, by lender"), look()
    if waiting := without_history(page) or pending(page, partial(debts, analysis)):
        return card(title, "", waiting)
    loans = analysis.memoize(["history", firm], lambda: borrower_history(analysis, firm))
    table = loans.set_index(["month", "lender"]).amount.unstack(fill_value=0)
    table = table.reindex(list(analysis.months), fill_value=0)
    first = table.sum().nlargest(_STACKED).index
    lines = [
        Line(page.name(lender), table[lender], colour)
        for lender, colour in zip(first, colours.categories, strict=False)
    ]
    if len(table.columns) > len(first):
        others = table.drop(columns=first).sum(axis=1)
        lines.append(Line(_("Other lenders"), others, colours.neutral))
    note = _("Click a bar to open its month.")
    click = Click(page.view.href(), "month")
    return chart_with_table(page, "debts", title, note, stacked(lines), loans, click=click)


def _lenders(page: Page, found: Profile) -> Node:
    book, table = page.analysis.book(page.month), found.lenders
    columns = [lender_column(page), Column("amount", _("Amount"), money, bar=True)]
    notes, since = [], found.since and month_name(found.since, short=True)
    if since:
        table = table.assign(change=table.amount - table.before)
        columns.append(Column("change", _("Change on {month}", month=since), signed_money))
        joined, left = (page.names(table.lender[table.event == one]) for one in ("joined", "left"))
        notes.append(_turnover(joined, left))
    if table.grade.notna().any() or table.grade_before.notna().any():
        columns.append(Column("grade", _("Grade"), number))
        if since:
            columns.append(Column("grade_before", _("Grade in {month}", month=since), number))
    if table.over_limit.notna().any():
        columns.append(
            Column("share_of_capital", _("Share of the lender's capital"), percent, bar=True)
        )
        notes.append(screen_note())
    table = table.assign(note=_remarks(page, found))
    missing = sentences(lacking(book.need_grades), lacking(book.need_sectors))
    return long_card(
        page,
        "borrower-lenders",
        _("Its lenders, side by side"),
        sentences(*notes),
        table,
        [*columns, Column("note", _("Note"))],
        html.P(missing, className="note") if missing else None,
    )


def _turnover(joined: list[str], left: list[str]) -> str:
    started = ngettext(
        "{names} has started lending to it.",
        "{names} have started lending to it.",
        len(joined),
        names=name_list(joined, 5),
    )
    stopped = ngettext(
        "{names} has stopped lending to it.",
        "{names} have stopped lending to it.",
        len(left),
        names=name_list(left, 5),
    )
    return sentences(started if joined else "", stopped if left else "")


def _remarks(page: Page, found: Profile) -> list[str]:
    disputed = {}
    if quality := known_quality(page.analysis, page.month):
        own = quality.disagreements[quality.disagreements.borrower == found.borrower]
        disputed = {
            lender: _("{action}: other lenders' grades point to {grade}", action=words, grade=grade)
            for lender, words, grade in zip(
                own.lender, own.action.map(action_words()), own.suggested, strict=True
            )
        }
    events, table = {"joined": _("New lender"), "left": _("No longer lends")}, found.lenders
    return [
        " · ".join(
            filter(None, [events.get(event), over and _("Over the limit"), disputed.get(lender)])
        )
        for lender, event, over in zip(
            table.lender, table.event, table.over_limit.fillna(False), strict=True
        )
    ]


def _members(page: Page, found: Profile) -> Node:
    if not found.members:
        return None
    table = pd.DataFrame(found.members.items(), columns=["borrower", "debt"])
    columns = [Column("borrower_name", _("Firm")), Column("debt", _("Debt"), money, bar=True)]
    note = _("The members of a group count as one borrower everywhere.")
    return long_card(page, "members", _("Its members"), note, table, columns)
