"""Results on standard output: an aligned table for people, CSV or JSON for programs."""

import io
import json
import sys
from collections.abc import Collection
from typing import TYPE_CHECKING, Literal

from core.bidi import unmarked
from hypercredit.cli.terminal import printable

if TYPE_CHECKING:
    import pandas as pd

Format = Literal["table", "csv", "json"]

# People read these columns as percentages, whichever command prints them.
_SHARES = {
    *("direct", "amplified", "total", "size_benchmark", "excess"),
    *("shock", "distress", "vulnerability"),
    *("share", "credit_share", "persisted_credit", "chance"),
    *("largest", "top10", "share_of_capital", "sector_share", "ratio", "worse_share"),
    *("first", "share_of_book", "rate", "lead", "excess_lead"),
}
# And these as amounts in their currency, if the data states its unit.
_AMOUNTS = {
    *("amount", "credit", "debt", "lent", "exposure", "min_debt", "credit_affected"),
    *("graded", "non_performing", "doubted"),
    *("loss", "interbank_loss", "capital", "rwa", "required", "shortfall"),
}


def amount_text(amount: float) -> str:
    """An amount for people: "€25.4 tn", or its digits if the data states no unit."""
    from dashboard.language import current_wording, money

    wording = current_wording()
    if wording.currency is None and wording.scale == 1:
        return _number(amount)
    return money(amount).replace("\N{NO-BREAK SPACE}", " ").replace("−", "-")


def print_table(frame: "pd.DataFrame", format: Format, amounts: Collection[str] = ()) -> None:
    """``amounts`` are columns of money whose names mean something else in other tables."""
    if format == "csv":
        from core.data.export.spreadsheet import to_csv

        _write_utf8(to_csv(frame))
    elif format == "json":
        print_json(frame.astype(object).where(frame.notna(), None).to_dict("records"))
    else:
        print_text(_aligned(frame, amounts))


def print_rows(
    frame: "pd.DataFrame", format: Format, most: int = 50, amounts: Collection[str] = ()
) -> None:
    """As :func:`print_table`, but people get only the first rows of a long table."""
    if format != "table" or len(frame) <= most:
        print_table(frame, format, amounts)
        return
    print_table(frame.head(most), format, amounts)
    print_text(f"The first {most} of {len(frame):,} rows. --format csv gives them all.")


def print_json(value: object) -> None:
    _write_utf8(json.dumps(value, ensure_ascii=False, allow_nan=False) + "\n")


def print_text(text: str) -> None:
    """Print for people, in whatever the terminal can encode."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _write_utf8(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    sys.stdout.write(text)


def _aligned(frame: "pd.DataFrame", amounts: Collection[str]) -> str:
    columns = []
    for name, column in frame.items():
        # In a long table, each row says what its value is.
        said = frame.get("statistic", frame.get("setting")) if name == "value" else None
        rows, distinct = None, column
        # Names and counts repeat, and each is spelled once.
        if said is None and (column.dtype == "str" or column.dtype.kind in "iu"):
            rows, distinct = column.factorize(use_na_sentinel=False)[0], column.drop_duplicates()
        values = distinct.astype(object).where(distinct.notna(), None).tolist()
        kinds = (
            ["amount" if name in amounts else name] * len(values) if said is None else said.tolist()
        )
        cells = [str(name), *map(_cell, values, kinds)]
        pad = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        shown = [len(cell if cell.isascii() else unmarked(cell)) for cell in cells]
        width = max(shown)
        head, *body = (pad(c, len(c) + width - n) for c, n in zip(cells, shown, strict=True))
        columns.append([head, *(body if rows is None else map(body.__getitem__, rows.tolist()))])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: object, kind: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        if kind in _AMOUNTS:
            return amount_text(value)
        return f"{value:.2%}" if kind in _SHARES else _number(value)
    return printable(value).replace("\n", " ")


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
