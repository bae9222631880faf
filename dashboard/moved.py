"""Addresses that earlier versions gave out, and where their views are now."""

from typing import NamedTuple


class Place(NamedTuple):
    """A page, its tab, and the part of that tab to scroll to."""

    path: str
    tab: str | None
    part: str | None = None


_PAGES = {"/impact": "/methods"}

_TABS: dict[tuple[str, str | None], Place] = {
    ("/", "watch"): Place("/", "changes"),
    ("/", "period"): Place("/network", "period"),
    ("/network", "persistence"): Place("/network", "period", "persistence"),
    ("/network", "leading"): Place("/network", "hyperedges", "leading"),
    ("/rankings", "agreement"): Place("/methods", "agreement"),
    ("/rankings", "pair"): Place("/methods", "agreement", "pair"),
    ("/rankings", "across"): Place("/methods", "agreement", "across"),
    ("/stress", "paths"): Place("/stress", "lenders", "paths"),
    ("/stress", "capital"): Place("/stress", "lenders", "capital"),
    ("/stress", "harm"): Place("/rankings", "failures"),
    ("/stress", "failures"): Place("/rankings", "failures"),
    ("/stress", "worst"): Place("/rankings", "failures", "worst"),
    ("/stress", "merger"): Place("/rankings", "merge"),
    ("/stress", "merge"): Place("/rankings", "merge"),
    ("/losses", "rounds"): Place("/losses", "table", "rounds"),
    ("/impact", None): Place("/methods", "impact"),
    ("/impact", "metrics"): Place("/methods", "impact"),
    ("/impact", "months"): Place("/methods", "checks"),
    ("/impact", "check"): Place("/methods", "checks", "bipartite"),
    ("/impact", "tops"): Place("/methods", "size", "tops"),
    ("/impact", "reach"): Place("/methods", "size", "reach"),
    ("/lender", "ranks"): Place("/lender", "summary"),
    ("/lender", "hyperedges"): Place("/lender", "ties", "hyperedges"),
    ("/lender", "why"): Place("/lender", "explain"),
    ("/exposures", "large"): Place("/exposures", "concentration", "large"),
    ("/exposures", "disagreement"): Place("/exposures", "quality", "disagreement"),
}


def place_of(path: str, tab: str | None) -> Place:
    """Where the view with this path and tab is today.

    >>> place_of("/impact", "check")
    Place(path='/methods', tab='checks', part='bipartite')
    """
    return _TABS.get((path, tab), Place(_PAGES.get(path, path), tab))
