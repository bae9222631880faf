"""A table's amounts: their decimal mark, and the part that a joint debtor owes."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Indices
from core.data.parsing.grid import Cells, Grid, Labels
from core.data.parsing.numbers import Amounts, UndecidedError, read_amounts
from core.data.readers.ledger import Ledger
from core.data.readers.unused import Column
from core.errors import message

_ROWS_PROBED = 50_000


def table_amounts(
    grid: Grid, ledger: Ledger, cells: Cells, rows: Flags, decimal: str | None
) -> Amounts:
    cells.check_calculated(rows)
    try:
        return read_amounts(cells, rows, decimal)
    except UndecidedError as doubt:
        # Commas between fields go with a decimal point. Even so, programs do not write 1.250
        # for a fraction, or put a currency beside 1.125.
        odd = cells.labels.matching(r"\.[0-9]{2}0|[^-0-9.].*\.|\..*[^0-9]")
        if grid.separator != "," or (rows & odd).any():
            raise
        ledger.warn(
            message(
                '{place}: "{value}" was read with the point as the decimal mark, since commas '
                "separate the fields. If the comma is your decimal mark, pass --decimal ,",
                place=doubt.message.values["place"],
                value=doubt.message.values["value"],
            )
        )
        return read_amounts(cells, rows, ".")


def weighted(amounts: Amounts, cells: Cells, weights: Indices | None) -> Amounts:
    """A database sums numbers, but only counts the rows that hold one text."""
    if weights is None or cells.typed is None:
        return amounts
    return replace(amounts, values=amounts.values * np.where(cells.typed, 1, weights))


def own_parts(
    amounts: Amounts, part: Column, ledger: Ledger, rows: Flags, weights: Indices | None
) -> Amounts:
    """AnaCredit repeats a loan for each joint debtor, and gives that debtor's part beside it."""
    part.cells.check_calculated(rows)
    stated = rows & part.cells.labels.matching("[0-9]")
    parts = read_amounts(part.cells, stated, amounts.decimal).values
    parts = parts if weights is None else parts * weights
    # Some write 0 for a sole debtor. It is a part only if another debtor has one in that loan.
    shared = np.isin(
        amounts.values, amounts.values[stated & (parts > 0) & (parts <= amounts.values)]
    )
    joint = stated & ((parts > 0) | shared) & (parts != amounts.values)
    if not joint.any():
        return amounts
    ledger.warn(
        message(
            '{file}: joint debtors owe their own part, which was read from "{column}" in '
            "{count:,} of the rows.",
            file=ledger.source,
            column=part.header,
            count=int(joint.sum()),
        )
    )
    return replace(amounts, values=np.where(joint, parts, amounts.values))


def doubt_joint_debtors(
    instruments: Column, ledger: Ledger, amounts: Amounts, parties: tuple[Labels, Labels, Labels]
) -> None:
    """Warn if one instrument stands in full under several debtors, and no column has the parts."""
    rows = np.flatnonzero(ledger.live)[:_ROWS_PROBED]
    month, lender, borrower = (labels.codes[rows] for labels in parties)
    columns = {"month": month, "lender": lender, "amount": amounts.values[rows]}
    loans = pa.table({**columns, "loan": instruments.take(rows).values, "borrower": borrower})
    debtors = loans.group_by([*columns, "loan"]).aggregate([("borrower", "count_distinct")])
    if len(rows) and pc.max(debtors["borrower_count_distinct"]).as_py() > 1:
        ledger.warn(
            message(
                '{file}: instruments in "{column}" stand under several debtors with the same '
                "amount, and were counted in full for each. Add JNT_LBLTY_AMNT, so that each owes "
                "its own part.",
                file=ledger.source,
                column=instruments.header,
            )
        )
