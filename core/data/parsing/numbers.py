"""Amounts in local spellings. The decimal mark is decided once for a whole column."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Floats
from core.data.parsing.currencies import CURRENCY
from core.data.parsing.grid import Cells, mask, matches
from core.errors import InputError

_PARTS = (
    rf"(?i)^(?P<lead>[-+( ]*)(?P<before>{CURRENCY})?(?P<inner>[-+( ]*)"
    r"(?P<digits>[0-9.,][0-9.,' ]*[0-9]|[0-9])(?P<exponent>e[-+]?[0-9]{1,4})?"
    rf"(?P<close>[) ]*)(?P<after>{CURRENCY})?(?P<trail>[-) ]*)$"
)
# Accounting formats show zero as a dash.
_DASH = rf"(?i)^({CURRENCY})? *-{{1,2}} *({CURRENCY})?$"
_LIKE_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$"
_SIGNS = {"": 1.0, "+": 1.0, "-": -1.0, "()": -1.0, "(-)": -1.0}
# Amounts are nearly all distinct, and taking them apart makes a dozen copies.
_ROWS_AT_ONCE = 1 << 20
_TYPOGRAPHY = str.maketrans("−–—‐‑’", "-----'")


class UndecidedError(InputError):
    """No cell of a column shows which mark is the decimal one."""


@dataclass(frozen=True)
class Amounts:
    """A column's numbers, NaN where a cell has none, and the currency signs beside them."""

    values: Floats
    empty: Flags
    decimal: str | None = None
    signs: pa.Array | None = None


def read_amounts(cells: Cells, needed: Flags, decimal: str | None) -> Amounts:
    """Read a column. A ``needed`` cell must be empty or a finite number; others need not."""
    kind = cells.values.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        values = cells.values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        amounts = Amounts(values, mask(cells.values.is_null()))
    elif pa.types.is_decimal(kind):
        amounts = Amounts(_floats(cells.values.cast(pa.string())), mask(cells.values.is_null()))
    else:
        amounts = _read_plain(cells, decimal) or _read_spelled(cells, needed, decimal)

    faults = needed & ~amounts.empty & ~np.isfinite(amounts.values)
    if faults.any():
        row = int(faults.argmax())
        raise InputError(
            '{place}: the amount "{value}" is not a finite number. Correct it or remove the row.',
            place=cells.place(row),
            value=cells.quote(row),
        )
    if cells.merged is not None and (shared := needed & cells.merged & ~amounts.empty).any():
        raise InputError(
            "{place}: one amount is merged over several rows. Give each row its own.",
            place=cells.place(int(shared.argmax())),
        )
    return amounts


def _floats(texts: pa.Array) -> Floats:
    return np.asarray(texts.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _read_plain(cells: Cells, decimal: str | None) -> Amounts | None:
    """The quick way, for a column that holds only what a program would write."""
    if not cells.is_text or decimal == "," or cells.values.null_count:
        return None
    try:
        values = _floats(cells.values)
    except pa.ArrowInvalid:
        return None
    pointed = _with_point(cells.values[:1000])
    if not len(pointed):
        pointed = _with_point(cells.values)[:1000]
    if len(pointed) and decimal is None:
        # A number cell's point says nothing of how the text cells were typed.
        settled = not matches(pointed, _LIKE_THOUSANDS).all()
        if not (settled if cells.typed is None else cells.typed.all()):
            return None
    return Amounts(values, np.zeros(len(values), bool), "." if len(pointed) else None)


def _with_point(texts: pa.Array) -> pa.Array:
    return texts.filter(pc.match_substring(texts, "."))


def _read_spelled(cells: Cells, needed: Flags, decimal: str | None) -> Amounts:
    size = len(cells.values)
    by_point, by_comma, empty = np.empty(size), np.empty(size), np.empty(size, bool)
    found = []
    for start in range(0, size, _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        labels = replace(cells, values=cells.values[rows]).labels
        *readings, signs = _both_ways(_ascii(labels.texts))
        by_point[rows], by_comma[rows] = (one[labels.codes] for one in readings)
        empty[rows] = labels.among("")
        found.append(signs.take(labels.codes))
    spelled = np.ones(size, bool) if cells.typed is None else ~cells.typed
    decimal = _decide(cells, by_point, by_comma, spelled, needed, decimal)
    if decimal == ",":
        np.copyto(by_point, by_comma, where=spelled)
    has_signs = any(pc.any(pc.not_equal(signs, "")).as_py() for signs in found)
    return Amounts(by_point, empty, decimal, pa.concat_arrays(found) if has_signs else None)


def _both_ways(texts: pa.Array) -> tuple[Floats, Floats, pa.Array]:
    """Each text's worth with a decimal point and with a decimal comma, and its currency sign."""
    # Taking a cell apart is slow, and most hold only digits and marks.
    dressed = ~matches(texts, r"^[0-9][0-9.,]*$")
    parts = pc.extract_regex(texts.filter(dressed), _PARTS)

    def part(*names: str) -> pa.Array:
        found = [pc.struct_field(parts, name).cast(pa.string()) for name in names]
        joined = pc.binary_join_element_wise(*found, "").fill_null("")
        bare = texts.cast(pa.string()) if names == ("digits",) else pa.repeat("", len(texts))
        return pc.replace_with_mask(bare, dressed, joined)

    marks = pc.replace_substring(part("lead", "inner", "close", "trail"), " ", "")
    known = pc.index_in(marks, pa.array(list(_SIGNS))).fill_null(len(_SIGNS)).to_numpy()
    sign = np.array([*_SIGNS.values(), np.nan])[known]
    dash = matches(texts, _DASH)
    digits, exponent = part("digits"), part("exponent")
    by_point, by_comma = (
        np.where(dash, 0.0, sign * _value(digits, exponent, *marks)) for marks in (".,", ",.")
    )
    return by_point, by_comma, part("before", "after")


def _ascii(texts: pa.Array) -> pa.Array:
    """Plain forms of full-width digits, thin spaces and typographic signs."""
    unusual = matches(texts, r"[^\x00-\x7f]")
    if not unusual.any():
        return texts
    # Superscripts mark footnotes, and must not turn into digits.
    plain = [
        text if re.search("[¹²³⁰-⁹¼-¾]", text) else unicodedata.normalize("NFKC", text)
        for text in texts.filter(unusual).to_pylist()
    ]
    plain = [text.translate(_TYPOGRAPHY) for text in plain]
    return pc.replace_with_mask(texts, unusual, pa.array(plain, texts.type))


def _value(digits: pa.Array, exponent: pa.Array, point: str, group: str) -> Floats:
    """What the digits are worth under one choice of marks, or NaN where they break its rules."""
    grouped = "|".join(f"[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})+" for mark in (group, " ", "'"))
    lakhs = "|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    fraction = f"[{point}][0-9]+"
    ungrouped = matches(digits, f"^([0-9]+({fraction})?|{fraction})$")
    valid = matches(digits, f"^({grouped}{lakhs})({fraction})?$") & mask(pc.equal(exponent, ""))
    for mark in (group, " ", "'"):
        digits = pc.replace_substring(digits, mark, "")
    plain = pc.binary_join_element_wise(pc.replace_substring(digits, point, "."), exponent, "")
    return _floats(pc.if_else(valid | ungrouped, plain, None))


def _decide(
    cells: Cells,
    by_point: Floats,
    by_comma: Floats,
    spelled: Flags,
    needed: Flags,
    given: str | None,
) -> str | None:
    point_only = spelled & ~np.isnan(by_point) & np.isnan(by_comma)
    comma_only = spelled & np.isnan(by_point) & ~np.isnan(by_comma)
    if given is not None:
        against = needed & (comma_only if given == "." else point_only)
        if against.any():
            row = int(against.argmax())
            raise InputError(
                '{place}: "{value}" is no number with "{mark}" as its decimal mark. '
                "Correct it, or change --decimal.",
                place=cells.place(row),
                value=cells.quote(row),
                mark=given,
            )
        return given

    point, comma = point_only & needed, comma_only & needed
    if point.any() and comma.any():
        first, second = sorted([int(point.argmax()), int(comma.argmax())])
        raise InputError(
            '{place}: "{value}" and "{other}" ({other_place}) use different decimal marks. '
            "Write the column one way: --decimal holds for all of it.",
            place=cells.place(second),
            value=cells.quote(second),
            other=cells.quote(first),
            other_place=cells.place(first),
        )
    if point.any() or comma.any():
        return "." if point.any() else ","
    if point_only.any() != comma_only.any():  # A total or a filtered row settles it.
        return "." if point_only.any() else ","
    either = needed & spelled & ~np.isnan(by_point) & (by_point != by_comma)
    if either.any():
        row = int(either.argmax())
        raise UndecidedError(
            '{place}: "{value}" could have three decimals or be a thousand times more. '
            "Pass --decimal , if the comma is your decimal mark, or --decimal . if the point is.",
            place=cells.place(row),
            value=cells.quote(row),
        )
    return None
