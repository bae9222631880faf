"""Tables about lenders and borrowers, as the commands print them."""

from typing import TYPE_CHECKING

from hypercredit.cli.names import named

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis


def records(analysis: "Analysis", month: str, table: "pd.DataFrame") -> "pd.DataFrame":
    """Put the month first and any names last: a lender's ``name``, and the ``borrower_name``."""
    table, register = named(analysis, month, table), analysis.register
    if register.borrower_names and "borrower" in table:
        return table.assign(borrower_name=table.borrower.map(register.borrower_name))
    return table
