"""Apply ``--where``, and say what it did."""

from collections.abc import Mapping

from core.arrays import Flags
from core.data.parsing.grid import Cells
from core.data.readers.layout import Condition, Layout
from core.data.readers.ledger import Ledger
from core.errors import InputError, listing, message


def apply_conditions(
    ledger: Ledger, layout: Layout, headers: tuple[str, ...], columns: Mapping[int, Cells]
) -> None:
    for condition in layout.conditions:
        personal = condition.position in (*layout.borrowers, layout.borrower_name)
        header, cells = headers[condition.position], columns[condition.position]
        ledger.drop("filtered", _excluded(ledger, condition, header, cells, personal=personal))
    if dropped := int((~ledger.live).sum()):
        ledger.warn(
            message(
                "{file}: --where left out {count:,} of {rows:,} rows.",
                file=ledger.source,
                count=dropped,
                rows=len(ledger.live),
            )
        )


def _excluded(
    ledger: Ledger, condition: Condition, header: str, cells: Cells, *, personal: bool
) -> Flags:
    labels = cells.labels
    if condition.wanted and not labels.among(*condition.wanted).any():
        raise InputError(
            '{file} has no row with "{value}" under "{column}". '
            "Pass --where with one of: {choices}.",
            file=ledger.source,
            value=condition.wanted[0],
            column=header,
            choices=listing((text[:40] for text in labels.texts[:13].to_pylist()), most=12),
        )
    values = (*condition.wanted, *condition.unwanted)
    # "COLUMN!=" is a precaution, which a whole column passes.
    if absent := [f'"{value}"' for value in values if value and not labels.among(value).any()]:
        quoted = listing(absent)
        ledger.warn(
            message(
                '{file}: --where names a value that no row has under "{column}": {values}. '
                "Check its spelling.",
                file=ledger.source,
                column=header,
                values=quoted,
            ),
            personal="values" if personal else None,
        )
    unwanted = labels.among(*condition.unwanted)
    return unwanted | ~labels.among(*condition.wanted) if condition.wanted else unwanted
