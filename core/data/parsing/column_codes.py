"""The row under a form's header that numbers its columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from core.data.parsing.grid import Fit, tidy
from core.errors import Message, message

Row = Sequence[str]

ROWS_COMPARED = 30
ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()  # noqa: SIM905
# The letters with which forms mark their first columns, in Latin and in Cyrillic.
_ALPHABETS = ("abcdefghijklmnopqrstuvwxyz", "абвгдежз")
# 3, (3), 3., 3a, 3.1, c0030, col. 3 or C. A spreadsheet turns a typed (3) into -3.
_CODE = re.compile(
    r"[-(\[{]?\s*(?:(\D{0,10}?)(\d{1,4})(\.\d\d?|[a-z])?|([^\W\d]{1,5}))\s*[.)\]}/]*"
)
# How a column is worked out, as in 5=3+4, and the format that it gives its amounts, as in $3.00.
_BESIDE = re.compile(r"\s*=.*|(?<=[\d)])\s*\(\d.*|\s*[$€£¥]\s*|(?<=\d)([.,]0+)?(e\+00)?(?=\W*$)")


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
        # The columns' technical names under their titles, or the titles in a second language.
        renamed = row != names and not re.search(r"\d", "".join(filled)) and fit(filled) >= 1
        rises, counts = _order(filled)
        # Lender 1 can lend borrower 2 an amount of 3, but then the rows below look like it.
        odd, alien = _unlike(row, under[at + 1 :]) if rises or _shuffled(filled) else (0, 0)
        if renamed or alien > 1 or (counts and (alien or odd > 1 or len(filled) > 5)):
            count = at + 1
            warnings.append(
                message(
                    "{place} labels the columns, and was read as part of the header.", place=place
                )
            )
            continue
        if counts and all(cell.isdigit() for cell in filled):
            warnings.append(
                message(
                    "{place} was read as data, though it may only number the columns. "
                    "If it does, delete it.",
                    place=place,
                )
            )
        if re.search(r"\d", "".join(filled)):  # A row of units may come first.
            break
    return count, warnings


def _order(cells: Row) -> tuple[bool, bool]:
    """Whether cells are codes that rise, and whether they count: 1 2 3, A B 1, I II III."""
    found = [_CODE.fullmatch(_BESIDE.sub("", cell[:40].casefold())) for cell in cells]
    codes = [one.groups("") for one in found if one]
    if len(codes) < max(3, len(cells)):
        return False, False
    words = [word for *_, word in codes if word]
    lettered = any(words == list(alphabet[: len(words)]) for alphabet in _ALPHABETS)
    numbered = codes[len(words) :]
    if not (lettered or words == ROMAN[: len(words)]) or any(word for *_, word in numbered):
        return False, False
    if len({before for before, *_ in numbered}) != 1:
        return not numbered, not numbered
    keys = [(int(digits), after) for _, digits, after, _ in numbered]
    if any(one >= after for one, after in pairwise(keys)):
        return False, False
    first, steps = keys[0][0], {after[0] - one[0] for one, after in pairwise(keys)}
    if words:
        counts = steps <= {0, 1} and first <= len(words) + 1
        return counts, counts
    # A form's codes may skip those of columns that it no longer has, such as the rows' numbers.
    coded = bool(numbered[0][0]) or all(digits[0] == "0" for _, digits, *_ in numbered)
    return True, coded or (steps <= {0, 1} and first <= 2) or steps == {first}


def _shuffled(cells: Row) -> bool:
    """Whether cells are a form's numbers after its columns were moved, or others added."""
    numbers = {int(found[1]) for cell in cells if (found := re.fullmatch(r"\(?(\d\d?)\)?", cell))}
    return len(numbers) > 2 and max(numbers) <= 2 * len(cells)


def _unlike(row: Row, below: Sequence[Row]) -> tuple[int, int]:
    """In how many columns no cell below is shaped like the row's, and in how many none is near."""
    odd = alien = 0
    for at, cell in enumerate(row):
        shapes = {_shape(other[at]) for other in below if at < len(other)} - {""}
        if cell and shapes and (own := _shape(cell)) not in shapes:
            odd += 1
            named = "9" in own and all("aa" in one for one in shapes)
            longer = len(shapes) == 1 and len(min(shapes)) > len(own) + 3
            alien += named or longer
    return odd, alien


def _shape(text: str) -> str:
    """A cell with its digits and words made alike.

    >>> _shape("Kiln 07"), _shape("B")
    ('aa 99', 'a')
    """
    return re.sub(r"\d", "9", re.sub(r"(?<=aa)a+", "", re.sub(r"[^\W\d]", "a", text.strip())))
