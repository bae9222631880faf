import io
import json

import pandas as pd
import pytest

from core.questions.failures import failures
from core.questions.merge import merger
from core.questions.stability import intervals
from core.questions.verdict import verdict
from core.questions.worst import worst
from hypercredit.cli.main import main
from tests.registers import analysis_of, loans_of, monthly, random_loans

MONTHS = [random_loans(0), random_loans(1)]
ANALYSIS = analysis_of(*MONTHS)


@pytest.fixture
def run(tmp_path, capsys):
    def run(*words, months=MONTHS, status=0):
        monthly(*months).to_csv(tmp_path / "loans.csv", index=False)
        with pytest.raises(SystemExit) as ending:
            main([*map(str, words), "--data", str(tmp_path / "loans.csv")])
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed

    return run


def table(printed):
    return pd.read_csv(io.StringIO(printed.out))


@pytest.mark.parametrize("objective", ["total", "amplified"])
def test_the_worst_set_is_one_object_that_a_shock_reproduces(run, objective):
    found = json.loads(run("worst", "--size", 3, "--objective", objective, "--format", "json").out)
    assert found[objective] == pytest.approx(worst(ANALYSIS, "2024-02", 3, objective).value)
    assert (found["month"], found["exhaustive"], found["search"]) == (
        "2024-02",
        True,
        "proven worst",
    )
    lenders = [word for lender in found["lenders"] for word in ("--lender", lender)]
    again = json.loads(run("shock", *lenders, "--format", "json").out)
    for key in ("direct", "amplified", "total", "rounds", "distress", "excess", "percentile"):
        assert found[key] == again[key]


def test_capital_is_tested_where_the_lender_table_has_it(run, tmp_path):
    (tmp_path / "lenders.csv").write_text("lender,capital\nL00,1\nL01,1000000\n")
    words = ["worst", "--size", 2, "--loss-rate", 0.5, "--lenders", tmp_path / "lenders.csv"]
    printed = run(*words, "--format", "json")
    found = json.loads(printed.out)
    assert (found["breaches"], len(found["without_capital"])) == (["L00"], 7)
    assert "lack of a capital figure (7)" in printed.err
    assert "loss rate of 50%: L00" in run(*words).out


def test_the_verdict_is_that_of_core(run):
    expected = verdict(ANALYSIS, top=2)
    found = json.loads(run("verdict", "--top", 2, "--format", "json").out)
    assert (found["outcome"], found["months"]) == (expected.outcome, 2)
    assert found["lead"] == pytest.approx(expected.lead)
    assert run("verdict", "--top", 2).out.startswith(str(expected.sentence))


def test_stability_gives_seeded_intervals_and_the_top_by_setting(run):
    words = ["stability", "--metric", "HIP_HE_uplift_adj", "--top", 3, "--format", "csv"]
    expected = intervals(
        ANALYSIS, "2024-02", "HIP_HE_uplift_adj", top=3, resamples=30, seed=4
    ).table
    found = table(run(*words, "--resamples", 30, "--seed", 4))
    assert found[expected.columns].to_numpy().tolist() == expected.to_numpy().tolist()
    varied = table(run(*words, "--by", "settings"))
    assert set(varied.setting) == {"uplift_order", "min_debt"}
    assert set(varied[varied.current].lender) == set(expected.lender[:3])


def test_a_deciding_hyperedge_is_a_warning(run):
    loans = pd.concat([random_loans(0), loans_of(giant={"L07": 1e6, "L08": 1e6})])
    printed = run("stability", "--metric", "BIP_strength", months=[loans])
    assert "This ranking rests on one firm, giant, which" in printed.err


def test_explain_lists_parts_that_sum_to_the_printed_score(run):
    ranks = table(run("rank", "--metric", "HIP_HE_upproj_adj", "--format", "csv"))
    before, after = ranks[ranks.lender == "L02"].score
    parts = table(run("explain", "--lender", "L02", "--format", "csv"))
    assert parts.contribution.sum() == pytest.approx(after)
    assert not parts.co_lenders.str.contains("L02").any()
    changes = table(run("explain", "--lender", "L02", "--changes", "--format", "csv"))
    assert changes.change.sum() == pytest.approx(after - before)


def test_failures_by_lender_pair_and_borrower(run):
    expected = failures(ANALYSIS, "2024-02")
    alone = table(run("failures", "--format", "csv"))
    assert alone.total.tolist() == pytest.approx(expected.to_frame().total.tolist())
    assert len(table(run("failures", "--by", "pair", "--format", "csv"))) == 81
    first = table(run("failures", "--by", "borrower", "--top", 1, "--format", "csv")).iloc[0]
    again = json.loads(run("shock", "--borrower", first.borrower, "--format", "json").out)
    assert first.total == pytest.approx(again["total"])


def test_merge_prints_ranks_before_and_after(run):
    words = ["merge", "--lender", "L03", "--lender", "L01"]
    found = pd.DataFrame(json.loads(run(*words, "--format", "json").out))
    expected = merger(ANALYSIS, "2024-02", ["L01", "L03"]).ranks
    assert found.after.fillna(0).tolist() == expected.after.fillna(0).tolist()
    assert "Herfindahl" in run(*words).out


def test_changes_lists_entries_and_turnover(run):
    months = [loans_of(f={"A": 2, "B": 1}), loans_of(f={"A": 2, "B": 4}, g="AC")]
    events = table(run("changes", "--top", 1, "--format", "csv", months=months))
    assert events[events.metric == "BIP_strength"].event.tolist() == ["entered", "left", "rose"]
    turnover = table(run("changes", "--by", "hyperedge", "--format", "csv", months=months))
    assert (turnover.persisted[0], turnover.appeared[0]) == (1, 1)


@pytest.mark.parametrize(
    ("words", "warned"),
    [
        ("changes", True),
        ("changes --projection-order 2", False),
        ("changes --month 2024-01", False),
        ("explain --lender B", True),
        ("explain --lender B --changes --format csv", True),
        ("explain --lender B --format csv", False),
        ("explain --lender B --changes --metric HIP_HE_uplift_adj", False),
    ],
)
def test_a_comparison_of_months_says_when_the_order_changed_too(run, words, warned):
    months = [loans_of(f="AB", g="BC", h="CD", i="ABC"), loans_of(f="ABC", g="BCD", h="AB")]
    printed = run(*words.split(), months=months)
    assert ("The subgroup size went from 2 to 3" in printed.err) == warned
    assert ("Pass --projection-order" in printed.err) == warned


@pytest.mark.parametrize("format", ["table", "csv", "json"])
@pytest.mark.parametrize(
    "words",
    [
        "worst --size 2",
        "verdict",
        "stability --metric BIP_degree --top 1",
        "stability --metric BIP_degree --by settings",
        "failures",
        "failures --by borrower",
        "merge --lender A --lender B",
        "changes",
        "changes --by hyperedge",
        "changes --by age",
    ],
)
def test_one_month_without_a_shared_borrower_still_gets_an_answer(run, words, format):
    printed = run(*words.split(), "--format", format, months=[loans_of(f="A", g="B")])
    assert printed.out
    assert "nan" not in printed.out.lower()


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("worst --size 10", "from 1 to 9"),
        ("worst --size 2 --loss-rate 0.4", "--lenders FILE"),
        ("worst --transmission 2", "from 0 to 1"),
        ("stability --resamples 1000000", "from 20 to 5,000"),
        ("stability --top 10", "from 1 to 9"),
        ("stability --metric size", "BIP_degree"),
        ("explain --lender L99", "Choose from"),
        ("explain --lender L01 --metric BIP_degree", "HIP_HE_uplift_trad"),
        ("failures --by borrower --top 999", "from 1 to 200"),
        ("merge --lender L01", "at least two"),
        ("changes --month 2020-01", "2024-01, 2024-02"),
        ("report --out briefing.odt", ".pdf, .docx, .html or .xlsx"),
        ("report --out briefing.pdf --section chnges", "Choose from: summary, changes"),
        ("report --out briefing.pdf --comments-file gone.txt", "Check its name"),
        (f"report --out briefing.pdf --mark {'x' * 61}", "Shorten it to 60"),
        ("report --out briefing.pdf --scenario borrower=nobody", 'no borrower "nobody"'),
        ("report --out briefing.pdf --scenario largest=2&second=x", "Choose from: none"),
        ("report --out nowhere/briefing.pdf", "no folder"),
        ("report --out briefing.pdf --top 10", "from 1 to 9"),
        ("report --out briefing.pdf --loss-rate 45", "from 0 to 1"),
        ("report --out briefing.pdf --scenario L01,L99", 'no lender "L99"'),
        ("report --out briefing.pdf --scenario L01=2", "from 0"),
        ("report --out briefing.pdf --scenario shock=L01&channel=x", "hypergraph or bipartite"),
    ],
)
def test_bad_input_exits_with_2_and_a_remedy(run, words, remedy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = run(*words.split(), status=2)
    assert remedy in printed.err
    assert not printed.out
    assert [path.name for path in tmp_path.iterdir()] == ["loans.csv"]
