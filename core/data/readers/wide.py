"""Tables with one column a period."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from core.arrays import Flags
from core.data.files.delimited import check_rows
from core.data.parsing.dates import fold, month_number
from core.data.parsing.grid import Body, Cells
from core.errors import Message, message


def hints_at_period(header: str) -> bool:
    """Whether a header that is no period might have been meant as one.

    >>> hints_at_period("2023 (provisional)"), hints_at_period("Total 2016-2022")
    (True, False)
    """
    words = re.findall(r"\d+|[a-z]+", fold(header))
    dated = any(re.match(r"(19|20)\d\d", word) or month_number(word) for word in words)
    return dated and not any(word.startswith("tota") for word in words)


def maybe_errors(name: str) -> Message:
    return message(
        "{file}: empty cells were read as no loan, but in this format an error such as #REF! "
        "looks empty too. Save the workbook as .xlsx to have them checked.",
        file=name,
    )


def melt(body: Body, periods: Sequence[int], name: str) -> Body:
    """One row for each cell under a period. The amounts take the first period's position."""
    stacked = [body.columns[position] for position in periods]
    count, size = len(periods), len(stacked[0].values)
    check_rows(name, size * count)
    rows = np.repeat(np.arange(size), count)
    across = np.arange(size * count).reshape(count, size).T.ravel()

    def place(cell: int) -> Message:
        return stacked[0].place(cell // count)

    def repeat(cells: Cells) -> Cells:
        typed = None if cells.typed is None else cells.typed[rows]
        return Cells(cells.values.take(rows), place, typed, from_csv=cells.from_csv)

    def filled(flags: Flags | None, default: bool) -> Flags:
        return np.full(size, default) if flags is None else flags

    texts = pa.concat_arrays([cells.values.cast(pa.large_string()) for cells in stacked])
    typed = np.concatenate([filled(cells.typed, not cells.is_text) for cells in stacked])
    merged = np.concatenate([filled(cells.merged, False) for cells in stacked])
    columns = {at: repeat(cells) for at, cells in body.columns.items() if at not in periods}
    columns[periods[0]] = Cells(texts.take(across), place, typed[across], merged[across])
    lines, weights = (None if one is None else one[rows] for one in (body.lines, body.weights))
    return Body(columns, lines, weights)
