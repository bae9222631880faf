"""A list of hyperedges with their lenders and borrowers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices
from core.bidi import isolate
from dashboard.components.grid import grid_card
from dashboard.components.tables import Column
from dashboard.language import _, money, number, percent
from dashboard.page import Node, Page

_LONGEST_LIST = 300


def hyperedge_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    edges: Indices,
    extra: tuple[Column, Floats] | None = None,
) -> Node:
    """The ``edges`` in the order given, with an ``extra`` column and its values if wanted."""
    network, register = page.network, page.analysis.register
    hypergraph = network.hypergraph
    owing = np.flatnonzero(np.isin(hypergraph.edge_of, edges))
    by_edge = owing[np.lexsort((-network.debt[owing], hypergraph.edge_of[owing]))]
    counts = np.bincount(hypergraph.edge_of[owing], minlength=len(hypergraph.sizes))
    ends = counts.cumsum()
    starts = ends - counts
    names = [isolate(name) for name in page.names(network.lenders)]

    def borrowers(edge: int) -> str:
        mine = by_edge[starts[edge] : ends[edge]].tolist()
        return "; ".join(isolate(register.borrower_name(network.borrowers[f])) for f in mine)

    def lenders(edge: int) -> str:
        lent = hypergraph.amounts.data[slice(*hypergraph.amounts.indptr[edge : edge + 2])]
        return "; ".join(names[i] for i in hypergraph.members(edge)[np.argsort(-lent)].tolist())

    frame = pd.DataFrame(
        {
            "borrowers": [borrowers(edge) for edge in edges],
            "borrower_count": hypergraph.borrower_counts[edges],
            "lenders": [lenders(edge) for edge in edges],
            "size": hypergraph.sizes[edges],
            "credit": hypergraph.credit[edges],
            "share": hypergraph.credit[edges] / network.credit.sum(),
            "largest": [network.borrowers[f] for f in by_edge[starts[edges]].tolist()],
        }
    )
    columns: Sequence[Column] = [
        Column(
            "borrowers",
            _("Borrowers"),
            link=lambda row: page.borrower_href(row["largest"]),
            longest=_LONGEST_LIST,
        ),
        Column("borrower_count", _("Number of borrowers"), number),
        Column("size", _("Number of lenders"), number),
        Column("lenders", _("Lenders, by amount lent"), longest=_LONGEST_LIST),
        Column("credit", _("Credit"), money),
        Column("share", _("Share of all credit"), lambda share: percent(share, 2)),
    ]
    if extra:
        frame[extra[0].field] = extra[1]
        columns = [*columns, extra[0]]
    return grid_card(page, id, title, note, frame, columns)
