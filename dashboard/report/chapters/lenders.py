"""The lenders of the first page and the other large ones, by size, centrality and harm."""

from collections import Counter

import pandas as pd

from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking
from core.questions.paths import total_at
from core.questions.stability import decider
from core.questions.worst import worst
from dashboard.components.cards import sentences
from dashboard.components.marks import THIN, TIED, ranking_of, tie_sentence
from dashboard.components.tables import Column
from dashboard.figures.theme import metric_label
from dashboard.language import _, money, month_name, ngettext, number, percent, shorten, translate
from dashboard.report.blocks import Block, Table, Text, table
from dashboard.report.findings import Findings
from dashboard.scenario import Scenario
from dashboard.sections.parts import share_columns, with_names
from dashboard.sections.paths import runaway_sentence

_LARGEST = 8
_MOST_OF_A_TOP = 10


def lenders(found: Findings) -> list[Block]:
    metric = found.ranking.metric
    opening = _(
        "Size says how much credit a lender holds. Centrality says how closely it is tied to "
        "other central lenders through the borrowers that they share, so it points to lenders "
        "that size would miss."
    )
    followed = _(
        "The ranks here follow the metric “{metric}”. {summary}",
        metric=metric_label(metric),
        summary=METRICS[metric].summary,
    )
    decided = decider(found.analysis, found.month, metric, top=found.k)
    warning = decided.warning(lambda firm: shorten(found.page.borrower_name(firm), 50))
    cautions = sentences(
        tie_sentence(found.ranking, found.k), translate(warning) if warning else ""
    )
    return [
        Text(sentences(opening, followed)),
        _standings(found),
        *([Text(cautions)] if cautions else []),
        _joint_failures(found),
    ]


def marked_ranks(ranking: Ranking | None) -> dict[str, str]:
    """Each lender's rank, with the sign of a tie or a near tie. One that scores 0 has none."""
    if ranking is None:
        return {}
    ranks = ranking.ranks.tolist()
    sharing = Counter(ranks)
    return {
        lender: (THIN if lender in ranking.thin_leads else TIED * (sharing[rank] > 1))
        + number(rank)
        for lender, rank in zip(ranking.lenders, ranks, strict=True)
        if lender not in ranking.excluded
    }


def signs_note(block: Table) -> str:
    """Explains the signs that the table has."""
    signs = {cell[:1] for row in block.rows for cell in row[1:]}
    return sentences(
        _("≈ marks a near tie: the lead is too thin to matter.") if THIN in signs else "",
        _("= marks a tie.") if TIED in signs else "",
    )


def _standings(found: Findings) -> Table:
    page, ranking = found.page, found.ranking
    by_size = found.analysis.ranking(found.month, "BIP_strength")
    central = ranking.top(min(found.k, _MOST_OF_A_TOP))
    wanted = {*by_size.top(_LARGEST), *central, *found.named}
    rows = by_size.to_frame()
    rows = rows[rows.lender.isin(wanted)]
    dates = [found.month, *found.earlier]
    rankings = [ranking, *(ranking_of(page, date, ranking.metric) for date in found.earlier)]
    rows = rows.assign(
        share=rows.score / by_size.scores.sum(),
        size=rows.lender.map(marked_ranks(by_size)),
        **{d: rows.lender.map(marked_ranks(one)) for d, one in zip(dates, rankings, strict=True)},
    )
    columns = [
        Column("name", _("Lender"), longest=60),
        Column("score", _("Credit"), money),
        Column("share", _("Share of credit"), percent),
        Column("size", _("Rank by size"), str),
        Column(found.month, _("Rank by the metric"), str),
        *(
            Column(date, _("Rank in {month}", month=month_name(date, short=True)), str)
            for date in found.earlier
        ),
    ]
    block = table("", "", with_names(found.analysis, rows), columns, len(rows))
    title = _("The largest and the most central lenders, and the others on the first page")
    return Table(title, signs_note(block), block.header, block.numeric, block.rows)


def _joint_failures(found: Findings) -> Table:
    analysis, month, k = found.analysis, found.month, found.k
    network = found.page.network
    damaging = worst(analysis, month, k, progress=found.progress)
    sets = {
        _("The most damaging") if damaging.exhaustive else _("The most damaging found"): (
            damaging.cascade.lenders
        ),
        _("The largest"): analysis.ranking(month, "BIP_strength").top(k),
        _("The first by the metric"): found.ranking.top(k),
    }
    levels = [dict.fromkeys(failing, 1.0) for failing in sets.values()]
    cascades = [Scenario(one).run(analysis, month) for one in levels]
    rows = pd.DataFrame(
        {
            "which": list(sets),
            "names": [found.names(failing) for failing in sets.values()],
            **{one.field: [getattr(c, one.field) for c in cascades] for one in share_columns()},
            "half": [total_at(network, *run, 0.5) for run in zip(cascades, levels, strict=True)],
        }
    )
    note = sentences(
        _("Figures are shares of all credit."),
        runaway_sentence(analysis, month, cascades[-1]),
    )
    title = ngettext("If one lender failed", "If {count:,} lenders failed together", k)
    half = Column("half", _("Total at half the pass-through"), percent)
    columns = [Column("which", ""), Column("names", _("Lenders")), *share_columns(), half]
    return table(title, note, rows, columns)
