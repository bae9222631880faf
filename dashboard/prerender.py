"""Render each view before anyone opens it, for the results that this leaves in the cache.

The views are found as a visitor finds them, from the menu and the links on each page, so a new page
or tab needs no entry here.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial

from dash.development.base_component import Component
from flask import Flask

from core.progress import Progress
from dashboard.components.callbacks import open_page, presenting
from dashboard.menu import PAGES
from dashboard.page import Node
from dashboard.render import content
from dashboard.server.background.precompute import Step
from dashboard.server.context import without_visitor
from dashboard.server.served import Edition, Mask
from dashboard.view import View

# One lender's page warms what all lenders' pages share, and so on.
_SUBJECTS = frozenset({"lender", "borrower", "sector", "shock"})
# Time for every month. With no timeout at all, a page also words the rows that only a file has.
_TIMEOUT = 86_400


class _Postponed(BaseException):
    """Not an ``Exception``, so that a page's own handlers let it through."""


def view_steps(server: Flask, edition: Edition, mask: Mask, pace: Progress) -> Iterator[Step]:
    """A step for each tab of each page. Those with long work come last, and report to ``pace``."""
    masked = "1" if mask == "everyone" else None
    quick = deque(View("/").href(path, mask=masked) for path in PAGES)
    long: deque[str] = deque()
    seen = {_kind(View(url)) for url in quick}

    def visit(url: str, progress: Progress) -> None:
        view = View(url)
        try:
            with without_visitor(server, edition, mask, progress), presenting(view):
                body = content(open_page(view, _TIMEOUT))
        except _Postponed:
            long.append(url)
            return
        for link in _links(body):
            if _is_plain(to := View(link)) and _kind(to) not in seen:
                seen.add(_kind(to))
                quick.append(link)

    while quick or long:
        if quick:
            yield partial(visit, quick.popleft(), _postpone)
        else:
            yield partial(visit, long.popleft(), pace)


def _postpone(_done: float) -> None:
    raise _Postponed


def _kind(view: View) -> tuple[object, ...]:
    return view.path, view.text("tab"), _SUBJECTS.intersection(view.query)


def _is_plain(view: View) -> bool:
    """Whether a link chooses no more than a tab and a subject. Any other may act, or never end."""
    chosen = view.query.keys() - {"tab", "mask"}
    return view.path in PAGES and chosen <= _SUBJECTS and len(chosen) <= 1


def _links(node: Node) -> Iterator[str]:
    if isinstance(node, list | tuple):
        for child in node:
            yield from _links(child)
    elif isinstance(node, Component):
        if getattr(node, "href", "").startswith("/"):
            yield node.href  # type: ignore[attr-defined]
        yield from _links(getattr(node, "children", None))
