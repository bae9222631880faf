"""The briefing's first page, in plain words."""

from collections.abc import Iterable

from dashboard.components.impact import channel_labels
from dashboard.components.marks import tie_sentence
from dashboard.figures.theme import metric_label
from dashboard.language import _, money, name_list, number, percent, points, shorten, translate
from dashboard.report.blocks import Block, Facts, Text
from dashboard.report.findings import Case, Findings
from dashboard.scenario import Scenario
from dashboard.sections.capital import capital_sentence
from dashboard.sections.changes import changes_sentence
from dashboard.sections.paths import assumption
from dashboard.sections.stability import firmness_sentence
from dashboard.sections.worst import worst_sentence
from dashboard.units import units_note


def names(found: Findings, lenders: Iterable[str], most: int = 5) -> str:
    return name_list([found.analysis.register.lender_name(lender) for lender in lenders], most)


def summary(found: Findings) -> list[Block]:
    analysis, network = found.analysis, found.analysis.network(found.month)
    blocks: list[Block] = []
    if analysis.register.synthetic:
        invented = _(
            "Every name and amount here is invented. Nothing describes a real institution."
        )
        blocks.append(Text(invented, style="warning"))
    blocks += [Text(translate(problem), style="warning") for problem in found.problems]
    figures = [
        (_("Lenders"), number(len(network.lenders))),
        (_("Borrowers"), number(len(network.borrowers))),
        (_("Credit"), money(float(network.credit.sum()))),
        (_("Hyperedges"), number(int((network.hypergraph.sizes > 1).sum()))),
    ]
    shocked = found.top.cascade, found.top.scenario.levels
    failing = [outcome_sentence(found, found.top), assumption(analysis, found.month, *shocked)]
    if found.top.losses:
        failing.append(capital_sentence(analysis, found.top.losses))
    size = f"{size_sentence(found.top)} {translate(found.verdict.sentence)}"
    blocks += [
        Facts(figures),
        Text(_leaders(found), _("Who matters most?")),
        Text(" ".join(failing), _("What if they fail?")),
        Text(worst_sentence(analysis, found.worst[0].worst), _("Is that the worst case?")),
        Text(size, _("Is it just size?")),
    ]
    if holding := holding_sentences(found):
        blocks.append(Text(" ".join(holding), _("Would it hold?")))
    blocks.append(
        Text(changes_sentence(analysis, found.month, found.watch, found.k), _("What changed?"))
    )
    for position, case in enumerate(found.cases, start=1):
        line = _(
            "Scenario {number}, {names}: {direct} direct, {amplified} amplified, {total} in total.",
            number=position,
            names=case.scenario.in_words(analysis.register.lender_name, 3),
            direct=percent(case.cascade.direct),
            amplified=percent(case.cascade.amplified),
            total=percent(case.cascade.total),
        )
        if case.scenario != Scenario(case.scenario.levels):
            line += " " + how_it_spreads(case)
        blocks.append(Text(line, _("The committee's scenarios") if position == 1 else ""))
    words = _(
        "A hyperedge is a group of lenders that share a borrower. The direct impact is the credit "
        "of those shocked; the amplified impact is the distress that reaches the rest through "
        "shared borrowers. Affected credit is credit under strain, not a forecast of losses."
    )
    return [*blocks, Text(f"{words} {units_note(analysis)}", style="note")]


def how_it_spreads(case: Case) -> str:
    return _(
        "Network: {network}. Transmission rate: {rate}.",
        network=channel_labels()[case.scenario.model.channel],
        rate=percent(case.scenario.model.transmission, 0),
    )


def outcome_sentence(found: Findings, case: Case) -> str:
    credit = float(found.analysis.network(found.month).credit.sum())
    return _(
        "The shock hits {direct} of all credit directly. Shared borrowers spread it to another "
        "{amplified}, for a total of {total} ({amount}).",
        direct=percent(case.cascade.direct),
        amplified=percent(case.cascade.amplified),
        total=percent(case.cascade.total),
        amount=money(case.cascade.total * credit),
    )


def size_sentence(case: Case) -> str:
    check = case.size
    sentence = _(
        "Spread evenly, a shock of this size would amplify {benchmark}; the excess over that is "
        "{excess}.",
        benchmark=percent(check.benchmark),
        excess=points(check.excess),
    )
    if check.percentile is None:
        return sentence
    place = _(
        "It spreads more than {share} of {count} random sets as large do.",
        share=percent(check.percentile, 0),
        count=len(check.peers),
    )
    return f"{sentence} {place}"


def holding_sentences(found: Findings) -> list[str]:
    register = found.analysis.register
    sentences = [firmness_sentence(found.analysis, found.intervals)] if found.intervals else []
    warning = found.decider.warning(lambda borrower: shorten(register.borrower_name(borrower), 50))
    return [*sentences, translate(warning)] if warning else sentences


def _leaders(found: Findings) -> str:
    top = found.ranking.top(found.k)
    sentence = _(
        'By the metric "{metric}", the top {count} is {names}.',
        metric=metric_label(found.ranking.metric),
        count=len(top),
        names=names(found, top),
    )
    if tie := tie_sentence(found.ranking, found.k):
        return f"{sentence} {tie}"
    largest = found.rankings["BIP_strength"].top(found.k)
    missed = [lender for lender in top if lender not in largest]
    if len(missed) == len(top):
        return sentence + " " + _("Size alone would give a wholly different list.")
    if missed:
        more = _("Size alone would miss {names}.", names=names(found, missed))
        return f"{sentence} {more}"
    return sentence + " " + _("They are also the largest by credit.")
