import bz2
import gzip
import io
import lzma
import threading
import tracemalloc
import zipfile

import py7zr
import pytest

from core.data.model import limits
from core.data.source import Source
from tests.core.data.samples import HEADER, read, refusal, rows, save, warnings, workbook

JANUARY, FEBRUARY = (f"{HEADER}2024-0{month},A,f,{month}\n".encode() for month in (1, 2))
BOTH = [("2024-01", "A", "f", 1), ("2024-02", "A", "f", 2)]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def seven_zipped(files, **options):
    packed = io.BytesIO()
    with py7zr.SevenZipFile(packed, "w", **options) as archive:
        for name, content in files.items():
            archive.writestr(content, name)
    return packed.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda content: zipped({"a.csv": content, "__MACOSX/._a.csv": b"\0\5"}),
    "7z": lambda content: seven_zipped({"a.csv": content}),
    "gzip in zip": lambda content: zipped({"a.csv.gz": gzip.compress(content)}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_packed_table_is_known_by_its_content(tmp_path, pack):
    assert read(save(tmp_path, pack(JANUARY), "download")) == BOTH[:1]
    book = workbook(Data=[HEADER.strip().split(","), BOTH[0]])
    assert read(save(tmp_path, pack(book), "download")) == BOTH[:1]


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_damaged_archive_is_never_read_in_part(tmp_path, pack):
    packed = pack((HEADER + "".join(f"2024-01,A,f{n**3},{n}\n" for n in range(3000))).encode())
    middle = len(packed) // 2
    for broken in (packed[:middle], packed[:middle] + bytes(40) + packed[middle + 40 :]):
        assert "damaged" in refusal(save(tmp_path, broken, "download"))
    assert not any(thread.name.endswith("(pump)") for thread in threading.enumerate())


def test_the_progress_callback_can_stop_an_archive_being_unpacked(tmp_path):
    def stop(*_):
        if threading.current_thread() is not threading.main_thread():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Source(data=str(save(tmp_path, seven_zipped({"a.csv": JANUARY})))).open(stop)


def test_a_locked_archive_says_so(tmp_path):
    assert "password" in refusal(save(tmp_path, seven_zipped({"a.csv": JANUARY}, password="x")))


@pytest.mark.parametrize("pack", [zipped, seven_zipped, None])
def test_monthly_files_are_joined_and_notes_passed_over(tmp_path, pack):
    files = {
        "2024/01.csv": JANUARY,
        "2024/loans_202402.csv": b"Banco;Empresa;Saldo\nA;f;2\n",
        "README.txt": "Два месяца".encode("cp1251"),
        "lenders.csv": b"lender,name\nA,Alpha\n",
        ".DS_Store": b"\0\0",
        "~$lock.xlsx": b"\0",
    }
    for name, content in files.items():
        save(tmp_path / "months", content, name)
    source = save(tmp_path, pack(files), "all") if pack else tmp_path / "months"
    assert read(source) == BOTH
    assert all(word in warnings(source) for word in ("README.txt", "lenders.csv", "from its name"))


@pytest.mark.parametrize(
    ("other", "says"),
    [
        (JANUARY, "counted twice"),
        (b"a,b,c\n1,2,3\n", "no header"),
        (b"", "empty"),
        (b"lender,borrower,amount\nA,f,1\n", "no month column"),
        (b"month,lender,borrower,amount (USD)\n2024-02,A,f,1\n", "different currencies"),
    ],
)
def test_one_doubtful_file_stops_a_folder(tmp_path, other, says):
    save(tmp_path, JANUARY.replace(b"amount", b"amount (EUR)"), "a.csv")
    save(tmp_path, other, "b.csv")
    assert says in refusal(tmp_path)


def test_lenders_may_send_a_file_each(tmp_path):
    save(tmp_path, JANUARY.replace(b",A,", b",B,"), "1.csv")
    save(tmp_path, JANUARY, "2.csv")
    assert [row[1] for row in read(tmp_path)] == ["A", "B"]


def test_members_are_never_written_to_disk(tmp_path):
    file = save(tmp_path / "in", zipped({"../out.csv": JANUARY, f"{tmp_path}/abs.csv": FEBRUARY}))
    assert read(file) == BOTH
    assert sorted(tmp_path.rglob("*")) == [file.parent, file]


@pytest.mark.parametrize(
    ("unit", "says"), [(b"x", "line 2: the line is longer"), (b"2024-01,A,f,1\n", "200 times")]
)
def test_a_file_that_unpacks_without_end_is_refused_in_bounded_memory(tmp_path, unit, says):
    megabyte = gzip.compress(unit * (10**6 // len(unit)))
    file = save(tmp_path, gzip.compress(HEADER.encode()) + megabyte * 300)
    tracemalloc.start()
    try:
        assert says in refusal(file)
        assert tracemalloc.get_traced_memory()[1] < 200 * limits.MB
    finally:
        tracemalloc.stop()


def test_each_limit_is_named(tmp_path, monkeypatch):
    for limit, content in (
        ("TABLE_BYTES", JANUARY),
        ("UNPACKED_BYTES", zipped({"a.csv": JANUARY})),
        ("FILES", zipped({"a.csv": JANUARY, "b.csv": FEBRUARY})),
        ("TABLE_ROWS", JANUARY + b"2024-01,A,g,1\n"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(limits, limit, 1)
            assert "more than the limit" in refusal(save(tmp_path, content))
    assert "empty lines" in refusal(save(tmp_path, JANUARY + b"\n" * 3_000_000 + b"."))
    assert "5,000 columns" in refusal(
        save(tmp_path, JANUARY.replace(b"amount", b"amount" + b"," * 5000))
    )
    for _ in range(limits.NESTED_ARCHIVES + 1):
        content = gzip.compress(content)
    assert "too many times" in refusal(save(tmp_path, content))


def test_a_missing_file_and_an_empty_folder_are_named(tmp_path):
    assert "no file" in refusal(tmp_path / "absent.csv")
    assert "holds no register" in refusal(tmp_path)


def test_progress_runs_to_the_size_of_the_file(tmp_path):
    file, told = save(tmp_path, gzip.compress(JANUARY)), []
    assert rows(Source(data=str(file)).open(lambda *state: told.append(state))) == BOTH[:1]
    assert told[-1] == ("loans.csv", file.stat().st_size, file.stat().st_size)
