"""Uploaded tables of loss rates, kept in the state folder so that a link can name one.

A table is stored under the register's own identifiers, and masked for whoever opens the link.
"""

import json
import re
import secrets
from dataclasses import replace
from pathlib import Path
from typing import cast

from core.errors import InputError
from core.supervision.matching import renamed_rates
from core.supervision.scenario import LossScenario, Rate, RateTable
from dashboard.server import saved_scenarios
from dashboard.server.context import current_visitor, lender_identifier
from dashboard.server.scenario_masks import disguised, mask_of
from dashboard.server.services import services
from dashboard.server.state import DAY, private_folder, sweep, write_private

SAVED = "saved-"
"""Before a saved scenario's id, the token of the table that it holds, which is never swept."""

_KEPT_UNUSED = 90 * DAY


def folder() -> Path:
    return private_folder(services().config.state_dir, "rates")


def hides_borrowers(*, mask_lenders: bool) -> bool:
    return mask_lenders or not current_visitor().sees_borrowers


def store(table: RateTable, *, mask_lenders: bool) -> str:
    """Keep a table whose names have been matched in this view, and give its token."""
    if mask_lenders:
        named = {row.lender for row in table.rows}
        lenders = {one: lender_identifier(one) or one for one in named if one}
        table = renamed_rates(table, {"lender": lenders})
    sweep(folder(), _KEPT_UNUSED)
    token = secrets.token_hex(16)
    write_private(folder() / token, json.dumps([table.name, table.rows]).encode(), durable=True)
    return token


def load(token: str, *, mask_lenders: bool) -> RateTable:
    """The table as this view may see it."""
    whole = LossScenario(rates=replace(unmasked(token), token=token))
    hidden = disguised(whole, mask_of(mask_lenders=mask_lenders))
    return cast(RateTable, cast(LossScenario, hidden).rates)


def unmasked(token: str) -> RateTable:
    """The table under the register's own identifiers, to be stored and never to be shown."""
    if token.startswith(SAVED):
        scenario = saved_scenarios.find(token.removeprefix(SAVED)).named.scenario
        if isinstance(scenario, LossScenario) and scenario.rates:
            return scenario.rates
    path = folder() / (token if re.fullmatch("[0-9a-f]{32}", token) else "none")
    try:
        name, rows = json.loads(path.read_bytes())
        path.touch()
    except (OSError, ValueError):
        raise InputError(
            "This table of rates is no longer on the server. Remove it from the scenario, or "
            "upload it again."
        ) from None
    return RateTable(name, tuple(Rate(*row) for row in rows))
