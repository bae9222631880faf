"""Random tables in random dialects come back as they were written."""

import calendar
import csv
import datetime
import gzip
import io
import math
import tempfile
from decimal import Decimal
from pathlib import Path

import pandas as pd
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.data.export.spreadsheet import to_csv
from core.data.parsing.missing import is_mark
from core.errors import InputError
from tests.core.data.samples import INTAKE, read, save, workbook

SPANISH = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sept", "oct", "nov", "dic"]
DATES = [
    *(lambda day, form=form: f"{day:{form}}" for form in ("%Y-%m", "%Y%m", "%Y-%m-%d", "%m/%Y")),
    *(lambda day, form=form: f"{day:{form}}" for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y")),
    lambda day: f"{SPANISH[day.month - 1]}-{day:%y}",
]
HEADERS = [
    ("month", "lender", "borrower", "amount"),
    ("Período", "Entidad", "CUIT", "Saldo"),
    ("DATA", "Credor", "Mutuário", "Saldo Devedor "),
    ("DT_RFRNC", "OBSRVD_AGNT_ID", "DBTR_ID", "OTSTNDNG_NMNL_AMNT"),
]

names = st.one_of(
    st.from_regex(r"0{0,3}[1-9][0-9]{0,3}", fullmatch=True),
    st.from_regex(r"""[A-Z][a-z,;|"'. ]{0,8}[a-z]""", fullmatch=True).filter(
        lambda x: x != "Total"
    ),
    st.sampled_from(["NA", "null", "Añil", "São João", "Crédit Agricole", "A\nB"]),
)
months = st.tuples(st.integers(2015, 2025), st.integers(1, 12))
cents = st.integers(1, 10**13).map(lambda count: Decimal(count) / 100)


def marks_are_names(table):
    """Among three or more codes of one shape, NA is rightly read as a missing value."""
    columns = ({key[at] for key in table} for at in (1, 2))
    return all(len(column) <= 3 or not any(map(is_mark, column)) for column in columns)


loans = st.dictionaries(st.tuples(months, names, names), cents, min_size=1, max_size=8)
tables = loans.filter(marks_are_names)


def expected(table):
    return sorted((f"{y}-{m:02}", *pair, float(owed)) for ((y, m), *pair), owed in table.items())


def month_end(month):
    return datetime.date(*month, calendar.monthrange(*month)[1])


@st.composite
def laid_out(draw, table, spell_date, spell_amount):
    """Long or wide, in any order of columns, with titles, blank rows and a total."""
    month, lender, borrower, amount = draw(st.sampled_from(HEADERS))
    if draw(st.booleans()):
        header = [month, lender, borrower, amount]
        body = [
            [spell_date(month_end(when)), *pair, spell_amount(owed)]
            for (when, *pair), owed in table.items()
        ]
        total = ["Total", "", "", spell_amount(sum(table.values()))]
    else:
        periods = sorted({key[0] for key in table})
        header = [lender, borrower, *(spell_date(month_end(when)) for when in periods), "Total"]
        body = [
            [
                *pair,
                *(spell_amount(table[w, *pair]) if (w, *pair) in table else "" for w in periods),
                1,
            ]
            for pair in dict.fromkeys(key[1:] for key in table)
        ]
        total = ["Total", "", *[""] * len(periods), 1]
    order = draw(st.permutations(range(len(header))))
    grid = [[row[at] for at in order] for row in [header, *body, *[total] * draw(st.booleans())]]
    grid.insert(draw(st.integers(0, len(grid))), [])
    return draw(st.lists(st.sampled_from([["Register, 2024"], [], ["Bank"]]), max_size=3)) + grid


def read_back(content, **options):
    with tempfile.TemporaryDirectory() as folder:
        return read(save(Path(folder), content), **options)


@settings(max_examples=80)
@given(tables, st.data())
def test_any_dialect_of_csv(table, data):
    point, group = data.draw(st.sampled_from([(".", ""), (".", ","), (",", "."), (",", " ")]))
    sign, trim = data.draw(st.sampled_from(["", "$ "])), data.draw(st.booleans())

    def spell(owed):
        text = f"{owed:,.2f}".removesuffix(".00" if trim else "!")
        return sign + text.translate({ord(","): group, ord("."): point})

    text = io.StringIO(newline="")
    csv.writer(
        text,
        delimiter=data.draw(st.sampled_from(",;\t|")),
        quoting=data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=data.draw(st.sampled_from(["\n", "\r\n"])),
    ).writerows(data.draw(laid_out(table, data.draw(st.sampled_from(DATES)), spell)))
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    content = data.draw(st.sampled_from([bytes, gzip.compress]))(text.getvalue().encode(encoding))
    try:
        found = read_back(content)
    except InputError as error:
        # Whole thousands alone do not show which mark is which.
        if "three decimals" not in str(error):
            raise
        found = read_back(content, decimal=point)
    assert found == expected(table)


@given(tables, st.data())
def test_any_layout_of_a_workbook(table, data):
    grid = data.draw(laid_out(table, data.draw(st.sampled_from([lambda day: day, *DATES])), float))
    assert read_back(workbook(Notes=[["Read me"]], Data=grid)) == expected(table)


@settings(max_examples=100)
@given(
    st.dictionaries(
        st.tuples(
            *[st.text("=+-@'\" \t\n,;|aé0", min_size=1, max_size=6).map(str.strip).filter(bool)] * 2
        ),
        st.one_of(st.floats(1e-300, 1e300), st.just(1.125)),
        min_size=1,
        max_size=6,
    )
)
def test_our_own_csv_reads_back_unchanged(table):
    for codes in map(set, zip(*table, strict=True)):  # Among enough codes, a dash is no name.
        assume(len(codes) < 4 or not any(map(is_mark, codes)))
    written = sorted(("2024-01", *pair, owed) for pair, owed in table.items())
    assert read_back(to_csv(pd.DataFrame(written, columns=HEADERS[0]))) == written


@settings(max_examples=200)
@given(st.sampled_from(sorted(INTAKE.rglob("*.*"))), st.data())
def test_a_mangled_file_is_read_or_refused_but_never_crashes(path, data):
    content = bytearray(path.read_bytes())
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        scraps = st.sampled_from([b"", b'"', b"\n", b"\r", b",", b";", b"\0", b"-", b"\xff", b"9"])
        content[at : at + data.draw(st.integers(0, 9))] = data.draw(scraps)
    try:
        found = read_back(bytes(content))
    except InputError:
        return
    assert all(lender and borrower and 0 < owed < math.inf for _, lender, borrower, owed in found)
