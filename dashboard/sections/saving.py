"""The buttons that save a scenario, rename it and copy its link. ``assets/scenarios.js`` acts."""

from typing import Any
from urllib.parse import urlencode

from dash import html

from core.scenarios.named import LONGEST_NAME, LONGEST_NOTE, NamedScenario, Shock
from core.supervision.scenario import LossScenario
from dashboard.components.controls import button
from dashboard.components.links import attributes
from dashboard.language import _, shorten
from dashboard.page import Node, Page
from dashboard.sections.saved import shown
from dashboard.sections.scenarios import MOST_CHOSEN, is_same, scenario_href
from dashboard.server import saved_scenarios
from dashboard.server.auth.visitor import GUEST
from dashboard.server.context import current_visitor
from dashboard.server.saved_scenarios import Saved
from dashboard.view import View


def beside_tabs(page: Page, tabs: Node, scenario: Shock | LossScenario | None) -> Node:
    """A page's tabs, with the button that saves the scenario on show."""
    return html.Div([tabs, _saving(page, scenario)], className="tabs-and-saving")


def _saving(page: Page, scenario: Shock | LossScenario | None) -> Node:
    kept = saved_scenarios.listed()[0] if scenario else []
    alike = [one for one in kept if type(one.named.scenario) is type(scenario)]
    named = ((one, shown(page, one)) for one in sorted(alike, key=lambda one: not one.is_own))
    same = next((pair for pair in named if scenario and is_same(pair[1].scenario, scenario)), None)
    parts = []
    if same:
        saved, seen = same
        others = [one for one in page.view.texts("scenario") if one != saved.id]
        chosen = [*others, saved.id][-MOST_CHOSEN:]
        href = page.view.href("/stress", tab="saved", scenario=chosen)
        said = _("Saved as “{name}”", name=shorten(seen.name, 32))
        parts += [html.A(said, href=href, id="saved-as"), copy_button(saved.id, seen.name)]
    if page.view.path != "/stress":
        parts.append(button(_("Saved scenarios"), page.view.href("/stress", tab="saved")))
    if scenario:
        label = _("Save a copy…") if same else _("Save this scenario…")
        address = View(scenario_href(page, scenario)).href(month=page.month)
        form = _form(f"/scenarios/save?{urlencode({'view': address})}", _("Save this scenario"))
        style = "button" if same else "button primary"
        parts.append(_asking(label, form, className=style, id="save-scenario"))
    return html.Div(parts, className="saving", role="status")


def copy_button(id: str, name: str) -> Node:
    """The link holds neither a name nor a month, so it suits any reader and the latest data."""
    about = {
        "link": View("/stress").href(tab="saved", scenario=id),
        "done": _("Link copied"),
        "prompt": _("Copy this link:"),
    }
    label = attributes(data_copy_link=about, aria_label=_("Copy link to {name}", name=name))
    return html.Button(_("Copy link"), className="quiet", **label)


def edit_button(page: Page, saved: Saved, named: NamedScenario) -> Node:
    form = _form(_address(page, "change", saved.id), _("Rename or share this scenario"))
    form["values"] = {
        "name": named.name,
        "note": named.note,
        "shared": saved.record.shared,
        "discreet": saved.record.discreet,
    }
    label = attributes(aria_label=_("Edit {name}", name=named.name))
    return _asking(_("Edit"), form, className="quiet", **label)


def delete_button(page: Page, id: str, name: str) -> Node:
    form = _dialog(_address(page, "delete", id), _("Delete “{name}”?", name=name), _("Delete"))
    form["text"] = _("Its link will stop working, and this cannot be undone.")
    form["drops"] = id
    label = attributes(aria_label=_("Delete {name}", name=name))
    return _asking(_("Delete"), form, className="quiet", **label)


def export_link(page: Page, id: str, name: str) -> Node:
    label = attributes(aria_label=_("Export {name} as a file", name=name))
    href = _address(page, "export", id)
    return html.A(_("Export"), href=href, download="", className="quiet", **label)


def _address(page: Page, action: str, id: str) -> str:
    return page.view.href(f"/scenarios/{action}", id=id)


def _asking(text: str, form: dict[str, object], **more: Any) -> Node:
    return html.Button(text, **attributes(data_ask=form) | more)


def _dialog(url: str, title: str, submit: str) -> dict[str, object]:
    failed = _("The server did not answer. Try again.")
    return {"url": url, "title": title, "submit": submit, "cancel": _("Cancel"), "failed": failed}


def _form(url: str, title: str) -> dict[str, object]:
    visitor = current_visitor()
    fields = [
        {"name": "name", "kind": "text", "label": _("Name"), "longest": LONGEST_NAME},
        {"name": "note", "kind": "note", "label": _("Note (optional)"), "longest": LONGEST_NOTE},
    ]
    if visitor.signed_in:
        hint = _("Everyone who signs in can then run it. Only you can change it.")
        label = _("Share with colleagues")
        fields.append({"name": "shared", "kind": "checkbox", "label": label, "hint": hint})
    label = _("The name and the note mention no lender or borrower")
    hint = _("Unless you tick this, they are not shown on screens that hide names.")
    fields.append({"name": "discreet", "kind": "checkbox", "label": label, "hint": hint})
    text = _("Everyone who opens this demo can see and change it.") if visitor == GUEST else ""
    return _dialog(url, title, _("Save")) | {"fields": fields, "text": text}
