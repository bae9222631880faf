"""The header: the menu, the data set, the month and the settings."""

from urllib.parse import urlencode

from dash import html

from core.bidi import isolate
from core.network.orders import MAX_ORDER
from dashboard.components.controls import field, number_field, select
from dashboard.components.finder import finder
from dashboard.components.links import attributes
from dashboard.language import (
    LANGUAGES,
    _,
    calendar_month,
    current_language,
    money,
    month_name,
    shorten,
)
from dashboard.page import MOST_LENDERS, Node, Page
from dashboard.server.auth.visitor import Visitor
from dashboard.units import base_month, in_unit
from dashboard.view import SETTINGS, View


def header(view: View, page: Page | None, menu: Node, visitor: Visitor, extra: Node) -> Node:
    top = [
        html.A(_("Skip to the content"), href="#main", className="skip"),
        html.A("hypercredit", href=view.href("/"), className="brand"),
        html.Nav(menu, **attributes(aria_label=_("Pages"))),
        html.Div(_switches(view, visitor), className="switches"),
    ]
    bars = [html.Div(top, className="bar")]
    if page:
        tools = html.Div([finder(), _settings(page), extra], className="tools")
        bars.append(html.Div([_data_set(page), _month(page), tools], className="bar"))
    return bars


def _switches(view: View, visitor: Visitor) -> list[Node]:
    def switch(name: str, label: str, href: str, on: bool, target: str | None = None) -> Node:
        state = attributes(aria_label=label, aria_current="true" if on else None)
        style = f"icon {name}"
        return html.A(id=name, href=href, title=label, className=style, target=target, **state)

    dark, large, masked = view.text("theme") == "dark", view.flag("present"), view.flag("mask")
    languages = [
        html.A(name, href=view.href(lang=code), lang=code, className="language")
        for code, name in LANGUAGES.items()
        if code != current_language()
    ]
    switches = [
        *languages,
        switch("theme", _("Dark theme"), view.href(theme="light" if dark else "dark"), dark),
        switch("present", _("Presentation mode"), view.href(present=None if large else 1), large),
        switch(
            "mask",
            _("Hide lenders' names, for showing outside supervision"),
            "/switch-mask?" + urlencode({"view": view.href()}),
            masked,
            target="_self",
        ),
    ]
    if visitor.signed_in:
        switches.append(html.Span(shorten(visitor.name, 20), className="visitor"))
    if visitor.sign_out:
        leave = html.Button(_("Sign out"), className="quiet")
        switches.append(html.Form(leave, method="post", action=visitor.sign_out))
    return switches


def _data_set(page: Page) -> Node:
    register, settings = page.analysis.register, page.analysis.settings
    name = isolate(page.title)
    parts: list[Node] = [html.A(name, href=page.view.href("/data"), title=name)]
    if register.synthetic:
        parts.append(html.Span(_("Synthetic data"), className="badge synthetic"))
    badges = []
    if page.view.flag("mask"):
        badges.append(_("Names hidden"))
    if settings.min_debt:
        badges.append(_("Debts above {amount}", amount=money(settings.min_debt)))
    if base := base_month(page.analysis):
        badges.append(_("{month} prices", month=calendar_month(base, short=True)))
    parts += [html.Span(badge, className="badge") for badge in badges]
    here = attributes(aria_current="page" if page.view.path == "/data" else None)
    load = html.A(
        _("Load data"), href=page.view.href("/data"), id="load-data", className="button", **here
    )
    return html.Div([*parts, load], className="data-set")


def _month(page: Page) -> Node:
    months = page.analysis.months
    position = months.index(page.month)

    def step(name: str, label: str, to: int) -> Node:
        if not 0 <= to < len(months):
            return html.Span(className=f"icon {name} off")
        href = page.view.href(month=months[to])
        described = attributes(aria_label=label)
        return html.A(
            id=f"{name}-month", href=href, title=label, className=f"icon {name}", **described
        )

    options = {month: month_name(month) for month in months}
    parts = [
        step("previous", _("Previous month"), position - 1),
        select("month", _("Month"), options, page.month),
        step("next", _("Next month"), position + 1),
    ]
    if len(months) > 1:
        stops = list(options.items())
        parts.append(
            field(
                "month",
                _("Slide through the months"),
                "range",
                page.month,
                id="month-slider",
                options=stops,
            )
        )
    return html.Div(parts, className="month")


def _settings(page: Page) -> Node:
    view, settings, auto = page.view, page.analysis.settings, _("automatic")
    changed = sum(name in view.query for name in SETTINGS)
    fields = [
        number_field(
            "min_debt",
            in_unit(_("Minimum debt of a borrower")),
            settings.min_debt,
            0,
            None,
            step="any",
            placeholder=_("none"),
        ),
        html.P(
            _(
                "Borrowers that owe this much or less in total are left out of the network, the "
                "rankings and the stress test."
            ),
            className="note",
        ),
        number_field(
            "uplift",
            _("Largest group counted"),
            settings.uplift_order,
            2,
            MAX_ORDER,
            placeholder=auto,
        ),
        html.P(
            _(
                "The two “Whole groups” metrics leave out borrowers that have more lenders than "
                "this."
            ),
            className="note",
        ),
        number_field(
            "projection",
            _("Subgroup size"),
            settings.projection_order,
            2,
            MAX_ORDER,
            placeholder=auto,
        ),
        html.P(
            _(
                "The two “Subgroups” metrics take a borrower's lenders this many at a time. Fix "
                "it to compare months like with like."
            ),
            className="note",
        ),
        field(
            "k",
            _("Number of lenders"),
            "number",
            view.text("k"),
            id="setting-k",
            attributes={"min": 1, "placeholder": 5},
        ),
        html.P(
            _(
                "How many of the most central lenders are named, highlighted and made to fail "
                "together."
            ),
            className="note",
        ),
        number_field("depth", _("Lenders compared"), page.depth, 1, MOST_LENDERS),
        html.P(
            _(
                "To see whether two metrics agree, this many of the first lenders of each are "
                "compared."
            ),
            className="note",
        ),
        html.A(
            _("Restore the defaults"), href=view.href(**dict.fromkeys(SETTINGS)), className="button"
        ),
    ]
    label = _("Settings ({count} changed)", count=changed) if changed else _("Settings")
    panel = [html.Summary(label, className="button"), html.Div(fields, className="panel")]
    return html.Details(panel, id="settings")
