import pytest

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
