import pandas as pd
import pytest

from core.data.model.options import ReadOptions
from core.data.readers.reading import read_sources
from core.errors import InputError


def read(tmp_path, *texts, **options):
    for number, text in enumerate(texts):
        (tmp_path / f"part{number}.csv").write_text(text)
    return read_sources([tmp_path], ReadOptions(as_of="2024-03", **options))


def column(reading, name):
    return reading.months["2024-03"][name].to_pylist()


def said(reading):
    return " ".join(str(one) for account in reading.accounts for one in account.warnings)


def test_a_pair_has_the_worst_grade_of_its_rows(tmp_path):
    text = "bank,firm,amount,Situación\nA,f,1,1\nA,f,1,03\nA,f,1,\nA,f,0,5\nA,g,1,NA\nB,f,1,2.0\n"
    assert column(read(tmp_path, text), "grade") == [3, None, 2]


def test_a_borrower_has_the_sector_with_most_of_its_debt(tmp_path):
    text = "bank,firm,amount,sector\nA,f,5.5,Mines\nB,f,3,Farms\nC,f,2,Farms\nE,f,1,FARMS.\n"
    text += "D,f,9,\nD,g,1,NULL\n"
    assert column(read(tmp_path, text), "sector") == ["Farms"] * 4 + [None, "Farms"]


def test_files_of_one_month_agree_on_a_sector_and_may_lack_a_column(tmp_path):
    reading = read(
        tmp_path,
        "bank,firm,amount,sector\nA,f,1,Mines\n",
        "bank,firm,amount,grade,sector\nB,f,2,4,Farms\n",
        "bank,firm,amount\nC,f,5\n",
    )
    assert column(reading, "sector") == ["Farms"] * 3
    assert column(reading, "grade") == [None, 4, None]


LETTERS = "bank,firm,amount,grade\nA,f,1,AA\nA,g,1,b\nA,h,1,NR\n"


def test_letter_ratings_are_passed_over_with_a_warning(tmp_path):
    reading = read(tmp_path, LETTERS)
    assert reading.months["2024-03"].column_names == ["lender", "borrower", "amount"]
    assert "--grade-map" in said(reading)


@pytest.mark.parametrize("scale", [("AA=1,B=3", "NR="), "AA,A,B,NR="])
def test_a_map_turns_letters_into_grades(tmp_path, scale):
    assert column(read(tmp_path, LETTERS, grade_map=scale), "grade") == [1, 3, None]


@pytest.mark.parametrize("options", [{"grade_column": "grade"}, {"grade_map": "AA=1"}])
def test_grades_that_were_asked_for_must_be_usable(tmp_path, options):
    with pytest.raises(InputError, match="not a whole number"):
        read(tmp_path, LETTERS, **options)


@pytest.mark.parametrize("scale", ["A=x", "A=1,a=2", "=1", "A=-1"])
def test_a_faulty_map_is_refused(scale):
    with pytest.raises(InputError, match="--grade-map"):
        ReadOptions(grade_map=scale)


def test_of_two_sector_columns_none_is_guessed(tmp_path):
    text = "bank,firm,amount,sector,industry\nA,f,1,Mines,Coal\n"
    assert "--sector-column" in said(read(tmp_path, text))
    assert column(read(tmp_path, text, sector_column="industry"), "sector") == ["Coal"]


def test_a_sector_column_of_lists_does_not_stop_the_file(tmp_path):
    loans = {"bank": ["A"], "firm": ["f"], "amount": [1], "sector": [["Coal", "Gas"]]}
    pd.DataFrame(loans).to_parquet(tmp_path / "loans.parquet")
    assert "passed over" in said(read(tmp_path))


@pytest.mark.parametrize(
    ("header", "currency", "scale"),
    [
        ("Amount", None, None),
        ("Amount (EUR)", "EUR", 1),
        ("Amount (EUR m)", "EUR", 1e6),
        ("amount_usd_000s", "USD", 1e3),
        ("Saldo (miles de millones de $)", None, 1e9),
    ],
)
def test_a_header_states_the_unit(tmp_path, header, currency, scale):
    reading = read(tmp_path, f"bank,firm,{header}\nA,f,1\n")
    assert (reading.currency, reading.scale, column(reading, "amount")) == (currency, scale, [1])
