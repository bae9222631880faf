"""The units of a lender table's figures."""

from collections.abc import Collection, Sequence
from itertools import combinations

from core.arrays import Flags
from core.data.model.units import Units
from core.data.parsing.currencies import currency_code, holds_currencies, is_currency
from core.data.parsing.grid import Grid, tidy
from core.data.parsing.headers import header_currency, header_scale
from core.data.parsing.missing import without_marks
from core.errors import InputError, Message, listing, message


def stated_units(grid: Grid, headers: Sequence[str]) -> Units:
    """The units that the first of these headers states. No two may contradict each other."""
    units = {one: Units(header_currency(one), header_scale(one)) for one in headers}
    for one, other in combinations(units, 2):
        if units[one].contradict(units[other]):
            raise InputError(
                '{file}: "{one}" and "{other}" state different units. Convert the figures to one.',
                file=grid.name,
                one=one,
                other=other,
            )
    return next(iter(units.values()), Units())


def mixed_currencies(grid: Grid, used: Collection[int], rows: Flags) -> list[Message]:
    """A warning, and no refusal, as the column may only say where each lender is at home."""
    likely = {at for row in grid.sample for at, text in enumerate(row) if is_currency(tidy(text))}
    for at in sorted(likely.intersection(range(len(grid.headers))).difference(used)):
        labels = without_marks(grid.read(sorted([*used, at])).columns[at].labels)
        texts = [*filter(None, labels.texts.take(labels.used(rows)).to_pylist())]
        if holds_currencies(texts) and len(set(map(currency_code, texts))) > 1:
            warning = message(
                '{file}: "{column}" holds several currencies ({currencies}). Nothing is converted, '
                "so check that every figure is in the currency of the loans.",
                file=grid.name,
                column=grid.headers[at],
                currencies=listing(text[:20] for text in texts),
            )
            return [warning]
    return []
