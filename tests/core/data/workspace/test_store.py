import errno
import hashlib
import json
import os
import re
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from core.data.importing import import_sources
from core.data.source import Source, open_register
from core.data.workspace import store
from core.data.workspace.history import history, purge
from core.data.workspace.store import damaged_parts
from core.errors import InputError
from tests.core.data.samples import HEADER, read, refusal, rows, save, warnings
from tests.needs import ROOT

FORMAT_1 = Path(__file__).with_name("format-1")
OLD = [("2024-01", "A", "f", 1)]
NEW = [("2024-01", "A", "f", 5), ("2024-02", "A", "f", 6)]


def table(folder, content, name="loans.csv"):
    return save(folder, HEADER + "".join(",".join(map(str, row)) + "\n" for row in content), name)


@pytest.fixture
def space(tmp_path):
    import_sources([table(tmp_path, OLD, "old.csv")], tmp_path / "space")
    return tmp_path / "space"


def parts(space):
    """The files that are left once the earlier states have gone."""
    purge(space)
    return files(space)


def files(space):
    own = ("hypercredit", "state.")
    return sorted(path.name[:7] for path in space.iterdir() if not path.name.startswith(own))


def test_months_are_added_and_replaced_only_on_request(space, tmp_path):
    with pytest.raises(InputError, match=r"2024-01.*--replace"):
        import_sources([table(tmp_path, NEW)], space)
    assert read(space) == OLD
    import_sources([table(tmp_path, NEW[1:], "more.csv")], space)
    done = import_sources([table(tmp_path, NEW[:1])], space, replacing=True)
    assert (read(space), done.replaced, parts(space)) == (NEW, ("2024-01",), ["2024-01", "2024-02"])
    accounts = open_register(space).accounts
    assert [account.source for account in accounts] == ["more.csv", "loans.csv"]
    assert accounts[1] == done.accounts[0]
    assert (
        accounts[1].checksum[7:]
        == hashlib.sha256((tmp_path / "loans.csv").read_bytes()).hexdigest()
    )


def test_an_account_stays_while_any_of_its_months_does(space, tmp_path):
    import_sources([table(tmp_path, NEW, "both.csv")], space, replacing=True)
    import_sources([table(tmp_path, NEW[:1])], space, replacing=True)
    assert "since replaced: 2024-01" in str(open_register(space).accounts[0].notes[-1])
    import_sources([table(tmp_path, NEW[1:])], space, replacing=True)
    assert "both.csv" not in [account.source for account in open_register(space).accounts]


def test_settings_are_stored_and_an_option_overrides_them(space, tmp_path):
    given = Source(
        min_debt=3,
        cpi=save(tmp_path, "month,index\n2024-01,1\n2024-02,2\n", "cpi.csv"),
        lenders=save(tmp_path, "lender,name\nA,Alpha\n", "lenders.csv"),
    )
    more = table(tmp_path, [("2024-02", "A", "f", 6), ("2024-02", "A", "g", 2)])
    assert import_sources([more], space, given).accounts[0].months[0].coverage == 0.75
    given.cpi.unlink()
    import_sources([], space, Source(uplift_order=4))
    stored = open_register(space)
    assert (stored.settings.min_debt, stored.settings.uplift_order) == (3, 4)
    assert (stored.settings.cpi["2024-02"], stored.lender_name("A")) == (2, "Alpha")
    changed = Source(data=str(space), min_debt=0, base_month="2024-01").open().settings
    assert (changed.min_debt, changed.base_month) == (0, "2024-01")
    with pytest.raises(InputError, match="no positive value for 2024-03"):
        import_sources([table(tmp_path, [("2024-03", "A", "f", 1)])], space)
    assert open_register(space).months == ("2024-01", "2024-02")


def test_a_new_month_is_held_against_those_stored(space, tmp_path):
    done = import_sources([table(tmp_path, [("2024-02", "a", "f", 1000)])], space)
    for told in ("\n".join(map(str, done.warnings)), warnings(space)):
        assert all(words in told for words in ("A (2024-02)", "thousandfold", '"A" / "a"'))


def test_an_open_register_keeps_its_data_and_the_stamp_tells_of_new(space, tmp_path):
    source = Source(data=str(space))
    stamp, before = source.stamp(), source.open()
    assert source.stamp() == stamp
    import_sources([table(tmp_path, NEW)], space, replacing=True)
    assert source.stamp() != stamp
    assert (rows(before), rows(source.open())) == (OLD, NEW)
    assert source.open().checksum != before.checksum


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    with pytest.raises(InputError, match="not a workspace"):
        import_sources([table(tmp_path, OLD)], tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["loans.csv"]


# Forks for each step, so that the libraries load once. A step is any call that changes a file.
KILLER = """
import os, shutil, signal, sys
from pathlib import Path
import filelock, pandas
from core.data.importing import import_sources

file, original, copies = map(Path, sys.argv[1:])
for step in range(1, 100):
    space = copies / f"{step:02}"
    if original.exists():
        shutil.copytree(original, space)
    if child := os.fork():
        if os.waitpid(child, 0)[1] == 0:
            break
        continue
    steps = iter(range(step - 1, -1, -1))
    def count(event, arguments):
        if event in ("open", "os.rename", "os.remove") and str(space) in str(arguments[0]):
            if not next(steps):
                os.kill(os.getpid(), signal.SIGKILL)
    sys.addaudithook(count)
    import_sources([file], space, replacing=True)
    os._exit(0)
"""


def killed_at_each_step(file, original, copies):
    subprocess.run([sys.executable, "-c", KILLER, file, original, copies], check=True, cwd=ROOT)
    return sorted(copies.iterdir())


@pytest.mark.parametrize("first", [False, True], ids=["later import", "first import"])
def test_an_import_killed_at_any_step_leaves_the_old_data_or_the_new(space, tmp_path, first):
    file, copies = table(tmp_path, NEW), tmp_path / "copies"
    original = tmp_path / "absent" if first else space
    outcomes = []
    for copy in killed_at_each_step(file, original, copies):
        try:
            outcomes.append(read(copy))
        except InputError as error:
            outcomes.append(
                OLD if first and re.search("no finished|no register", str(error)) else error
            )
        import_sources([file], copy, replacing=True)
        assert (read(copy), parts(copy)) == (NEW, ["2024-01", "2024-02"])
    old = outcomes.count(OLD)
    assert outcomes == [OLD] * old + [NEW] * (len(outcomes) - old)
    assert 6 <= old < len(outcomes) - 1


@pytest.mark.parametrize("writes", [0, 1, 2, 3])
def test_a_full_disk_leaves_the_old_data_and_no_litter(space, tmp_path, monkeypatch, writes):
    room = iter(range(writes))

    def sync(handle):
        if stat.S_ISREG(os.fstat(handle).st_mode) and next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(InputError, match="No space left"):
        import_sources([table(tmp_path, NEW)], space, replacing=True)
    assert (read(space), files(space)) == (OLD, ["2024-01"])


@pytest.mark.parametrize("writes", [0, 1, 2, 3])
def test_running_out_of_memory_leaves_the_old_data(space, tmp_path, monkeypatch, writes):
    room, put = iter(range(writes)), store._put

    def put_while_there_is_room(path, content):
        if next(room, None) is None:
            raise MemoryError
        put(path, content)

    monkeypatch.setattr(store, "_put", put_while_there_is_room)
    with pytest.raises(MemoryError):
        import_sources([table(tmp_path, NEW)], space, replacing=True)
    assert (read(space), files(space), len(history(space).changes)) == (OLD, ["2024-01"], 1)


def test_racing_imports_lose_no_month_and_a_reader_never_fails(space, tmp_path):
    months = [f"2025-{number:02}" for number in range(1, 7)]
    sources = [table(tmp_path, [*OLD, (month, "A", "f", 2)], f"{month}.csv") for month in months]
    rival = table(tmp_path, [("2026-01", "A", "f", 3)])
    with ThreadPoolExecutor(8) as pool:
        adding = [pool.submit(import_sources, [one], space, replacing=True) for one in sources]
        rivals = [pool.submit(import_sources, [rival], space) for _ in range(2)]
        while not all(one.done() for one in adding):
            assert read(space)[:1] == OLD
    assert [one.exception() for one in adding] == [None] * 6
    assert sum(one.exception() is None for one in rivals) == 1
    assert open_register(space).months == ("2024-01", *months, "2026-01")


def test_a_workspace_from_a_newer_version_is_neither_read_nor_written(space, tmp_path):
    newer = json.dumps({"format": 3, "layout": "unknown"})
    (space / "hypercredit.json").write_text(newer)
    assert "newer version" in refusal(space)
    with pytest.raises(InputError, match="newer version"):
        import_sources([table(tmp_path, NEW)], space, replacing=True)
    assert ((space / "hypercredit.json").read_text(), files(space)) == (newer, ["2024-01"])


@pytest.mark.parametrize("pattern", ["hyper*.json", "*.parquet"])
def test_damage_is_noticed(space, pattern):
    (file,) = space.glob(pattern)
    file.write_bytes(file.read_bytes()[:-5] + b"     ")
    assert f"{file.name} is missing or altered" in refusal(space)


def test_a_lost_month_is_noticed_and_can_be_imported_again(space, tmp_path):
    next(space.glob("*.parquet")).unlink()
    assert "missing" in refusal(space)
    import_sources([table(tmp_path, OLD)], space, replacing=True)
    assert read(space) == OLD


def test_a_damaged_month_touches_no_other_and_opens_again_once_restored(space, tmp_path):
    import_sources([table(tmp_path, NEW[1:])], space)
    (file,) = space.glob("2024-01.*")
    before, content = open_register(space), file.read_bytes()
    file.write_bytes(content[:20])  # Cut short while in use, which a mapped file does not survive.
    for register in (before, open_register(space)):
        assert len(register.exposures("2024-02")) == 1
        with pytest.raises(InputError, match=r"month 2024-01 .* is damaged"):
            register.exposures("2024-01")
    assert list(damaged_parts(space)) == ["2024-01"]
    file.write_bytes(content)
    assert (rows(before), damaged_parts(space)) == ([*OLD, NEW[1]], {})


def test_one_damaged_month_can_be_mended_while_another_is_still_damaged(space, tmp_path):
    import_sources([table(tmp_path, NEW[1:])], space)
    for file in space.glob("*.parquet"):
        file.unlink()
    import_sources([table(tmp_path, OLD)], space, replacing=True)
    assert list(damaged_parts(space)) == ["2024-02"]


def test_a_workspace_of_format_1_opens_and_takes_new_months(tmp_path):
    """The fixture stands for workspaces in the field. Never write it again."""
    register = open_register(FORMAT_1)
    assert rows(register) == [
        ("2024-09", "00007", "30000000017", 2000000.5),
        ("2024-09", "00285", "30000000017", 300000),
        ("2024-10", "00007", "30000000017", 2500000500),
        ("2024-10", "00285", "30000000017", 400000000),
        ("2024-10", "00285", "33000000029", 2000),
        ("2024-10", "70001", "34000000036", 310400),
    ]
    assert (register.settings.min_debt, register.settings.cpi["2024-09"]) == (5000, 100)
    assert register.lender_name("70001") == "TARJETA AÑIL S.A."
    assert register.borrower_name("30000000017") == "Acme"
    assert register.lenders.capital == {"00285": 900}
    assert register.accounts[1].left_out["individual"].lines == (2, 6, 8)
    assert "70001 (2024-08)" in str(register.accounts[1].warnings[0])
    copy = shutil.copytree(FORMAT_1, tmp_path / "copy")
    import_sources([table(tmp_path, [("2024-11", "00007", "f", 1)])], copy)
    assert rows(open_register(copy))[:-1] == rows(register)


def test_a_kill_during_the_move_to_format_2_leaves_one_format_or_the_other(tmp_path):
    added, before = ("2024-11", "00007", "f", 1), read(FORMAT_1)
    outcomes = []
    for copy in killed_at_each_step(table(tmp_path, [added]), FORMAT_1, tmp_path / "copies"):
        manifest = (copy / "hypercredit.json").read_bytes()
        outcomes.append(json.loads(manifest)["format"])
        if outcomes[-1] == 1:
            assert manifest == (FORMAT_1 / "hypercredit.json").read_bytes()
        assert read(copy) == (before if outcomes[-1] == 1 else [*before, added])
    assert outcomes == sorted(outcomes)
    assert 6 < outcomes.count(1) < len(outcomes) - 1
