"""Each scenario: what it assumes, what it does, and the capital needed lender by lender."""

import pandas as pd

from core.scenarios.named import Shock
from core.stress.debtrank import Cascade, distress_table
from core.supervision.losses import Losses
from core.supervision.scenario import LossScenario
from dashboard.components.cards import sentences
from dashboard.components.tables import Column
from dashboard.figures.sectors import sector_name
from dashboard.language import _, money, name_list, number, percent, shorten
from dashboard.report.blocks import Block, Facts, Table, Text, table
from dashboard.report.findings import Case, Findings
from dashboard.sections.losses import limits_sentence
from dashboard.sections.parts import share_columns, with_names
from dashboard.sections.paths import assumption, runaway_sentence
from dashboard.sections.scenarios import finding, left_out
from dashboard.sections.shock_losses import capital_finding

_ROWS = 12
_IN_A_SENTENCE = 4
_MOST_NAMED = 200


def scenarios(found: Findings) -> list[Block]:
    return [block for case in found.cases for block in _case(found, case)]


def _case(found: Findings, case: Case) -> list[Block]:
    chosen, outcome = case.chosen, case.outcome
    blocks: list[Block] = [Text(finding(found.page, outcome), chosen.name)]
    if missing := left_out(found.page, outcome):
        blocks.append(Text(missing, style="warning"))
    assumed = sentences(chosen.assumptions, _in_full(found, chosen.scenario))
    blocks.append(Text(_("What it assumes. {text}", text=assumed)))
    if chosen.note:
        blocks.append(Text(_("Its author's note: {text}", text=chosen.note)))
    if isinstance(outcome.result, Cascade) and isinstance(outcome.rest, Shock):
        blocks += _spread(found, outcome.result, outcome.rest)
    if case.capital is None:
        return blocks
    losses = case.capital.result
    if case.capital is not outcome:
        blocks.append(Text(capital_finding(found.page, case.capital)))
    return [*blocks, *_losses(found, losses)] if isinstance(losses, Losses) else blocks


def _in_full(found: Findings, scenario: Shock | LossScenario) -> str:
    """Every part of a scenario that has too many for its sentence to name."""
    page = found.page
    if isinstance(scenario, Shock):
        name = page.name if scenario.of == "lender" else page.borrower_name
        parts = [(name(one), share) for one, share in scenario.levels.items()]
    else:
        parts = [
            *((page.borrower_name(one), share) for one, share in scenario.borrowers),
            *((sector_name(one), share) for one, share in scenario.sectors),
            *((_("grade {grade}", grade=str(one)), share) for one, share in scenario.grades),
            *((page.name(one), share) for one, share in scenario.lenders),
        ]
    if len(parts) <= _IN_A_SENTENCE:
        return ""
    listed = [f"{shorten(name, 34)} ({percent(share, 0)})" for name, share in parts]
    return _("In full: {names}.", names=name_list(listed, _MOST_NAMED))


def _spread(found: Findings, cascade: Cascade, shock: Shock) -> list[Block]:
    analysis, month = found.analysis, found.month
    figures = [(one.title, percent(getattr(cascade, one.field))) for one in share_columns()]
    limits = sentences(
        assumption(analysis, month, cascade, shock.levels) if shock.of == "lender" else "",
        runaway_sentence(analysis, month, cascade),
    )
    hit = distress_table(found.page.network, cascade)
    return [
        Facts(figures),
        _hardest_hit(
            found, hit, Column("credit_affected", _("Credit affected"), money), "distress"
        ),
        *([Text(limits, style="note")] if limits else []),
    ]


def _losses(found: Findings, losses: Losses) -> list[Block]:
    figures = [(_("Loss"), money(losses.loss))]
    if losses.has_capital:
        figures += [
            (_("Lenders short of capital"), number(len(losses.below))),
            (_("Capital needed"), money(losses.shortfall)),
        ]
    rows = losses.table.assign(loss=losses.table.loss + losses.table.interbank_loss)
    if losses.below:
        listed = _capital_needed(
            found, rows.set_index("lender").loc[list(losses.below)].reset_index()
        )
    else:
        listed = [_hardest_hit(found, rows, Column("loss", _("Loss"), money), "share_of_book")]
    return [Facts(figures), *listed, Text(limits_sentence(found.analysis, losses), style="note")]


def _capital_needed(found: Findings, short: pd.DataFrame) -> list[Block]:
    """The table has the largest needs and adds up. The words under it name the rest."""
    short = with_names(found.analysis, short)
    cut = len(short) if len(short) <= _ROWS + 3 else _ROWS
    amounts = ["capital", "required", "loss", "shortfall"]

    def line(name: str, rows: pd.DataFrame, outcome: str = "") -> list[str]:
        return [shorten(name, 60), *(money(rows[one].sum()) for one in amounts), outcome]

    def outcome(row: "pd.Series[float]") -> str:
        if row.capital < row.required or row.capital <= 0:
            return _("Fails, and was short already") if row.failed else _("Was short already")
        return _("Fails") if row.failed else ""

    lines = [line(short.name.iloc[i], short[i : i + 1], outcome(short.iloc[i])) for i in range(cut)]
    if len(rest := short[cut:]):
        lines.append(line(_("{count:,} other lenders", count=len(rest)), rest))
    lines += [line(_("These lenders"), short)] if len(short) > 1 else []
    header = [_("Lender"), _("Capital"), _("Requirement"), _("Loss"), _("Capital needed"), ""]
    note = _(
        "Only the lenders left short of capital are listed. The capital needed brings each back "
        "to its requirement. A lender fails when all its capital is gone."
    )
    numeric = [False, *[True] * len(amounts), False]
    blocks: list[Block] = [Table("", note, header, numeric, lines, total=len(short) > 1)]
    if len(rest):
        listed = "; ".join(map(_need, rest.name[:_MOST_NAMED], rest.shortfall, rest.failed))
        others = _("The other lenders, and the capital that each needs: {list}.", list=listed)
        more = _("The Excel file has them all.") if len(rest) > _MOST_NAMED else ""
        blocks.append(Text(sentences(others, more), style="note"))
    return blocks


def _need(name: str, shortfall: float, failed: bool) -> str:
    if failed:
        return _("{name}, which fails, {amount}", name=shorten(name, 42), amount=money(shortfall))
    return f"{shorten(name, 42)}, {money(shortfall)}"


def _hardest_hit(found: Findings, rows: pd.DataFrame, amount: Column, share: str) -> Table:
    columns = [
        Column("name", _("Hardest hit"), longest=60),
        amount,
        Column(share, _("Share of its book"), percent),
    ]
    return table("", "", with_names(found.analysis, rows.nlargest(5, amount.field)), columns)
