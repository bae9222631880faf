"""What the tables beside a register share: how they are opened, and how their codes are matched."""

import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags
from core.data.files.formats import frame_grid, read_side_table
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Cells, Fit, Grid, Labels, mask, matches
from core.data.parsing.headers import columns_for, key, without_unit
from core.data.parsing.identifiers import loose
from core.data.parsing.missing import without_marks
from core.errors import InputError, Message, message

if TYPE_CHECKING:
    from core.data.files.formats import Frame

T = TypeVar("T")
Table: TypeAlias = "str | os.PathLike[str] | Frame"


def read_table(
    table: Table, fit: Fit, options: ReadOptions | None, parse: Callable[[Grid, ReadOptions], T]
) -> T:
    """Read a file or a frame."""
    options = options or ReadOptions()
    if isinstance(table, str | os.PathLike):
        return read_side_table(Path(table).expanduser(), fit, options, parse)
    hints = ReadOptions(decimal=options.decimal, date_format=options.date_format)
    return parse(frame_grid(table, "DataFrame"), hints)


def find_columns(
    party: str, fields: Mapping[str, Collection[str]], headers: Sequence[str]
) -> dict[str, list[int]]:
    """The positions of the headers that could be the party's code, or each of the fields."""
    names = [key(without_unit(header)) for header in headers]
    found = {
        field: [position for position, name in enumerate(names) if name in known]
        for field, known in fields.items()
    }
    found[party] = [at for at in columns_for(party, headers) if at not in found["name"]]
    return {field: positions for field, positions in found.items() if positions}


def nothing_said(grid: Grid, rows: Flags) -> Message:
    """The warning for a table of codes alone. One without even those is refused."""
    if not rows.any():
        raise InputError(
            "{file} has a header but no rows. Check that it was saved whole.", file=grid.name
        )
    return message("{file} lists codes, but every other cell is empty or missing.", file=grid.name)


def read_groups(groups: Cells, codes: Cells, warnings: list[Message]) -> Labels:
    """A column of groups. Numeric ones say "none" with 0 or -99, unless a party has that code."""
    labels = without_marks(groups.labels)
    listed = mask(pc.is_in(labels.texts, codes.labels.texts))
    none = matches(labels.texts, r"^(0+|-[0-9]+)(\.0+)?$") & ~listed
    if not none.any():
        return labels
    row = int(none[labels.codes].argmax())
    warnings.append(
        message(
            '{place}: the group "{value}" was taken to mean no group. If it is one, give it '
            "another code.",
            place=groups.place(row),
            value=groups.quote(row),
        )
    )
    return Labels.of(pc.if_else(none, "", labels.texts), labels.codes)


def largest_group(parties: int) -> int:
    """With more members, the code of a group that is no party itself may be a word for none."""
    return max(2, parties // 2)


def topmost(parents: Mapping[str, str], circle: Callable[[str], InputError]) -> dict[str, str]:
    """Each member's topmost group, where a group may itself belong to another."""
    parents = {code: parent for code, parent in parents.items() if parent != code}
    groups: dict[str, str] = {}
    for code in parents:
        chain = {code: None}
        while (top := groups.get(code) or parents[code]) in parents:
            if top in chain:
                raise circle(" → ".join([*chain, top]))
            chain[code := top] = None
        groups |= dict.fromkeys(chain, top)
    return groups


def respellings(
    written: Iterable[str], listed: Collection[str], present: Collection[str]
) -> dict[str, str]:
    """The register's spelling of each code that differs from it, as by zeros that were dropped.

    A table that has ``listed`` both spellings means two parties.
    """
    strange, known = sorted({code for code in written if code not in present}), sorted(present)
    if not strange:
        return {}
    own, theirs = (loose(pa.array(codes, pa.string())).to_pylist() for codes in (strange, known))
    counts, spelling = Counter(theirs), dict(zip(theirs, known, strict=True))
    rivals = Counter(bare for code, bare in zip(strange, own, strict=True) if code in listed)
    return {
        code: spelling[bare]
        for code, bare in zip(strange, own, strict=True)
        if counts[bare] == 1
        and not (code in listed and (spelling[bare] in listed or rivals[bare] > 1))
    }
