"""The account of a source, as shown before an import and after it."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd
from dash import html

from core.bidi import isolate
from core.data.model.account import REASONS, Account, Rows
from dashboard.components.cards import notice
from dashboard.components.tables import Column, plain_table
from dashboard.language import (
    Wording,
    _,
    current_language,
    money,
    month_name,
    ngettext,
    number,
    translate,
    use_wording,
)
from dashboard.page import Node
from dashboard.units import in_unit


def span(months: Sequence[str]) -> str:
    if len(months) == 1:
        return month_name(months[0])
    return ngettext(
        "{count} month, {first} to {last}",
        "{count} months, {first} to {last}",
        len(months),
        first=month_name(min(months)),
        last=month_name(max(months)),
    )


def calendar_span(months: Sequence[str]) -> str:
    """For dates that need not be periods of the loans."""
    with use_wording(Wording(current_language())):
        return span(months)


def account_frame(account: Account) -> pd.DataFrame:
    """Read, less what was left out, is what was kept."""
    parts: list[tuple[str, Rows]] = [(_("Read"), account.read)]
    for reason, rows in account.left_out.items():
        parts.append((_("Left out: {reason}", reason=REASONS[reason]), rows))
    parts.append((_("Kept"), account.kept))
    if account.repeated.count:
        parts.append((_("Of those, added to an earlier row for the same loan"), account.repeated))
    return pd.DataFrame(
        [
            (account.source, label, rows.count, rows.amount, ", ".join(map(str, rows.lines)))
            for label, rows in parts
        ],
        columns=["source", "rows", "count", "amount", "first_lines"],
    )


def _details(account: Account) -> list[Node]:
    columns = [
        Column("rows", _("Rows")),
        Column("count", _("Number"), number),
        Column("amount", in_unit(_("Amount")), lambda amount: number(amount, 2)),
        Column("first_lines", _("First lines")),
    ]
    return [
        html.P(" ".join(map(translate, account.notes)), className="note"),
        plain_table(
            _("What became of the rows of {file}", file=account.source),
            account_frame(account),
            columns,
        ),
        *(notice(translate(warning), tone="info") for warning in account.warnings),
        html.P(account.checksum, className="note") if account.checksum else None,
    ]


def account_list(accounts: Sequence[Account], *, dated: bool = False) -> list[Node]:
    """One fold for each source, of which the first is open."""
    folds: list[Node] = []
    for account in accounts:
        facts = [span([one.month for one in account.months])]
        facts.append(
            _("{kept:,} of {read:,} rows kept", kept=account.kept.count, read=account.read.count)
        )
        if dated and account.imported:
            facts.append(_("imported {time} UTC", time=account.imported[:16].replace("T", " ")))
        summary = html.Summary([html.Strong(isolate(account.source)), html.Span(" · ".join(facts))])
        folds.append(
            html.Details([summary, *_details(account)], open=not folds, className="account")
        )
    return folds


def months_read(accounts: Sequence[Account]) -> Node:
    frame = pd.DataFrame(asdict(one) for account in accounts for one in account.months)
    return plain_table(_("Months read"), frame.sort_values("month"), month_columns())


def month_columns() -> list[Column]:
    return [
        Column("month", _("Month")),
        Column("lenders", _("Lenders"), number),
        Column("borrowers", _("Borrowers"), number),
        Column("links", _("Loans"), number),
        Column("credit", _("Credit"), money, bar=True),
    ]
