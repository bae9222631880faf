"""The tabs of credit quality, and of lenders that disagree on it."""

from functools import partial
from typing import Literal

import pandas as pd

from core.questions.exposures import (
    credit_quality,
    grade_migration,
    known_quality,
    quality_history,
)
from dashboard.components.cards import (
    card,
    empty,
    pending,
    row,
    without_earlier,
    without_history,
)
from dashboard.components.comparing import since_control
from dashboard.components.controls import toolbar
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.exposures import migration_map
from dashboard.figures.sectors import sector_name
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import axis, look
from dashboard.language import _, money, month_name, number, percent
from dashboard.page import Node, Page
from dashboard.sections.exposures import (
    action_words,
    lenient_lenders,
)
from dashboard.sections.listing import (
    borrower_column,
    chart_with_table,
    list_card,
    long_card,
    not_loaded,
    sector_column,
)

_LINES = 5


def quality_tab(page: Page) -> Node:
    analysis, book, since = page.analysis, page.analysis.book(page.month), page.earlier_date
    if missing := not_loaded(_("Credit quality"), book.need_grades):
        return missing
    found = credit_quality(analysis, page.month)
    before = known_quality(analysis, since) if since else None
    columns = [
        Column("graded", _("Credit with a grade"), money),
        Column("non_performing", _("Non-performing"), money),
        Column("ratio", _("Non-performing share"), percent, bar=True),
    ]
    if before:
        then = _("Share in {month}", month=month_name(since or "", short=True))
        columns.append(Column("ratio_before", then, percent))

    def compared(now: pd.DataFrame, then: pd.DataFrame | None, by: str) -> pd.DataFrame:
        return (
            now if then is None else now.assign(ratio_before=now[by].map(then.set_index(by).ratio))
        )

    note = _(
        "A higher grade is worse. From {grade} up, a loan is non-performing.",
        grade=book.non_performing_from,
    )
    title = _("Non-performing credit by sector")
    sectors = not_loaded(title, book.need_sectors) or list_card(
        page,
        "quality-sectors",
        title,
        note,
        compared(found.sectors, before.sectors if before else None, "sector"),
        [sector_column(page), *columns],
        rows=12,
    )
    lenders = long_card(
        page,
        "quality",
        _("Non-performing credit by lender"),
        note,
        compared(found.lenders, before.lenders if before else None, "lender"),
        [lender_column(page), *columns],
    )
    return [
        toolbar(since_control(page)) if since else None,
        row(
            _history(page, "lender", found.lenders),
            _history(page, "sector", found.sectors) if book.sectors else None,
        ),
        row(sectors, _migration(page)),
        lenders,
    ]


def _history(page: Page, by: Literal["lender", "sector"], now: pd.DataFrame) -> Node:
    analysis, colours = page.analysis, look()
    titles = (
        _("Non-performing share over time, by lender"),
        _("Non-performing share over time, by sector"),
    )
    title = titles[by == "sector"]
    if waiting := without_history(page) or pending(page, partial(known_quality, analysis)):
        return card(title, "", waiting)
    table = quality_history(analysis, by)
    known = now[by].dropna().tolist()
    followed = [one for one in page.view.texts(by) if one in known]
    shown = list(dict.fromkeys([*followed, *known]))[:_LINES]
    months = list(analysis.months)
    sums = table.groupby("month")[["non_performing", "graded"]].sum().reindex(months)
    ratios = table[table[by].isin(shown)].pivot_table("ratio", "month", by)
    ratios = ratios.reindex(index=months, columns=shown)
    lines = [
        Line(_("All credit"), sums.non_performing / sums.graded, colours.ink, "dash"),
        *(
            Line(page.name(one) if by == "lender" else sector_name(one), ratios[one], colour)
            for one, colour in zip(shown, colours.categories, strict=False)
        ),
    ]
    figure = over_time(lines, percent, axis(tickformat="~%", rangemode="tozero"), height=340)
    note = _(
        "The lines follow those with the most non-performing credit now, and the dashed one is the "
        "whole system. Click a point to open its month."
    )
    click = Click(page.view.href(), "month")
    return chart_with_table(page, f"quality-by-{by}", title, note, figure, table, click=click)


def _migration(page: Page) -> Node:
    title, since = _("How grades moved"), page.earlier_date
    if since is None:
        return card(title, "", without_earlier(page))
    if missing := not_loaded(title, partial(credit_quality, page.analysis, since)):
        return missing
    moves = grade_migration(page.analysis, page.month, since=since)
    if moves.empty:
        return card(title, "", empty(_("There are none"), _("No loan has a grade at both dates.")))
    note = _(
        "Since {month}, {worse} of credit has been downgraded and {better} upgraded, of the loans "
        "with a grade at both dates. Each row shows where the credit of one grade went.",
        month=month_name(since),
        worse=percent(moves.credit[moves.to_grade > moves.from_grade].sum() / moves.credit.sum()),
        better=percent(moves.credit[moves.to_grade < moves.from_grade].sum() / moves.credit.sum()),
    )
    return chart_with_table(page, "migration", title, note, migration_map(moves), moves)


def disagreement_tab(page: Page) -> Node:
    if missing := not_loaded(
        _("Where lenders disagree"), page.analysis.book(page.month).need_grades
    ):
        return missing
    found = credit_quality(page.analysis, page.month)
    lenders = list_card(
        page,
        "lenient-lenders",
        _("The most lenient lenders"),
        _(
            "A loan is doubted when its lender grades it as sound, although the firm's other "
            "lenders class over half of their own loans to it, by amount, as non-performing."
        ),
        lenient_lenders(found),
        [
            lender_column(page),
            Column("doubted", _("Doubted credit"), money, bar=True),
            Column("doubted_share", _("Share of its graded credit"), percent),
            Column("loans", _("Loans that others grade worse"), number),
            Column("in_disagreement", _("Their amount"), money),
        ],
    )
    rule = _(
        "For each of these loans, two or more other lenders grade the firm at least two grades "
        "worse. If they hold 20% of its debt, the loan should be reviewed; if 40%, reclassified. "
        "This follows the "
        "BCRA's rule on classifying debtors, and is a screen, not a legal finding."
    )
    loans = long_card(
        page,
        "disagreements",
        _("Loans that others grade worse"),
        rule,
        found.disagreements.assign(what=found.disagreements.action.map(action_words())),
        [
            lender_column(page),
            borrower_column(page),
            Column("amount", _("Amount"), money),
            Column("grade", _("Its grade"), number),
            Column("suggested", _("Suggested grade"), number),
            Column("worse_lenders", _("Lenders that grade worse"), number),
            Column("worse_share", _("Their share of the debt"), percent),
            Column("what", _("Next step")),
        ],
    )
    return [lenders, loans]
