"""Any page as a slide: its opening sentence and its first exhibit, taken from what it renders."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.slides.slide import Slide

_ROWS = 8
_EXHIBITS = {"chart", "table", "grid"}
_CONTROLS = {"toolbar", "controls"}


def page_slide(page: Page, content: Node) -> Slide:
    """Of a tab in several parts, this shows the one that the address names, or else the first."""
    outside = list(_outside_cards(content))
    parts = [one for one in outside if "part" in _classes(one)]
    shown = next((one for one in parts if one.id == f"part-{page.view.part}"), None)
    hidden = [one for one in parts if one is not (shown or parts[0])]
    elsewhere = {id(one) for part in hidden for one in _outside_cards(part)}
    nodes = [one for one in outside if id(one) not in elsewhere]
    picture = next(filter(_is_picture, nodes), None)
    # A tab's own answer says more about its picture than the page's opening does.
    before = nodes[: nodes.index(picture)] if picture is not None else nodes
    inside = list(_within(picture))
    leads = [one for one in [*before, *inside] if "lead" in _classes(one)]
    finding = leads[-1] if leads else None
    return Slide(
        finding,
        _fitted(picture, finding),
        below=next((one for one in nodes if getattr(one, "id", "") == "assumed"), None),
        cautions=[one for one in nodes if "notice" in _classes(one)],
    )


def _is_picture(node: Node) -> bool:
    """A card with an exhibit, or what stands in its place while there is none."""
    if _classes(node) & {"empty", "long-work"}:
        return True
    return "card" in _classes(node) and any(_classes(one) & _EXHIBITS for one in _within(node))


def _fitted(picture: Node, finding: Node) -> Node:
    """The card without its controls, and with one exhibit of no more rows than fit."""
    if "card" not in _classes(picture):
        return picture
    exhibit = next(one for one in _within(picture) if _classes(one) & _EXHIBITS)
    kept = []
    for child in _children(picture):
        if any(one is exhibit for one in _within(child)):
            kept += [exhibit, _cut(exhibit)]
        elif child is not finding and not any(
            _classes(one) & (_EXHIBITS | _CONTROLS | {"tiles"}) for one in _within(child)
        ):
            kept.append(child)
    picture.children = kept
    return picture


def _cut(exhibit: Node) -> Node:
    """Drop a plain table's last rows, and say so."""
    body = next((one for one in _within(exhibit) if isinstance(one, html.Tbody)), None)
    if len(rows := _children(body)) <= _ROWS:
        return None
    body.children = rows[:_ROWS]  # type: ignore[union-attr]
    return html.P(_("These are the first {rows} rows.", rows=_ROWS), className="note")


def _classes(node: Node) -> set[str]:
    return set((getattr(node, "className", None) or "").split())


def _children(node: Node) -> list[Node]:
    inner = node if isinstance(node, list | tuple) else [getattr(node, "children", None)]
    return [
        one
        for child in inner
        for one in (_children(child) if isinstance(child, list | tuple) else [child])
        if isinstance(one, Component)
    ]


def _within(node: Node) -> Iterator[Node]:
    yield node
    for child in _children(node):
        yield from _within(child)


def _outside_cards(node: Node) -> Iterator[Node]:
    """In the order of the page, down to its cards and not into them."""
    if "builder" in _classes(node):
        return
    yield node
    if "card" not in _classes(node):
        for child in _children(node):
            yield from _outside_cards(child)
