"""A first look at a file, so that a person can correct how it is read."""

from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.data.files.formats import grids
from core.data.files.streams import members
from core.data.model.options import EVERY_SHEET, ROLES, ReadOptions
from core.data.readers.bcra import companion
from core.data.readers.bcra_lines import is_bcra
from core.data.readers.layout import candidates, register_fit
from core.errors import InputError

_COLUMNS_SHOWN = 200


@dataclass(frozen=True)
class Outline:
    """A table's headers and first rows, its workbook's sheets, and the header found for a role."""

    headers: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    found: dict[str, str] = field(default_factory=dict)


def may_hold_individuals(path: Path) -> bool:
    """Whether any part of a file is the BCRA's, or is too damaged to tell."""
    try:
        with closing(members(path, path.name)) as found:
            return any(is_bcra(member.head) or companion(member) for member in found)
    except InputError:
        return True


def outline(path: Path, options: ReadOptions) -> Outline:
    """The likeliest table in a file. It is empty if there is none: reading the file says why."""
    fit = register_fit(options)
    best = None
    with closing(members(path, path.name)) as found:
        for member in found:
            try:
                grid, *_ = grids(member, fit, replace(options, sheet=options.sheet or EVERY_SHEET))
            except InputError:
                continue
            if best is None or fit(grid.headers) > fit(best.headers):
                best = grid
            if fit(best.headers) >= 1:
                break
    if best is None:
        return Outline()
    headers = best.headers[:_COLUMNS_SHOWN]
    roles = {role: candidates(role, headers, options) for role in (*ROLES, "grade", "sector")}
    return Outline(
        headers,
        tuple(tuple(cell[:80] for cell in row[: len(headers)]) for row in best.sample),
        best.sheets,
        {role: headers[positions[0]] for role, positions in roles.items() if len(positions) == 1},
    )
