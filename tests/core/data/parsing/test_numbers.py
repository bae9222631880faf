import pytest

from core.data.source import open_register
from tests.core.data.samples import HEADER, read, refusal, save, warnings


def column(folder, *cells):
    lines = "".join(f"2024-01;A;f{number};{cell}\n" for number, cell in enumerate(cells))
    return save(folder, "month;lender;borrower;amount\n" + lines)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.000", "2,5"], [1000, 2.5]),
        (["1.000", "2.5"], [1, 2.5]),
        (["1.000", "1.000.000"], [1000, 1e6]),
        (["1,000", "1,000,000"], [1000, 1e6]),
        (["1.125", "0.125"], [1.125, 0.125]),
        (["1,125", "1234,125"], [1.125, 1234.125]),
        (["1 234,5", "1\xa0234", "1\u202f234\u202f567"], [1234.5, 1234, 1234567]),
        (["1'234.5", "1’000"], [1234.5, 1000]),
        (["12,34,567.5"], [1234567.5]),
        (["1.234E+05", "1e3", ".5", "+7"], [123400, 1000, 0.5, 7]),
        (["1,5E+03"], [1500]),
        (["R$ 1.234,50", "R$7"], [1234.5, 7]),
        (["5,25 €", "EUR 3"], [5.25, 3]),
        (["１２．５"], [12.5]),
        (["0.1", "0.30000000000000004"], [0.1, 0.30000000000000004]),
    ],
)
def test_a_column_is_read_under_one_decimal_mark(tmp_path, cells, values):
    assert [row[3] for row in read(column(tmp_path, *cells))] == values


@pytest.mark.parametrize("cell", ["-2,5", "(2,5)", "2,5-", "−2,5", "-$2,5", "$ -2,5", "($ 2,5)"])
def test_every_spelling_of_a_negative_is_set_aside(tmp_path, cell):
    (account,) = open_register(column(tmp_path, "1", cell)).accounts
    assert (account.left_out["negative"].amount, account.kept.amount) == (-2.5, 1)


def test_an_accountants_dash_is_zero(tmp_path):
    (account,) = open_register(column(tmp_path, "1", "-", "$ -")).accounts
    assert account.left_out["zero"].lines == (3, 4)


@pytest.mark.parametrize(
    "cell",
    [
        *("nan", "inf", "-Infinity", "1e999", "#N/A", "n/a", "TRUE", "10 mil", "5k", "12%"),
        *("1.2.3", "12 34", "1_000", "0x10", "(5", "--5", "10²", "10,-", "2024-01-31"),
    ],
)
def test_what_is_no_finite_number_is_refused_and_quoted(tmp_path, cell):
    assert f'line 3: the amount "{cell}"' in refusal(column(tmp_path, "1", cell))


@pytest.mark.parametrize(
    "cells", [["1.000", "950"], ["+1.000"], ["1,000"], ["$ 12.345"], ["1.5", "2,5"]]
)
def test_an_undecided_column_asks_for_the_mark(tmp_path, cells):
    assert "--decimal" in refusal(column(tmp_path, *cells))


def test_commas_between_fields_speak_for_a_decimal_point(tmp_path):
    def loans(cell):
        return save(tmp_path, f"{HEADER}2024-01,A,f,{cell}\n2024-01,A,g,950\n")

    assert (read(loans("1.125"))[0][3], read(loans('"$1,250"'))[0][3]) == (1.125, 1250)
    assert "--decimal" in warnings(loans("1.125"))
    assert all("--decimal" in refusal(loans(cell)) for cell in ("1.000", "1.250", "$ 1.125"))


def test_the_mark_given_is_followed_and_never_forced(tmp_path):
    assert read(column(tmp_path, "1.000"), decimal=".")[0][3] == 1
    assert read(column(tmp_path, "1,000"), decimal=".")[0][3] == 1000
    assert '"2.5" is no number' in refusal(column(tmp_path, "2.5"), decimal=",")


def test_one_late_value_decides_for_thousands_of_rows(tmp_path):
    file = column(tmp_path, *["1.000"] * 3000, "1.000.000")
    assert sum(row[3] for row in read(file)) == 4_000_000


def test_amounts_whose_sum_overflows_are_refused(tmp_path):
    assert "too large" in refusal(column(tmp_path, "1e308", "1.7e308"))


def test_one_decimal_mark_holds_for_a_column_that_is_read_in_slices(tmp_path, monkeypatch):
    monkeypatch.setattr("core.data.parsing.numbers._ROWS_AT_ONCE", 2)
    found = read(column(tmp_path, "1.000", "7.000", "3", "1.000", "2,5"))
    assert [row[-1] for row in found] == [1000, 7000, 3, 1000, 2.5]
    assert "line 6" in refusal(column(tmp_path, "1.5", "7", "3", "4", "2,5"))
    assert "currenc" in refusal(column(tmp_path, "EUR 1", "EUR 7", "EUR 3", "EUR 9", "USD 2"))
