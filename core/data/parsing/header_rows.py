"""Where a table's header is, and what it says where a form spreads it over several rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, zip_longest

from core.data.model import limits
from core.data.parsing.calendar_words import month_named
from core.data.parsing.column_codes import ROMAN, Row
from core.data.parsing.dates import fold, looks_like_period, month_number
from core.data.parsing.grid import Fit, tidy
from core.errors import InputError

# A year, perhaps with words around it or a footnote's mark.
_ONE_YEAR = re.compile(r"\D*((?:19|20|21)\d\d)(?:\.0|\D*|\s+\(?\d[/)])")
# What pandas writes over a column with no name.
_UNNAMED = re.compile(r"Unnamed: \d+")
_QUARTER = re.compile(
    r"(?:[qtk]|qtr|trim[a-z]*|quart[a-z]*)[-. ]*([1-4]|iv|i{1,3})"
    r"|([1-4]|iv|i{1,3})(?:[a-z°]{0,3}[-. ]+|\W*)(?:[qtk]|qtr|kw|trim[a-z]*|quart[a-z]*)"
)
_FIGURE = re.compile(r"[-+(]?[\d.,' ]+\)?")
_MARK = re.compile(r"(?<=\w)\s*(\*+|\(\w\)|\s\w/)$")
_AMOUNT = re.compile(r"(?!19|20)[\d.,]+")
_LINES_SEARCHED = 5_000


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
    for position, row in enumerate(rows):
        tidied.append(tuple(cell and tidy(cell) for cell in row))
        last, names = position, tidied[-1]
        for below in rows[position + 1 : position + 3]:
            # Years, then quarters, then months: the finest row counts.
            finer = last == position or any(map(month_named, below))
            if not (finer and (joined := _under_years(tidied[-1], below, fit, name))):
                break
            last, names = last + 1, joined
        yield position, last, names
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
    start = next((at for at, cell in enumerate(upper) if cell and _year(cell)), None)
    if start is None:
        return None
    titles = ("" if _UNNAMED.match(cell) else cell for cell in upper)
    pairs = list(zip_longest(titles, map(tidy, lower), fillvalue=""))
    # Under "lender" a row of data has a name, and the second row of a header has none.
    differing = [at for at, (up, low) in enumerate(pairs) if up and low and up != low]
    if any(at < start or (not _year(upper[at]) and fit([upper[at]])) for at in differing):
        return None
    names, spans = [up or low for up, low in pairs], []
    title = ""
    for at, (up, low) in enumerate(pairs[start:], start):
        title = up or title
        if low and low != up and (year := _year(title)):
            spans.append((at, year, low))
        elif low and not up:
            names[at] = low
    several = len({year for _, year, _ in spans}) > 1
    if not spans or (not several and fit([low for _, low in pairs if low]) >= 1):
        return None
    periods = [_period(low, year) for _, year, low in spans]
    figures = [at for at, (*_, low) in enumerate(spans) if _FIGURE.fullmatch(low)]
    # A row of totals, or of the columns' numbers, has no names either.
    shared = len(spans) > len({year for _, year, _ in spans})
    if figures and not (shared and all(periods[at] for at in figures)):
        return None
    # Rows of data can look so too, but they do not name the other columns.
    spanned = {at for at, *_ in spans}
    others = [one for at, one in enumerate(names) if one and at not in spanned]
    if not ((all(periods) and not figures) or fit(others)):
        return None
    _check_months(spans, name)
    for (at, year, low), period in zip(spans, periods, strict=True):
        names[at] = period or f"{low} {year}"
    return tuple(names)


def _year(title: str) -> str | None:
    found = _ONE_YEAR.fullmatch(title) if len(title) < 30 else None
    if not found or any(map(month_number, re.findall("[a-z]+", fold(title)))):
        return None
    return found[1]


def _period(text: str, year: str) -> str | None:
    """The header of a column that has this text under a year, if the two make a period."""
    if month := _month(text):
        return f"{year}-{month:02}"
    if quarter := _quarter(text):
        return f"{year}Q{quarter}"
    # Read alone, "Mar 31" would be in 2031.
    spellings = (f"{text.rstrip('./')} {year}", text)
    return next((one for one in spellings if looks_like_period(one)), None)


def _month(text: str) -> int | None:
    word = _MARK.sub("", fold(text)).rstrip(".")
    if found := re.fullmatch(r"m?(0?[1-9]|1[0-2])月?", word):
        return int(found[1])
    return ROMAN.index(word) + 1 if word in ROMAN[:12] else month_named(word)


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
