import ast
import json
import shutil
from pathlib import Path

import pytest

from core.data.importing import import_sources
from core.data.source import Source, open_register
from core.data.workspace.history import history, undo
from core.data.workspace.messages import decode_message
from core.data.workspace.sentences import SENTENCES
from core.errors import message
from dashboard.language import translate, use_language
from tests.core.data.samples import rows
from tests.core.data.workspace.test_store import FORMAT_1
from tests.needs import ROOT

FORMAT_2 = Path(__file__).with_name("format-2")
# What these say goes into errors or straight to a page.
NEVER_STORED = {"unread", "open_roles", "preview"}


def sentences(node):
    """The whole sentences that are worded under a node, other than to be raised."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "message":
        yield from (one.value for one in node.args if "." in str(getattr(one, "value", "")))
    if not isinstance(node, ast.Raise):
        for child in ast.iter_child_nodes(node):
            yield from sentences(child)


def test_every_warning_and_note_has_an_identifier():
    said = {
        text
        for path in (ROOT / "core/data").rglob("*.py")
        if path.stem not in NEVER_STORED
        for text in sentences(ast.parse(path.read_text(encoding="utf-8")))
    }
    known = {one.template for one in SENTENCES.values()}
    assert said - known == set(), (
        "Add each to core/data/workspace/sentences.py, or reword it there."
    )
    assert len(known) == len(SENTENCES)


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2], ids=lambda folder: folder.name)
def test_a_stored_warning_follows_a_change_of_wording(folder, monkeypatch):
    with use_language("es"):
        assert "El crédito salta" in translate(open_register(folder).warnings[0])
    monkeypatch.setitem(SENTENCES, "months.credit-jump", message("A leap in {month}."))
    assert str(open_register(folder).warnings[0]) == "A leap in 2024-10."


def test_the_move_to_format_2_leaves_no_english_sentence(tmp_path):
    import_sources([], copy := shutil.copytree(FORMAT_1, tmp_path / "copy"), Source(min_debt=1))
    stored = (copy / "hypercredit.json").read_text()
    assert json.loads(stored)["warnings"][0]["id"] == "months.credit-jump"
    assert "template" not in stored


def test_an_identifier_from_a_newer_version_is_shown_with_its_values():
    assert "new.kind (7)" in str(decode_message({"id": "new.kind", "values": {"count": 7}}))


def test_a_workspace_of_format_2_opens_whole(tmp_path):
    """The fixture stands for workspaces in the field. Never write it again."""
    register = open_register(FORMAT_2)
    assert rows(register) == [
        ("2024-09", "007", "G", 3),
        ("2024-10", "007", "G", 5000),
        ("2024-10", "011", "h", 4000),
    ]
    assert register.loans("2024-10")[["grade", "sector"]].values.tolist() == [
        [4, "Oil"],
        [1, "Gas"],
    ]
    assert (register.borrower_name("G"), register.borrower_name("h")) == ("Añil Group", "Hull")
    assert register.lenders.figures["007"][0].rwa == {"2024-09": 7000}
    assert register.interbank("2024-10").values.tolist() == [["007", "011", 120]]
    assert (register.currency, register.scale) == ("EUR", 1e6)
    assert (register.settings.required_ratio, register.settings.cpi["2024-10"]) == (0.1, 102.7)
    assert "zero amounts were dropped" in str(register.accounts[0].warnings[0])
    assert [one.user for one in history(FORMAT_2).changes] == ["analyst", "administrator"]
    undo(copy := shutil.copytree(FORMAT_2, tmp_path / "copy"))
    assert [row[2] for row in rows(open_register(copy))] == ["f", "g", "f", "g", "h"]
