"""The steps of an upload: drop a file, check how it was read, import it."""

from pathlib import Path
from typing import NamedTuple

from dash import html

from core.data.model import limits
from core.data.model.units import Units
from core.data.readers.kinds import KINDS
from dashboard.components.cards import card, notice, progress, sentences
from dashboard.components.controls import button, toolbar
from dashboard.components.links import attributes
from dashboard.language import (
    Wording,
    _,
    current_language,
    money,
    ngettext,
    translate,
    use_wording,
)
from dashboard.page import Node, Page
from dashboard.pages.data.account import account_list, months_read, span
from dashboard.pages.data.choices import OF_ONE_FILE
from dashboard.pages.data.controls import OF_OLD_DATA, choice, post_button, problem, unit_fields
from dashboard.pages.data.kinds import kinds_table, match_summary
from dashboard.pages.data.reading_cards import likeliest_button, open_role_fields, reading_card
from dashboard.pages.data.staging import GONE, SOURCE_FIELDS, Preview, Receipt, Upload, stored
from dashboard.pages.data.uploads import too_large
from dashboard.periods import period_of
from dashboard.server.background import jobs
from dashboard.server.context import data_is_current, served_source
from dashboard.server.state import digest
from dashboard.view import View

_ACCOUNTS_SHOWN = 60


class Step(NamedTuple):
    """While a file is ``waiting``, its cards are all that the page shows."""

    cards: list[Node]
    waiting: bool = False
    unfinished: bool = False


def upload_step(view: View, target: Path, page: Page | None) -> Step:
    """There is no ``page`` if the data cannot be opened, as when its last month was removed."""
    upload = Upload.of(view, target)
    if upload is None:
        return Step([_drop_card(view, page)])
    importing = upload.importing()
    if importing and importing.state in ("running", "done"):
        return _import_step(view, importing)
    reading = upload.reading()
    if reading is None:
        return Step([_drop_card(view, page, translate(GONE))])
    if reading.state == "running":
        bar = progress(_("Reading the file…"), reading.fraction)
        waiting = card(_("Add data"), "", bar, actions=_discard(view), id="waiting")
        return Step([waiting], waiting=True, unfinished=True)
    preview: Preview = reading.result or Preview(None, error=reading.error)
    if not preview.accounts and preview.outline is None:
        return Step([_drop_card(view, page, translate(preview.error) if preview.error else "")])
    # A refusal is about the choices that it was made under.
    if importing and importing.error and view.text("tried") in (None, _attempt(upload)):
        view.report(importing.error)
    # The file need not share the unit or the period of the data on show.
    with use_wording(Wording(current_language())):
        if preview.error:
            verdict = _refusal_card(view, preview)
        else:
            verdict = (_table_card if preview.match else _loans_card)(view, upload, preview)
        return Step([verdict, reading_card(view, preview)], waiting=True)


def _fresh(view: View) -> str:
    return view.href(**dict.fromkeys(["upload", "tried", "remove", "purge", *OF_ONE_FILE]))


def _attempt(upload: Upload) -> str:
    return digest(upload.choices)[:8]


def _drop_card(view: View, page: Page | None, refusal: str = "") -> Node:
    described = {
        "url": "/data/upload",
        "parameter": "upload",
        "next": _fresh(view),
        "limit": limits.UPLOAD_BYTES,
        "tooLarge": translate(too_large()),
        "several": _("Drop one file at a time, or a zip of monthly files."),
        "failed": _("The upload broke off. Choose the file again."),
        "label": _("Drop any of the tables below here, or choose a file"),
        "sending": _("Sending the file…"),
    }
    amounts = {"": _("Loans"), "1": _("Loans, guarantees and other items")}
    late = {"": _("Keep their last report"), "1": _("Leave them out")}
    return card(
        _("Add data"),
        _(
            "CSV, Excel, Parquet, Feather, JSON, Stata, SAS, the BCRA's .7Z or a zip of files, up "
            "to {limit:g} GB. Start with the loans. You see how each file was read before anything "
            "changes.",
            limit=limits.UPLOAD_BYTES / limits.GB,
        ),
        problem(refusal),
        html.Div(id="drop", className="drop", **attributes(data_drop=described)),
        kinds_table(page),
        html.Details(
            [
                html.Summary(_("Choices for a BCRA file, to make before dropping it")),
                toolbar(
                    choice(view, "with_guarantees", _("Exposure"), amounts),
                    choice(view, "drop_late", _("Late lenders"), late),
                ),
            ],
            className="choices",
        ),
        id="upload",
    )


def _discard(view: View) -> Node:
    return post_button(_("Discard"), "/data/discard", view.href(), _fresh(view), id="discard")


def _confirm(view: View, upload: Upload, label: str, *, replacing: bool = False) -> Node:
    query = view.href(replace="1" if replacing else None)
    then = view.href(**OF_OLD_DATA, tried=_attempt(upload))
    return post_button(label, "/data/import", query, then, id="import", style="button primary")


def _kind_field(view: View, preview: Preview) -> Node:
    if preview.outline is None:
        return None
    names = {kind: translate(label) for kind, label in KINDS.items()}
    # The one that was recognised stands in the place of "Automatic".
    first = _("Automatic") if view.text("kind") else names.pop(preview.kind)
    return choice(view, "kind", _("This file holds"), {"": first, **names})


def _refusal_card(view: View, preview: Preview) -> Node:
    assert preview.error
    roles = preview.open_roles
    if roles and preview.outline:
        return card(
            _("Which column is which?"),
            _("Nothing has been imported. The file's headers do not settle these."),
            problem(),
            open_role_fields(view, roles, preview.outline),
            toolbar(likeliest_button(view, preview), _discard(view), _kind_field(view, preview)),
            id="waiting",
        )
    return card(
        _("This file needs your help"),
        _("Nothing has been imported. Each option that the message names is a field below."),
        notice(translate(preview.error)),
        problem(),
        toolbar(_kind_field(view, preview), _discard(view)),
        id="waiting",
    )


def _loans_card(view: View, upload: Upload, preview: Preview) -> Node:
    held = stored(upload.target)
    months = sorted({one.month for account in preview.accounts for one in account.months})
    replaced = [month for month in months if month in held.months]
    known = preview.units.over(Units(held.currency, held.scale))
    units = upload.choices.units.over(known)
    period = period_of(sorted({*months, *held.months}))
    with use_wording(Wording(current_language(), units.currency, units.scale or 1.0, period)):
        label, effect = _("Import"), _("It will be added to the months already here.")
        if replaced:
            label = ngettext(
                "Import, replacing {count} month", "Import, replacing {count} months", len(replaced)
            )
            effect = _("The workspace already holds {months}.", months=span(replaced))
        elif not held.months:
            effect = _("It will take the place of the data on show.")
        confirm = _confirm(view, upload, label, replacing=bool(replaced))
        return card(
            _("Ready to import: {months}", months=span(months)),
            effect,
            problem(),
            toolbar(_kind_field(view, preview), *unit_fields(view, known)),
            notice(_unit_check(preview, units, months[-1]), tone="info"),
            toolbar(confirm, _discard(view)),
            html.Div(
                [
                    html.Div(account_list(preview.accounts[:_ACCOUNTS_SHOWN])),
                    html.Div([html.H3(_("Months read")), months_read(preview.accounts)]),
                ],
                className="row wide-first",
            ),
            id="waiting",
        )


def _unit_check(preview: Preview, units: Units, month: str) -> str:
    """A supervisor knows the system's size, so the total shows a wrong unit at a glance."""
    read = [one for account in preview.accounts for one in account.months if one.month == month]
    total = money(sum(one.credit for one in read))
    return sentences(
        _("Total credit in {month} will read {amount}.", month=span([month]), amount=total),
        _("If that is not its true size, correct the unit above.")
        if units.currency
        else _("Choose the currency and the unit above, and every page will show them."),
    )


def _table_card(view: View, upload: Upload, preview: Preview) -> Node:
    assert preview.match
    source, option = served_source(), SOURCE_FIELDS[preview.kind]
    label, effect = _("Import"), _("It will be added beside the loans, which stay as they are.")
    if preview.match.replaces:
        label = _("Import, replacing what is stored")
        effect = (
            _("It takes the place of the stored claims of its own months. The loans stay.")
            if preview.kind == "interbank"
            else _("It takes the place of the whole stored table of this kind. The loans stay.")
        )
    overruled = _(
        "The server was started with {option}, which is shown in place of this table for as long "
        "as it is given.",
        option=f"--{option}",
    )
    title = _("Ready to import: {table}", table=KINDS[preview.kind])
    confirm = _confirm(view, upload, label)
    if preview.kind == "prices" and preview.match.uncovered.count:
        title, effect, confirm = _("This file needs your help"), "", None
    return card(
        title,
        effect,
        problem(),
        notice(overruled) if source.workspace and getattr(source, option) else None,
        toolbar(_kind_field(view, preview), confirm, _discard(view)),
        *match_summary(preview.match),
        id="waiting",
    )


def _import_step(view: View, job: jobs.Job) -> Step:
    receipt: Receipt | None = job.result
    # This request may have opened the data a moment before the import ended.
    if receipt is None or not data_is_current():
        bar = progress(_("Importing…"), job.fraction)
        return Step([card(_("Add data"), "", bar, id="waiting")], waiting=True, unfinished=True)
    what = span(receipt.months) if receipt.months else translate(KINDS[receipt.kind])
    done = card(
        _("Imported: {what}", what=what),
        _("It is stored, and will be here after a restart. The history below can undo it."),
        toolbar(
            button(_("See the rankings"), view.href("/rankings"), primary=True),
            button(_("Add another file"), _fresh(view)),
        ),
        id="imported",
    )
    return Step([done])
