"""The scenario file: all that is written comes back, and what is unclear is refused."""

import json

import pytest

from core import (
    DebtRank,
    InputError,
    LossScenario,
    NamedScenario,
    Shock,
    read_scenario,
    write_scenario,
)
from core.supervision.scenario import Rate, RateTable

RATES = RateTable("rates.csv", (Rate(0.1), Rate(0.0, "007", "f", "Té", 0)))
EVERYTHING = LossScenario(
    borrowers={"007": 0.1 + 0.2, 'a "b"': 1},
    sectors={"Café": 0.4},
    grades={4: 0.5},
    lenders=["L"],
    largest=2,
    rates=RATES,
    loss_rate=0.6,
    second_round="debtrank",
    interbank_loss_rate=0.3,
)
HEAD = '{"format": "hypercredit-scenario", "version": 1, "name": "x", '


@pytest.mark.parametrize(
    "scenario",
    [
        EVERYTHING,
        Shock({"B": 0.5, "A": 1}, DebtRank("bipartite", 0.7), loss_rate=0.2),
        Shock({"f": 0.5, "g": 0.5}, of="borrower"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scenario_comes_back_from_its_file_however_an_editor_saves_it(
    tmp_path, scenario, encoding
):
    named, path = NamedScenario("Año {seco}", scenario, "One\ntwo"), tmp_path / "s.json"
    write_scenario(named, path)
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert read_scenario(path) == named


def test_every_field_of_the_first_format_keeps_its_meaning(tmp_path):
    losses = {"borrowers": {"007": 0.1 + 0.2, 'a "b"': 1}, "sectors": {"Café": 0.4}, "largest": 2}
    losses |= {"grades": {"4": 0.5}, "lenders": {"L": 1}, "second_round": "debtrank"}
    row = {"rate": 0, "lender": "007", "borrower": "f", "sector": "Té", "grade": 0}
    losses |= {"rates": {"name": "rates.csv", "rows": [{"rate": 0.1}, row]}}
    losses |= {"loss_rate": 0.6, "interbank_loss_rate": 0.3}
    (tmp_path / "s.json").write_text(f'{HEAD}"losses": {json.dumps(losses)}}}')
    assert read_scenario(tmp_path / "s.json").scenario == EVERYTHING


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ("", "breaks off at line 1"),
        ("[" * 100_000, "not a"),
        ('{"name": "x"}', "not a scenario file"),
        (HEAD.replace("1", "2") + '"new": 1}', "version 2 of the format"),
        (HEAD + '"losses": {"largest": 1, "sector": {"a": 1}}}', 'no field "sector"'),
        (HEAD + '"losses": {"sectors": {"a": 0.2, "a": 1}}}', '"a" is given twice'),
        (HEAD + '"losses": {"sectors": {"a": "0,4"}}}', '"a" must be a number'),
        (HEAD + '"losses": {"sectors": {"a": true}}}', '"a" must be a number'),
        (HEAD + '"losses": {"sectors": {"a": NaN}}}', "from 0 to 1"),
        (HEAD + '"losses": {"sectors": {"a": 1%s}}}' % ("0" * 400), "from 0 to 1"),
        (HEAD + '"losses": {"sectors": {"\\ud800": 1}}}', "must be text"),
        (HEAD + '"losses": {"rates": {"rows": [{"rate": 12}]}}}', "from 0 to 1"),
        (HEAD + '"losses": {"rates": {"rows": [{"rate": 1, "lender": 7}]}}}', "must be text"),
        (HEAD + '"losses": {}}', "is empty"),
        (HEAD + '"shock": {"lenders": {"A": 1}}, "losses": {"largest": 1}}', "either"),
        (HEAD + '"shock": {"lenders": {"A": 1}, "model": "new"}}', 'no stress model "new"'),
        (HEAD + '"shock": {"borrowers": {"f": 1, "g": 0.5}}}', "share one level"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_file_that_could_run_as_another_scenario_is_refused(tmp_path, content, why):
    (tmp_path / "s.json").write_text(content)
    with pytest.raises(InputError, match=f"^s.json: .*{why}"):
        read_scenario(tmp_path / "s.json")
