"""Read a manifest of format 1 as one of format 2. Its Parquet files are the same in both."""

import zlib
from itertools import groupby
from typing import Any

from core.data.model.figures import UNDATED

# Format 1 stored each English sentence. These are their CRC-32s, which never change, and the
# identifiers under which the sentences go on, however they are worded today.
_SENTENCES = {
    0xFDB8D521: "bcra.firms-in-pesos",
    0x6ED044A7: "bcra.late-dropped",
    0x9DE86DC5: "bcra.late-kept",
    0xFF6775F7: "bcra.with-guarantees",
    0xB765FAD3: "codes.alike-borrowers",
    0x5852BB2A: "codes.alike-lenders",
    0x2BF70BCC: "codes.count",
    0x9E299594: "codes.spreadsheet-error",
    0x3DF41501: "dates.different-days",
    0x65927213: "dates.from-name",
    0xF373C7E5: "dates.future",
    0xA6600DBC: "dates.serial",
    0xFE7AA39B: "file.guessed-encoding",
    0x8438544F: "file.hidden-errors",
    0x0C9A699C: "file.passed-over",
    0x1804AFC2: "file.sheets-not-read",
    0x0048054F: "file.short-rows",
    0x84768A6E: "format.parquet",
    0xF4FA1770: "format.sheet",
    0x7BE26E73: "format.sql",
    0x8CEEFA7B: "format.text",
    0x1CE0BCFB: "lenders.none-known",
    0xCB01938A: "lenders.respelt",
    0xF2056DC2: "months.credit-jump",
    0x5E5D2F58: "months.lender-jump",
    0xBBFB69F8: "months.replaced",
    0x69BDD123: "months.vanished-lenders",
    0xCB3A5602: "place.line",
    0x310F111B: "place.row",
    0xB611BEE1: "rows.counted",
    0x07E873AF: "rows.counted-with-lines",
    0x3398AE67: "rows.header",
    0x18D1CA72: "rows.incomplete",
    0xCD433F99: "rows.negative",
    0x98550D1D: "rows.repeated",
    0xD035F33B: "rows.total",
    0xD0AB9BC9: "rows.zero",
    0x2D30AAE1: "table.amounts",
    0xE7D83D90: "table.decimal-mark",
    0xCDDFD383: "table.months",
    0x9772D5B8: "table.not-periods",
    0x7D8B30D0: "table.parties",
    0x8C2E4FDC: "table.point-assumed",
    0xCBF93446: "table.total-differs",
    0x9E7B26F5: "table.where-unmatched",
    0x3F599EA4: "table.wide",
}


def upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    if not stored["months"]:
        raise KeyError("months")
    accounts = [
        account | {kind: list(map(_message, account[kind])) for kind in ("notes", "warnings")}
        for account in stored["accounts"]
    ]
    return stored | {
        "currency": next(filter(None, (account["currency"] for account in accounts)), None),
        "scale": None,
        "lender_table": {code: _lender(**row) for code, row in stored["lender_table"].items()},
        "borrower_table": None,
        "interbank": None,
        "table_warnings": {},
        "warnings": list(map(_message, stored["warnings"])),
        "accounts": accounts,
        "history": {"changes": _imports(accounts), "states": {}, "keep": 10},
    }


def _lender(capital: float | None, **texts: str | None) -> dict[str, Any]:
    return {**texts, "figures": {"capital": {UNDATED: capital} if capital else {}}}


def _message(stored: dict[str, Any]) -> dict[str, Any]:
    values = {
        name: _message(one) if isinstance(one, dict) else one
        for name, one in stored["values"].items()
    }
    known = _SENTENCES.get(zlib.crc32(stored["template"].encode()))
    return {"id": known, "values": values} if known else stored | {"values": values}


def _imports(accounts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """As much history as the accounts tell: when each file came, but not from whom."""
    together = [list(some) for _, some in groupby(accounts, lambda one: one["imported"])]
    return [
        {
            "number": number,
            "time": some[0]["imported"],
            "user": None,
            "action": "import",
            "files": [one["source"] for one in some],
            "added": sorted({month["month"] for one in some for month in one["months"]}),
        }
        for number, some in enumerate(together, start=1)
    ]
