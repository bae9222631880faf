import shlex

import pytest

from core.data.model.options import ReadOptions
from core.data.readers.open_roles import OpenRole, OpenRolesError
from core.data.source import open_register
from hypercredit.cli.main import main
from hypercredit.cli.reading import command_to_paste
from tests.core.data.samples import read, save

LOANS = "2024-03,A,f,10\n2024-03,A,g,250\n"
READ = [("2024-03", "A", "f", 10), ("2024-03", "A", "g", 250)]


def asked(file, **options):
    with pytest.raises(OpenRolesError) as caught:
        open_register(file, ReadOptions(**options))
    return caught.value


@pytest.mark.parametrize(
    "mark", [" 8/", "8/", " (1)", "[2]", "¹", "*", " a/", " 1)", " 1/ 2/", " /3"]
)
def test_a_footnotes_mark_is_no_part_of_a_header(tmp_path, mark):
    header = f"Fecha{mark},Banco{mark},Deudor{mark},Saldo (miles de $){mark}\n"
    assert read(save(tmp_path, header + LOANS)) == READ
    assert read(save(tmp_path, f"bank,firm,2024-03 {mark.strip()}\nA,f,10\nA,g,250\n")) == READ


@pytest.mark.parametrize(
    ("one", "other"),
    [("Banco", "Prestamista 2/"), ("Lender", "Bank (1)"), ("Entidad", "Institución otorgante")],
)
def test_a_second_candidate_is_asked_about(tmp_path, one, other):
    file = save(tmp_path, f"month,{one},firm,amount,{other}\n2024-03,X,f,1,A\n")
    assert asked(file).roles == (OpenRole("lender", (other, one)),)
    assert read(file, lender_column=other)[0][1] == "A"


def test_a_code_or_a_name_beside_the_lender_is_no_rival(tmp_path):
    text = "month,Entidad,firm,amount,Código de entidad,Nombre entidad 1/\n2024-03,A,f,1,7,Alder\n"
    assert read(save(tmp_path, text))[0][1] == "A"


def test_every_open_role_is_asked_for_at_once(tmp_path):
    text = "Betrag,Kunde,Stand,Institut\n10,f,31.03.2024,A\n250,g,31.03.2024,A\n"
    error = asked(save(tmp_path, text))
    assert {one.role: one.likely[0] for one in error.roles} == {
        "month": "Stand",
        "lender": "Institut",
        "borrower": "Kunde",
        "amount": "Betrag",
    }
    assert all(one.option in str(error) for one in error.roles)


def test_a_contracts_date_is_not_urged_as_the_month(tmp_path):
    file = save(tmp_path, "bank,firm,amount,Data de Assinatura\nA,f,1,31/07/2012\n")
    assert asked(file).guess == {"--as-of": "YYYY-MM"}


def test_the_command_at_the_end_of_a_refusal_reads_the_file(tmp_path, capsys):
    file = save(tmp_path, "my bank,firm,$(owed)\nA,f,10\nA,g,250\n", "loans 2024-03.csv")
    words = ["export", "--data", str(file), "--lender-column=bank", "--format", "csv"]
    with pytest.raises(SystemExit, match="2"):
        main(words)
    command = capsys.readouterr().err.partition(": hypercredit ")[2].replace("YYYY-MM", "2024-03")
    with pytest.raises(SystemExit, match="0"):
        main(shlex.split(command))
    assert "2024-03,A,g,250" in capsys.readouterr().out


def test_neither_a_password_nor_a_tax_number_is_repeated(tmp_path):
    assert "secret" not in command_to_paste(["--data=postgresql://me:secret@host/db"], {})
    error = asked(save(tmp_path, "bank,20123456789,x\nA,20123456780,1\n"))
    assert "2012345678" not in f"{error} {error.guess}"
