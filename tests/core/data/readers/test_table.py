import pandas as pd
import pytest

from core.data.model import limits
from core.data.model.account import Rows
from core.data.model.options import ReadOptions
from core.data.source import open_register
from tests.core.data.samples import HEADER, read, refusal, save, warnings

WIDE = [("2023-12", "A", "f", 1), ("2024-12", "A", "f", 2), ("2024-12", "B", "f", 3)]


def test_every_row_is_accounted_for(tmp_path):
    lines = ["2024-01,A,f,10", "2024-01,A,f,5", "2024-01,B,f,-2", "2024-01,B,g,0", ""]
    lines += ["2024-01,,h,7", "2024-01,C,g,4", "2024-01,X,g,100", "Total,,,124"]
    file = save(tmp_path, "Title\n" + HEADER + "\n".join(lines))
    (account,) = open_register(file, ReadOptions(where=("lender!=X",))).accounts
    assert account.left_out == {
        "filtered": Rows(1, 100, (10,)),
        "blank": Rows(1, 0, (7,)),
        "total": Rows(1, 124, (11,)),
        "incomplete": Rows(1, 7, (8,)),
        "negative": Rows(1, -2, (5,)),
        "zero": Rows(1, 0, (6,)),
    }
    assert (account.read, account.kept) == (Rows(9, 248), Rows(3, 19))
    assert account.repeated == Rows(1, 5, (4,))


def test_the_account_keeps_the_first_twenty_lines(tmp_path):
    file = save(tmp_path, HEADER + "2024-01,A,f,1\n" + "2024-01,A,f,0\n" * 30)
    assert open_register(file).accounts[0].left_out["zero"] == Rows(30, 0, tuple(range(3, 23)))


def test_a_stated_total_is_held_against_the_rows(tmp_path):
    body = HEADER + "2024-01,A,f,100\n2024-01,B,f,-10\n"
    assert "add up" not in warnings(save(tmp_path, body + "Total,,,90\n"))
    assert "total of 190.00, but the rows add up to 90.00" in warnings(
        save(tmp_path, body + "Total,,,190\n")
    )


@pytest.mark.parametrize(
    "text",
    [
        "bank,firm,2023,2024,Total\nA,f,1,2,3\nB,f,,3,3\nTotal,,1,5,6\n",
        "bank;firm;dic-23;dic-24;Total 2023-2024\nA;f;1,0;2;3\nB;f;-;3;3\n",
        "31/12/2024,31/12/2023,firm,bank\n2,1,f,A\n3,0,f,B\n",
        "Bank,Company,Year,\n,,2023,2024\nA,f,1,2\nB,f,,3\n",
        "bank,firm,2023-12,2023,2024-12\nA,f,1,99,2\nB,f,0,99,3\n",
        "bank,firm,X2023,X2024\nA,f,1,2\nB,f,0,3\n",
        "bank,firm,Saldo 2023,Saldo 2024\nA,f,1,2\nB,f,0,3\n",
    ],
)
def test_a_wide_table_has_one_column_a_period(tmp_path, text):
    assert read(save(tmp_path, text)) == WIDE


def test_a_wide_table_has_one_decimal_mark(tmp_path):
    file = save(tmp_path, "bank;firm;2023;2024\nA;f;1.000;2,5\n")
    assert [row[3] for row in read(file)] == [1000, 2.5]


def test_a_wide_table_drops_no_period_in_silence(tmp_path):
    assert "2025 (est.)" in warnings(save(tmp_path, "bank,firm,2024,2025 (est.)\nA,f,1,2\n"))
    for text, says in {
        "bank,firm,2024-01-15,2024-01-31\nA,f,1,2\n": "two snapshots",
        "bank,firm,2023,2024\nA,f,1,2\nA,g,1,#REF!\n": "line 3",
        "bank,firm,2023\nA,f,1\nbank,firm,2024\nA,f,1\n": "second table",
        "bank,firm,balance,2023\nA,f,1,2\n": "both",
    }.items():
        assert says in refusal(save(tmp_path, text))


def test_currencies_are_never_added(tmp_path):
    text = "month,bank,firm,saldo,moneda\n2024-01,A,f,1,ARS\n2024-01,A,f,2,USD\n2024-01,A,f,4,usd\n"
    file = save(tmp_path, text)
    assert "ARS, USD" in refusal(file)
    assert read(file, where=("Moneda=USD", "Moneda=usd"))[0][3] == 6
    assert read(file, converted=True)[0][3] == 7
    assert "ARS, USD, usd" in refusal(file, where=("moneda=EUR",))


def test_too_many_lenders_suggest_swapped_columns(tmp_path):
    lines = "".join(f"2024-01,L{number},f,1\n" for number in range(limits.LENDERS + 1))
    assert "limit of 5,000" in refusal(save(tmp_path, HEADER + lines))


TYPED = {
    "dates": {"month": pd.to_datetime(["2024-01-31"] * 2)},
    "zoned": {"month": pd.to_datetime(["2024-01-31 23:00"] * 2).tz_localize("America/Lima")},
    "periods": {"month": pd.PeriodIndex(["2024-01"] * 2, freq="M")},
    "numbers": {"month": [202401] * 2, "lender": [7.0, 11.0], "amount": pd.array([1, 2], "Int64")},
    "categories": {"lender": pd.Categorical(["7", "11"])},
}


@pytest.mark.parametrize("columns", TYPED.values(), ids=TYPED)
def test_typed_columns_read_alike_in_a_frame_and_in_parquet(tmp_path, columns):
    plain = {"month": "2024-01", "lender": [7, 11], "borrower": "f", "amount": [1.0, 2.0]}
    frame = pd.DataFrame(plain | columns)
    frame.to_parquet(tmp_path / "loans.data")
    expected = [("2024-01", "11", "f", 2), ("2024-01", "7", "f", 1)]
    assert read(frame) == read(tmp_path / "loans.data") == expected


def test_a_typed_number_is_never_ambiguous_and_a_missing_one_is_refused():
    frame = pd.DataFrame({"month": "2024-01", "bank": "A", "firm": ["f", "g"], "amount": 1.125})
    assert read(frame, decimal=",")[0][3] == 1.125
    assert "row 2" in refusal(frame.assign(amount=[1, None]))
    assert "row 2" in refusal(frame.assign(amount=[1, float("inf")]))
    assert "rounded" in refusal(frame.assign(firm=pd.array([30712345678, 1], "float32")))
    assert "no rows" in refusal(frame[:0])


def test_the_checksum_follows_the_data_and_not_its_spelling(tmp_path):
    def checksum(text):
        return open_register(save(tmp_path, HEADER + text)).checksum

    same = checksum("2024-01,A,f,1\n2024-01,B,g,2\n")
    assert same == checksum("Jan 2024,B,g,2.0\nJan 2024,A,f,1\n")
    assert same != checksum("2024-01,A,f,1\n2024-01,B,g,3\n")
    assert same != checksum("2024-01,A,f,1\n2024-01,B,h,2\n")


def with_column(*cells):
    lines = (f"2024-01,A,f{n},{3**n},{cell}\n" for n, cell in enumerate(cells))
    return "month,bank,firm,amount,para birimi\n" + "".join(lines)


@pytest.mark.parametrize(
    "cells", [("TRY", "usd"), ("€", "£"), ("GEL", "AMD"), (*[""] * 9, "EUR", "PLN")]
)
def test_a_column_of_currencies_is_one_whatever_its_header(tmp_path, cells):
    file = save(tmp_path, with_column(*cells))
    assert '"para birimi=' in refusal(file)
    assert len(read(file, converted=True)) == len(cells)


@pytest.mark.parametrize(
    ("cells", "currency"),
    [
        (("CHF", "CHF"), "CHF"),
        (("ESP", "FRA"), None),
        (("ALL",), None),
        (("TOP", "MID", "LOW"), None),
    ],
)
def test_other_codes_are_no_mixed_currencies(tmp_path, cells, currency):
    assert open_register(save(tmp_path, with_column(*cells))).currency == currency


def test_where_says_what_it_dropped_and_what_it_did_not_find(tmp_path):
    file = save(tmp_path, with_column("open", "shut", "open"))
    assert "left out 1 of 3 rows" in warnings(file, where=("para birimi!=shut",))
    assert '"shtu"' in warnings(file, where=("para birimi!=shtu",))
    assert '"opne"' in warnings(file, where=("para birimi=shut", "para birimi=opne"))
    register = open_register(file, ReadOptions(where=("firm!=Kiln",)))
    assert "Kiln" in str(register.warnings[0])
    assert "Kiln" not in repr(register.accounts)
