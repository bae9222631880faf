"""The tab that merges lenders."""

import pandas as pd

from core.errors import listing, message
from core.questions.merge import Merger, merger
from dashboard.components.cards import empty, notice, row
from dashboard.components.controls import k_field, lender_search, toolbar
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.theme import metric_label
from dashboard.language import _, name_list, number, percent, points, shorten
from dashboard.page import Node, Page
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer, chips, notices, share_columns, with_names
from dashboard.server.context import audit

_PARTIES_SHOWN = 4


def merge_tab(page: Page) -> Node:
    analysis, month, top = page.analysis, page.month, page.k
    chosen = page.view.texts("merge")
    parties = [lender for lender in chosen if lender in page.network.lenders]
    if absent := [shorten(page.name(one), 40) for one in chosen if one not in parties]:
        page.view.report(
            message(
                "The merger leaves out {names}: this month's network has no such lender.",
                names=listing(absent, 5),
            )
        )
    click = Click(page.view.href(), "merge", toggle=True)
    search = lender_search(
        page, "merge-search", _("Add a lender to the merger"), click, without=chosen
    )
    controls = toolbar(search, chips(page, "merge", chosen, page.names(chosen)), k_field(page))
    if len(parties) < 2:
        remedy = _("They become one lender, and every ranking and shock is worked out again.")
        return [controls, empty(_("Choose two or more lenders to merge"), remedy)]

    def show(found: Merger) -> list[Node]:
        audit("shock", month=month, merger=parties)
        return _comparison(page, found)

    result = when_done(
        page,
        ["merger", month, sorted(parties), top],
        _("Merging…"),
        lambda progress: merger(analysis, month, parties, top=top, progress=progress),
        show,
    )
    return [controls, *result]


def _comparison(page: Page, found: Merger) -> list[Node]:
    alone = with_names(page.analysis, found.failures)
    alone.loc[alone.merged, "name"] = _("The merged lender")
    sentence = _(
        "If {names} merged, they would hold {direct} of all credit, and their failure "
        "would affect {after}. Today the most damaging of them would affect {before} by "
        "failing alone.",
        names=name_list(page.names(found.lenders)),
        direct=percent(alone.direct.iloc[-1]),
        after=percent(alone.total.iloc[-1]),
        before=percent(alone.total.iloc[:-1].max()),
    )
    failures = table_card(
        page,
        "merger-failures",
        _("If each fails alone"),
        _(
            "On a scale up to 10,000, the concentration of credit among lenders (the "
            "Herfindahl index) would go from {before} to {after}.",
            before=number(10_000 * found.concentration[0]),
            after=number(10_000 * found.concentration[1]),
        ),
        alone,
        [Column("name", _("Lender")), *share_columns()],
        rows=len(alone),
    )
    warnings = notices(*found.warnings)
    before, after = found.uplift_order
    if after and before != after:
        changed = _(
            "The merger moves the largest group counted from {before} to {after} lenders, "
            "which by itself can change some ranks. To compare like with like, fix it in "
            "Settings.",
            before=before,
            after=after,
        )
        warnings.append(notice(changed, tone="info"))
    return [
        answer(page, sentence),
        *warnings,
        row(_ranks(page, found), _tops(page, found)),
        failures,
    ]


def _ranks(page: Page, found: Merger) -> Node:
    parties = [f"before_{lender}" for lender in found.lenders]
    table = found.party_ranks().set_axis(["metric", *parties, "merged"], axis=1)
    names = [shorten(name, 22) for name in page.names(found.lenders)]
    columns = [Column(key, name, number) for key, name in zip(parties, names, strict=True)]
    return table_card(
        page,
        "merger-ranks",
        _("Ranks before and after"),
        _("Each lender's rank today, and the rank that the merged lender would have."),
        table.assign(label=table.metric.map(metric_label)),
        [
            Column("label", _("Metric")),
            *columns[:_PARTIES_SHOWN],
            Column("merged", _("The merged lender"), number),
        ],
    )


def _tops(page: Page, found: Merger) -> Node:
    before, after = (found.tops[found.tops.when == when] for when in ("before", "after"))
    table = pd.merge(before, after, on="metric", suffixes=("_before", "_after"))
    table = table.drop(columns=["when_before", "when_after"])
    return table_card(
        page,
        "merger-tops",
        _("If the top {top} of each metric fail", top=page.k),
        _(
            "The share of all credit affected after the merger, through groups and at full "
            "pass-through. The last column is how much the merger changes the total."
        ),
        table.assign(
            label=table.metric.map(metric_label), change=table.total_after - table.total_before
        ),
        [
            Column("label", _("Metric")),
            *(Column(f"{one.field}_after", one.title, percent) for one in share_columns()),
            Column("change", _("Change"), points, bar=True),
        ],
    )
