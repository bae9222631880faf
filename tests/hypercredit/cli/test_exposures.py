"""The commands about borrowers, on a small synthetic register with reference results."""

import json
from pathlib import Path

import pytest

from hypercredit.cli.main import main

FOLDER = Path(__file__).with_name("supervision")
CASES = json.loads((FOLDER / "exposures.json").read_text(encoding="utf-8"))
TABLES = "--lenders lenders.csv --borrowers borrowers.csv"


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)

    def run(words, status=0):
        with pytest.raises(SystemExit) as ending:
            main(words if isinstance(words, list) else [*words.split(), "--data", "loans.csv"])
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed

    return run


@pytest.fixture
def records(run):
    return lambda words: json.loads(run(f"{words} --format json").out)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['words'][0]}: {case['about']}")
def test_the_reference_tables(case, run):
    found = json.loads(run([*case["words"], "--format", "json"]).out)
    by_key = {tuple(record[name] for name in case["key"]): record for record in found}
    assert len(found) == len(case["rows"])
    for row in case["rows"]:
        record = by_key[tuple(row[name] for name in case["key"])]
        assert {name: record[name] for name in row} == pytest.approx(row)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("concentration --by exposure", "--lenders FILE"),
        ("concentration --by borrower", "--lenders FILE"),
        ("concentration --by sector", "--borrowers FILE"),
        ("concentration --loss-rate 45", "from 0 to 1"),
        ("quality --by sector", "--borrowers FILE"),
        ("quality --since 2024-04", "--by migration"),
        ("quality --by migration --month 2024-04", "Choose a later one"),
        ("changes --since 2024-06", "Choose from: 2024-05, 2024-04"),
        ("changes --by borrower --since year", "does not reach back a year"),
        ("changes --by age --since 2024-04", "Leave out --since"),
        ("borrower --borrower F0001", "F001"),
        ("borrower --by member", "--borrower"),
    ],
)
def test_what_cannot_be_answered_says_what_to_do(words, remedy, run):
    assert remedy in run(words, status=2).err


def test_lenders_that_cannot_be_screened_are_named(run):
    assert "capital figure: L09." in run(f"concentration {TABLES}").err
    assert "--lenders FILE" in run("concentration").err


def test_people_get_the_first_rows_of_a_long_table_and_are_told_so(run, records):
    words = f"concentration --by exposure {TABLES}"
    assert f"The first 50 of {len(records(words))} rows" in run(words).out


def test_changes_since_a_date_are_the_sum_of_those_in_between(records):
    def change(words):
        return sum(one["change"] for one in records(f"changes --by credit {words}"))

    assert change("--since 2024-04") == pytest.approx(change("") + change("--month 2024-05"))
    for by in ("lender", "borrower", "downgrade", "leaving"):
        found = records(f"changes --by {by} --since 2024-04")
        assert {(one["month"], one["since"]) for one in found} == {("2024-06", "2024-04")}


def test_a_group_is_found_by_a_members_name_and_its_tables_agree(run):
    def table(by):
        words = ["borrower", "--borrower", "Firm 003", "--by", by, "--format", "json"]
        return json.loads(run([*words, "--data", "loans.csv", *TABLES.split()]).out)

    debt = pytest.approx(4216.52)
    assert sum(one["amount"] for one in table("lender")) == debt
    assert sum(one["debt"] for one in table("member")) == debt
    assert sum(one["amount"] for one in table("month") if one["month"] == "2024-06") == debt


def test_a_misspelt_firm_is_offered_names_and_a_member_is_told_of_its_group(run):
    def said(name, status):
        words = ["borrower", "--borrower", name, "--data", "loans.csv", *TABLES.split()]
        return run(words, status).err

    assert "The nearest are: Firm 001 (F001)" in said("Frim 001", 2)
    assert "firm 001 → Firm 001" in said("firm 001", 0)
    assert "Firm 003 is a member of G1" in said("Firm 003", 0)
