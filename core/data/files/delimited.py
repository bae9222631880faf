"""CSV and its kin: find the separator and the header, and keep every row's line number."""

import csv
import io
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from core.data.files.encoding import to_utf8
from core.data.model import limits
from core.data.parsing.column_codes import ROWS_COMPARED, column_codes
from core.data.parsing.grid import SAMPLE_ROWS, Body, Cells, Fit, Grid, NoTableError, on_lines
from core.data.parsing.header_rows import check_not_lower, find_header
from core.errors import InputError, Message, message

_SEPARATORS = {",": ",", ";": ";", "\t": "tab", "|": "|"}
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_HEADER_LINES = 12
_ROWS_AT_ONCE = 500  # Few enough to be gone before the garbage collector walks them.

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


def text_grid(data: bytes, name: str, fit: Fit, encoding: str | None) -> Grid:
    data, encoding, warnings = to_utf8(data, name, encoding)
    end = _end_of_text(data)
    lines = (found[0].decode() for found in _LINE.finditer(data, 0, end))
    top = list(islice(lines, limits.TITLE_LINES + ROWS_COMPARED))
    if not "".join(top).strip():
        raise NoTableError("{file} is empty. Check that it was saved whole.", file=name)

    found, depth = [], min(len(top), limits.TITLE_LINES)
    for separator in _SEPARATORS:
        records = [_record(top, start, separator)[0] for start in range(depth)]
        header = find_header(records, fit, name)
        depth = header.last + 1 if header.score >= 1 else depth
        found.append((header, separator))
    header, separator = max(found, key=lambda one: (one[0].score, -one[0].first))
    if header.score < 1:
        check_not_lower(_likeliest_fields(chain(top, lines)), fit, name)
    check_columns(name, len(header.names))

    # A cell with a line break makes a row of several lines.
    body = header.last + _record(top, header.last, separator)[1]
    under = [_record(top, at, separator)[0] for at in range(body, len(top))[:ROWS_COMPARED]]
    coded, remarks = column_codes(header.names, under, fit, name, body + 1)
    offset = len("".join(top[: body + coded]).encode())
    rows = _Rows(name, data, (offset, end), separator, len(header.names), body + coded + 1)
    note = message(
        "Text in {encoding}, separated by {separator}, with the header on line {line}.",
        encoding=encoding,
        separator=f"“{_SEPARATORS[separator]}”",
        line=header.first + 1,
    )
    sample = under[coded:][:SAMPLE_ROWS]
    said = (*warnings, *remarks)
    return Grid(
        name, header.names, rows.read, (note,), said, separator, sample=sample, last_use=rows.end
    )


def _end_of_text(data: bytes) -> int:
    """The length without the padding at the end, which ``rstrip`` would copy the file to find."""
    for start in reversed(range(0, len(data), limits.MB)):
        if kept := data[start : start + limits.MB].rstrip(b"\r\n\x00\x1a"):
            return start + len(kept)
    return 0


def _likeliest_fields(lines: Iterator[str]) -> Iterator[list[str]]:
    return (_record([line], 0, max(_SEPARATORS, key=line.count))[0] for line in lines)


def _record(lines: Sequence[str], start: int, separator: str) -> tuple[list[str], int]:
    """The fields that start on a line, and how many lines they take.

    Each line gets a fresh start, so that a stray quote in a title cannot swallow the header.
    """
    for count in (_HEADER_LINES, 1):
        reader = csv.reader(
            lines[start : start + count], delimiter=separator, skipinitialspace=True
        )
        try:
            fields = next(reader)
        except csv.Error:
            continue
        if reader.line_num < _HEADER_LINES:
            return fields[: limits.COLUMNS + 1], reader.line_num
    return [], 1


@dataclass
class _Rows:
    """All that follows the header, which is the ``span`` of ``data``."""

    name: str
    data: bytes
    span: tuple[int, int]
    separator: str
    width: int
    first_line: int
    ending: bool = False

    def read(self, positions: Sequence[int]) -> Body:
        return self._read_regular(positions) or self._read_ragged(positions)

    def end(self) -> None:
        self.ending = True

    def _holds(self, text: bytes) -> bool:
        return self.data.find(text, *self.span) >= 0

    def _stream(self) -> pa.BufferReader:
        return pa.BufferReader(memoryview(self.data)[slice(*self.span)])

    def _body(
        self, columns: dict[int, pa.ChunkedArray], lines: Sequence[int], *warnings: Message
    ) -> Body:
        """Empties ``columns`` as it goes, so that only one of them is ever held twice."""
        if self.ending:
            del self.data
        numbers = np.asarray(lines, dtype=np.int32)
        place = on_lines(self.name, numbers)
        cells = {
            position: Cells(columns.pop(position).combine_chunks(), place, from_csv=True)
            for position in list(columns)
        }
        return Body(cells, numbers, warnings=warnings)

    def _read_regular(self, positions: Sequence[int]) -> Body | None:
        """The quick way, for a file with one full row on each line."""
        count = self._count_lines()
        # Arrow takes a quote after a space for text.
        if self._holds(b'"') and self._holds(f'{self.separator} "'.encode()):
            return None
        names = [str(position) for position in range(self.width)]
        wanted = [names[position] for position in positions]
        text = pa.string() if len(self.data) < 2**31 - 1 else pa.large_string()
        try:
            table = arrow_csv.read_csv(
                self._stream(),
                arrow_csv.ReadOptions(column_names=names, block_size=4 * limits.LINE_BYTES),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(wanted, text),
                    include_columns=wanted,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows != count:
            return None
        columns = dict(zip(positions, table.columns, strict=True))
        del table
        lines = np.arange(self.first_line, self.first_line + count, dtype=np.int32)
        return self._body(columns, lines)  # type: ignore[arg-type]

    def _count_lines(self) -> int:
        start, end = self.span
        count = self.data.count(b"\n", start, end) + 1
        if self._holds(b"\r"):
            count += self.data.count(b"\r", start, end) - self.data.count(b"\r\n", start, end)
        check_rows(self.name, count)
        # No row with a lender, a borrower and an amount is shorter than six bytes.
        if count - (end - start) // 6 > limits.EMPTY_ROWS:
            raise InputError(
                "{file} has more than the limit of {limit:,} empty lines. Remove them.",
                file=self.name,
                limit=limits.EMPTY_ROWS,
            )
        return count

    def _read_ragged(self, positions: Sequence[int]) -> Body:
        chunks: dict[int, list[pa.Array]] = {position: [] for position in positions}
        lines, short, padded = array("i"), array("i"), array("i")
        records = self._records()
        while batch := list(islice(records, _ROWS_AT_ONCE)):
            for line, fields in batch:
                lines.append(line)
                if len(fields) == self.width:
                    continue
                self._check_odd_row(line, fields)
                if sum(bool(field.strip()) for field in fields) > 1:
                    (short if len(fields) < self.width else padded).append(line)
                fields.extend([""] * (self.width - len(fields)))
            for position, parts in chunks.items():
                parts.append(pa.array([row[position] for _, row in batch], pa.large_string()))

        # An empty last column would hide a row pushed one field to the right.
        if padded and len(padded) < len(lines) / 2 and self.width - 1 not in positions:
            raise self._too_wide(padded[0])
        warning = message(
            "{file}: rows with fewer fields than the header were read as if their last were "
            "empty: {rows:,}, the first on line {line}. Check that none lacks an earlier field.",
            file=self.name,
            rows=len(short),
            line=short[0] if short else 0,
        )
        columns = {key: pa.chunked_array(parts, pa.large_string()) for key, parts in chunks.items()}
        return self._body(columns, lines, *([warning] if short else []))

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        taken: list[str] = []

        def source() -> Iterator[str]:
            for text in io.TextIOWrapper(self._stream(), "utf-8", newline=""):
                taken.append(text)
                yield text

        line = self.first_line
        try:
            for fields in csv.reader(source(), delimiter=self.separator, skipinitialspace=True):
                if len(taken) > 1 and self._swallows_rows(taken):
                    raise csv.Error
                yield line, fields
                line += len(taken)
                taken.clear()
        except csv.Error:
            raise InputError(
                "{file}, line {line}: a quotation mark opens here and takes in the rows below. "
                "Close it or remove it.",
                file=self.name,
                line=line,
            ) from None

    def _swallows_rows(self, lines: list[str]) -> bool:
        """Tell a quote left open from a cell that rightly holds line breaks."""
        if sum(line.count(self.separator) == self.width - 1 for line in lines) > 1:
            return True
        try:
            next(csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True))
        except csv.Error:
            return True
        return False

    def _check_odd_row(self, line: int, fields: list[str]) -> None:
        if any(field.strip() for field in fields[self.width :]):
            raise self._too_wide(line)
        text = self.separator.join(fields)
        splits_otherwise = any(text.count(other) == self.width - 1 for other in _SEPARATORS)
        if len(fields) < self.width > 2 and splits_otherwise and re.search(r'\d[\s"]*$', text):
            raise InputError(
                "{file}, line {line}: this row is not split by the header's separator. "
                "Save the whole file with one separator.",
                file=self.name,
                line=line,
            )

    def _too_wide(self, line: int) -> InputError:
        return InputError(
            "{file}, line {line}: the row has more fields than the header's {width}. "
            'Put quotation marks around any name or amount that holds a "{separator}".',
            file=self.name,
            line=line,
            width=self.width,
            separator=_SEPARATORS[self.separator],
        )


def check_rows(name: str, count: int) -> None:
    if count > limits.TABLE_ROWS:
        raise InputError(
            "{file} has more than the limit of {limit:,} rows. "
            "Split it into one file a month, or read it from a database.",
            file=name,
            limit=limits.TABLE_ROWS,
        )


def check_columns(name: str, count: int) -> None:
    if count > limits.COLUMNS:
        raise InputError(
            "{file} has more than the limit of {limit:,} columns. Put one row on each line.",
            file=name,
            limit=limits.COLUMNS,
        )
