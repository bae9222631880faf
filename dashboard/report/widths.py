"""How wide a table's columns are on an A4 page, in points."""

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.report.blocks import Facts, Table
from dashboard.report.typeface import BOLD, REGULAR, load, printable

MARGIN = 48
WIDE = A4[0] - 2 * MARGIN
ANSWERS = [0.22 * WIDE, *[0.26 * WIDE] * 3]
GAP_AFTER_NUMBERS = 12
_MANY_COLUMNS = 8


def type_and_padding(table: Table) -> tuple[float, float]:
    return (8.5, 4) if len(table.header) <= _MANY_COLUMNS else (7, 2)


def after_numbers(table: Table) -> list[int]:
    """The columns of text that would touch the figures on their left."""
    return [i for i in range(1, len(table.header)) if table.numeric[i - 1] > table.numeric[i]]


def needed_widths(table: Table) -> list[float]:
    """A header may wrap between words, and a cell is measured on one line."""
    load()
    (size, padding), gaps = type_and_padding(table), after_numbers(table)
    font = BOLD if table.total else REGULAR
    columns = (
        [*title.split(), *(row[i] for row in table.rows), ""]
        for i, title in enumerate(table.header)
    )
    widest = (max(stringWidth(printable(text), font, size) for text in one) for one in columns)
    return [one + 2 * padding + 1 + GAP_AFTER_NUMBERS * (i in gaps) for i, one in enumerate(widest)]


def fitted(needs: list[float]) -> list[float]:
    """Share out spare room evenly, or take what is lacking from the widest columns."""
    if sum(needs) <= WIDE:
        return [need + (WIDE - sum(needs)) / len(needs) for need in needs]
    room, cap = WIDE, WIDE
    for taken, need in enumerate(sorted(needs)):
        cap = room / (len(needs) - taken)
        if need > cap:
            break
        room -= need
    return [min(need, cap) for need in needs]


def fact_widths(facts: Facts) -> list[float]:
    """An amount in Spanish is several words long, and should stay on one line."""
    needs = [max(len(label) / 2, len(value)) + 3 for label, value in facts.figures]
    return [WIDE * need / sum(needs) for need in needs]
