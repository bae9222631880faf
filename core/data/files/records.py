"""JSON: a list of records, or one record a line."""

import json
import re
from collections.abc import Generator, Iterator, Sequence
from itertools import chain, islice

import numpy as np
import pyarrow as pa

from core.data.files.columnar import nested_column, sample_of
from core.data.files.delimited import check_columns, check_rows
from core.data.files.encoding import to_utf8
from core.data.parsing.grid import Body, Cells, Grid, NoTableError, on_rows, tidy
from core.errors import InputError, message

_RECORDS_AT_ONCE = 5_000
_BLANK = re.compile(r"[\s\x00\x1a]*")
_BETWEEN = re.compile(r"\s*([,\]])\s*")
_value = json.JSONDecoder().raw_decode


def json_grid(data: bytes, name: str, encoding: str | None) -> Grid:
    data, _, warnings = to_utf8(data, name, encoding)
    text = data.decode()
    try:
        columns, nested, size = _columns(_records(text), name)
    except json.JSONDecodeError as error:
        raise InputError(
            "{file}, line {line}: the JSON breaks off or is malformed at character {position:,}. "
            "Export it again, whole.",
            file=name,
            line=error.lineno,
            position=error.colno,
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        # Lists within lists without end, a number of thousands of digits, or half a character.
        raise _no_records(name) from None
    headers = tuple(map(tidy, columns))
    held = list(columns.values())

    def read(positions: Sequence[int]) -> Body:
        if asked := [at for at in positions if at in nested]:
            raise nested_column(name, headers[asked[0]])
        return Body({at: held[at] for at in positions}, np.arange(size) + 1)

    notes = (message("JSON records."),)
    return Grid(name, headers, read, notes, tuple(warnings), sample=sample_of(held), nested=nested)


def _records(text: str) -> Iterator[object]:
    """One at a time, as all at once they would take ten times the memory of their text."""
    at, first = _past_blanks(text, 0), True
    while at < len(text):
        if text[at] == "[":
            at = yield from _listed(text, _past_blanks(text, at + 1))
        else:
            record, at = _value(text, at)
            alone = first and _past_blanks(text, at) == len(text)
            yield from _unwrapped(record) if alone else [record]
        at, first = _past_blanks(text, at), False


def _listed(text: str, at: int) -> Generator[object, None, int]:
    if text.startswith("]", at):
        return at + 1
    while True:
        record, at = _value(text, at)
        yield record
        if not (mark := _BETWEEN.match(text, at)):
            raise json.JSONDecodeError("", text, at)
        at = mark.end()
        if mark[1] == "]":
            return at


def _past_blanks(text: str, at: int) -> int:
    found = _BLANK.match(text, at)
    return found.end() if found else at


def _unwrapped(document: object) -> Sequence[object]:
    """The records of ``{"data": [...]}``, as services and pandas write them."""
    values = list(document.values()) if isinstance(document, dict) else []
    lists = [one for one in values if one and isinstance(one, list) and isinstance(one[0], dict)]
    if len(lists) == 1:
        return lists[0]
    return [] if any(isinstance(one, list | dict) for one in values) else [document]


def _columns(records: Iterator[object], name: str) -> tuple[dict[str, Cells], tuple[int, ...], int]:
    """Each key's column, the positions of those that hold lists or records, and their length."""
    place, size = on_rows(name), 0
    parts: dict[str, list[Cells]] = {}
    nested: set[str] = set()
    while found := list(islice(records, _RECORDS_AT_ONCE)):
        batch = [record for record in found if isinstance(record, dict)]
        if len(batch) < len(found):
            raise _no_records(name)
        keys = dict.fromkeys(chain(parts, chain.from_iterable(batch)))
        check_rows(name, size + len(batch))
        check_columns(name, len(keys))
        for key in keys:
            values = [record.get(key) for record in batch]
            if key in nested or {list, dict} & set(map(type, values)):
                nested.add(key)
                values = [None] * len(batch)
            if key not in parts:
                # A record may leave out a key that has no value.
                parts[key] = [Cells.of([None] * size, place)]
            parts[key].append(Cells.of(values, place))
        size += len(batch)
    if not parts:
        raise _no_records(name)
    columns = {
        key: Cells(
            pa.concat_arrays([cells.values for cells in held]),
            place,
            np.concatenate([cells.typed for cells in held if cells.typed is not None]),
        )
        for key, held in parts.items()
    }
    return columns, tuple(at for at, key in enumerate(parts) if key in nested), size


def _no_records(name: str) -> NoTableError:
    return NoTableError(
        "{file} is JSON, but not a list of records nor one record a line. Save it as one of "
        'those: in pandas, with to_json(orient="records", date_format="iso").',
        file=name,
    )
