"""From what the user typed to identifiers, and from identifiers back to names."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from core.bidi import unmarked
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis


def identifier(text: str, known: Collection[str], names: Mapping[str, str]) -> str:
    """One of the ``known`` identifiers, given that or a name that no other of them has."""
    if text not in known:
        # A right-to-left name copied from one of our tables comes with its isolates.
        text = unmarked(text)
    called = [one for one in known if names.get(one) == text]
    return called[0] if text not in known and len(called) == 1 else text


def find_lender(analysis: "Analysis", month: str, text: str) -> str:
    return identifier(text, analysis.network(month).lenders, analysis.register.lenders.names)


def read_levels(
    words: list[str], known: Collection[str], names: Mapping[str, str]
) -> dict[str, float]:
    """Read ``ID[=LEVEL]``. An identifier may itself hold ``=``."""
    levels: dict[str, float] = {}
    for word in words:
        text, equals, number = word.rpartition("=")
        if identifier(word, known, names) in known or not equals:
            text, number = word, "1"
        try:
            level = float(number)
        except ValueError:
            raise InputError(
                'The level in "{word}" is no number. Give one from 0 to 1, such as 0.5.', word=word
            ) from None
        chosen = identifier(text, known, names)
        if chosen in levels and levels[chosen] != level:
            raise InputError('"{name}" is given two levels. Keep one.', name=text)
        levels[chosen] = level
    return levels


def named(analysis: "Analysis", month: str, table: "pd.DataFrame") -> "pd.DataFrame":
    """Put the month first and, where lenders have names, their names last."""
    table = table.assign(month=month)[["month", *table.columns]]
    if analysis.register.lenders.names and "lender" in table:
        return table.assign(name=table.lender.map(analysis.register.lender_name))
    return table
