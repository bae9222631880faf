import json

import pytest

from core.data.readers.kinds import TEMPLATES
from tests.core.data.samples import save
from tests.hypercredit.cli.test_import import run


@pytest.fixture
def space(tmp_path, capsys):
    loans = save(tmp_path, TEMPLATES["loans"] + "2025-01,BANK1,FIRM1,9,\n")
    firms = save(tmp_path, TEMPLATES["borrowers"], "firms.csv")
    assert run(capsys, "import", loans, "--borrowers", firms, "--into", tmp_path / "space")[0] == 0
    return tmp_path / "space"


def records(capsys, *words):
    return json.loads(run(capsys, *words, "--format", "json")[1])


def test_a_month_is_removed_brought_back_and_purged(space, capsys):
    status, out, err = run(capsys, "workspace", "remove", space, "--month", "2024-12")
    assert (status, "removed 2024-12" in out, "workspace purge" in err) == (0, True, True)
    assert len(records(capsys, "export", "--data", space)) == 1
    assert "added 2024-12" in run(capsys, "workspace", "undo", space)[1]
    assert len(records(capsys, "export", "--data", space)) == 4
    changes = records(capsys, "workspace", "history", space)
    assert [(one["action"], one["state"]) for one in changes] == [
        ("import", "kept"),
        ("remove", "kept"),
        ("undo", "present"),
    ]
    assert changes[0]["files"] == "loans.csv, firms.csv"
    assert "deleted" in run(capsys, "workspace", "purge", space)[1]
    status, _, err = run(capsys, "workspace", "undo", space)
    assert (status, "nothing to undo" in err) == (2, True)


def test_an_export_has_the_grades_and_sectors_that_are_known(space, capsys):
    exported = records(capsys, "export", "--data", space)
    assert [(one["grade"], one["sector"]) for one in exported] == [
        (1, "Farming"),
        (3, "Construction"),
        (1, "Farming"),
        (None, "Farming"),
    ]


def test_a_check_names_the_damaged_month(space, capsys):
    assert run(capsys, "workspace", "check", space)[0] == 0
    next(space.glob("2025-01.*")).write_bytes(b"")
    status, out, err = run(capsys, "workspace", "check", space)
    assert (status, "2 of 3" in out, "month 2025-01" in err) == (1, True, True)


def test_an_import_with_no_file_says_what_it_changed(space, capsys):
    status, out, err = run(capsys, "import", "--into", space, "--where", "lender=BANK1")
    assert (status, out, "Nothing was changed" in err) == (2, "", True)
    assert "scale: not set → 1000" in run(capsys, "import", "--into", space, "--scale", 1e3)[1]
    assert "nothing changed" in run(capsys, "import", "--into", space, "--scale", 1e3)[1]
