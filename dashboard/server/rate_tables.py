"""Uploaded tables of loss rates, kept in the state folder so that a link can name one.

A table is stored under the register's own identifiers, and masked for whoever opens the link.
"""

import json
import re
import secrets
from dataclasses import replace
from pathlib import Path

from core.errors import InputError
from core.supervision.matching import Kind, renamed_rates
from core.supervision.scenario import Rate, RateTable
from dashboard.language import _
from dashboard.server.context import (
    borrower_pseudonyms,
    current_visitor,
    lender_identifier,
    lender_pseudonym,
)
from dashboard.server.services import services
from dashboard.server.state import DAY, private_folder, sweep, write_private

_KEPT_UNUSED = 90 * DAY


def folder() -> Path:
    return private_folder(services().config.state_dir, "rates")


def hides_borrowers(*, mask_lenders: bool) -> bool:
    return mask_lenders or not current_visitor().sees_borrowers


def store(table: RateTable, *, mask_lenders: bool) -> str:
    """Keep a table whose names have been matched in this view, and give its token."""
    if mask_lenders:
        lenders = {one: lender_identifier(one) or one for one in _named(table, "lender")}
        table = renamed_rates(table, {"lender": lenders})
    sweep(folder(), _KEPT_UNUSED)
    token = secrets.token_hex(16)
    write_private(folder() / token, json.dumps([table.name, table.rows]).encode(), durable=True)
    return token


def load(token: str, *, mask_lenders: bool) -> RateTable:
    """The table as this view may see it."""
    path = folder() / (token if re.fullmatch("[0-9a-f]{32}", token) else "none")
    try:
        name, rows = json.loads(path.read_bytes())
        path.touch()
    except (OSError, ValueError):
        raise InputError(
            "This table of rates is no longer on the server. Remove it from the scenario, or "
            "upload it again."
        ) from None
    table = RateTable(name, tuple(Rate(*row) for row in rows), token)
    if not hides_borrowers(mask_lenders=mask_lenders):
        return table
    firms = _named(table, "borrower")
    hidden: dict[Kind, dict[str, str]] = {
        "borrower": dict(zip(firms, borrower_pseudonyms(firms), strict=True))
    }
    if mask_lenders:
        hidden["lender"] = {one: lender_pseudonym(one) or "?" for one in _named(table, "lender")}
    # A file's name may be that of a firm or a lender.
    return replace(renamed_rates(table, hidden), name=_("Uploaded table"))


def _named(table: RateTable, kind: Kind) -> list[str]:
    return sorted({getattr(row, kind) for row in table.rows} - {None})
