"""The briefing's first page, which must do for a member who reads no other."""

from collections.abc import Sequence

from core.questions.exposures import known_quality
from core.supervision.scenario import LossScenario
from dashboard.components.cards import sentences
from dashboard.components.marks import shift_note
from dashboard.language import _, money, month_name, number, percent, translate
from dashboard.report.blocks import Answers, Block, Facts, Text
from dashboard.report.findings import Case, Findings
from dashboard.sections.exposures import bad_share, quality_sentence
from dashboard.sections.losses import interbank_sentence
from dashboard.sections.overview import Row, worded
from dashboard.sections.scenarios import finding, left_out
from dashboard.sections.shock_losses import capital_finding
from dashboard.units import units_note

_FEW_CASES = 2


def summary(found: Findings, comments: Sequence[Block]) -> list[Block]:
    analysis, page = found.analysis, found.page
    answer = worded(analysis, found.overview)
    rows = [*answer.rows, *_quality(found)]
    blocks: list[Block] = [Text(answer.sentence, style="lead"), _figures(found), Answers(rows)]
    if "scenarios" in found.chapters and found.cases:
        results = [_result(found, place, case) for place, case in enumerate(found.cases, start=1)]
        blocks.append(Answers(results, _("What the scenarios would do")))
    small_print = sentences(*answer.cautions, shift_note(page), units_note(analysis))
    warnings = [translate(problem) for problem in page.view.problems]
    if analysis.register.synthetic:
        warnings.insert(
            0, _("Every name and amount here is invented. Nothing describes a real institution.")
        )
    opening = [Text(warning, style="warning") for warning in warnings]
    return [*opening, *blocks, *comments, Text(small_print, style="note")]


def _figures(found: Findings) -> Facts:
    network = found.page.network
    credit = float(network.credit.sum())
    figures = [(_("Credit"), money(credit))]
    if since := found.year_before or found.page.previous_month:
        growth = credit / float(found.analysis.network(since).credit.sum()) - 1
        label = _("Since {month}", month=month_name(since, short=True))
        figures.append((label, percent(growth, signed=True)))
    figures += [
        (_("Lenders"), number(len(network.lenders))),
        (_("Borrowers"), number(len(network.borrowers))),
    ]
    if found.quality:
        figures.append((_("Non-performing"), percent(bad_share(found.quality))))
    return Facts(figures)


def _quality(found: Findings) -> list[Row]:
    if found.quality is None or "quality" not in found.chapters:
        return []
    since = found.year_before or found.page.previous_month
    before = known_quality(found.analysis, since) if since else None
    answer = quality_sentence(found.quality, since, before)
    return [Row("quality", _("How much credit has gone bad?"), (), answer)]


def _result(found: Findings, place: int, case: Case) -> Row:
    """Many scenarios leave room only for the assumption that no name of a scenario implies."""
    page, capital = found.page, case.capital
    in_full = bool(found.chosen) and len(found.cases) <= _FEW_CASES
    said = [case.chosen.assumptions if in_full else "", finding(page, case.outcome)]
    if capital and capital is not case.outcome:
        said.append(capital_finding(page, capital))
    elif not in_full and isinstance(scenario := case.chosen.scenario, LossScenario):
        said.append(interbank_sentence(found.analysis, scenario))
    return Row(
        f"scenario-{place}", case.chosen.name, (), sentences(*said, left_out(page, case.outcome))
    )
