"""Controls. Each only changes the URL, from which the page is rendered again."""

from collections.abc import Mapping, Sequence

from dash import dcc, html

from core.bidi import isolate
from core.centrality.metrics import METRICS
from dashboard.components.links import Click, attributes
from dashboard.components.terms import explained, meaning
from dashboard.figures.theme import metric_label
from dashboard.language import _, separators, shorten
from dashboard.page import Node, Page


def toolbar(*controls: Node) -> Node:
    return html.Div([one for one in controls if one is not None], className="toolbar")


def button(text: str, href: str, *, primary: bool = False, download: bool = False) -> Node:
    """A link that looks like a button. A ``download`` leaves the page as it is."""
    style = "button primary" if primary else "button"
    return html.A(text, href=href, className=style, download="" if download else None)


def segments(page: Page, name: str, label: str, options: Mapping[str, str], value: str) -> Node:
    """A few choices side by side."""
    links = [
        html.A(
            text,
            href=page.view.href(**{name: key}),
            **attributes(aria_current="true" if key == value else None),
        )
        for key, text in options.items()
    ]
    group = html.Div(links, className="segments", role="group", **attributes(aria_label=label))
    return html.Div([html.Span(explained(label)), group], className="field", id=f"field-{name}")


def field(name: str, label: str, kind: str, value: object, *, id: str = "", **more: object) -> Node:
    """A native form control that sets the parameter ``name``. ``assets/fields.js`` fills it in."""
    described = {"name": name, "label": label, "kind": kind, "value": value, **more}
    if explanation := meaning(label):
        described["meaning"] = explanation
    if kind == "decimal":
        described["marks"] = separators()
    return html.Div(id=id or f"field-{name}", className="field", **attributes(data_field=described))


def select(name: str, label: str, options: Mapping[str, str], value: str, *, id: str = "") -> Node:
    return field(name, label, "select", value, id=id, options=list(options.items()))


def number_field(
    name: str,
    label: str,
    value: float | None,
    lowest: float,
    highest: float | None,
    *,
    step: float | str = 1,
    placeholder: str = "",
    id: str = "",
) -> Node:
    limits = {"min": lowest, "max": highest, "step": step, "placeholder": placeholder}
    return field(name, label, "number" if step == 1 else "decimal", value, id=id, attributes=limits)


def metric_options() -> dict[str, str]:
    return {name: metric_label(name) for name in METRICS}


def metric_select(page: Page) -> Node:
    return select("metric", _("Metric"), metric_options(), page.metric)


def span_control(page: Page) -> Node:
    spans = {"month": _("This month"), "period": _("Mean of all months")}
    return segments(page, "span", _("Period"), spans, "period" if page.whole_period else "month")


def k_field(page: Page) -> Node:
    return number_field("k", _("Number of lenders"), page.k, 1, len(page.network.lenders))


def search(id: str, label: str, options: Mapping[str, str], click: Click) -> Node:
    """A box to find one of many options by typing. Picking it follows ``click``."""
    box = dcc.Dropdown(
        id={"search": id},
        options=[{"value": key, "label": isolate(text)} for key, text in options.items()],
        placeholder=label,
        clearable=False,
        maxHeight=320,
        labels={"search": _("Search"), "no_options_found": _("Nothing matches")},
    )
    return html.Div(
        box,
        className="search",
        id=id,
        **attributes(data_click=click),
    )


def lender_search(
    page: Page, id: str, label: str, click: Click, *, without: Sequence[str] = ()
) -> Node:
    """Find one of the month's lenders by name or code. The largest come first."""
    options = {}
    for lender in page.analysis.ranking(page.month, "BIP_strength").top(len(page.network.lenders)):
        name = page.name(lender)
        if lender not in without:
            options[lender] = name if name == lender else f"{isolate(name)} ({shorten(lender, 20)})"
    return search(id, label, options, click)
