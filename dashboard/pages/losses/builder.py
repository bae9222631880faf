"""The controls that make a loss scenario."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from dash import html

from core.bidi import isolate
from core.questions.search import search as find
from core.supervision.book import Book, position
from core.supervision.losses import Losses
from dashboard.components.cards import footnote, notice
from dashboard.components.controls import button, field, number_field, search, select, toolbar
from dashboard.components.links import Click, attributes
from dashboard.figures.sectors import sector_name
from dashboard.language import _, shorten
from dashboard.page import Node, Page
from dashboard.pages.losses.ready import OPENING_LARGEST, grades_of, ready_scenarios
from dashboard.pages.losses.upload import rates_zone
from dashboard.sections.capital import loss_rate, loss_rate_field
from dashboard.sections.loss_scenario import (
    RULES,
    is_chosen,
    own_parameters,
    parameters,
    share_parameter,
    shares,
)
from dashboard.sections.losses import second_rounds
from dashboard.sections.paths import firm_links
from dashboard.view import Change

_MATCHES = 6
_MOST_CHIPS = 200


def builder(page: Page, found: Losses | None) -> Node:
    view, book = page.view, page.analysis.book(page.month)
    largest = (view.whole("largest", 0, 10**9) or 0) if is_chosen(view) else OPENING_LARGEST
    sectors = {one: sector_name(one) for one in sorted(book.sectors, key=sector_name)}
    grades = {str(one): _grade_name(str(one)) for one in grades_of(book)}
    lenders = {one: page.name(one) for one in book.lenders}
    firms = [one for one in view.texts("borrower") if position(book.borrowers, one) is not None]
    parts = [
        html.H2(_("Ready-made scenarios")),
        _ready(page, book, found),
        html.H2(_("Who defaults")),
        html.Div(_firm_search(page, book), className="finder"),
        _chips(page, "borrower", page.borrower_name),
        firm_links(page, firms[:_MATCHES]) if firms else None,
        _adder(page, "sector", _("Add a sector"), sectors),
        _chips(page, "sector", sector_name),
        _adder(page, "grade", _("Add a grade"), grades),
        _chips(page, "grade", _grade_name),
        number_field("largest", _("Each lender's largest borrowers"), largest, 0, None),
        loss_rate_field(page),
        footnote(
            _(
                "Beside each name is the share of its debt that defaults, from 0 to 1. The loss "
                "rate is the part of that which is not recovered. If two choices cover the same "
                "loan, the larger loss applies."
            )
        ),
        html.H2(_("Lenders that fail")),
        _adder(page, "fail", _("Add a lender"), lenders),
        _chips(page, "fail", page.name),
        footnote(_("Beside a lender is the share of its capital that it loses."))
        if view.texts("fail")
        else None,
        *_second_round(page, book),
        html.H2(_("Your own table of loss rates")),
        _table_chip(page, found) if view.text("rates") else rates_zone(page),
        toolbar(button(_("Clear"), view.href(**_cleared(page) | {"largest": 0}))),
    ]
    return html.Section(
        parts, className="card builder", **attributes(aria_label=_("Build a scenario"))
    )


def _cleared(page: Page) -> dict[str, Change]:
    return dict.fromkeys(own_parameters(page.view))


def _ready(page: Page, book: Book, found: Losses | None) -> Node:
    links = []
    for label, scenario in ready_scenarios(book).items():
        own = replace(scenario, loss_rate=loss_rate(page.view))
        href = page.view.href(**{**_cleared(page), **parameters(own)})
        current = attributes(aria_current="true" if found and found.scenario == own else None)
        links.append(html.A(label, href=href, **current))
    return html.Div(links, className="ready", id="ready")


def _firm_search(page: Page, book: Book) -> list[Node]:
    words, groups = page.view.text("find") or "", page.analysis.register.borrower_groups
    box = field("find", _("Add a firm or group"), "search", words)
    if not words:
        return [box]
    codes = (
        groups.get(one.code, one.code)
        for one in find(page.analysis, words, most=100)
        if one.kind in ("firm", "group")
    )
    present = [one for one in dict.fromkeys(codes) if position(book.borrowers, one) is not None]
    matches = [
        button(
            f"+ {shorten(page.borrower_name(one), 32)}",
            page.view.href(borrower=[*page.view.texts("borrower"), one], find=None),
        )
        for one in present[:_MATCHES]
    ]
    return [box, *(matches or [notice(_("Nothing matches"), tone="info")])]


def _adder(page: Page, rule: str, label: str, options: Mapping[str, str]) -> Node:
    chosen = page.view.texts(rule)
    free = {key: text for key, text in options.items() if key not in chosen}
    click = Click(page.view.href(), rule, toggle=True)
    return search(f"add-{rule}", label, free, click) if free else None


def _chips(page: Page, rule: str, name: Callable[[str], str]) -> Node:
    chosen, chips = shares(page.view, rule), []
    for one, share in list(chosen.items())[:_MOST_CHIPS]:
        parameter = share_parameter(rule, one)
        id = f"share-{rule}-{one.encode().hex()}"
        control = number_field(parameter, isolate(name(one)), share, 0, 1, step=0.05, id=id)
        rest = [other for other in chosen if other != one]
        remove = _remover(page, name(one), {rule: rest, parameter: None})
        chips.append(html.Div([control, remove], className="chip"))
    return html.Div(chips, className="chips", id=f"chosen-{rule}")


def _table_chip(page: Page, found: Losses | None) -> Node:
    name = found.scenario.rates.name if found and found.scenario.rates else _("Uploaded table")
    parts = [html.Span(shorten(name, 30), title=name), _remover(page, name, {"rates": None})]
    return html.Div(html.Span(parts, className="pick"), className="picks", id="chosen-rates")


def _remover(page: Page, name: str, changes: dict[str, Change]) -> Node:
    left = {**page.view.query, **changes}
    if not any(left.get(one) for one in (*RULES, "rates", "largest")):
        # Or the page would go back to the scenario that it opens on.
        changes = changes | {"largest": 0}
    label = attributes(aria_label=_("Remove {name}", name=name))
    return html.A(href=page.view.href(**changes), className="icon remove", **label)


def _second_round(page: Page, book: Book) -> list[Node]:
    chosen = page.view.choice("second", second_rounds())
    if book.interbank is None and chosen == "none":
        return [None, None]
    rate = page.view.fraction("interbank", 1.0)
    return [
        select("second", _("Interbank contagion"), second_rounds(), chosen),
        None
        if chosen == "none"
        else number_field("interbank", _("Share of a claim lost"), rate, 0, 1, step=0.05),
    ]


def _grade_name(grade: str) -> str:
    return _("Grade {grade}", grade=grade)
