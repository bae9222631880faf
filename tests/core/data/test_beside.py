import pandas as pd
import pyarrow as pa
import pytest

from core.data.environment import source_from_environment
from core.data.importing import import_sources
from core.data.model.options import ReadOptions
from core.data.source import Source, open_register
from core.errors import InputError
from tests.core.data.samples import HEADER, rows, save

LOANS = "month,lender,borrower,amount,sector\n" + "".join(
    f"2024-01,{row}\n" for row in ("01,007,1,Oil", "01,008,2,Oil", "02,008,4,Oil", "02,009,8,")
)


def register(folder, **tables):
    files = {kind: save(folder, text, f"{kind}.csv") for kind, text in tables.items()}
    return open_register(save(folder, LOANS), **files)


def sectors(found):
    return dict(found.loans("2024-01")[["borrower", "sector"]].fillna("").to_numpy())


def test_the_borrower_table_names_firms_and_its_sectors_go_before_the_loans(tmp_path):
    found = register(tmp_path, borrowers="CUIT;Razón social;Actividad\n007;Acme;Gas\n008;;NULL\n")
    assert sectors(found) == {"007": "Gas", "008": "Oil", "009": ""}
    assert (found.borrower_names, found.warnings) == ({"007": "Acme"}, ())


def test_groups_nest_and_take_the_sector_with_most_debt_or_else_their_own(tmp_path):
    table = "borrower,sector,group\n007,Gas,008\n008,,Top\n009,,Lone\nLone,Trade,\nTop,Trade,\n"
    found = register(tmp_path, borrowers=table)
    assert [row[1:] for row in rows(found)] == [
        ("01", "Top", 3),
        ("02", "Lone", 8),
        ("02", "Top", 4),
    ]
    assert (sectors(found), found.members("Top")) == (
        {"Top": "Oil", "Lone": "Trade"},
        ("007", "008"),
    )


@pytest.mark.parametrize("mark", ["NA", "NULL", "-", "\\N"])
def test_a_missing_value_mark_is_no_group(tmp_path, mark):
    found = register(tmp_path, borrowers=f"borrower,name,group\n007,A,{mark}\n008,B,{mark}\n")
    assert found.borrower_groups == {}


def test_codes_that_lost_their_zeros_are_matched_but_a_groups_number_is_no_firm(tmp_path):
    found = register(tmp_path, borrowers="borrower,group\n7,9\n8,9\n")
    assert {row[2] for row in rows(found)} == {"9", "009"}
    assert str(found.warnings[0]).endswith("punctuation: 2.")


def test_a_sector_is_one_however_it_is_spelt_and_groups_that_look_alike_are_reported(tmp_path):
    table = "borrower,sector,group\n007,Energía,\n008,ENERGIA.,\n009,Energía,\na,,Sur\nb,,SUR\n"
    found = register(tmp_path, borrowers=table)
    assert set(sectors(found).values()) == {"Energía"}
    assert "stay apart (2)" in str(found.warnings[0])


def test_claims_under_the_loans_own_headers_are_read_by_the_loans_options(tmp_path):
    loans = save(tmp_path, "month,lender,borrower,ead\n2024-01,A,f,1\n2024-01,B,f,1\n")
    claims = save(tmp_path, "month,lender,borrower,ead\n2024-01,A,B,3\n", "claims.csv")
    found = open_register(loans, ReadOptions(amount_column="ead"), interbank=claims)
    assert found.interbank("2024-01")["amount"].tolist() == [3]


def test_claims_are_matched_to_the_lenders_and_strangers_are_listed(tmp_path):
    claims = HEADER + "2024-01,1,2,5\n2024-01,01,02,1\n2024-01,1,1,9\n2024-01,02,Far,3\n"
    found = register(tmp_path, interbank=claims)
    assert found.interbank("2024-01").to_numpy().tolist() == [["01", "02", 6], ["02", "Far", 3]]
    assert "1 → 01, 2 → 02" in str(found.warnings[0])
    assert str(found.warnings[1]).endswith(": Far.")


@pytest.mark.parametrize(
    ("kind", "table", "says"),
    [
        ("borrowers", "code,name\n7,Acme\n", "not a borrower table"),
        ("borrowers", "borrower,name\n7,Acme\n7,Other\n", "line 3"),
        ("borrowers", "borrower,name\n", "no rows"),
        ("borrowers", "borrower,group\n7,8\n8,7\n", "7 → 8 → 7"),
        ("interbank", "lender,borrower,amount\n01,02,1\n", "--as-of"),
        ("interbank", HEADER + "2024-01,01,02,\n", "correct the interbank table itself"),
        ("interbank", LOANS, "import it as loans"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, kind, table, says):
    with pytest.raises(InputError, match=says):
        register(tmp_path, **{kind: table})


@pytest.mark.parametrize("table", [pd.DataFrame, pa.table])
def test_each_table_may_be_a_frame(table):
    found = open_register(
        table({"month": ["2024-01"], "lender": ["A"], "borrower": ["f"], "amount": [5]}),
        lenders=table({"lender": ["A", "B"], "capital": [1.0, None], "type": ["Banks", "Funds"]}),
        borrowers=table({"borrower": ["f"], "name": ["Acme"], "group": [None]}),
        interbank=table({"month": ["2024-01"], "lender": ["B"], "borrower": ["A"], "amount": [2]}),
    )
    assert (found.lenders.capital, found.borrower_name("f")) == ({"A": 1}, "Acme")
    assert (found.interbank("2024-01")["amount"].tolist(), found.warnings) == ([2], ())


def test_a_workspace_stores_every_table_and_adds_claims_month_by_month(tmp_path):
    given = Source(
        lenders=save(tmp_path, "lender,month,capital\n1,2023-12,2\n", "lenders.csv"),
        borrowers=save(tmp_path, "borrower,name,group\n7,Acme,G\n", "borrowers.csv"),
        interbank=save(tmp_path, HEADER + "2024-01,01,02,5\n2024-02,01,02,6\n", "claims.csv"),
        currency="eur",
        scale=1e6,
        required_ratio=0.1,
        non_performing_from=4,
    )
    import_sources([save(tmp_path, LOANS)], space := tmp_path / "space", given)
    later = save(tmp_path, "lender,borrower,amount\n02,01,7\n", "claims.csv")
    import_sources([], space, Source(interbank=later, options=ReadOptions(as_of="2024-02")))
    found = open_register(space)
    claims = [found.interbank(month).to_numpy().tolist() for month in ("2024-01", "2024-02")]
    assert claims == [[["01", "02", 5]], [["02", "01", 7]]]
    assert found.lenders.figures["01"][0].capital == {"2023-12": 2}
    assert (found.borrower_groups, found.borrower_name("007")) == ({"007": "G"}, "Acme")
    assert (found.currency, found.scale, sectors(found)["G"]) == ("EUR", 1e6, "Oil")
    assert (found.settings.required_ratio, found.settings.non_performing_from) == (0.1, 4)


def test_a_workspace_keeps_the_unit_that_a_header_states_and_refuses_another(tmp_path):
    def month(name, unit):
        return save(tmp_path, f"month,lender,borrower,Amount ({unit})\n{name},A,f,1\n")

    import_sources([month("2024-01", "EUR millions")], space := tmp_path / "space")
    with pytest.raises(InputError, match="EUR ×1000, and those of the workspace in EUR ×1000000"):
        import_sources([month("2024-02", "EUR thousands")], space)
    before = open_register(space)
    import_sources([], space, Source(scale=1e3))
    import_sources([month("2024-02", "EUR thousands")], space)
    assert (before.currency, before.scale, open_register(space).scale) == ("EUR", 1e6, 1e3)


def test_months_of_no_known_scale_are_not_joined_by_one_in_thousands(tmp_path):
    import_sources([save(tmp_path, LOANS)], space := tmp_path / "space")
    later = save(tmp_path, "month,lender,borrower,Amount (thousands)\n2024-02,01,007,1\n")
    with pytest.raises(InputError, match="×1000, and those of the workspace in ×1"):
        import_sources([later], space)


@pytest.mark.parametrize("party", ["lender", "borrower"])
def test_a_table_of_nothing_but_marks_changes_nothing(tmp_path, party):
    found = register(tmp_path, **{f"{party}s": f"{party},group\n01,NA\n007,NA\n"})
    assert (rows(found), len(found.warnings)) == (rows(register(tmp_path)), 1)


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("CURRENCY", "euro cents", "three-letter"),
        ("SCALE", "0", "1e6"),
        ("REQUIRED_RATIO", "8", "0.08 for 8%"),
        ("NON_PERFORMING_FROM", "C", "plain number"),
    ],
)
def test_a_setting_out_of_range_names_its_remedy(name, text, says):
    with pytest.raises(InputError, match=says):
        source_from_environment({f"HYPERCREDIT_{name}": text}).open()
