"""Join what was read from several files or sheets, unless they overlap or their units differ."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.model.account import Account
from core.data.parsing.grid import Labels
from core.data.readers.ledger import Reading, check_lenders, lender_runs, main_sectors
from core.data.readers.pairs import Pairs
from core.data.readers.sums import find_totals
from core.errors import InputError, Message, listing, message

_COLUMNS = ("lender", "borrower", "amount", "grade", "sector")
_SAMPLED_LOANS = 1000
Part = tuple[str, pa.Table]


def one_currency(accounts: Sequence[Account]) -> None:
    sources = {account.currency: account.source for account in accounts if account.currency}
    if len(sources) > 1:
        raise InputError(
            "The sources are in different currencies: {sources}. Convert them to one.",
            sources=listing(f"{currency} ({source})" for currency, source in sources.items()),
        )


def _one_scale(readings: Sequence[Reading]) -> None:
    """A header that states no scale is not taken to share another's."""
    scales = {reading.scale or 1: reading for reading in reversed(readings)}
    if len(scales) > 1:
        raise InputError(
            "The sources state different scales: {sources}. Convert the amounts to one, and give "
            "them the same header.",
            sources=listing(
                f'"{one.header or scale}" ({one.accounts[0].source})'
                for scale, one in sorted(scales.items())
            ),
        )


def combine(readings: Sequence[Reading], *, keep_totals: bool = False) -> Reading:
    """Join several sources. They may share a month and a lender, but no loan."""
    if len(readings) == 1:
        return readings[0]
    accounts = tuple(account for reading in readings for account in reading.accounts)
    one_currency(accounts)
    _one_scale(readings)
    parts: dict[str, list[Part]] = {}
    for reading in readings:
        for month, table in reading.months.items():
            parts.setdefault(month, []).append((reading.accounts[0].source, table))
    return Reading(
        {month: _joined(month, parts[month], keep_totals) for month in sorted(parts)},
        accounts,
        _merged([reading.lender_names for reading in readings]),
        _merged([reading.lender_types for reading in readings]),
        _merged([reading.borrower_names for reading in readings]),
        scale=next((reading.scale for reading in readings if reading.scale), None),
        quoting=tuple(one for reading in readings for one in reading.quoting),
    )


def claims_warnings(readings: Sequence[Reading]) -> list[Message]:
    """Name the sources that, unlike the rest, lend mostly to the lenders."""
    if len(readings) == 1:
        return []
    first = [
        (one.accounts[0].source, one.months[min(one.months)]) for one in readings if one.months
    ]
    lenders = {lender for _, table in first for lender in lender_runs(table)[0]}

    def between_lenders(table: pa.Table) -> bool:
        debtors = set(table["borrower"][:_SAMPLED_LOANS].to_pylist())
        return 2 * len(debtors & lenders) > len(debtors)

    claims = [source for source, table in first if between_lenders(table)]
    if len(claims) in (0, len(first)):
        return []
    warning = message(
        "Most borrowers in {files} are lenders, and its rows were counted as loans to firms. If "
        "they are interbank claims, pass them with --interbank.",
        files=listing(claims),
    )
    return [warning]


def _joined(month: str, parts: list[Part], keep_totals: bool) -> pa.Table:
    if len(parts) == 1:
        return parts[0][1]
    _check_copies(month, parts)
    table = pa.concat_tables([table for _, table in parts], promote_options="permissive")
    table = table.select([name for name in _COLUMNS if name in table.column_names])
    origin = np.repeat(np.arange(len(parts)), [table.num_rows for _, table in parts])
    lenders, borrowers = (_labels(table[party]) for party in ("lender", "borrower"))
    pairs = Pairs.of(np.ones(len(origin), bool), np.zeros_like(origin), lenders, borrowers)
    if pairs.repeats:
        at = int(pairs.first.argmin())
        one, other = (parts[origin[row]][0] for row in pairs.rows[at - 1 : at + 1])
        raise _counted_twice(one, other, month, lenders.text(pairs.rows[at]))
    amounts = table["amount"].to_numpy()
    for found in () if keep_totals else find_totals(pairs, lenders, borrowers, amounts):
        if found.sure:
            row = int(found.rows[0])
            raise InputError(
                '{file} holds totals of other files\' rows in {month}, such as "{lender}" to '
                '"{borrower}". Remove them, or pass --keep-totals if they are loans.',
                file=parts[origin[row]][0],
                month=month,
                lender=lenders.text(row)[:60],
                borrower=borrowers.text(row)[:60],
            )
    if "sector" in table.column_names:
        main = main_sectors(borrowers.codes, _labels(table["sector"].fill_null("")), amounts)
        table = table.drop_columns("sector").append_column("sector", main)
    table = table.take(pairs.rows).combine_chunks()
    check_lenders(month, month, len(lenders.texts))
    return table


def _labels(column: pa.ChunkedArray) -> Labels:
    encoded = pc.dictionary_encode(column.combine_chunks())
    return Labels.of(encoded.dictionary, encoded.indices.to_numpy())


def _check_copies(month: str, parts: list[Part]) -> None:
    """A copy whose borrowers' codes a spreadsheet has changed still has the same amounts."""
    seen: dict[tuple[str, int], str] = {}
    for source, table in parts:
        lenders, starts = lender_runs(table)
        for lender, own in zip(
            lenders, np.split(table["amount"].to_numpy(), starts[1:]), strict=True
        ):
            if len(own) > 2 and len(np.unique(own[:100])) > 2:
                book = lender, hash(np.sort(own).tobytes())
                if book in seen:
                    raise _counted_twice(seen[book], source, month, lender)
                seen[book] = source


def _counted_twice(one: str, other: str, month: str, lender: str) -> InputError:
    return InputError(
        '{one} and {other} both hold {month} for the lender "{lender}" with loans in common, which '
        "would be counted twice. Remove one of them, or if they are parts, put them in one file.",
        one=one,
        other=other,
        month=month,
        lender=lender,
    )


def _merged(names: list[Mapping[str, str]]) -> dict[str, str]:
    return {code: name for one in names for code, name in one.items()}
