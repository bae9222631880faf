"""For readers who want the method tested: how firm the ranking is, and the metrics compared."""

from dataclasses import replace

import pandas as pd

from core.centrality.attribution import SPLIT_METRICS
from core.progress import stage
from core.questions.explain import explain
from core.questions.stability import sensitivity
from core.questions.verdict import verdict
from dashboard.components.cards import sentences
from dashboard.components.tables import Column
from dashboard.figures.stability import interval_plot
from dashboard.figures.stress import impact_bars
from dashboard.figures.theme import metric_colour, metric_label
from dashboard.language import _, money, name_list, ngettext, number, percent, translate
from dashboard.report.blocks import Block, Chart, Text, table
from dashboard.report.chapters.lenders import marked_ranks, signs_note
from dashboard.report.findings import Findings
from dashboard.sections.parts import with_names
from dashboard.sections.stability import firmness_sentence, intervals_note, varied_settings

_ROWS = 12


def stability(found: Findings) -> list[Block]:
    analysis, metric = found.analysis, found.ranking.metric
    blocks: list[Block] = []
    if drawn := found.intervals(stage(found.progress, 0, 0.9)):
        first, ranks = with_names(analysis, drawn.table.head(_ROWS)), marked_ranks(found.ranking)
        # Before the name, where shortening a long one cannot cut the sign off.
        labels = [f"{ranks.get(a, '')} {b}" for a, b in zip(first.lender, first.name, strict=True)]
        plot = interval_plot(first.assign(name=labels), drawn.top, metric_colour(metric))
        thin = not found.ranking.thin_leads.keys().isdisjoint(first.lender)
        note = _("≈ marks a near tie: the lead is too thin to matter.") if thin else ""
        blocks += [
            Text(firmness_sentence(analysis, drawn)),
            Chart(
                _("The likely range of each rank"), sentences(intervals_note(drawn), note), [plot]
            ),
            *([Text(translate(drawn.warning), style="warning")] if drawn.warning else []),
        ]
    usual = found.ranking.top(found.k)
    varied = sensitivity(analysis, found.month, metric, top=found.k)
    rows = [
        {
            "setting": title,
            "value": spell(one.value),
            "kept": one.kept,
            "new": found.names([x for x in one.top if x not in usual], 3) or None,
        }
        for title, variants, spell in varied_settings(metric, varied)
        for one in variants
        if one.top and not one.current
    ]
    columns = [
        Column("setting", _("Setting")),
        Column("value", _("Value"), str),
        Column("kept", _("Places kept"), number),
        Column("new", _("Newcomers")),
    ]
    if rows:
        title = _("The top {top} under other settings", top=found.k)
        blocks.append(table(title, "", pd.DataFrame(rows), columns))
    return blocks


def every_metric(found: Findings) -> list[Block]:
    analysis = found.analysis
    impacts = analysis.impacts(found.month, top=found.k)
    bars = impact_bars(
        [metric_label(metric) for metric in impacts],
        list(impacts.values()),
        [metric_colour(metric) for metric in impacts],
    )
    bars["layout"]["height"] = 50 + 21 * len(impacts)
    title = ngettext(
        "If each metric's first lender failed", "If each metric's top {count:,} failed", found.k
    )
    judged = verdict(analysis, top=found.k, progress=found.progress)
    return [_ranks(found), *_why(found), Chart(title, "", [bars]), Text(translate(judged.sentence))]


def _ranks(found: Findings) -> Block:
    rankings = found.analysis.rankings(found.month)
    rows = pd.DataFrame({"lender": found.ranking.top(_ROWS)})
    rows = rows.assign(**{key: rows.lender.map(marked_ranks(one)) for key, one in rankings.items()})
    columns = [
        Column("name", _("Lender"), longest=40),
        *(Column(metric, metric_label(metric), str) for metric in rankings),
    ]
    title = _("The first lenders under every metric")
    block = table(title, "", with_names(found.analysis, rows), columns)
    order = _("In the order of the metric “{metric}”.", metric=metric_label(found.ranking.metric))
    return replace(block, note=sentences(order, signs_note(block)))


def _why(found: Findings) -> list[Block]:
    if found.ranking.metric not in SPLIT_METRICS:
        return []
    [first], page = found.ranking.top(1), found.page
    parts = explain(found.analysis, found.month, first, found.ranking.metric).now.parts.head(5)
    owing, lending = zip(*(page.network.behind(edge) for edge in parts.edge), strict=True)
    parts = parts.assign(
        borrowers=[name_list([page.borrower_name(one) for one in some], 2) for some in owing],
        others=[found.names([one for one in some if one != first], 2) for some in lending],
    )
    columns = [
        Column("borrowers", _("Borrowers")),
        Column("others", _("Co-lenders")),
        Column("lent", _("Lent"), money),
        Column("share", _("Of the score"), percent),
    ]
    note = _("These groups of co-lenders give the largest parts of its score.")
    return [table(_("Why {name} comes first", name=found.names([first])), note, parts, columns)]
