import re

import pytest

from hypercredit.cli import progress
from hypercredit.cli.main import main
from tests.core.data.samples import INTAKE


def run(capsys, *words):
    with pytest.raises(SystemExit) as exit:
        main(list(map(str, words)))
    return exit.value.code, *capsys.readouterr()


def test_an_import_prints_its_account_and_stores_its_threshold(tmp_path, capsys):
    words = ["import", INTAKE / "202410DEUDORES.7Z", "--into", tmp_path, "--min-debt", 1e6]
    status, out, err = run(capsys, *words)
    assert status == 0
    for line in (r"Read +9 +2,900,312,900.00", r"Not a firm.* 3 +2, 6, 8", r"Kept +5 ", "99.99%"):
        assert re.search(line, out)
    assert "70001" in err
    assert run(capsys, "export", "--data", tmp_path, "--format", "csv")[1].count("\n") == 3

    status, _, err = run(capsys, *words)
    assert (status, "--replace" in err) == (2, True)
    assert "replaced 2024-10" in run(capsys, *words, "--replace")[1]


@pytest.mark.parametrize("command", ["topology", "rank", "export"])
def test_every_command_gives_a_files_warnings(command, capsys):
    assert "negative" in run(capsys, command, "--data", INTAKE / "negatives.csv")[2]


@pytest.mark.parametrize("terminal", [True, False])
def test_a_slow_read_shows_progress_on_standard_error(terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress.reading_progress() as tell:
        tell("[bold]deudores.txt", 1, 2)
    out, err = capsys.readouterr()
    assert (out, "[bold]deudores.txt" in err) == ("", True)


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("lender,month,group,capital\nA,2024-01,B,5\n", "--lenders"),
        ("borrower,name,sector\nf,Acme,Oil\n", "--borrowers"),
        ("month,lender,borrower,amount\n2024-01,A,B,5\n", "--interbank"),
        ("month,index\n2024-01,100\n", "--cpi"),
    ],
)
def test_a_side_table_given_as_loans_is_sent_to_its_option(tmp_path, capsys, table, option):
    def imported(text):
        (tmp_path / "table.csv").write_text(text)
        return run(capsys, "import", tmp_path / "table.csv", "--into", tmp_path / "register")

    assert imported("month,lender,borrower,amount\n2024-01,A,f,1\n2024-01,B,f,2\n")[0] == 0
    status, _, said = imported(table)
    assert status == 2
    assert f"put {option} before its name" in said
    assert "then run" not in said
