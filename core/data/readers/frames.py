"""One month's loans in a data frame, through the checks that a file gets."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from core.data.files.formats import frame_grid
from core.data.model.account import row_warnings
from core.data.model.options import ReadOptions
from core.data.parsing.grid import cell_text
from core.data.readers.table import read_undated
from core.errors import InputError, listing
from core.network.credit import check_filled, finite_amounts

_NAME = "DataFrame"


def checked_links(
    frame: pd.DataFrame, lender: str, borrower: str, amount: str, options: ReadOptions | None
) -> pd.DataFrame:
    """``lender``, ``borrower`` and ``amount``, one row a pair. Warnings go to Python's."""
    _check_columns(frame, [lender, borrower, amount])
    _check_values(frame, lender, borrower, amount)
    if pd.api.types.is_bool_dtype(frame[amount]):
        frame = frame.astype({amount: float})
    given = replace(
        options or ReadOptions(),
        lender_column=cell_text(lender),
        borrower_column=cell_text(borrower),
        amount_column=cell_text(amount),
        grade_column="",
        sector_column="",
    )
    reading = read_undated(frame_grid(frame, _NAME), given)
    (account,), (links,) = reading.accounts, reading.months.values()
    unsigned = {why: rows for why, rows in account.left_out.items() if why in ("zero", "negative")}
    expected = row_warnings(_NAME, unsigned, account.repeated)
    for warning in reading.warnings:
        if warning not in expected:
            warnings.warn(str(warning), stacklevel=3)
    found: pd.DataFrame = links.to_pandas(use_threads=False)
    return found


def _check_columns(frame: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        if column not in frame:
            raise InputError(
                'The table has no column "{column}". Its columns are: {choices}.',
                column=column,
                choices=listing(frame.columns),
            )
    if "month" in frame and frame["month"].nunique() > 1:
        raise InputError(
            "The table holds several months ({months}), and a network is one month. "
            "Select the rows of one.",
            months=listing(frame["month"].unique(), most=4),
        )


def _check_values(frame: pd.DataFrame, lender: str, borrower: str, amount: str) -> None:
    """Refuse what pandas marks as missing, and name the row by its label."""
    if pd.api.types.is_numeric_dtype(frame[amount]) or frame.empty:
        frame = frame.loc[finite_amounts(frame[amount]) > 0, [lender, borrower]]
    check_filled(frame[lender])
    check_filled(frame[borrower])
