import getpass
import shutil

import pytest
from pyarrow import parquet

from core.data.importing import import_sources
from core.data.model.options import ReadOptions
from core.data.source import Source, open_register
from core.data.workspace.history import history, keep_states, purge, undo
from core.data.workspace.revision import remove
from core.data.workspace.wording import describe
from core.errors import InputError
from tests.core.data.samples import read, refusal, save
from tests.core.data.workspace.test_store import FORMAT_1, NEW, OLD, table


@pytest.fixture
def space(tmp_path):
    import_sources([table(tmp_path, OLD, "old.csv")], tmp_path / "space", user="ana")
    return tmp_path / "space"


def words(change):
    return "; ".join(map(str, describe(change)))


def everything_on_disk(space):
    return "".join(
        str(parquet.read_table(path).to_pydict()) if path.suffix == ".parquet" else path.read_text()
        for path in space.iterdir()
    )


def test_a_change_records_who_when_what_file_and_what_changed(space, tmp_path):
    given = Source(min_debt=2, lenders=save(tmp_path, "lender,capital\nA,3\n", "capital.csv"))
    import_sources([table(tmp_path, NEW)], space, given, replacing=True)
    first, second = history(space).changes
    assert (first.user, first.files, words(first)) == ("ana", ("old.csv",), "added 2024-01")
    assert (second.user, second.files) == (getpass.getuser(), ("loans.csv", "capital.csv"))
    assert words(second) == (
        "added 2024-02; replaced 2024-01; stored: Lender table; min-debt: not set → 2"
    )
    assert "2020" < first.time <= second.time


def test_undos_go_back_one_change_after_another_and_can_be_taken_back(space, tmp_path):
    import_sources([table(tmp_path, NEW)], space, Source(min_debt=2), replacing=True)
    remove(space, ["2024-01"])
    assert read(space) == NEW[1:]
    assert words(undo(space)) == "back to the state after change 2; added 2024-01"
    assert read(space) == NEW
    undo(space)
    assert (read(space), open_register(space).settings.min_debt) == (OLD, None)
    undo(space, to=2)
    assert (read(space), open_register(space).settings.min_debt) == (NEW, 2)
    undo(space)
    assert read(space) == OLD


def test_ten_changes_can_be_undone_and_no_more(space, tmp_path):
    for amount in range(2, 14):
        import_sources([table(tmp_path, [("2024-01", "A", "f", amount)])], space, replacing=True)
    assert len(list(space.glob("*.parquet"))) == 11
    for amount in range(12, 2, -1):
        undo(space)
        assert read(space)[0][-1] == amount
    with pytest.raises(InputError, match="nothing to undo"):
        undo(space)


def test_fewer_states_can_be_kept(space, tmp_path):
    keep_states(space, 1)
    for amount in (2, 3):
        import_sources([table(tmp_path, [("2024-01", "A", "f", amount)])], space, replacing=True)
    undo(space)
    assert (read(space)[0][-1], history(space).can_undo) == (2, False)
    with pytest.raises(InputError, match="not among"):
        undo(space, to=1)


@pytest.mark.parametrize("take_back", [undo, lambda space: remove(space, ["2024-02"])])
def test_a_purge_leaves_nothing_of_a_file_imported_by_mistake(space, tmp_path, take_back):
    mistake = "month,lender,lender name,borrower,borrower name,amount\n"
    mistake += "2024-02,Qbank,Qbank Ltd,Qfirm,Qfirm Inc,7\n2024-02,A,,qfirm,,7\n"
    import_sources([save(tmp_path, mistake)], space)
    opened = open_register(space)
    take_back(space)
    assert "Qfirm Inc" in everything_on_disk(space)
    purge(space)
    assert not any(one in everything_on_disk(space).lower() for one in ("qfirm", "qbank"))
    assert (read(space), history(space).can_undo) == (OLD, False)
    assert history(space).changes[1].files == ("loans.csv",)
    with pytest.raises(InputError, match="changed since"):
        opened.exposures("2024-02")


@pytest.mark.parametrize("take_back", [undo, lambda space: remove(space, ["2024-01"])])
def test_the_only_month_can_go_and_another_come(space, tmp_path, take_back):
    take_back(space)
    assert "holds no month" in refusal(space)
    import_sources([table(tmp_path, NEW)], space)
    assert read(space) == NEW


def test_a_table_can_be_removed(space, tmp_path):
    given = Source(
        borrowers=save(tmp_path, "borrower,group\nf,G\n", "groups.csv"),
        cpi=save(tmp_path, "month,index\n2024-01,1\n", "cpi.csv"),
        base_month="2024-01",
    )
    import_sources([], space, given)
    assert read(space) == [("2024-01", "A", "G", 1)]
    assert remove(space, tables=["borrowers", "prices"]).dropped == ("borrowers", "prices")
    assert (read(space), open_register(space).settings.cpi) == (OLD, None)


@pytest.mark.parametrize(
    ("months", "tables", "says"),
    [
        (["2024-01", "2023-01"], [], "Choose from: 2024-01"),
        (["January"], [], "YYYY-MM"),
        ([], ["lenders"], "no table"),
        ([], [], "Nothing was named"),
    ],
)
def test_what_is_not_there_cannot_be_removed(space, months, tables, says):
    with pytest.raises(InputError, match=says):
        remove(space, months, tables)
    assert read(space) == OLD


def test_a_folder_that_is_no_workspace_is_not_made_one(tmp_path):
    with pytest.raises(InputError, match="not a workspace"):
        undo(tmp_path / "typo")
    assert list(tmp_path.iterdir()) == []


def test_a_damaged_earlier_state_is_not_brought_back(space, tmp_path):
    (file,) = space.glob("*.parquet")
    import_sources([table(tmp_path, NEW)], space, replacing=True)
    file.unlink()
    with pytest.raises(InputError, match="damaged"):
        undo(space)
    assert read(space) == NEW


def test_a_reading_option_with_no_file_is_refused_and_nothing_new_is_no_change(space):
    with pytest.raises(InputError, match="Nothing was changed: --where"):
        import_sources([], space, Source(options=ReadOptions(where=("lender=A",)), min_debt=1))
    assert import_sources([], space).change is None
    assert len(history(space).changes) == 1


def test_the_first_change_to_format_1_can_be_undone(tmp_path):
    copy = shutil.copytree(FORMAT_1, tmp_path / "copy")
    assert [one.added for one in history(copy).changes] == [("2024-09",), ("2024-10",)]
    remove(copy, ["2024-10"])
    undo(copy)
    before, after = open_register(FORMAT_1), open_register(copy)
    assert read(copy) == read(FORMAT_1)
    for part in ("checksum", "accounts", "warnings", "settings", "lenders", "borrower_names"):
        assert getattr(after, part) == getattr(before, part)
