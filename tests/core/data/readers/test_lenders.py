import pytest

from core.data.model.figures import Figures
from core.data.source import Source, open_register
from core.errors import InputError
from tests.core.data.samples import HEADER, rows, save

LOANS = HEADER + "2024-01,00007,f,1\n2024-01,00150,f,2\n2024-01,00150,g,4\n2024-01,00011,f,8\n"


def register(folder, table):
    return open_register(save(folder, LOANS), lenders=save(folder, table, "lenders.csv"))


def test_a_group_is_one_lender_with_its_members_loans_and_capital(tmp_path):
    table = "lender,name,type,group,capital\n00007,Sur,Banks,,10\n00150,Norte,Others,00007,5\n"
    found = register(tmp_path, table)
    assert [row[1:] for row in rows(found)] == [
        ("00007", "f", 3),
        ("00007", "g", 4),
        ("00011", "f", 8),
    ]
    assert (found.lender_name("00007"), found.lenders.types["00007"]) == ("Sur", "Banks")
    assert found.lenders.capital == {"00007": 15}
    assert found.checksum != register(tmp_path, table.replace(",5", ",6")).checksum


def test_a_group_that_lends_nothing_takes_its_first_members_type(tmp_path):
    found = register(tmp_path, "Entidad;Tipo;Grupo\n00150;Banks;00007\n00007;;Holding\n")
    assert {row[1] for row in rows(found)} == {"00011", "Holding"}
    assert found.lenders.types["Holding"] == "Banks"


def test_codes_that_lost_their_zeros_are_matched_with_a_warning(tmp_path):
    found = register(tmp_path, "lender,group\n150,7\n")
    assert {row[1] for row in rows(found)} == {"00007", "00011"}
    assert "150 → 00150" in str(found.warnings[0])


def test_a_table_of_strangers_is_reported(tmp_path):
    assert "names none" in str(register(tmp_path, "lender,name\nX,Y\n").warnings[0])


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("code,name\n7,Sur\n", "not a lender table"),
        ("lender,name\n7,Sur\n7,Norte\n", "line 3"),
        ("lender,rwa\n7,-1\n", "is negative"),
        ("lender,capital\n7,#DIV/0!\n", "DIV"),
        ("lender,month,capital\n7,soon,1\n7,2024-01,2\n", "soon"),
        ("lender,capital\n7,plenty\n", "plenty"),
        ("lender,group\n7,11\n11,7\n", "7 → 11 → 7"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, table, says):
    with pytest.raises(InputError, match=says):
        register(tmp_path, table)


def test_the_demo_takes_a_table_too_and_stays_labelled(tmp_path):
    found = Source(lenders=save(tmp_path, "lender,group\nB02,B01\n")).open()
    assert "B02" not in set(found.exposures(found.months[-1])["lender"])
    assert found.synthetic


def test_figures_are_dated_as_people_write_dates_and_the_latest_name_counts(tmp_path):
    table = (
        "Entidad;Fecha;Nombre;RPC;APR;Exigencia;Puntaje\n"
        "00007;31/12/2023;Sur;1,5;10,0;;120\n00007;30/06/2023;Antiguo;1,0;9,0;n/d;\n00007;;;0,5;;;\n"
    )
    found = register(tmp_path, table)
    capital = {"": 0.5, "2023-06": 1, "2023-12": 1.5}
    rwa, score = {"2023-06": 9, "2023-12": 10}, {"2023-12": 120}
    assert found.lenders.figures == {"00007": (Figures(capital, rwa, {}, score),)}
    assert (found.lenders.capital, found.lender_name("00007")) == ({"00007": 1.5}, "Sur")
    assert found.warnings == ()


@pytest.mark.parametrize("mark", ["NA", "NULL", "-", ".", "\\N", "#N/A"])
def test_a_missing_value_mark_is_no_group(tmp_path, mark):
    found = register(tmp_path, f"lender,type,group\n00007,Banks,{mark}\n00011,Banks,{mark}\n")
    assert {row[1] for row in rows(found)} == {"00007", "00011", "00150"}


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("lender,capital\n00007,150\n00011,1200\n", "different units"),
        ("lender,capital\n00007,0.00015\n00011,0.0012\n", "different units"),
        ("lender,capital\n00007,0.15\n00150,0.0009\n00011,1.2\n", "larger unit: 00150"),
        ("lender,capital,rwa\n00011,1.2,9000\n", '"rwa" is typically'),
        ("lender,capital,required\n00011,80,0.105\n", "not percentages"),
        ("lender,group,capital\n00007,,1\n00150,00007,\n", "capital alone: 00150"),
        ("lender,group,capital\n00007,,\n00150,00007,1\n", "capital alone: 00007"),
        ("lender,capital,rwa\n00007,1,8\n00011,1,\n", "counts as zero: 00011"),
        ("lender,capital\n00007,-1\n", "failed from the start"),
        ("lender,date,capital\n00011,last return,1\n", "taken as undated"),
        ("lender,name,CET1,Own funds\n00011,Sur,1,2\n", "CET1, Own funds. Keep one"),
        ("lender,capital,score\n00011,1,high\n", "scores were passed over"),
        ("lender,month,group,capital\n00011,2023-01,X,1\n00011,2023-02,Y,1\n", "latest group"),
    ],
)
def test_figures_that_make_no_sense_are_warned_of(tmp_path, table, says):
    (warning,) = register(tmp_path, table).warnings
    assert says in str(warning)


@pytest.mark.parametrize("rows", ["G,,2,16\n00007,G,,\n00150,G,,", "00007,,2,16\n00150,00007,0,"])
def test_a_consolidated_figure_needs_none_of_the_members(tmp_path, rows):
    found = register(tmp_path, f"lender,group,capital,rwa\n{rows}\n")
    assert (list(found.lenders.capital.values()), found.warnings) == ([2], ())


def test_an_absorbed_lenders_capital_ends_with_a_zero(tmp_path):
    table = "lender,month,group,capital\n00150,2023-06,00007,1\n00150,2023-12,,0\n00007,,,2\n"
    found = register(tmp_path, table)
    assert (found.lenders.capital, found.warnings) == ({"00007": 2}, ())


def test_capital_stated_in_another_unit_than_the_loans_is_warned_of(tmp_path):
    loans = save(tmp_path, LOANS.replace("amount", "amount (EUR millions)"))
    capital = save(tmp_path, "lender,capital (USD m)\n00011,1\n", "lenders.csv")
    (warning,) = open_register(loans, lenders=capital).warnings
    assert "USD ×1000000, and the loans are in EUR ×1000000" in str(warning)
