"""The list of saved scenarios, with what can be done to each."""

from datetime import datetime

from babel.dates import format_date
from dash import html

from dashboard.components.cards import card, notice, sentences
from dashboard.components.links import attributes
from dashboard.language import _, current_locale, ngettext, shorten, translate
from dashboard.page import Node, Page
from dashboard.pages.stress.saved.requests import MOST_MEGABYTES
from dashboard.sections.saved import hidden_name, page_mask, shown
from dashboard.sections.saving import copy_button, delete_button, edit_button, export_link
from dashboard.sections.scenarios import scenario_href, title, toggle
from dashboard.server.auth.visitor import GUEST
from dashboard.server.context import current_visitor
from dashboard.server.saved_scenarios import Saved, Unreadable
from dashboard.server.scenario_masks import shows_text


def shelf(page: Page, kept: list[Saved], unreadable: list[Unreadable]) -> Node:
    known = [one.id for one in kept]
    groups = {
        _("Yours"): [one for one in kept if one.is_own],
        _("Shared by colleagues"): [one for one in kept if not one.is_own],
    }
    lists: list[Node] = []
    for heading, members in groups.items():
        if members:
            lists.append(html.H3(heading) if groups[_("Shared by colleagues")] else None)
            lists.append(html.Ul([_entry(page, one, known) for one in members]))
    note = _("Tick up to four to run them on this month. The briefing takes the same ones.")
    return card(
        _("Saved scenarios"),
        note if kept else "",
        *_damage(page, unreadable),
        html.Div(lists, className="entries"),
        _import_zone(page),
        id="shelf",
    )


def _entry(page: Page, saved: Saved, known: list[str]) -> Node:
    named, has_text = shown(page, saved), shows_text(saved, page_mask(page))
    name = named.name
    opens = attributes(aria_label=_("Open {name}", name=name))
    actions = [
        html.A(_("Open"), href=scenario_href(page, named.scenario), className="quiet", **opens),
        copy_button(saved.id, name),
        export_link(page, saved.id, name),
        edit_button(page, saved, named) if saved.is_own and has_text else None,
        delete_button(page, saved.id, name) if saved.may_delete else None,
    ]
    about = sentences(
        _("{title}.", title=title(page, named.scenario)),
        _origin(saved),
        "" if has_text else _("Its name and note are hidden here, as they may name someone."),
    )
    alias = None
    if has_text and not saved.record.discreet:
        alias = _("Screens that hide names call it “{name}”.", name=hidden_name(saved))
    parts = [
        toggle(page, saved.id, shorten(name, 80), known),
        html.P(about, className="note", title=alias),
        html.Div(actions, className="doings"),
    ]
    return html.Li(parts, id=f"saved-{saved.id}")


def _origin(saved: Saved) -> str:
    record = saved.record
    day = format_date(datetime.fromisoformat(record.time), "medium", current_locale())
    if not saved.is_own:
        return _("Saved by {owner} on {day}.", owner=record.owner, day=day)
    if not current_visitor().signed_in:
        return _("Saved on {day}.", day=day)
    if record.shared:
        return _("Saved on {day}, and shared.", day=day)
    return _("Saved on {day}, for you alone.", day=day)


def _damage(page: Page, unreadable: list[Unreadable]) -> list[Node]:
    if not unreadable:
        return []
    count = ngettext(
        "One saved scenario cannot be read. Its file has been left as it is, and an administrator "
        "can restore it from a backup.",
        "{count:,} saved scenarios cannot be read. Their files have been left as they are, and an "
        "administrator can restore them from a backup.",
        len(unreadable),
    )
    # A reason may quote the file.
    may_know = current_visitor().may_import and page_mask(page) == "nobody"
    return [notice(count), *(notice(translate(one.why)) for one in unreadable if may_know)]


def _import_zone(page: Page) -> Node:
    if current_visitor() == GUEST:
        return None
    described = {
        "url": "/scenarios/import",
        "parameter": "scenario",
        "next": page.view.href(),
        "limit": MOST_MEGABYTES * 10**6,
        "tooLarge": _("A scenario file may have up to {limit} MB.", limit=MOST_MEGABYTES),
        "several": _("Choose one file."),
        "failed": _("The upload broke off. Choose the file again."),
        "label": _("Drop an exported scenario here, or choose its file"),
        "sending": _("Sending the file…"),
    }
    problem = html.P(id="upload-problem", className="notice warning", role="alert")
    zone = html.Div(id="drop", className="drop", **attributes(data_drop=described))
    return html.Div([problem, zone], className="importing")
