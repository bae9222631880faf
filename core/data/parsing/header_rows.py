"""Where a table's header is, and what it says where a form spreads it over several rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, zip_longest

from core.data.model import limits
from core.data.parsing.dates import fold, looks_like_period, month_number, plain_period
from core.data.parsing.grid import Fit, tidy
from core.errors import InputError, Message, message

Row = Sequence[str]

_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()  # noqa: SIM905
# The letters with which forms mark their first columns, in Latin and in Cyrillic.
_ALPHABETS = ("abcdefghijklmnopqrstuvwxyz", "абвгдежз")
# 3, (3), 3., c0030, col. 3, and 5=3+4. A spreadsheet turns a typed (3) into -3.
_CODE = re.compile(r"[-(\[{]?\s*(?:(\D{0,10}?)(\d{1,4})(?:\.0)?|([^\W\d]{1,5}))\s*[.)\]}/]*")
_WORKED_OUT = re.compile(r"\s*=.*|(?<=[\d)])\s*\(\d.*")
_ONE_YEAR = re.compile(r"\D*((?:19|20|21)\d\d)\D*")
_QUARTER = re.compile(
    r"(?:[qtk]|qtr|trim[a-z]*|quart[a-z]*)[-. ]*([1-4]|iv|i{1,3})"
    r"|([1-4]|iv|i{1,3})(?:[a-z°]{0,3}[-. ]+|\W*)(?:[qtk]|qtr|kw|trim[a-z]*|quart[a-z]*)"
)
_AMOUNT = re.compile(r"(?!19|20)[\d.,]+")
_LINES_SEARCHED = 5_000
ROWS_COMPARED = 30


@dataclass(frozen=True)
class Header:
    """The row that fits best, by its position, and the last row that belongs to it."""

    score: float
    first: int
    last: int
    names: tuple[str, ...]


def find_header(rows: Sequence[Row], fit: Fit, name: str) -> Header:
    """The first row that fits fully, or else the nearest."""
    best = Header(-1, 0, 0, ())
    for first, last, names in _candidates(rows, fit, name):
        filled = [one for one in names if one]
        score = fit(filled)
        if score >= 1:
            return Header(1, first, last, names)
        # With nothing recognised, the first of the widest rows is the likeliest header.
        score += min(len(filled), 20) / 1000
        if score > best.score:
            best = Header(score, first, last, names)
    return best


def check_not_lower(rows: Iterable[Row], fit: Fit, name: str) -> None:
    """Where no header was found, say so if one lies further down than is searched."""
    lower = islice(rows, limits.TITLE_LINES, _LINES_SEARCHED)
    for line, row in enumerate(lower, limits.TITLE_LINES + 1):
        # A row of data has a number in it. So has the header of a wide table, but only a year.
        if any(_AMOUNT.fullmatch(cell) for cell in row):
            continue
        if fit([tidy(cell) for cell in row if cell]) >= 1:
            raise InputError(
                "{file}: the header is on line {line:,}, past the limit of {limit} lines above a "
                "header. Delete the lines above it.",
                file=name,
                line=line,
                limit=limits.TITLE_LINES - 1,
            )


def _candidates(
    rows: Sequence[Row], fit: Fit, name: str
) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    tidied: list[tuple[str, ...]] = []
    cells = 0
    for position, (row, below) in enumerate(zip_longest(rows, rows[1:], fillvalue=())):
        tidied.append(tuple(cell and tidy(cell) for cell in row))
        if joined := _under_years(tidied[-1], below, fit, name):
            yield position, position + 1, joined
        else:
            yield position, position, tidied[-1]
        cells += len(row) - row.count("")
        if cells > limits.TITLE_CELLS:
            break
    # A header of two rows: names on the first, and periods under one title on the second.
    for position, (upper, lower) in enumerate(pairwise(tidied), start=1):
        if "" in lower[:1]:
            names = tuple(low or up for up, low in zip_longest(upper, lower, fillvalue=""))
            yield position, position, names


def _under_years(upper: Row, lower: Row, fit: Fit, name: str) -> tuple[str, ...] | None:
    """Join each year to the months under it. Merged or exported, it stands over the first only."""
    if not any(cell and len(cell) < 30 and _ONE_YEAR.fullmatch(cell) for cell in upper[2:]):
        return None
    pairs = list(zip_longest(upper, map(tidy, lower), fillvalue=""))
    start = next(at for at, (up, _) in enumerate(pairs) if at > 1 and _ONE_YEAR.fullmatch(up))
    # Under "lender" a row of data has a name, and the second row of a header has none.
    if any(up and low and up != low for up, low in pairs[:start]):
        return None
    names, spans = [up or low for up, low in pairs], []
    title = ""
    for at, (up, low) in enumerate(pairs[start:], start):
        title = up or title
        if low and low != up and (year := _ONE_YEAR.fullmatch(title)):
            spans.append((at, year[1], low))
        elif low and not up:
            names[at] = low
    several = len({year for _, year, _ in spans}) > 1
    if not spans or (not several and fit([low for _, low in pairs if low]) >= 1):
        return None
    if numbers := [low for _, _, low in spans if re.fullmatch(r"[-+(]?[\d.,' ]+\)?", low)]:
        # A row of totals, or of the columns' numbers, has no names either.
        shared = len(spans) > len({year for _, year, _ in spans})
        if not shared or not all(_month(one) or plain_period(one) for one in numbers):
            return None
    # Rows of data can look so too, but they do not name the columns before the years.
    dated = not numbers and all(_month(low) or _quarter(low) for _, _, low in spans)
    if not (dated or fit([*filter(None, names[:start])])):
        return None
    _check_months(spans, name)
    for at, year, low in spans:
        if month := _month(low):
            names[at] = f"{year}-{month:02}"
        elif quarter := _quarter(low):
            names[at] = f"{year}Q{quarter}"
        else:
            names[at] = low if looks_like_period(low) else f"{low} {year}"
    return tuple(names)


def _month(text: str) -> int | None:
    word = fold(text).rstrip(".")
    if found := re.fullmatch(r"m?(0?[1-9]|1[0-2])月?", word):
        return int(found[1])
    return _ROMAN.index(word) + 1 if word in _ROMAN[:12] else month_number(word)


def _quarter(text: str) -> int | None:
    found = _QUARTER.fullmatch(fold(text).rstrip("."))
    return _month(found[1] or found[2]) if found else None


def _check_months(spans: list[tuple[int, str, str]], name: str) -> None:
    bare = [low for _, _, low in spans if re.fullmatch(r"\d\d?|[ivx]+", fold(low))]
    if bare and all((_month(low) or 0) <= 4 and low[0] != "0" for low in bare):
        raise InputError(
            '{file}: "{value}" under {year} in the header could be a month or a quarter. '
            "Write it as a month's name, or as Q1 to Q4.",
            file=name,
            value=bare[0],
            year=spans[0][1],
        )
    for year, under in groupby(spans, key=lambda span: span[1]):
        months = [month for _, _, low in under if (month := _month(low))]
        if months not in (sorted(months), sorted(months, reverse=True)):
            raise InputError(
                "{file}: the months under {year} in the header are not in order, so some may be "
                "another year's. Name each column YYYY-MM.",
                file=name,
                year=year,
            )


def column_codes(
    names: Row, under: Sequence[Row], fit: Fit, name: str, first_line: int
) -> tuple[int, list[Message]]:
    """How many of the rows under a header only label its columns, and a warning for each."""
    count, warnings = 0, []
    for at, cells in enumerate(under[:3]):
        row = tuple(cell and tidy(cell) for cell in cells)
        if not (filled := [cell for cell in row if cell]):
            continue
        place = message("{file}, line {line}", file=name, line=first_line + at)
        counting = _counts(filled)
        # The columns' technical names under their titles, or the titles in a second language.
        renamed = row != names and not re.search(r"\d", "".join(filled)) and fit(filled) >= 1
        # Lender 1 can lend borrower 2 an amount of 3, but then the rows below look like it.
        if renamed or (counting and (len(filled) > 5 or _unlike(row, under[at + 1 :]) > 1)):
            count = at + 1
            warnings.append(
                message(
                    "{place} labels the columns, and was read as part of the header.", place=place
                )
            )
            continue
        if counting and all(cell.isdigit() for cell in filled):
            warnings.append(
                message(
                    "{place} was read as data, though it may only number the columns. "
                    "If it does, delete it.",
                    place=place,
                )
            )
        break
    return count, warnings


def _counts(cells: Sequence[str]) -> bool:
    """Whether cells run as column numbers do: 1 2 3, A B 1 2, I II III or c0010 c0030 c0040."""
    found = [_CODE.fullmatch(_WORKED_OUT.sub("", cell[:40].casefold())) for cell in cells]
    codes = [one.groups("") for one in found if one]
    if len(codes) < max(3, len(cells)):
        return False
    words = [word for _, _, word in codes if word]
    lettered = any(words == list(alphabet[: len(words)]) for alphabet in _ALPHABETS)
    numbered = codes[len(words) :]
    if not (lettered or words == _ROMAN[: len(words)]) or any(word for _, _, word in numbered):
        return False
    if len({before for before, _, _ in numbered}) != 1:
        return not numbered
    numbers = [int(digits) for _, digits, _ in numbered]
    steps = {after - one for one, after in pairwise(numbers)}
    # A form's codes may skip those of columns that it no longer has.
    if not words and (numbered[0][0] or numbered[0][1].startswith("0")) and min(steps) > 0:
        return True
    return (steps <= {1} and numbers[0] <= len(words) + 1) or (not words and steps == {numbers[0]})


def _unlike(row: Row, below: Sequence[Row]) -> int:
    """In how many columns no cell below is shaped like this row's."""
    count = 0
    for at, cell in enumerate(row):
        shapes = {_shape(other[at]) for other in below if at < len(other)} - {""}
        count += bool(cell and shapes and _shape(cell) not in shapes)
    return count


def _shape(text: str) -> str:
    """A cell with its digits and words made alike.

    >>> _shape("Kiln 07"), _shape("B")
    ('aa 99', 'a')
    """
    return re.sub(r"\d", "9", re.sub(r"(?<=aa)a+", "", re.sub(r"[^\W\d]", "a", text.strip())))
