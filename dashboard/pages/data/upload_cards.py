"""The steps of an upload: drop a file, check how it was read, import it."""

import time
from pathlib import Path

from dash import html

from core.data.model import limits
from core.data.model.options import EVERY_SHEET
from core.data.readers.outline import Outline
from dashboard.components.cards import card, notice, progress
from dashboard.components.controls import button, field, select, toolbar
from dashboard.components.links import attributes
from dashboard.language import _, ngettext, translate
from dashboard.page import Node, Page
from dashboard.pages.data.account import account_list, months_read, span
from dashboard.pages.data.uploads import (
    NO_COLUMN,
    TABLE_OPTIONS,
    Preview,
    Receipt,
    Upload,
    too_large,
)
from dashboard.server.background import jobs
from dashboard.server.context import served_source
from dashboard.view import SCENARIO, SETTINGS

_ENCODINGS = ("utf-8", "cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254",
              "cp1256", "gbk", "big5", "cp932", "cp949")  # fmt: skip
# These name months, lenders or amounts of the data that an import may replace.
_OF_OLD_DATA = dict.fromkeys([*SETTINGS, *SCENARIO, "month", "lender", "pin"])
_SECONDS_TO_APPEAR = 10
_ACCOUNTS_SHOWN = 60


def upload_cards(page: Page, target: Path) -> list[Node]:
    upload = Upload.of(page.view)
    if upload is None:
        return [_drop_card(page)]
    importing = upload.importing()
    if importing and importing.state in ("running", "done"):
        return [_import_card(page, importing, target)]
    reading = upload.reading()
    if reading is None:
        return [
            _drop_card(page, _("This upload is no longer on the server. Choose the file again."))
        ]
    if reading.state == "running":
        page.unfinished = True
        bar = progress(_("Reading the file…"), reading.fraction)
        return [card(_("Add data"), "", bar, actions=_discard(page), id="waiting")]
    preview: Preview = reading.result or Preview(None, error=reading.error)
    if not preview.accounts and preview.outline is None:
        return [_drop_card(page, translate(preview.error) if preview.error else "")]
    if importing and importing.error:
        page.view.report(importing.error)
    return [_verdict_card(page, preview, target), _columns_card(page, preview.outline)]


def _fresh(page: Page) -> str:
    return page.view.href(**dict.fromkeys(["upload", *TABLE_OPTIONS]))


def _problem(text: str = "") -> Node:
    """Where ``assets/data.js`` also puts what a request answers."""
    return html.P(text, id="upload-problem", className="notice warning", role="alert")


def _drop_card(page: Page, problem: str = "") -> Node:
    described = {
        "next": _fresh(page),
        "limit": limits.UPLOAD_BYTES,
        "tooLarge": translate(too_large()),
        "several": _("Drop one file at a time, or a zip of monthly files."),
        "failed": _("The upload broke off. Choose the file again."),
        "label": _("Drop a register here, or choose a file"),
        "sending": _("Sending the file…"),
    }
    amounts = {"": _("Loans"), "1": _("Loans, guarantees and other items")}
    late = {"": _("Keep their last report"), "1": _("Leave them out")}
    return card(
        _("Add data"),
        _(
            "CSV, Excel, Parquet, the BCRA's .7Z, or a zip of monthly files, up to {limit:g} GB. "
            "You see how it was read before anything changes.",
            limit=limits.UPLOAD_BYTES / limits.GB,
        ),
        _problem(problem),
        html.Div(id="drop", className="drop", **attributes(data_drop=described)),
        html.Details(
            [
                html.Summary(_("Choices for a BCRA file, to make before dropping it")),
                toolbar(
                    _choice(page, "with_guarantees", _("Exposure"), amounts),
                    _choice(page, "drop_late", _("Late lenders"), late),
                ),
            ],
            className="choices",
        ),
        id="upload",
    )


def _choice(page: Page, name: str, label: str, options: dict[str, str]) -> Node:
    value = page.view.text(name) or ""
    return select(name, label, {**options, value: options.get(value, value)}, value)


def _action(text: str, path: str, query: str, then: str, *, id: str, primary: bool = False) -> Node:
    failed = _("The server did not answer. Try again.")
    post = {"url": f"{path}?{query.partition('?')[2]}", "next": then, "failed": failed}
    style = "button primary" if primary else "button"
    return html.Button(text, id=id, className=style, **attributes(data_post=post))


def _discard(page: Page) -> Node:
    return _action(_("Discard"), "/data/discard", page.view.href(), _fresh(page), id="discard")


def _verdict_card(page: Page, preview: Preview, target: Path) -> Node:
    if preview.error:
        return card(
            _("This file needs your help"),
            _("Nothing has been imported. Each option that the message names is a field below."),
            notice(translate(preview.error)),
            _problem(),
            toolbar(_discard(page)),
            id="waiting",
        )
    months = sorted({one.month for account in preview.accounts for one in account.months})
    joins = served_source().workspace == target
    held = page.analysis.months if joins else ()
    replaced = [month for month in months if month in held]
    if replaced:
        label = ngettext(
            "Import, replacing {count} month", "Import, replacing {count} months", len(replaced)
        )
        effect = _("The workspace already holds {months}.", months=span(replaced))
    elif joins:
        label, effect = _("Import"), _("It will be added to the months already here.")
    else:
        label, effect = _("Import"), _("It will take the place of the data on show.")
    query = page.view.href(replace="1" if replaced else None)
    then = page.view.href(**_OF_OLD_DATA)
    confirm = _action(label, "/data/import", query, then, id="import", primary=True)
    return card(
        _("Ready to import: {months}", months=span(months)),
        effect,
        _problem(),
        toolbar(confirm, _discard(page)),
        html.Div(
            [
                html.Div(account_list(preview.accounts[:_ACCOUNTS_SHOWN])),
                html.Div([html.H3(_("Months read")), months_read(preview.accounts)]),
            ],
            className="row wide-first",
        ),
        id="waiting",
    )


def _columns_card(page: Page, found: Outline | None) -> Node:
    if found is None:
        return None
    automatic = {"": _("Automatic")}
    roles = {
        "month": _("Month"),
        "lender": _("Lender"),
        "borrower": _("Borrower"),
        "amount": _("Amount"),
    }

    def column(role: str) -> Node:
        name = f"{role}_column"
        guess = None if page.view.text(name) else found.found.get(role)
        options = {"": _("Automatic: {column}", column=guess)} if guess else dict(automatic)
        options |= {header: header for header in found.headers if header}
        options |= {NO_COLUMN: _("No such column")} if role == "month" else {}
        return _choice(page, name, f"{roles[role]} (--{role}-column)", options)

    def text(name: str, label: str, example: str) -> Node:
        return field(name, label, "text", page.view.text(name), attributes={"placeholder": example})

    sheets = {**automatic, **{one: one for one in found.sheets}, EVERY_SHEET: _("All that fit")}
    marks = {**automatic, ".": _("Point: 1,234.5"), ",": _("Comma: 1.234,5")}
    converted = {"": _("As the file says"), "1": _("Already converted to one")}
    controls = [
        *map(column, roles),
        _choice(page, "sheet", _("Sheet") + " (--sheet)", sheets)
        if len(found.sheets) > 1
        else None,
        text("as_of", _("Month of the whole file") + " (--as-of)", "2024-10"),
        text("where", _("Keep only rows where") + " (--where)", _("COLUMN=VALUE")),
        _choice(page, "decimal", _("Decimal mark") + " (--decimal)", marks),
        text("date_format", _("Date format") + " (--date-format)", "%d/%m/%Y"),
        _choice(page, "converted", _("Currencies") + " (--converted)", converted),
        None
        if found.sheets
        else _choice(
            page,
            "encoding",
            _("Encoding") + " (--encoding)",
            automatic | {one: one for one in _ENCODINGS},
        ),
    ]
    return card(
        _("Correct the reading"),
        _("A change reads the file again. The table shows its first rows."),
        html.Div([one for one in controls if one is not None], className="reading"),
        _first_rows(found, {header: roles[role] for role, header in found.found.items()}),
        id="columns",
    )


def _first_rows(found: Outline, roles: dict[str, str]) -> Node:
    head = [
        html.Th([html.Span(roles[one], className="badge") if one in roles else None, html.Div(one)])
        for one in found.headers
    ]
    rows = [html.Tr([html.Td(cell) for cell in row]) for row in found.rows]
    return html.Div(
        html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)]),
        className="table sample",
        tabIndex=0,
        role="group",
        **attributes(aria_label=_("The file's first rows")),
    )


def _import_card(page: Page, job: jobs.Job, target: Path) -> Node:
    receipt: Receipt | None = job.result
    # This request may have opened the data a moment before the import ended.
    if receipt is None or (
        receipt.accounts[-1] not in page.analysis.register.accounts
        and time.time() < receipt.finished + _SECONDS_TO_APPEAR
    ):
        page.unfinished = True
        return card(_("Add data"), "", progress(_("Importing…"), job.fraction), id="waiting")
    months = sorted({one.month for account in receipt.accounts for one in account.months})
    return card(
        _("Imported: {months}", months=span(months)),
        _(
            "The data is kept. To open it next time: hypercredit serve --data {path}",
            path=str(target),
        ),
        toolbar(
            button(_("See the rankings"), page.view.href("/rankings"), primary=True),
            button(_("Add another file"), _fresh(page)),
        ),
        id="imported",
    )
