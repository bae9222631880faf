"""One scenario over all months."""

from functools import partial

from core.questions.losses import losses_by_month, month_summary
from core.supervision.losses import Losses
from dashboard.components.cards import chart_card, notice, pending, row, without_history
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import axis, look, money_axis
from dashboard.language import _, money, month_name, name_list, number, percent
from dashboard.page import Node, Page
from dashboard.sections.losses import times, trend_sentence
from dashboard.sections.parts import answer


def months_tab(page: Page, found: Losses) -> Node:
    analysis = page.analysis
    if len(analysis.months) == 1:
        return without_history(page)
    if waiting := pending(page, partial(month_summary, analysis, found.scenario)):
        return waiting
    table = losses_by_month(analysis, found.scenario, page.month)
    series = table[table.complete].set_index("month").reindex(list(table.month))
    colours, click = look(), Click(page.view.href(tab=None), "month")
    shares = [Line(_("Share of all loans"), series.share_of_book, colours.muted, "dash")]
    columns = [
        Column("month", _("Month"), month_name),
        Column("loss", _("Loss"), money),
        Column("share_of_book", _("Share of all loans"), percent),
    ]
    needed = None
    if series.share_of_capital.notna().any():
        shares.insert(0, Line(_("Share of capital"), series.share_of_capital, colours.danger))
        columns += [
            Column("cover", _("Safety margin of the system"), times),
            Column("shortfall", _("Capital needed"), money),
            Column("below", _("Below the requirement"), number),
            Column("failed", _("Lenders that fail"), number),
            Column("tested", _("Lenders tested"), number),
        ]
    if series.shortfall.max() > 0:
        line = Line(_("Capital needed"), series.shortfall, colours.danger)
        needed = chart_card(
            "needed-by-month",
            _("Capital needed"),
            _("Amounts are in each month's own prices, unless the data has a price index."),
            over_time([line], money, money_axis(series.shortfall.max()), height=300),
            click=click,
        )
    lost = chart_card(
        "lost-by-month",
        _("The loss in each month"),
        _(
            "The lower the line, the better the system would bear this scenario. Click a point to "
            "open its month."
        ),
        over_time(shares, percent, axis(tickformat="~%", rangemode="tozero"), height=300),
        click=click,
    )
    gaps = None
    if lacking := [month_name(month, short=True) for month in table.month[~table.complete]]:
        why = _(
            "The charts leave out {months}, where a name or a figure that the scenario uses is "
            "missing.",
            months=name_list(lacking, 4),
        )
        gaps = notice(why, tone="info")
    return [
        answer(page, trend_sentence(table)),
        gaps,
        row(lost, needed) if needed else lost,
        grid_card(page, "by-month", _("Month by month"), "", table[::-1], columns),
    ]
