"""Lenders' and borrowers' codes: those a spreadsheet has ruined, and those that look alike."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags
from core.data.parsing.grid import Cells, matches
from core.errors import InputError

# 12E4 can be a real code, so an exponent needs a sign or a decimal mark.
_SCIENTIFIC = r"^[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]{2,3}$"


def check_identifiers(cells: Cells, rows: Flags) -> None:
    """Refuse codes that have lost digits, since different firms would become one."""
    labels = cells.labels
    ruined = labels.matching(_SCIENTIFIC) & rows
    if not ruined.any():
        ruined = _padded_with_zeros(cells, rows)
    if ruined.any():
        row = int(ruined.argmax())
        raise InputError(
            '{place}: the identifier "{value}" has been rounded by a spreadsheet, so different '
            "ones may have become the same. Export the column again from its source, as text.",
            place=cells.place(row),
            value=labels.text(row),
        )
    if cells.typed is not None:
        if (failed := cells.typed & rows & labels.matching(r"^[#=]")).any():
            row = int(failed.argmax())
            raise InputError(
                '{place}: the identifier "{value}" is a formula that failed. Correct the cell.',
                place=cells.place(row),
                value=labels.text(row),
            )
        dated = cells.typed & rows & labels.matching(r"^[0-9]{4}-[0-9]{2}-[0-9]{2}")
        if dated.any():
            row = int(dated.argmax())
            raise InputError(
                '{place}: a spreadsheet has turned this identifier into the date "{value}". '
                "Export the column again from its source, as text.",
                place=cells.place(row),
                value=labels.text(row),
            )


def _padded_with_zeros(cells: Cells, rows: Flags) -> Flags:
    """Rounded codes written out in full: every long one ends in more zeros than chance allows.

    A spreadsheet keeps 15 digits of a number, and at most 6 of one saved as 3.07123E+10.
    """
    texts = cells.labels.texts
    for digits, shortest, evidence in ((6, 11, 10), (15, 16, 4)):
        long = matches(texts, f"^[1-9][0-9]{{{shortest - 1},}}$")
        found = texts.filter(long)
        if len(found) and matches(found, f"^[0-9]{{{digits}}}0+$").all():
            zeros = pc.sum(pc.utf8_length(found)).as_py() - digits * len(found)
            if zeros >= evidence:
                return np.asarray(long[cells.labels.codes] & rows)
    return np.zeros(len(rows), bool)


def loose(codes: pa.Array) -> pa.Array:
    """Codes without what tends to get lost: case, accents, leading zeros and punctuation."""
    if not pc.all(pc.ascii_is_decimal(codes)).as_py():
        codes = pc.utf8_lower(pc.utf8_normalize(codes, "NFKD"))
        codes = pc.replace_substring_regex(codes, r"^([0-9]+)\.0$", r"\1")
        codes = pc.replace_substring_regex(codes, r"[\x{300}-\x{36f}´`\pP\s]+", "")
    return pc.utf8_ltrim(codes, "0")


def lookalikes(codes: pa.Array) -> list[list[str]]:
    """The sets of distinct codes that may be one.

    >>> lookalikes(pa.array(["085", "85", "Sur", "SUR", "7"]))
    [['085', '85'], ['SUR', 'Sur']]
    """
    keys = pc.dictionary_encode(loose(codes)).indices.to_numpy()
    shared = np.bincount(keys)[keys] > 1
    sets: dict[int, list[str]] = {}
    for key, code in zip(keys[shared].tolist(), codes.filter(shared).to_pylist(), strict=True):
        sets.setdefault(key, []).append(code)
    return sorted(map(sorted, sets.values()))
