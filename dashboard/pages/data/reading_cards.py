"""The fields that settle how an uploaded file is read, above its first rows."""

from collections.abc import Sequence

from dash import html

from core.data.model.options import EVERY_SHEET, ROLES
from core.data.readers.open_roles import OpenRole
from core.data.readers.outline import Outline
from dashboard.components.cards import card
from dashboard.components.controls import button, field
from dashboard.components.links import attributes
from dashboard.language import _, shorten
from dashboard.page import Node
from dashboard.pages.data.choices import NO_COLUMN, OPTIONAL_ROLES, PARTIES, side_options
from dashboard.pages.data.controls import choice
from dashboard.pages.data.staging import Preview
from dashboard.view import View

_ENCODINGS = ("utf-8", "cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254",
              "cp1256", "gbk", "big5", "cp932", "cp949")  # fmt: skip


def _role_names() -> dict[str, str]:
    return {
        "month": _("Month"),
        "lender": _("Lender"),
        "borrower": _("Borrower"),
        "amount": _("Amount"),
        "grade": _("Grade"),
        "sector": _("Sector"),
    }


def _flagged(label: str, name: str) -> str:
    """Messages name the command line's options, so each field shows which one it is."""
    return f"{label} (--{name.replace('_', '-')})"


def _text(view: View, name: str, label: str, example: str) -> Node:
    hint = {"placeholder": example}
    return field(name, _flagged(label, name), "text", view.text(name), attributes=hint)


def _column(view: View, role: str, found: Outline, first: dict[str, str]) -> Node:
    options = first | {one: one for one in found.headers if one and one not in first}
    if role in ("month", *OPTIONAL_ROLES):
        options[NO_COLUMN] = _("No such column")
    return choice(view, f"{role}_column", _flagged(_role_names()[role], f"{role}_column"), options)


def open_role_fields(view: View, roles: Sequence[OpenRole], found: Outline) -> Node:
    """A list for each role that the reader could not settle, its likely columns first."""
    fields = []
    for one in roles:
        likely = {header: _("{column} (likely)", column=header) for header in one.likely}
        fields.append(_column(view, one.role, found, {"": _("Choose a column"), **likely}))
        if one.role == "month":
            fields.append(_text(view, "as_of", _("Or the whole file's month"), "2024-10"))
    return html.Div(fields, className="reading", id="open-roles")


def likeliest_button(view: View, preview: Preview) -> Node:
    """Answers every question at once, with what it will choose written on it."""
    names, said, guesses = _role_names(), [], {}
    for one in preview.open_roles:
        if one.likely and (one.role != "month" or _repeats(preview.outline, one.likely[0])):
            guess = guesses[f"{one.role}_column"] = one.likely[0]
        elif one.role == "month" and preview.named_month:
            guess = guesses["as_of"] = preview.named_month
        else:
            continue
        said.append(f"{names[one.role]} = {shorten(guess, 24)}")
    text = _("Use {columns}", columns=", ".join(said))
    return button(text, view.href(**guesses), primary=True) if guesses else None


def _repeats(found: Outline | None, header: str) -> bool:
    """A reporting date repeats down the rows. A contract's own date must not be urged as one."""
    if found is None or header not in found.headers:
        return False
    at = found.headers.index(header)
    return 2 * len({row[at : at + 1] for row in found.rows}) <= len(found.rows)


def reading_card(view: View, preview: Preview) -> Node:
    found = preview.outline
    if found is None:
        return None
    fields = _spelling_fields(view, found)
    badges = {}
    if preview.kind == "loans":
        fields = _column_fields(view, found) | _loan_fields(view, found) | fields
        badges = {header: _role_names().get(role, role) for role, header in found.found.items()}
        # These are asked above.
        asked = [f"{one.role}_column" for one in preview.open_roles]
        asked += ["as_of"] if "month_column" in asked else []
        shown = [one for name, one in fields.items() if name not in asked]
    else:
        shown = [one for name, one in fields.items() if name in side_options(preview.kind)]
    return card(
        _("Correct the reading"),
        _("A change reads the file again. The table shows its first rows."),
        html.Div(shown, className="reading"),
        _first_rows(found, badges),
        id="columns",
    )


def _column_fields(view: View, found: Outline) -> dict[str, Node]:
    fields = {}
    for role in (*ROLES, *OPTIONAL_ROLES):
        name = f"{role}_column"
        guess = None if view.text(name) else found.found.get(role)
        automatic = _("Automatic: {column}", column=guess) if guess else _("Automatic")
        fields[name] = _column(view, role, found, {"": automatic})
        if role in PARTIES and view.text(name):
            label = _("{role}: second part of the code", role=_role_names()[role])
            others = {"": _("None"), **{one: one for one in found.headers if one}}
            fields[f"{name}_2"] = choice(view, f"{name}_2", label, others)
    return fields


def _loan_fields(view: View, found: Outline) -> dict[str, Node]:
    converted = {"": _("As the file says"), "1": _("Already converted to one")}
    totals = {"": _("Drop them as totals"), "1": _("Keep them as loans")}
    summed = {"": _("None"), **{one: one for one in found.headers if one}}
    fields = {
        "grade_map": _text(view, "grade_map", _("Grades as numbers"), "A=1,B=2,C=3"),
        "where": _text(view, "where", _("Keep only rows where"), _("COLUMN=VALUE")),
        "converted": choice(view, "converted", _flagged(_("Currencies"), "converted"), converted),
        "time_zone": _text(view, "time_zone", _("Time zone"), "Europe/Madrid"),
        "sum_over": choice(view, "sum_over", _flagged(_("Add up over"), "sum_over"), summed),
        "keep_totals": choice(
            view, "keep_totals", _flagged(_("Total rows"), "keep_totals"), totals
        ),
    }
    if len(found.sheets) > 1:
        sheets = {"": _("Automatic"), **{one: one for one in found.sheets}}
        sheets[EVERY_SHEET] = _("All that fit")
        fields["sheet"] = choice(view, "sheet", _flagged(_("Sheet"), "sheet"), sheets)
    return fields


def _spelling_fields(view: View, found: Outline) -> dict[str, Node]:
    marks = {"": _("Automatic"), ".": _("Point: 1,234.5"), ",": _("Comma: 1.234,5")}
    fields = {
        "as_of": _text(view, "as_of", _("Month of the whole file"), "2024-10"),
        "date_format": _text(view, "date_format", _("Date format"), "%d/%m/%Y"),
        "decimal": choice(view, "decimal", _flagged(_("Decimal mark"), "decimal"), marks),
    }
    if not found.sheets:
        names = {"": _("Automatic")} | {one: one for one in _ENCODINGS}
        fields["encoding"] = choice(view, "encoding", _flagged(_("Encoding"), "encoding"), names)
    return fields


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
