import json
import math

import pytest

from hypercredit.cli.main import main
from tests.core.data.samples import INTAKE, MISREADS
from tests.needs import shared


def check(case, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    with pytest.raises(SystemExit) as exit:
        main(["export", "--data", case["file"], *case.get("options", []), "--format", "json"])
    out, err = capsys.readouterr()
    if exit.value.code == 2 and "or_refused" in case:
        case = {"refused": True, "says": case["or_refused"]}
    assert exit.value.code == (2 if case.get("refused") else 0), err
    assert all(text.casefold() in err.casefold() for text in case.get("says", [])), err
    if "rows" in case:
        assert sorted(list(row.values())[:4] for row in json.loads(out)) == sorted(case["rows"])
    if "summary" in case:
        amounts = [row["amount"] for row in json.loads(out)]
        assert [len(amounts), math.fsum(amounts)] == pytest.approx(case["summary"], rel=1e-9)


def cases(folder):
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", cases(INTAKE), ids=lambda case: case["about"])
def test_an_awkward_file_is_read_or_refused_as_it_should_be(case, monkeypatch, capsys):
    check(case, INTAKE, monkeypatch, capsys)


@pytest.mark.parametrize("case", cases(MISREADS), ids=lambda case: case["about"])
def test_a_file_that_invites_a_wrong_number_does_not_get_one(case, monkeypatch, capsys):
    check(case, MISREADS, monkeypatch, capsys)


def test_published_files_are_read_as_they_should_be(monkeypatch, capsys):
    published = [case for case in cases(shared("intake")) if "../real" in str(case)]
    assert published
    for case in published:
        check(case, shared("intake"), monkeypatch, capsys)
