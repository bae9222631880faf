"""The frames around content: the opening sentence, cards, tiles, notices and progress."""

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any, Literal

from dash import dcc, html

from core.errors import HypercreditError, Message
from dashboard.components.links import Click, attributes
from dashboard.components.terms import explained
from dashboard.figures.theme import Figure
from dashboard.language import _, percent, translate
from dashboard.marked import joined
from dashboard.page import Node, Page, Tab
from dashboard.view import Change

# Plotly's mode bar has a button that uploads the chart to Plotly's cloud.
_NO_MODE_BAR: Any = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False}

_failures: ContextVar[list[Message]] = ContextVar("failures")


def lead(sentence: str) -> Node:
    """The sentence, computed from the data, that says what matters on a page."""
    return html.P(explained(sentence), className="lead")


def sentences(*parts: str) -> str:
    """Unlike an f-string, this keeps the explanations of their terms."""
    return joined(parts)


def row(*cards: Node, split: Literal["even", "wide-first", "wide-last", "thirds"] = "even") -> Node:
    return html.Div([one for one in cards if one is not None], className=f"row {split}")


def footnote(text: str) -> Node:
    """Small print, or nothing if there is no text."""
    return html.P(explained(text), className="note") if text else None


def card(title: str, note: str, *content: Node, actions: Node = None, id: str = "") -> Node:
    """A titled panel. ``note`` says how to read it."""
    heading = [html.H2(explained(title)), html.Div(actions, className="actions")]
    parts = [html.Div(heading, className="head"), footnote(note), *content]
    children = [part for part in parts if part is not None]
    return html.Section(children, className="card", **({"id": id} if id else attributes()))


def chart_card(
    id: str,
    title: str,
    note: str,
    figure: Figure,
    *more: Node,
    click: Click | None = None,
    controls: Node = None,
    screen_share: float = 0,
    actions: Sequence[Node] = (),
) -> Node:
    """A chart that saves as PNG or SVG. A point's ``customdata`` is the value of its ``click``.

    On a tall screen the chart grows to ``screen_share`` of the height. A callback finds its
    ``dcc.Graph`` as ``{id}-chart``.
    """
    saves = [
        html.Button(
            kind.upper(),
            className="quiet",
            **attributes(
                data_save=kind,
                aria_label=_("Save {title} as {kind}", title=title, kind=kind.upper()),
            ),
        )
        for kind in ("png", "svg")
    ]
    height = {"height": f"max({figure['layout']['height']}px, {100 * screen_share:.0f}vh)"}
    described = attributes(data_click=click, aria_label=title)
    graph = dcc.Graph(id=f"{id}-chart", figure=figure, config=_NO_MODE_BAR, responsive=True)
    # The cells of a matrix cannot shrink, so on a phone it scrolls sideways.
    kind = (
        "chart matrix" if any(one.get("type") == "heatmap" for one in figure["data"]) else "chart"
    )
    chart = html.Div(graph, className=kind, style=height, role="figure", **described)
    return card(title, note, controls, chart, *more, actions=[*saves, *actions], id=id)


def tile(label: str, value: str, detail: Node = None, *, id: str = "", tone: str = "") -> Node:
    """One key figure."""
    parts = [
        html.Span(explained(label), className="label"),
        html.Strong(value),
        html.Span(explained(detail), className="detail"),
    ]
    return html.Div(parts, className=f"tile {tone}", **({"id": id} if id else attributes()))


def tiles(*figures: Node) -> Node:
    return html.Div(list(figures), className="tiles")


def notice(text: Node, *, tone: Literal["info", "warning"] = "warning") -> Node:
    role = "alert" if tone == "warning" else "note"
    return html.P(explained(text), className=f"notice {tone}", role=role)


def empty(title: str, remedy: Node) -> Node:
    """In place of a result: what is missing, and what to do."""
    parts = [html.Strong(title), html.P(explained(remedy))]
    return html.Div(parts, className="empty", role="status")


def progress(text: str, share: float) -> Node:
    bar = html.Progress(value=f"{share:.3f}", max=1, **attributes(aria_label=text))
    return html.Div([html.Strong(text), bar, html.P(percent(share, 0))], className="empty working")


def pending(page: Page, work: Callable[[str], object]) -> Node:
    """A progress bar until ``work`` is done for every month, and ``None`` from then on."""
    done = page.work_through(work)
    return None if done == 1 else progress(_("Working through the months…"), done)


def guarded(render: Callable[[], Node]) -> Node:
    """Render, or say why not. One part that fails leaves the rest of the page standing."""
    try:
        return render()
    except HypercreditError as error:
        _failures.get([]).append(error.message)
        return empty(_("This cannot be shown"), translate(error.message))


def failures_of(render: Callable[[], Node]) -> list[Message]:
    """Render, and give the error of each :func:`guarded` part that failed."""
    token = _failures.set([])
    try:
        render()
        return _failures.get()
    finally:
        _failures.reset(token)


def tabbed(
    page: Page, tabs: Sequence[Tab], keep: Mapping[str, Change] | None = None
) -> tuple[Node, Node]:
    """A row of tabs, and the content of the chosen one. ``keep`` goes along to every tab."""
    current = page.view.choice("tab", [tab.key for tab in tabs])
    links = [
        html.A(
            translate(tab.label),
            href=page.view.href(
                page.view.path, **(keep or {}), tab=None if tab is tabs[0] else tab.key
            ),
            **attributes(aria_current="page" if tab.key == current else None),
        )
        for tab in tabs
    ]
    chosen = next(tab for tab in tabs if tab.key == current)
    return (
        html.Nav(links, className="tabs", **attributes(aria_label=_("Parts of this page"))),
        html.Div(guarded(lambda: chosen.render(page)), className="stack", id=f"tab-{current}"),
    )


def without_history(page: Page) -> Node:
    """In place of a chart over time, if the data has only one month."""
    if len(page.analysis.populated_months()) > 1:
        return None
    remedy = _("Add another month on the Data page to see how this changes.")
    return empty(_("There is only one month"), remedy)


def without_earlier(page: Page) -> Node:
    """In place of a comparison, in the first month."""
    remedy = _("This is the first month with data. Choose a later one.")
    return without_history(page) or empty(_("Nothing to compare with"), remedy)
