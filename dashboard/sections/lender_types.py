"""The table of lenders by type (Table 1 of the paper), for a month or as a mean."""

from functools import partial

import pandas as pd

from dashboard.components.tables import Column, table_card
from dashboard.language import _, number, percent
from dashboard.page import Node, Page


def types_card(page: Page, id: str, note: str, table: pd.DataFrame) -> Node:
    whole = bool((table.lenders % 1 == 0).all())
    tenths = partial(number, decimals=1)
    columns = [
        Column("type", _("Type")),
        Column("lenders", _("Lenders"), number if whole else tenths),
        Column("credit_share", _("Share of all credit"), percent, bar=True),
        Column("lender_degree", _("Borrowers per lender"), tenths),
    ]
    return table_card(page, id, _("Lenders by type"), note, table, columns, rows=40)
