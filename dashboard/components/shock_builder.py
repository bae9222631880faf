"""The controls that make a shock: who, how hard, and through what."""

import math

from dash import html

from dashboard.components.cards import footnote
from dashboard.components.controls import (
    button,
    field,
    k_field,
    lender_search,
    metric_select,
    toolbar,
)
from dashboard.components.impact import channel_control, model_control, rate_field
from dashboard.components.links import Click, attributes
from dashboard.figures.node_link import type_label
from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.scenario import MOST_PINS, Scenario

_MOST_CHIPS = 200


def shock_builder(page: Page, scenario: Scenario, runs: bool, more: Node) -> Node:
    view, chosen = page.view, list(scenario.levels)
    top = page.ranking().top(page.k)
    pins = view.texts("pin")
    actions = []
    if runs and scenario.pin() not in pins:
        actions.append(
            button(_("Pin to compare"), view.href(pin=[*pins, scenario.pin()][-MOST_PINS:]))
        )
    if chosen:
        actions.append(button(_("Clear"), view.href(shock=None, level=None)))
    toggle = Click(view.href(), "shock", toggle=True)
    parts = [
        html.H2(_("Who fails") + (f" ({len(chosen)})" if chosen else "")),
        lender_search(page, "add-lender", _("Add a lender"), toggle, without=chosen),
        _by_type(page),
        html.Div([_chip(page, scenario, one) for one in chosen[:_MOST_CHIPS]], className="chips"),
        html.P(
            _("Beside each lender is the share hit: 1 is a failure, and 0.5 half of its book.")
            if chosen
            else None,
            className="note",
        ),
        toolbar(*actions),
        html.H2(_("Or the most central lenders")),
        metric_select(page),
        toolbar(k_field(page), button(_("Fail these"), view.href(shock=top, level=None))),
        more,
        html.H2(_("How it spreads")),
        model_control(page),
        channel_control(page),
        rate_field(page),
        footnote(
            _(
                "Distress passes from lender to lender through the borrowers that they share. The "
                "route treats each group of co-lenders as one, or follows each firm."
            )
        ),
    ]
    described = attributes(aria_label=_("Build a shock"))
    return html.Section(parts, className="card builder", **described)


def _by_type(page: Page) -> Node:
    types = page.analysis.register.lenders.types
    members: dict[str, list[str]] = {}
    for lender in page.network.lenders:
        if lender in types:
            members.setdefault(types[lender], []).append(lender)
    if not members:
        return None
    options = [
        ("", _("Add all lenders of a type…")),
        *((kind, f"{type_label(kind)} ({len(members[kind])})") for kind in sorted(members)),
    ]
    return field(
        "shock",
        _("Add all lenders of a type…"),
        "select",
        "",
        id="add-type",
        options=options,
        adds=members,
    )


def _chip(page: Page, scenario: Scenario, lender: str) -> Node:
    name, level = page.name(lender), scenario.levels[lender]
    limits = {"min": 0, "max": 1, "step": 0.05, "title": _("Share hit, from 0 to 1")}
    control = field(
        "level",
        name,
        "decimal",
        level if math.isfinite(level) else None,
        id=f"level-{lender.encode().hex()}",
        owner=lender,
        attributes=limits,
    )
    remove = html.Button(
        className="icon remove",
        **attributes(aria_label=_("Remove {name}", name=name), data_remove=lender),
    )
    return html.Div([control, remove], className="chip")
