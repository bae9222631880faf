"""Stata and SAS files, with their value labels and their dates."""

import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat

from core.data.files.archives import damaged, reporting_damage
from core.data.files.columnar import sample_of
from core.data.files.delimited import check_columns, check_rows
from core.data.files.encoding import checked_encoding, guessed_encoding
from core.data.parsing.grid import SAMPLE_ROWS, Body, Cells, Grid, cell_text, mask, on_rows, tidy
from core.errors import InputError, Message, message

_KINDS: dict[str, tuple[Callable[..., Any], Message]] = {
    "dta": (pyreadstat.read_dta, message("A Stata file.")),
    "sas7bdat": (pyreadstat.read_sas7bdat, message("A SAS data set.")),
    "xpt": (pyreadstat.read_xport, message("A SAS transport file.")),
}
_FAULTS = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
_CARD = 80
_TRANSPORTED_TABLE = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8) +HEADER RECORD!{7}")

# Both programs count from the start of 1960. A column's display format says in what unit.
_EPOCH = np.datetime64("1960-01-01", "s")
_SAS_MOMENT = r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|(E|B|IS)8601D[NTXZ]|NLDATM[A-Z]*|[A-Z]{3}DFDT"
_SAS_DAY = (
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|YEAR|(E|B|IS)8601DA"
    r"|(WEEK|WORD)DAT[EX]|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|MY|WDX|WKX)|JULIAN|MINGUO|NENGO"
)
_SECONDS = {
    r"%-?t[cC].*": 0.001,
    r"%-?t?d.*": 86_400,
    rf"(?i)({_SAS_MOMENT})[\d.]*": 1,
    rf"(?i)({_SAS_DAY})[\d.]*": 86_400,
}
_MONTHS = {r"%-?tm.*": 1, r"%-?tq.*": 3, r"%-?th.*": 6}


def statistical_grid(data: bytes, name: str, kind: str, encoding: str | None) -> Grid:
    """``kind`` is ``dta``, ``sas7bdat`` or ``xpt``."""
    if kind == "xpt":
        _check_transport(data, name)
    # Stata's value labels come last, and their loss would go unnoticed.
    if data.startswith(b"<") and b"</stata_dta>" not in data[-1000:]:
        raise damaged(name)
    file = _File(data, name, kind, checked_encoding(encoding))
    about = file.load(metadataonly=True)[1]
    names = about.column_names
    check_columns(name, len(names))
    check_rows(name, about.number_rows or 0)
    top = file.load(row_limit=SAMPLE_ROWS)[0]

    def read(positions: Sequence[int]) -> Body:
        values, about = file.load(usecols=[names[at] for at in positions])
        size = len(values[names[positions[0]]])
        check_rows(name, size)
        columns = {at: _column(values.pop(names[at]), names[at], about, name) for at in positions}
        return Body(columns, np.arange(size) + 1, warnings=file.warnings)

    sample = sample_of([_column(top[one], one, about, name) for one in names])
    return Grid(name, tuple(map(tidy, names)), read, (_KINDS[kind][1],), sample=sample)


class _File:
    """A file's own encoding comes first, since --encoding may be meant for the CSV beside it."""

    def __init__(self, data: bytes, name: str, kind: str, given: str | None) -> None:
        self.data, self.name, self.kind, self.given = data, name, kind, given
        # Before version 14 Stata wrote in the computer's code page, and any bytes pass for that.
        unstated = kind == "dta" and not re.search(rb"<release>1(1[89]|2)", data[:60])
        self.encoding = given if unstated else None
        self.warnings: tuple[Message, ...] = ()

    def load(self, **choice: object) -> tuple[dict[str, list[Any]], Any]:
        stream = io.BytesIO(self.data)
        with reporting_damage(self.name, *_FAULTS):
            try:
                values, about = _KINDS[self.kind][0](
                    stream,
                    encoding=self.encoding,
                    disable_datetime_conversion=True,
                    output_format="dict",
                    **choice,
                )
            except (UnicodeDecodeError, pyreadstat.ReadstatError) as error:
                # The library hides why a read failed. Before the end, only memory can be lacking.
                if "Unable to read" in str(error) and stream.tell() < len(self.data):
                    raise MemoryError from error
                if not re.search("decode|encoding|character set", str(error)):
                    raise
                self._guess_encoding()
                return self.load(**choice)
        return values, about

    def _guess_encoding(self) -> None:
        if self.encoding is not None:
            raise InputError(
                "{file}: the text is not valid {encoding}. Pass --encoding with the right one.",
                file=self.name,
                encoding=self.encoding,
            )
        self.encoding = self.given or "cp1252"
        self.warnings = () if self.given else (guessed_encoding(self.name, self.encoding),)


def _check_transport(data: bytes, name: str) -> None:
    """The format has no count of rows, so one cut short or holding two tables would be read."""
    if len(data) % _CARD:
        raise damaged(name)
    if len(_TRANSPORTED_TABLE.findall(data)) > 1:
        raise InputError(
            "{file} holds several SAS data sets. Export the register's to a file of its own.",
            file=name,
        )


def _column(values: list[Any], column: str, about: Any, name: str) -> Cells:
    stored = about.readstat_variable_types[column]
    if stored == "string":
        return Cells(pa.array(values, pa.large_string()), on_rows(name))
    numbers = pa.array(
        values, pa.float32() if stored == "float" else pa.float64(), from_pandas=True
    )
    if (dates := _dates(numbers, about.original_variable_types[column] or "")) is not None:
        return Cells(dates, on_rows(name))
    labels = about.variable_value_labels.get(column, {})
    # Labels on nothing but 0 and below are remarks on amounts, such as "none".
    if any(not isinstance(code, str) and code > 0 for code in labels):
        return _labelled(Cells(numbers, on_rows(name)), labels)
    return Cells(numbers, on_rows(name))


def _dates(numbers: pa.Array, form: str) -> pa.Array | None:
    seconds = next((unit for one, unit in _SECONDS.items() if re.fullmatch(one, form)), None)
    months = next((unit for one, unit in _MONTHS.items() if re.fullmatch(one, form)), None)
    if not (seconds or months):
        return None
    missing = mask(numbers.is_null())
    counts = numbers.fill_null(0).to_numpy().astype(float)
    # Such as 20240331 in a column that was given a date's format.
    if np.abs(counts).max(initial=0) * (seconds or 2_630_000 * (months or 0)) > 2.5e11:
        return None
    if seconds:
        return pa.array(_EPOCH + np.floor(counts * seconds).astype("m8[s]"), mask=missing)
    distinct, codes = np.unique(counts, return_inverse=True)
    last = ((np.floor(distinct) + 1) * (months or 0) - 1).astype("m8[M]")
    texts = np.datetime_as_string(_EPOCH.astype("M8[M]") + last)
    return pa.array(texts, pa.large_string()).take(pa.array(codes, mask=missing))


def _labelled(cells: Cells, labels: Mapping[object, str]) -> Cells:
    """Each code as its label. Two codes that share a label stay two, and one with none a number."""
    uses = Counter(map(tidy, labels.values()))
    named = {
        cell_text(code): label if uses[tidy(label)] == 1 else f"{label} ({cell_text(code)})"
        for code, label in labels.items()
        if tidy(label)
    }
    codes = cells.labels
    texts = pa.array([named.get(one, one) for one in codes.texts.to_pylist()], pa.large_string())
    typed = mask(pc.equal(texts, codes.texts))[codes.codes]
    return Cells(texts.take(codes.codes), cells.place, typed)
