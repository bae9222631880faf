"""Small files for the readers' tests, and short ways to read them."""

import io
from pathlib import Path

import openpyxl
import pytest

from core.data.model.options import ReadOptions
from core.data.source import open_register
from core.errors import InputError

INTAKE = Path(__file__).with_name("intake")
MISREADS = Path(__file__).with_name("misreads")
HEADER = "month,lender,borrower,amount\n"


def save(folder, content, name="loans.csv"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rows(register):
    return [
        (month, *row)
        for month in register.months
        for row in register.exposures(month).itertuples(index=False)
    ]


def read(source, **options):
    return rows(open_register(source, ReadOptions(**options)))


def warnings(source, **options):
    return "\n".join(map(str, open_register(source, ReadOptions(**options)).warnings))


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return str(caught.value)


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def bcra_line(lender="00007", month="202410", who="1130000000017", loans="1,0", guarantees=",0"):
    amounts = [loans, ",0", guarantees, ",5", *[",0"] * 7]
    return f"{lender}{month}{who}0111 {''.join(one.ljust(12) for one in amounts)}0000000   \r\n"
