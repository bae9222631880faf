import csv
import io
import json

import pandas as pd
import pytest

import core
from hypercredit.cli.main import COMMANDS, main
from tests import awkward


@pytest.fixture
def run(tmp_path, capsys):
    def command(words, *more, table="three lenders"):
        data = ["--data", str(awkward.written(tmp_path, table))] if table else []
        with pytest.raises(SystemExit) as stopped:
            main([*words.split(), *more, *data])
        return stopped.value.code, *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("words", "columns"),
    [
        ("topology", "month,statistic,value"),
        ("topology --by size", "month,size,hyperedges,borrowers,credit"),
        ("topology --by type", "month,type,lenders,credit_share,lender_degree"),
        ("rank", "month,metric,lender,score,rank"),
        ("compare", "metric_a,metric_b,kendall,overlap"),
        ("impact --top 1", "month,metric,direct,amplified,total,rounds"),
    ],
)
@pytest.mark.parametrize("table", ["nothing shared", "all tied", "names"])
def test_each_format_holds_the_promised_columns_and_no_nan(run, words, columns, table):
    outputs = {kind: run(words, "--format", kind, table=table) for kind in ("csv", "json", "table")}
    assert [status for status, _, _ in outputs.values()] == [0, 0, 0]
    rows, records = list(csv.reader(io.StringIO(outputs["csv"][1]))), json.loads(outputs["json"][1])
    assert ",".join(rows[0]).startswith(columns)
    assert list(records[0]) == rows[0]
    assert len(records) == len(rows) - 1 == len(outputs["table"][1].splitlines()) - 1
    assert not any("nan" in out.lower().split() or "NaN" in out for _, out, _ in outputs.values())


def test_csv_scores_are_cores_to_the_last_digit(run):
    _, out, _ = run("rank --metric HIP_HE_upproj_adj --format csv")
    network = core.CreditNetwork.from_frame(awkward.TABLES["three lenders"])
    printed = pd.read_csv(io.StringIO(out))
    assert (
        printed.score.tolist() == core.rank(network, "HIP_HE_upproj_adj").to_frame().score.tolist()
    )


def test_a_shock_is_one_object_for_the_latest_month(run):
    _, out, _ = run(
        "shock --lender A=0.5 --lender B --transmission 0 --format json", table="nothing shared"
    )
    result = json.loads(out)
    assert (result["month"], result["lenders"], result["converged"]) == (
        "2024-02",
        ["A", "B"],
        True,
    )
    assert (result["direct"], result["amplified"], result["total"]) == (5.5 / 8, 0, 5.5 / 8)
    assert result["distress"] == {"A": 0.5, "B": 1}


def test_the_top_of_a_metric_is_the_same_shock_as_naming_its_lenders(run):
    named, top = (
        run(f"shock {who} --format json")[1]
        for who in ("--lender A --lender B", "--top 2 --by BIP_strength")
    )
    assert named == top


def test_a_borrowers_default_first_hits_what_it_owes(run):
    assert json.loads(run("shock --borrower g --format json")[1])["direct"] == pytest.approx(3 / 20)


@pytest.mark.parametrize(("word", "level"), [("=1+1", 1), ("=1+1=0.25", 0.25)])
def test_an_identifier_may_hold_an_equals_sign(run, word, level):
    _, out, _ = run("shock --transmission 0 --format json", f"--lender={word}", table="names")
    assert json.loads(out)["distress"][awkward.FORMULA] == level


@pytest.mark.parametrize(
    ("words", "cause", "choices"),
    [
        ("rank --month 2030-01", '"2030-01"', "2024-01"),
        ("rank --metric pagerank", '"pagerank"', "HIP_HE_upproj_adj"),
        ("rank --uplift-order 1", "order of 1", "from 2"),
        ("rank --projection-order 0", "order of 0", "from 2"),
        ("rank --min-debt 100", "No borrower owes more", "9.00"),
        ("shock --lender Z", '"Z"', "A, B, C"),
        ("shock --borrower z", '"z"', "f, g, h"),
        ("shock --lender A=1.5", "1.5", "from 0"),
        ("shock --lender A=nan", '"A"', "from 0"),
        ("shock --lender A=0,5", "A=0,5", "0.5"),
        ("shock --lender A=0", "empty", "A, B, C"),
        ("shock --lender A=0.1 --lender A", "two levels", "Keep one"),
        ("shock", "empty", "--lender"),
        ("shock --top 2", "--by", "HIP_"),
        ("shock --lender A --borrower f", "one kind", "--top"),
        ("shock --lender A --transmission 2", "rate is 2", "from 0 to 1"),
    ],
)
def test_bad_input_names_the_cause_and_the_choices(run, words, cause, choices):
    status, out, err = run(words)
    assert (status, out) == (2, "")
    assert cause in err
    assert choices in err


def test_metrics_that_cannot_be_computed_leave_the_rest(run):
    status, out, err = run("rank --uplift-order 2 --format csv", table="all tied")
    assert status == 0
    assert pd.read_csv(io.StringIO(out)).metric.nunique() == 9
    assert "Choose an order of 3 or more" in err


def test_asking_only_for_a_metric_that_cannot_be_computed_is_an_error(run):
    status, _, err = run("rank --metric HIP_vec_cent", table="one loan")
    assert status == 2
    assert "No borrower has two lenders" in err


def test_the_demo_says_that_it_is_synthetic(run):
    assert "synthetic" in run("topology --month 2024-10", table=None)[2]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(run, name):
    status, out, _ = run(f"{name} --help", table=None)
    assert status == 0
    assert f"hypercredit {name}" in out
