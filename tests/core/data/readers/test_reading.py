import pandas as pd
import pytest

from core.data.parsing.file_names import month_in_path
from tests.core.data.samples import HEADER, read, refusal, save, warnings

PART = "lender,borrower,amount\nA,f,1\n"
MARCH = [("2024-03", "A", "f", 1)]
LOANS = f"{HEADER}2024-03,A,f,1\n"


@pytest.mark.parametrize(
    "folders",
    [
        *("year=2024/month=3", "anio=2024/mes=03/dia=31", "Jahr=2024/Monat=März", "y=2024/mm=03"),
        *("vuosi=2024/kuukausi=3", "p_yr=2024/reportMth=3", "month=3/year=2024", "ym=202403"),
        *("year=2024/quarter=1", "ano=2024/t=T1", "dt=2024-03-31", "year=2024/snap=20240331/run=7"),
        *("ts=2024-03-31 00%3A00%3A00", "region=5/year=2024/month=3", "2024/03", "2024/marzo"),
    ],
)
def test_the_month_comes_from_the_folders_and_not_from_a_part_s_name(tmp_path, folders):
    save(tmp_path, PART, f"{folders}/part-00000-5f201911-c000.csv")
    save(tmp_path, "", "_SUCCESS")
    assert read(tmp_path) == MARCH
    assert "_SUCCESS" not in warnings(tmp_path)


def test_a_partitioned_table_is_read_whole_or_by_the_folder(tmp_path):
    frame = pd.DataFrame({"year": 2024, "month": [3, 6], "bank": ["A", "B/C"], "firm": "f"})
    frame.assign(amount=[1, 2]).to_parquet(tmp_path, partition_cols=["year", "month", "bank"])
    assert read(tmp_path) == [*MARCH, ("2024-06", "B/C", "f", 2)]
    assert read(tmp_path / "year=2024" / "month=3") == MARCH
    assert read(tmp_path, where=("bank=A",)) == MARCH
    assert "bank=B%2FC" in warnings(tmp_path, where=("month!=6",))
    assert "every folder" in refusal(tmp_path, where=("bank=Z",))


@pytest.mark.parametrize(
    ("folders", "key"), [("year=2024/x=3", "x"), ("dt=2024-03-31/loaded=2024-04-15", "dt")]
)
def test_folders_that_leave_the_month_open_are_asked_about(tmp_path, folders, key):
    save(tmp_path, PART, f"{folders}/a.csv")
    assert f"--month-column with one of: {folders.partition('=')[0]}" in refusal(tmp_path)
    assert read(tmp_path, month_column=key) == MARCH


def test_a_file_s_own_month_wins_over_its_folder_s_with_a_warning(tmp_path):
    save(tmp_path, LOANS, "dt=2024-06-30/a.csv")
    assert read(tmp_path) == MARCH
    assert "--month-column dt" in warnings(tmp_path)
    assert read(tmp_path, month_column="dt")[0][0] == "2024-06"


@pytest.mark.parametrize(
    ("path", "month"),
    [
        *((name, "2024-03") for name in ("bce202403.csv", "L202403v2.csv", "x_2024Q1.csv")),
        *((name, "2024-03") for name in ("31mar2024.csv", "20240331T1200.csv", "2024/03.csv")),
        ("year=2024/march.csv", "2024-03"),
        ("2024/loans.csv", "2024-12"),
        ("2024/3/loans.csv", None),
        ("part-00000-5f201911-c000.parquet", None),
        ("part-0-a1b2c3d4-2019-4c11-8b2a-201911000000.parquet", None),
        ("part-ab201911.csv", None),
        ("ID201911X.csv", None),
        ("run_7x201911k.csv", None),
        ("export_88201911.csv", None),
    ],
)
def test_the_month_in_a_path(path, month):
    assert month_in_path(path) == month


def test_a_part_with_no_rows_is_listed_but_a_month_with_none_is_refused(tmp_path):
    save(tmp_path, LOANS, "part-1.csv")
    save(tmp_path, HEADER, "part-0.csv")
    assert "part-0.csv" in warnings(tmp_path)
    save(tmp_path, HEADER, "2024-06.csv")
    assert "no rows" in refusal(tmp_path)


@pytest.mark.parametrize("condition", ["borrower=f", "borrower!=g"])
def test_a_filter_may_empty_a_part_but_not_them_all(tmp_path, condition):
    save(tmp_path, LOANS, "part-0.csv")
    save(tmp_path, LOANS.replace(",f,", ",g,"), "part-1.csv")
    assert read(tmp_path, where=(condition,)) == MARCH
    assert "every row of these files" in warnings(tmp_path, where=(condition,))
    assert '"Z"' in refusal(tmp_path, where=(condition, "lender=Z"))


def test_a_part_that_has_lost_its_header_stops_the_read(tmp_path):
    save(tmp_path, LOANS, "xaa")
    save(tmp_path, "2024-03,B,f,2\n2024-03,B,g,3\n", "xab")
    assert "xab has as many columns as" in refusal(tmp_path)


def test_every_table_that_is_passed_over_is_named(tmp_path):
    save(tmp_path, LOANS)
    others = {".june.csv": b"PK\3\4", "about.json": '{"rows": 1}', "notes.csv": ""}
    for name, content in others.items():
        save(tmp_path, content, name)
    assert read(tmp_path) == MARCH
    said = warnings(tmp_path)
    assert all(one in said for one in (".june.csv is hidden", "about.json", "notes.csv is empty"))


def test_a_linked_folder_is_read_once_and_a_broken_link_is_named(tmp_path):
    save(tmp_path / "elsewhere", LOANS)
    (folder := tmp_path / "months").mkdir()
    for name, target in {"march": tmp_path / "elsewhere", "loop": folder, "up": tmp_path}.items():
        (folder / name).symlink_to(target)
    assert read(folder) == MARCH
    (folder / "june.csv").symlink_to(tmp_path / "gone.csv")
    assert "june.csv" in refusal(folder)
