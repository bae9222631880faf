"""The two commands on a small synthetic register, against separately computed tables."""

import json
from pathlib import Path

import pytest

from hypercredit.cli.main import main

FOLDER = Path(__file__).with_name("supervision")
CASES = json.loads((FOLDER / "losses_and_paths.json").read_text())
BARE = "losses --data loans.csv"
WHOLE = f"{BARE} --lenders lenders.csv --borrowers borrowers.csv --interbank interbank.csv"


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)

    def run(words, status=0):
        with pytest.raises(SystemExit) as ending:
            main(words.split() if isinstance(words, str) else words)
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed

    return run


@pytest.mark.parametrize("case", CASES, ids=[case["about"] for case in CASES])
def test_the_reference_tables(run, case):
    records = json.loads(run([*case["words"], "--format", "json"]).out)
    found = {tuple(record[key] for key in case["key"]): record for record in records}
    assert len(records) == len(case["rows"])
    for row in case["rows"]:
        record = found[tuple(row[key] for key in case["key"])]
        for name, value in row.items():
            close = pytest.approx(value, rel=1e-6, abs=1e-8) if isinstance(value, float) else value
            assert record[name] == close, (row, name)


def test_every_way_to_split_the_losses_has_the_same_total(run):
    def total(per, column="loss"):
        words = f"{WHOLE} --largest 4 --second-round debtrank --per {per} --format json"
        return [record[column] for record in json.loads(run(words).out)]

    lost, passed = sum(total("lender")), sum(total("lender", "interbank_loss"))
    assert passed > 0
    assert [sum(total("loan")), sum(total("sector"))] == pytest.approx([lost, lost])
    assert [sum(total("claim")), total("round", "interbank_loss")[-1]] == pytest.approx(
        [passed] * 2
    )
    assert total("month")[-1] == pytest.approx(lost + passed)
    assert total("breach", "varied") == ["multiple", "loss_rate"]


def test_people_are_told_who_falls_and_what_is_left_out(run):
    printed = run(f"{WHOLE} --lender L01 --largest 1 --second-round cascade")
    assert "Below their requirement (5): L01, L02, L05, L07, L08" in printed.out
    assert "Failed (2): L01, L05" in printed.out
    assert "collateral are left out" in printed.out
    assert "lack of a capital figure (1): L09" in printed.err


def test_without_capital_losses_are_a_share_of_each_book(run):
    printed = run(f"{BARE} --largest 1000")
    assert "Pass --lenders FILE" in printed.err
    assert printed.out.count("45.00%") == 9
    assert "shortfall" not in printed.out


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (WHOLE, "Pass --largest 3"),
        (f"{WHOLE} --sector Farmng", "The nearest are: Farming"),
        (f"{WHOLE} --borrower F0011x", "The nearest are: Firm 0"),
        (f"{WHOLE} --borrower F003", "member of the group G1"),
        (f"{WHOLE} --lender L1", "The nearest are: L01"),
        (f"{WHOLE} --grade 9", "Choose from: 1, 2, 3, 4, 5"),
        (f"{WHOLE} --grade bad", "not a whole number"),
        (f"{WHOLE} --sector Farming=40", "from 0 to 1"),
        (f"{WHOLE} --largest 1 --loss-rate 45", "from 0 to 1"),
        (f"{WHOLE} --rates absent.csv", "absent.csv"),
        (f"{BARE} --sector Farming", "--borrowers FILE"),
        (f"{BARE} --largest 1 --second-round cascade", "--interbank FILE"),
    ],
)
def test_a_faulty_scenario_is_refused_with_its_remedy(run, words, remedy):
    assert remedy in run(words, status=2).err


@pytest.mark.parametrize("command", ["shock", "paths"])
def test_a_misspelt_name_in_a_shock_is_offered_names(run, command):
    words = [
        command,
        "--data",
        "loans.csv",
        "--borrowers",
        "borrowers.csv",
        "--borrower",
        "Frim 001",
    ]
    assert "The nearest are: Firm 001 (F001)" in run(words, status=2).err


def test_a_shock_states_its_assumption_and_uses_the_capital_of_its_month(run):
    half = json.loads(
        run("shock --data loans.csv --lender L01 --transmission 0.5 --format json").out
    )
    assert (
        f"At half, the total is {half['total']:.2%}"
        in run("paths --data loans.csv --lender L01").out
    )
    words = "--lenders lenders.csv --month 2024-04 --lender L01 --loss-rate 1 --format json"
    found = json.loads(run(f"shock --data loans.csv {words}").out)
    assert found["loss_to_capital"]["L01"] == pytest.approx(
        found["direct"] * found["credit"] / 11244.8
    )
