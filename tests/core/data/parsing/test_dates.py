import pytest

from core.data.parsing.file_names import month_in_name
from tests.core.data.samples import read, refusal, save, warnings


def column(folder, *cells, lenders=None):
    lines = [
        f"{cell};{lender};f;1\n" for cell, lender in zip(cells, lenders or "A" * 9, strict=False)
    ]
    return save(folder, "date;lender;borrower;amount\n" + "".join(lines))


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03", "2024-3", "2024/03", "2024.03", "202403", "202403.0", "2024M03", "03/2024"),
        *("3-2024", "032024", "2024-03-31", "20240331", "31032024", "31/03/2024", "3/31/2024"),
        *("31.03.24", "3/31/24", "03/03/2024", "2024-03-31 00:00:00", "2024-03-31T23:30:00-03:00"),
        *(
            "3/31/2024 12:00:00 AM",
            "Mar-24",
            "mar. 2024",
            "marzo de 2024",
            "Março/2024",
            "2024-Mar",
        ),
        *("31 de marzo de 2024", "March 31, 2024", "31-Mar-24", "31MAR2024", "1st March 2024"),
        *("2024Q1", "Q1 2024", "1T24", "45382", "Sunday, March 31, 2024", "31MAR2024:00:00:00"),
        "2024年3月",
    ],
)
def test_local_spellings_of_one_month(tmp_path, cell):
    assert read(column(tmp_path, cell))[0][0] == "2024-03"


def test_a_bare_year_is_its_december(tmp_path):
    assert read(column(tmp_path, "2023"))[0][0] == "2023-12"


@pytest.mark.parametrize(("other", "month"), [("13/03/2024", "2024-02"), ("03/13/2024", "2024-01")])
def test_one_date_settles_the_order_for_the_column(tmp_path, other, month):
    assert read(column(tmp_path, "01/02/2024", other))[0][0] == month


@pytest.mark.parametrize(
    "cells",
    [
        ["01.02.2024"],
        ["15-01-24"],
        ["01/24"],
        ["24-Jan"],
        ["2024.1"],
        ["32024"],
        ["2024-13"],
        ["2023-02-29"],
        ["13/01/2024", "02/13/2024"],
        ["2024-01-03", "29/02/2024"],
    ],
)
def test_a_doubtful_date_asks_for_its_format(tmp_path, cells):
    assert "--date-format" in refusal(column(tmp_path, *cells))


@pytest.mark.parametrize(
    ("cell", "pattern"),
    [
        ("24-ago", "%y-%b"),
        ("08/24", "%m/%y"),
        ("08/01/2024 10:30", "%m/%d/%Y"),
        ("2024.8", "%Y.%m"),
    ],
)
def test_the_format_given_is_followed(tmp_path, cell, pattern):
    assert read(column(tmp_path, cell), date_format=pattern)[0][0] == "2024-08"


def test_the_format_given_is_never_forced(tmp_path):
    assert "line 2" in refusal(column(tmp_path, "31/01/2024"), date_format="%m/%d/%Y")
    assert "no year" in refusal(column(tmp_path, "31/01"), date_format="%d/%m")


@pytest.mark.parametrize("month", ["3", "03", "marzo"])
def test_year_and_month_may_have_a_column_each(tmp_path, month):
    file = save(tmp_path, f"Año,Mes,Banco,Empresa,Saldo\n2024,{month},A,f,1\n")
    assert read(file)[0][0] == "2024-03"


@pytest.mark.parametrize(
    "cells",
    [["2024-01-15", "2024-01-31"], ["2024-01-31 09:00", "2024-01-31 17:00"], ["2024Q1", "2024-03"]],
)
def test_two_snapshots_of_a_month_are_refused_until_one_is_left_out(tmp_path, cells):
    file = column(tmp_path, *cells)
    assert f'line 3: "{cells[0]}" and "{cells[1]}"' in refusal(file)
    assert read(file, where=(f"date!={cells[0]}",)) == [(cells[1][:7], "A", "f", 1)]


def test_lenders_may_close_a_month_on_different_days(tmp_path):
    file = column(tmp_path, "2024-03-29", "2024-03-31", lenders="AB")
    assert len(read(file)) == 2
    assert "different days" in warnings(file)


def test_serial_numbers_and_far_dates_are_reported(tmp_path):
    assert "45382" in warnings(column(tmp_path, "45382"))
    assert "future" in warnings(column(tmp_path, "2150-01"))


def test_as_of_never_overrides_dates_in_silence(tmp_path):
    file = column(tmp_path, "2019-05-02")
    assert "contradicts" in refusal(file, as_of="2024-01")
    assert read(file, as_of="2024-01", month_column="")[0][0] == "2024-01"


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("2024-03-31.csv", "2024-03"),
        ("deuda_mar-24.csv", "2024-03"),
        ("31-03-2024.csv", "2024-03"),
        ("loans 2023.csv", "2023-12"),
        ("01-03-2024.csv", None),
        ("2024-01 to 2024-03.csv", None),
    ],
)
def test_the_month_in_a_name(name, month):
    assert month_in_name(name) == month
