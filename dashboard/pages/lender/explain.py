"""The tab that explains a score by the hyperedges behind it."""

from functools import partial

import pandas as pd

from core.centrality import DEFAULT_METRIC
from core.centrality.attribution import SPLIT_METRICS
from core.questions.explain import Explanation, explain
from dashboard.components.cards import empty, row, sentences, without_earlier
from dashboard.components.controls import metric_options, select, toolbar
from dashboard.components.marks import shift_note
from dashboard.components.tables import Column, table_card
from dashboard.figures.theme import metric_label
from dashboard.language import (
    _,
    money,
    month_name,
    name_list,
    ngettext,
    number,
    percent,
    points,
    translate,
)
from dashboard.page import Node, Page
from dashboard.sections.parts import answer

_SHOWN = 8


def explain_tab(page: Page, lender: str) -> list[Node]:
    usual = page.metric if page.metric in SPLIT_METRICS else DEFAULT_METRIC
    metric = page.view.choice("split", SPLIT_METRICS, usual)
    options = {name: text for name, text in metric_options().items() if name in SPLIT_METRICS}
    controls = toolbar(select("split", _("Metric to explain"), options, metric))
    if why_not := page.analysis.failures(page.month).get(metric):
        return [controls, empty(_("This cannot be shown"), translate(why_not))]
    found = explain(
        page.analysis,
        page.month,
        lender,
        metric,
        since=page.previous_month,
        one_order=page.one_order,
    )
    if found.now.excluded:
        reason = _(
            "{name} scores 0, because it {why}.", name=page.name(lender), why=found.now.excluded
        )
        return [controls, empty(_("There is no score to explain"), reason)]

    parts = _described(page, found, found.now.parts)
    sentence = _(
        "{name} is number {rank:,} by the metric “{metric}”. The largest part of its score, "
        "{share}, comes from lending to {borrowers}.",
        name=name_list([page.name(lender)]),
        rank=found.now.rank,
        metric=metric_label(metric),
        share=percent(parts.share.iloc[0]),
        borrowers=parts.borrowers.iloc[0],
    )
    split = table_card(
        page,
        "why",
        _("The firms behind its score"),
        ngettext(
            "The whole score comes from {count:,} group of co-lenders.",
            "Each row is one of its {count:,} groups of co-lenders. Together they make up the "
            "whole score.",
            len(parts),
        ),
        parts,
        [
            _borrowers_column(page),
            Column("co_lenders", _("Co-lenders")),
            Column("lent", _("It lends"), money),
            Column("share", _("Share of its score"), percent, bar=True),
        ],
        rows=_SHOWN,
    )
    return [controls, answer(page, sentence), row(split, _changes(page, found))]


def _changes(page: Page, found: Explanation) -> Node:
    if page.previous_month is None:
        return without_earlier(page)
    if found.before is None:
        remedy = _("The earlier date has no score for this lender.")
        return empty(_("Nothing to compare with"), remedy)
    statuses = {"new": _("A new group"), "kept": _("The same lenders"), "gone": _("Group ended")}
    table = _described(page, found, found.changes)
    labels = [
        statuses.get(status) or _("{joined} joined, {left} left", joined=joined, left=left)
        for status, joined, left in zip(table.status, table.joined, table.left, strict=True)
    ]
    moved = _(
        "Its rank went from {old} to {new}, and its share of all lenders' scores from {before} to "
        "{after}. These firms made the most difference.",
        before=percent(found.before.score, 2),
        after=percent(found.now.score, 2),
        old=number(found.before.rank),
        new=number(found.now.rank),
    )
    return table_card(
        page,
        "why-changes",
        _("What changed since {month}", month=month_name(found.before.month)),
        sentences(moved, shift_note(page, found.metric)),
        table.assign(label=labels),
        [
            _borrowers_column(page),
            Column("label", _("Their lenders")),
            Column("change", _("Change in the score"), partial(points, decimals=3), bar=True),
        ],
        rows=_SHOWN,
    )


def _borrowers_column(page: Page) -> Column:
    return Column("borrowers", _("Borrowers"), link=lambda row: page.borrower_href(row["largest"]))


def _described(page: Page, found: Explanation, table: pd.DataFrame) -> pd.DataFrame:
    """Name who is behind each row: the rows on show, or every row of a file to be saved."""
    register, borrowers, lenders, largest = page.analysis.register, [], [], []
    named = table if page.timeout == float("inf") else table.head(_SHOWN)
    for part in named.to_dict("records"):
        split = found.before if part.get("status") == "gone" and found.before else found.now
        owing, lending = page.analysis.network(split.month).behind(part["edge"])
        borrowers.append(name_list([register.borrower_name(one) for one in owing], 2))
        largest.append(owing[0])
        lenders.append(name_list(page.names(one for one in lending if one != found.lender), 2))
    names = {"borrowers": borrowers, "co_lenders": lenders, "largest": largest}
    return table.drop(columns="edge").join(pd.DataFrame(names, index=named.index))
