"""The manual's examples run, and its links lead somewhere."""

import doctest
import inspect
import io
import re
import shlex
import subprocess
import sys
from importlib import metadata

import pytest

import core
import hypercredit
from core.data.readers.kinds import TEMPLATES
from hypercredit.cli.main import main
from tests.core.data.files.test_streams import seven_zipped
from tests.core.data.readers.test_bcra_history import line as history_line
from tests.core.data.samples import bcra_line
from tests.database import execute
from tests.needs import ROOT
from tests.registers import random_loans
from tests.servers import PASSWORD, drawn, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WAREHOUSE = "postgresql://analyst@warehouse/credit"
# The lines of a block run in order. `tests/deploy` covers the blocks that install.
BLOCKS = [
    lines
    for page in PAGES
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    if (lines := re.findall(r"^hypercredit (.*)", block, re.MULTILINE))
]


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The files that the examples take their reader to have."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYPERCREDIT_STATE_DIR", str(tmp_path / "state"))
    random_loans(0).assign(month="2025-01").to_excel("loans.xlsx", index=False)
    for seed, name in enumerate(["2025-01", "2025-02", "2025-02-revised"]):
        random_loans(seed).assign(month=name[:7]).to_csv(f"{name}.csv", index=False)
    for kind in ("lenders", "borrowers", "interbank"):
        (tmp_path / f"{kind}.csv").write_text(TEMPLATES[kind])
    codes, owed = ("00007", "00011"), ("1", "9000000,0")
    for name, lines in {
        "202512DEUDORES.7Z": [bcra_line(code, "202512", loans=owed[1]) for code in codes],
        "24DSF202512.7Z": [history_line(owed, owed, lender=code) for code in codes],
    }.items():
        (tmp_path / name).write_bytes(seven_zipped({"lines.txt": "".join(lines)}))
    index = "Codigo;Periodo;Indice_IPC;Region\n0;202511;100;Nacional\n0;202512;102,5;Nacional\n"
    (tmp_path / "ipc.csv").write_text(index)
    manual = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")
    (tmp_path / "drought.json").write_text(re.findall(r"```json\n(.*?)```", manual, re.DOTALL)[0])
    return tmp_path


@pytest.fixture
def warehouse(postgres):
    execute(
        postgres,
        "create schema risk",
        "create table risk.instruments (month text, bank text, firm text, amount int, stage text)",
        "insert into risk.instruments values ('2025-01', 'A', 'f', 1, 'open')",
    )
    return postgres


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_python_examples_give_what_they_show(page):
    text = page.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("lines", BLOCKS, ids=lambda lines: lines[0][:40])
def test_commands_run(lines, readers_folder, request, monkeypatch, capsys):
    for line in lines:
        words = shlex.split(line, comments=True)
        if WAREHOUSE in words:
            words[words.index(WAREHOUSE)] = request.getfixturevalue("warehouse")
        if words[0] == "serve":
            *options, data = words[1:]
            with serving(readers_folder, *options, readers_folder / data, workers=1) as server:
                assert "would reach" in str(drawn(server.client(), "/"))
            continue
        before = set(readers_folder.iterdir())
        monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
        with pytest.raises(SystemExit) as stopped:
            main(words)
        printed = capsys.readouterr()
        assert stopped.value.code == 0, (line, printed.err)
        assert printed.out or printed.err or set(readers_folder.iterdir()) > before, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings
            ]


@pytest.mark.parametrize("name", hypercredit.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(hypercredit, name) is getattr(core, name)
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted({*hypercredit.__all__} - {"METRICS"}))
def test_a_public_docstring_lists_the_arguments_and_has_an_example(name):
    thing = getattr(hypercredit, name)
    assert ">>> " in thing.__doc__
    if inspect.isfunction(thing):
        assert "Returns:" in thing.__doc__
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        listed = ", ".join(re.findall(r"^ +(\w+(?:, \w+)*):", thing.__doc__, re.MULTILINE))
        assert set(inspect.signature(thing).parameters) - set(listed.split(", ")) == set()


def test_the_package_runs_as_a_module_and_says_its_version():
    printed = subprocess.check_output([sys.executable, "-m", "hypercredit", "--version"], text=True)
    assert printed == f"hypercredit {metadata.version('hypercredit')}\n"
