"""What the user has said about an upload, which the URL holds like any other view."""

import math
from dataclasses import dataclass, field

from core.data.model.options import ROLES, ReadOptions
from core.data.model.units import Units
from core.data.readers.kinds import KINDS
from core.errors import InputError
from dashboard.view import View, to_float

NO_COLUMN = "(none)"
OPTIONAL_ROLES = ("grade", "sector")
PARTIES = ("lender", "borrower")

_SPELLING = ("decimal", "date_format", "encoding")
_TEXTS = (
    *(f"{role}_column" for role in (*ROLES, *OPTIONAL_ROLES)),
    *_SPELLING,
    "as_of",
    "sheet",
    "time_zone",
)
_LISTS = ("where", "grade_map", "sum_over")
_FLAGS = ("converted", "keep_totals")
_SECOND_PARTS = tuple(f"{party}_column_2" for party in PARTIES)
OF_ONE_FILE = (*_TEXTS, *_LISTS, *_SECOND_PARTS, *_FLAGS, "kind", "currency", "scale")
"""The parameters that the next file does not inherit. A BCRA file's choices come before it."""


@dataclass(frozen=True)
class Choices:
    """Without a ``kind``, the file's own headers decide which table it is."""

    kind: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    units: Units = field(default_factory=Units)

    @classmethod
    def of(cls, view: View) -> "Choices":
        kind = view.choice("kind", KINDS) if view.text("kind") else None
        try:
            return cls(kind, _options(view), chosen_units(view))
        except InputError as error:
            view.report(error.message)
            return cls(kind)

    def options_for(self, kind: str) -> ReadOptions:
        if kind == "loans":
            return self.options
        return ReadOptions(**{name: getattr(self.options, name) for name in side_options(kind)})


def side_options(kind: str) -> tuple[str, ...]:
    """The reading options that apply to a table beside the loans."""
    return (*_SPELLING, "as_of") if kind == "interbank" else _SPELLING


def chosen_units(view: View) -> Units:
    scale = to_float(text) if (text := view.text("scale")) else None
    return Units.checked(view.text("currency"), 0 if scale and math.isnan(scale) else scale)


def _options(view: View) -> ReadOptions:
    given: dict[str, object] = {name: view.text(name) for name in _TEXTS}
    given |= {name: "" for name, text in given.items() if text == NO_COLUMN}
    for party in PARTIES:
        first, second = view.text(f"{party}_column"), view.text(f"{party}_column_2")
        if first and second:
            given[f"{party}_column"] = (first, second)
    given |= {name: tuple(view.texts(name)) for name in _LISTS}
    given |= {name: view.flag(name) for name in (*_FLAGS, "with_guarantees", "drop_late")}
    return ReadOptions(**given)  # type: ignore[arg-type]
