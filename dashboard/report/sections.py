"""The body of the briefing: the charts and tables behind its summary."""

import pandas as pd

from core.centrality.metrics import METRICS
from core.questions.explain import Explanation
from core.stress.debtrank import distress_table
from dashboard.components.tables import Column
from dashboard.figures.failures import impact_and_vulnerability
from dashboard.figures.size import size_plot
from dashboard.figures.stability import interval_plot
from dashboard.figures.stress import cumulative_curve, impact_bars
from dashboard.figures.theme import metric_colour, metric_label, metric_tick
from dashboard.language import _, money, name_list, number, percent, points, shorten, translate
from dashboard.report.blocks import Block, Chart, Facts, Section, Text, table
from dashboard.report.findings import Case, Findings
from dashboard.report.summary import (
    holding_sentences,
    how_it_spreads,
    names,
    outcome_sentence,
    size_sentence,
)
from dashboard.sections.capital import capital_sentence, without_capital
from dashboard.sections.changes import changes_sentence, event_columns, worded_events
from dashboard.sections.failures import failures_sentence
from dashboard.sections.parts import share_columns, with_names
from dashboard.sections.size import size_plot_note
from dashboard.sections.stability import intervals_note, varied_settings

_PLOT_WIDTH = 640


def sections(found: Findings) -> list[Section]:
    cases = [
        _case(found, _("Scenario {number}", number=position), case)
        for position, case in enumerate(found.cases, start=1)
    ]
    return [
        _rankings(found),
        _stability(found),
        _impacts(found),
        _case(found, _("If the top {count} fail", count=found.k), found.top),
        *cases,
        _harm(found),
        _changes(found),
    ]


def _lender() -> Column:
    return Column("name", _("Lender"))


def _rankings(found: Findings) -> Section:
    listed = found.ranking.listed
    ranks = pd.DataFrame({name: one.ranks[listed] for name, one in found.rankings.items()})
    ranks = with_names(found.analysis, ranks.assign(lender=found.ranking.top(len(listed))))
    # A narrow header can wrap at a space, but not at a dash.
    labels = {name: metric_label(name).replace("–", "– ") for name in found.rankings}
    blocks: list[Block] = [
        table(
            _("The first lenders under every metric"),
            _(
                'In the order of "{metric}", {code}. {summary}',
                metric=metric_label(found.ranking.metric),
                code=found.ranking.metric,
                summary=METRICS[found.ranking.metric].summary,
            ),
            ranks.assign(name=ranks.name.map(lambda name: shorten(name, 40))),
            [_lender(), *(Column(name, label, number) for name, label in labels.items())],
        )
    ]
    if found.explanation:
        blocks.append(_why(found, found.explanation))
    return Section(_("Who matters most?"), blocks)


def _why(found: Findings, explanation: Explanation) -> Block:
    network, register = found.analysis.network(found.month), found.analysis.register
    parts = explanation.now.parts.head(5)
    owing, lending = zip(*(network.behind(edge) for edge in parts.edge), strict=True)
    parts = parts.assign(
        borrowers=[name_list([register.borrower_name(one) for one in some], 2) for some in owing],
        others=[names(found, (x for x in some if x != explanation.lender), 2) for some in lending],
    )
    return table(
        _("Why {name} comes first", name=names(found, [explanation.lender])),
        _("The hyperedges that give the largest parts of its score."),
        parts,
        [
            Column("borrowers", _("Borrowers")),
            Column("others", _("Co-lenders")),
            Column("lent", _("Lent"), money),
            Column("share", _("Of the score"), percent),
        ],
    )


def _stability(found: Findings) -> Section:
    blocks: list[Block] = [Text(sentence) for sentence in holding_sentences(found)]
    if drawn := found.intervals:
        first = with_names(found.analysis, drawn.table.head(12))
        plot = interval_plot(first, drawn.top, metric_colour(drawn.metric))
        blocks.append(Chart(_("Rank intervals"), intervals_note(drawn), plot))
        blocks += [Text(translate(drawn.warning), style="warning")] if drawn.warning else []
    usual = found.ranking.top(found.k)
    rows = [
        {
            "setting": title,
            "value": spell(one.value),
            "kept": one.kept,
            "new": names(found, (x for x in one.top if x not in usual), 3) or None,
        }
        for title, variants, spell in varied_settings(found.ranking.metric, found.sensitivity)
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
        blocks.append(table(_("The top under other settings"), "", pd.DataFrame(rows), columns))
    return Section(_("Would it hold?"), blocks)


def _impacts(found: Findings) -> Section:
    impacts = found.analysis.impacts(found.month, top=found.k)
    bars = impact_bars(
        [metric_tick(metric) for metric in impacts],
        list(impacts.values()),
        [metric_colour(metric) for metric in impacts],
    )
    worst = pd.DataFrame(
        {
            "objective": label,
            "names": names(found, one.worst.cascade.lenders),
            "search": translate(one.worst.label),
            "reach": one.table.set_index("metric").reach[found.ranking.metric],
            **{key: getattr(one.worst.cascade, key) for key in ("direct", "amplified", "total")},
        }
        for label, one in zip([_("Total"), _("Amplified")], found.worst, strict=True)
    )
    columns = [
        Column("objective", _("Largest impact")),
        Column("names", _("Lenders")),
        Column("search", _("Result")),
        *share_columns(),
        Column("reach", _("Reached"), percent),
    ]
    reached = _(
        'The last column is how much of that impact the top {top} by "{metric}" reaches.',
        top=found.k,
        metric=metric_label(found.ranking.metric),
    )
    plot = size_plot(found.verdict.table, found.month, _PLOT_WIDTH)
    blocks: list[Block] = [
        Chart(_("If each metric's top {top} fail", top=found.k), "", bars),
        table(_("The worst set"), reached, worst, columns),
        Chart(_("Amplified against direct impact"), size_plot_note(found.k), plot),
        Text(translate(found.verdict.sentence)),
    ]
    return Section(_("How much harm, and is it just size?"), blocks)


def hit_lenders(found: Findings, case: Case) -> pd.DataFrame:
    """Every lender's distress in a scenario, and its losses where it has a capital figure."""
    hit = distress_table(found.analysis.network(found.month), case.cascade)
    if case.losses:
        hit = hit.merge(case.losses.table.drop(columns=["distress", "shocked"]), how="left")
    return with_names(found.analysis, hit)


def _case(found: Findings, title: str, case: Case) -> Section:
    cascade, credit = case.cascade, found.analysis.network(found.month).credit
    shocked = case.scenario.in_words(found.analysis.register.lender_name, 12)
    setup = _("Shocked: {names}.", names=shocked) + " " + how_it_spreads(case)
    figures = [(one.title, percent(getattr(cascade, one.field))) for one in share_columns()]
    blocks: list[Block] = [
        Text(setup),
        Facts([*figures, (_("Excess over size"), points(case.size.excess))]),
        Text(f"{outcome_sentence(found, case)} {size_sentence(case)}"),
        *([Text(translate(cascade.warning), style="warning")] if cascade.warning else []),
        Chart(
            _("Credit affected, round by round"),
            "",
            cumulative_curve(cascade, credit / credit.sum()),
        ),
    ]
    columns = [
        _lender(),
        Column("shock", _("Shock"), lambda level: percent(level, 0)),
        Column("distress", _("Final distress"), percent),
        Column("credit_affected", _("Credit affected"), money),
    ]
    note = ""
    if case.losses:
        columns.append(Column("loss_to_capital", _("Loss over capital"), lambda r: percent(r, 0)))
        note = capital_sentence(found.analysis, case.losses)
        note += f" {without_capital(found.analysis, case.losses)}" if case.losses.without else ""
    blocks.append(table(_("Hardest hit"), note, hit_lenders(found, case), columns, rows=10))
    return Section(title, blocks, whole=True)


def _harm(found: Findings) -> Section:
    alone, defaults = with_names(found.analysis, found.failures.to_frame()), found.defaults.table
    blocks: list[Block] = [
        Text(failures_sentence(found.analysis, alone)),
        Chart(
            _("Impact against vulnerability"),
            _(
                "To the right, lenders that do harm; higher up, those that suffer it. "
                "Size is credit."
            ),
            impact_and_vulnerability(alone, _PLOT_WIDTH, 380),
        ),
        table(
            _("The borrowers whose default matters most"),
            "",
            defaults.assign(name=defaults.borrower.map(found.analysis.register.borrower_name)),
            [
                Column("name", _("Borrower")),
                Column("debt", _("Debt"), money),
                Column("lenders", _("Lenders"), number),
                *share_columns(),
            ],
            rows=10,
        ),
    ]
    limits = filter(None, [found.failures.limit, found.defaults.limit])
    return Section(
        _("Who hurts whom"), blocks + [Text(translate(one), style="note") for one in limits]
    )


def _changes(found: Findings) -> Section:
    blocks: list[Block] = [
        Text(changes_sentence(found.analysis, found.month, found.watch, found.k))
    ]
    if len(found.watch.events):
        events = worded_events(found.analysis, found.watch.by_lender())
        note = _("Each is shown with its most notable event.")
        blocks.append(table(_("Watch list"), note, events, [_lender(), *event_columns()]))
    return Section(_("What changed?"), blocks)
