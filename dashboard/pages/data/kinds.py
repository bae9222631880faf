"""The tables that a register is made of: which are loaded, and how an uploaded one matches."""

import pandas as pd
from dash import html

from core.data.readers.kinds import KINDS
from core.data.workspace.preview import Codes, Match
from dashboard.components.cards import notice, tile, tiles
from dashboard.components.links import attributes
from dashboard.language import _, name_list, number, translate
from dashboard.page import Node, Page
from dashboard.pages.data.account import calendar_span, span

_CODES_SHOWN = 8


def kinds_table(page: Page | None) -> Node:
    uses = {
        "loans": _("Who owes how much to whom, with grades and sectors if you have them"),
        "lenders": _("Names, types, groups, capital and risk-weighted assets, to measure losses"),
        "borrowers": _("Names, sectors and groups of connected firms"),
        "interbank": _("What lenders owe each other, to follow a failure from one to the next"),
        "prices": _("Puts all amounts in constant prices"),
    }
    loaded = _loaded(page) if page and not page.analysis.register.synthetic else {}

    def line(kind: str) -> Node:
        name = translate(KINDS[kind])
        label = attributes(aria_label=_("Template: {table}", table=name))
        link = html.A(_("Template"), href=f"/data/template?kind={kind}", download="", **label)
        state = loaded.get(kind) or html.Span(_("Not loaded"), className="note")
        return html.Tr([html.Td(one) for one in (html.Strong(name), uses[kind], state, link)])

    head = html.Tr([html.Th(one) for one in (_("Table"), _("What it adds"), _("Loaded"), "CSV")])
    table = html.Table([html.Thead(head), html.Tbody([line(kind) for kind in KINDS])])
    label = attributes(aria_label=_("The tables of a register"))
    return html.Div(table, className="table", id="kinds", tabIndex=0, role="group", **label)


def _loaded(page: Page) -> dict[str, str]:
    analysis, register = page.analysis, page.analysis.register

    def survey() -> tuple[int, list[str]]:
        loans, claims = register.loans(register.months[-1]), register.interbank
        sectors = loans.get("sector", pd.Series()).nunique()
        return sectors, [month for month in register.months if claims and len(claims(month))]

    sectors, with_claims = analysis.memoize(["tables loaded"], survey)
    lenders, prices = register.lenders, analysis.settings.cpi
    return {
        "loans": span(register.months),
        "lenders": _counts(
            {
                _("Names"): len(lenders.names),
                _("Types"): len(set(lenders.types.values())),
                _("Lenders with capital"): len(lenders.capital),
            }
        ),
        "borrowers": _counts(
            {
                _("Names"): len(register.borrower_names),
                _("Sectors"): sectors,
                _("Groups"): len(set(register.borrower_groups.values())),
            }
        ),
        "interbank": span(with_claims) if with_claims else "",
        "prices": calendar_span(list(prices)) if prices else "",
    }


def _counts(counts: dict[str, int]) -> str:
    return " · ".join(f"{label}: {number(count)}" for label, count in counts.items() if count)


def match_summary(match: Match) -> list[Node]:
    """What the table and the loans have in common, and what only one of them has."""
    labels = {
        "borrowers": (_("Borrowers matched"), _("Borrowers that the table lacks")),
        "prices": (_("Months matched"), _("Months that the index lacks")),
        "interbank": (_("Lenders matched"), _("Lenders that the table lacks")),
        "lenders": (_("Lenders matched"), _("Lenders that the table lacks")),
    }
    matched, lacking = labels[match.kind]

    def some(label: str, codes: Codes, id: str) -> Node:
        shown = name_list(codes.first[:_CODES_SHOWN], _CODES_SHOWN)
        if codes.count > min(len(codes.first), _CODES_SHOWN):
            shown = ", ".join([*codes.first[:_CODES_SHOWN], "…"])
        return tile(label, number(codes.count), shown, id=id)

    facts = [_("Columns read: {columns}.", columns=", ".join(match.columns))] * bool(match.columns)
    if match.months:
        facts.append(_("Its dates: {months}.", months=calendar_span(match.months)))
    return [
        tiles(
            tile(matched, number(match.matched), _("in the table and in the loans"), id="matched"),
            some(_("In the table, but not in the loans"), match.unmatched, "unmatched"),
            some(lacking, match.uncovered, "uncovered"),
        ),
        html.P(" ".join(facts), className="note"),
        *(notice(translate(warning)) for warning in match.warnings),
    ]
