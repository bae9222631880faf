"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex

import pytest

import core
from cli.main import main
from tests.needs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These start a server, ask for a password, or read a file that only the reader has.
_NOT_HERE = re.compile(r"hypercredit (serve|user|import)|--data")
COMMANDS = [
    line
    for page in PAGES
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    for line in block.replace("\\\n", "").splitlines()
    if line.startswith("hypercredit ") and not _NOT_HERE.search(line)
]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_python_examples_give_what_they_show(page):
    text = page.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_run(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as stopped:
        main(shlex.split(line, comments=True)[1:])
    printed = capsys.readouterr()
    assert stopped.value.code == 0, printed.err
    assert printed.out or list(tmp_path.iterdir())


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


@pytest.mark.parametrize("name", core.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(core, name)
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
