"""A workspace's history, with the ways to take something back."""

import pandas as pd
from dash import html

from core.data.model.units import Units
from core.data.readers.kinds import KINDS
from core.data.workspace.manifest import Change, Manifest
from core.data.workspace.wording import ACTIONS, describe
from dashboard.components.cards import card, notice
from dashboard.components.controls import button, select, toolbar
from dashboard.components.links import attributes
from dashboard.components.tables import downloads
from dashboard.language import ABSENT, _, month_name, name_list, ngettext, translate
from dashboard.page import Node, Page
from dashboard.pages.data.choices import OF_ONE_FILE
from dashboard.pages.data.controls import OF_OLD_DATA, post_button, problem, unit_fields
from dashboard.view import View

_CHANGES_SHOWN = 25
_ASKED = dict.fromkeys(["remove", "purge", "to", "upload", "tried", *OF_ONE_FILE])


def _act(view: View, held: Manifest, text: str, action: str, style: str = "button") -> Node:
    query = view.href(action=action, seen=len(held.history.changes))
    then = view.href(**OF_OLD_DATA | _ASKED)
    id = "-".join(["do", action, *view.texts("to")])
    return post_button(text, "/data/change", query, then, id=id, style=style)


def units_card(view: View, held: Manifest) -> Node:
    fields = unit_fields(view, Units(held.currency, held.scale))
    changed = view.text("currency") or view.text("scale")
    save = _act(view, held, _("Save"), "units", "button primary") if changed else None
    note = _("What the amounts in your files are. It changes how they read, and converts nothing.")
    return card(_("Currency and unit"), note, problem(), toolbar(*fields, save), id="units")


def history_card(view: View, held: Manifest, page: Page | None) -> Node:
    past = held.history
    frame = pd.DataFrame(
        map(_worded, reversed(past.changes)),
        columns=["change", "time", "user", "action", "files", "what"],
    )
    note = ngettext(
        "Every change, the latest first. The last {count} can be undone.",
        "Every change, the latest first. The last {count} can be undone, one after another.",
        past.keep,
    )
    purge = button(_("Purge…"), view.href(purge=1)) if past.states else None
    return card(
        _("History"),
        note,
        problem(),
        toolbar(_undo(view, held), *_remove(view, held), purge),
        *(_purge(view, held) if purge and view.flag("purge") else []),
        _changes(view, held, frame.head(_CHANGES_SHOWN)),
        actions=downloads(page, "history", _("History"), frame) if page else None,
        id="history",
    )


def _worded(change: Change) -> tuple[object, ...]:
    what = "; ".join(map(translate, describe(change)))
    action = translate(ACTIONS[change.action])
    return change.number, change.time, change.user, action, name_list(change.files, 4), what


def _undo(view: View, held: Manifest) -> Node:
    past = held.history
    if not past.can_undo:
        return None
    back = past.changes[-1].back or 0
    # After an undo, the latest change that still stands is an earlier one.
    undone = next(one for one in past.changes[::-1] if one.back == back and _stands(one))
    return _act(view, held, _("Undo change {number}", number=undone.number), "undo")


def _stands(change: Change) -> bool:
    return change.action not in ("undo", "keep")


def _remove(view: View, held: Manifest) -> list[Node]:
    names = {month: month_name(month) for month in reversed(held.months)}
    names |= {kind: translate(KINDS[kind]) for kind in held.tables}
    if not names:
        return []
    asked = view.text("remove") or ""
    chosen = asked if asked in names else ""
    field = select("remove", _("Remove"), {"": _("a month or a table…"), **names}, chosen)
    if not chosen:
        return [field]
    text = _("Remove {name}", name=names[chosen])
    return [field, _act(view, held, text, "remove", "button primary")]


def _purge(view: View, held: Manifest) -> list[Node]:
    warning = _(
        "A purge deletes for good whatever was removed or replaced, and no change so far can be "
        "undone after it. The data on show stays, so first remove what should not be here. "
        "The audit log stays too."
    )
    confirm = _act(view, held, _("Delete for good"), "purge", "button danger")
    return [notice(warning), toolbar(confirm, button(_("Cancel"), view.href(purge=None)))]


def _changes(view: View, held: Manifest, frame: pd.DataFrame) -> Node:
    def line(number: int, time: object, *texts: object) -> Node:
        when = time[:16].replace("T", " ") if isinstance(time, str) else None
        cells = [one if isinstance(one, str) and one else ABSENT for one in (when, *texts)]
        back = None
        if number in held.history.states:
            back = _act(View(view.href(to=number)), held, _("Return here"), "restore", "quiet")
        return html.Tr([html.Td(one) for one in (number, *cells, back)])

    titles = [_("No."), _("When (UTC)"), _("Who"), _("Action"), _("File"), _("What changed")]
    head = [*map(html.Th, titles), html.Th(html.Span(_("Return here"), className="unseen"))]
    rows = [line(*row) for row in frame.itertuples(index=False)]
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)])
    label = attributes(aria_label=_("History"))
    return html.Div(table, className="table", tabIndex=0, role="group", **label)
