import datetime
import gzip
import io
import json
import pickle
import struct
import tarfile
import zipfile
import zlib
from pathlib import Path

import inflate64
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import feather, ipc, parquet

from core.data.files.formats import frame_grid
from core.data.model import limits
from core.errors import InputError
from tests.core.data.samples import HEADER, read, refusal, save, warnings

ROWS = [("2024-03", "Río", "007", 1.25), ("2024-03", "Sur", "Mill", 200)]
FRAME = pd.DataFrame(ROWS, columns=HEADER.strip().split(","))
TABLE = pa.table(FRAME)
RECORDS = FRAME.to_dict("records")
CSV = FRAME.to_csv(index=False).encode()


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def stata(frame=FRAME, version=118, **options):
    return written(lambda file: frame.to_stata(file, write_index=False, version=version, **options))


def by_readstat(folder, write, frame=FRAME, **options):
    write(frame, folder / "loans", **options)
    return folder / "loans"


def stream(file):
    with ipc.new_stream(file, TABLE.schema) as writer:
        writer.write(TABLE)


def tarred(files):
    def write(file):
        with tarfile.open(fileobj=file, mode="w") as archive:
            for name, content in files.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))

    return written(write)


def zipped(name, content):
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            for one in name.split():
                archive.writestr(one, content)

    return written(write)


def deflate64(content, method=9):
    deflater = inflate64.Deflater()
    data = bytearray(zipped("a.csv", deflater.deflate(content) + deflater.flush()))
    for start in (8, data.rindex(b"PK\1\2") + 10):
        struct.pack_into("<H", data, start, method)
        struct.pack_into("<I", data, start + 6, zlib.crc32(content))
        struct.pack_into("<I", data, start + 14, len(content))
    return bytes(data)


FORMATS = {
    **{f"Stata {version}": stata(version=version) for version in (114, 117, 118, 119)},
    "Feather": written(lambda file: feather.write_feather(TABLE, file)),
    "Arrow stream": written(stream),
    "polars' Arrow": written(pl.DataFrame(RECORDS).cast({"lender": pl.Categorical}).write_ipc),
    "Parquet": written(lambda file: parquet.write_table(TABLE, file)),
    "JSON": json.dumps(RECORDS, indent=2).encode(),
    "JSON in UTF-16": json.dumps(RECORDS, ensure_ascii=False).encode("utf-16"),
    "JSON lines": "".join(json.dumps(one) + "\r\n" for one in RECORDS).encode("utf-8-sig"),
    "JSON with a schema": FRAME.to_json(orient="table").encode(),
    "Deflate64": deflate64(CSV),
    "tar": gzip.compress(tarred({"./a.csv": CSV})),
}


@pytest.mark.parametrize("content", FORMATS.values(), ids=FORMATS)
def test_a_format_is_known_by_its_content(tmp_path, content):
    assert read(save(tmp_path, content, "download")) == ROWS


@pytest.mark.parametrize("content", FORMATS.values(), ids=FORMATS)
def test_a_file_cut_short_is_never_read_in_part(tmp_path, content):
    assert refusal(save(tmp_path, content[:-21], "download")).isprintable()


@pytest.mark.parametrize("content", FORMATS.values(), ids=FORMATS)
def test_the_limit_on_rows_holds_for_every_format(tmp_path, content, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 1)
    assert "limit of 1 rows" in refusal(save(tmp_path, content, "download"))


@pytest.mark.parametrize("unit", ["td", "tm", "tq", "tc"])
def test_a_stata_date_is_read_in_its_own_unit(tmp_path, unit):
    frame = FRAME.assign(month=datetime.datetime(2024, 3, 31))  # noqa: DTZ001
    assert read(save(tmp_path, stata(frame, convert_dates={"month": unit}))) == ROWS


def test_value_labels_name_codes_and_never_merge_two(tmp_path):
    frame = pd.DataFrame({"month": 202403, "bank": [1, 2, 3, 4], "firm": 9, "amount": [5, 6, 7, 8]})
    labels = {"bank": {1: "Alder", 2: "Birch", 3: "Birch"}, "amount": {0: "none"}}
    file = by_readstat(tmp_path, pyreadstat.write_dta, frame, variable_value_labels=labels)
    assert [row[1::2] for row in read(file)] == [
        ("4", 8),
        ("Alder", 5),
        ("Birch (2)", 6),
        ("Birch (3)", 7),
    ]


def test_a_stata_code_in_single_precision_has_lost_digits(tmp_path):
    frame = FRAME.assign(borrower=pd.array([30700000017, 30700000025], "float32"))
    assert "rounded" in refusal(save(tmp_path, stata(frame)))


@pytest.mark.parametrize("version", [5, 8])
@pytest.mark.parametrize(
    ("form", "number"), [("DATE9.", 23466), ("YYMMN6.", 23436), ("DATETIME20.", 23466 * 86400)]
)
def test_a_sas_transport_file_is_read_with_its_dates(tmp_path, version, form, number):
    options = {"file_format_version": version, "variable_format": {"month": form}}
    file = by_readstat(tmp_path, pyreadstat.write_xport, FRAME.assign(month=number), **options)
    assert read(file) == ROWS


def test_a_transport_file_states_neither_its_encoding_nor_its_length(tmp_path):
    data = by_readstat(tmp_path, pyreadstat.write_xport, file_format_version=5).read_bytes()
    western = save(tmp_path, data.replace("Río".encode(), "Río ".encode("cp1252")))
    assert read(western) == ROWS
    assert "cp1252" in warnings(western)
    assert read(western, encoding="cp1251")[0][1] == "Rнo"
    assert "cut short" in refusal(save(tmp_path, data[:-50]))
    assert "several SAS data sets" in refusal(save(tmp_path, data + data[240:]))


def test_a_sas_data_set_is_read():
    assert read(Path(__file__).with_name("loans.sas7bdat.gz")) == ROWS


def test_json_keeps_long_codes_whole_and_lets_records_differ(tmp_path):
    first = {"month": 202403, "lender": 7, "borrower": 12345678901234567891, "amount": 1.25}
    records = [first, {"notes": [1], **first, "borrower": "f", "amount": "3"}]
    file = save(tmp_path, json.dumps({"count": 2, "data": records}))
    assert [row[2:] for row in read(file)] == [("12345678901234567891", 1.25), ("f", 3)]
    assert "lists or records" in refusal(file, borrower_column="notes")
    assert "list of records" in refusal(save(tmp_path, FRAME.to_json()))
    assert "list of records" in refusal(save(tmp_path, '{"a":' + "[" * 100_000))


def test_deflate64_is_unpacked_in_pieces_and_checked(tmp_path):
    packed = deflate64(CSV + b"".join(b"2024-03,A,f%d,1\n" % n**3 for n in range(20_000)))
    assert len(read(save(tmp_path, packed))) == 20_002
    assert "damaged" in refusal(save(tmp_path, packed[:9000] + bytes(40) + packed[9040:]))


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (gzip.compress(b"X\n\0\0\0\3\0\4\3\1\0\3\5\0\0\0\0\5UTF-8"), "write.csv"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "write.csv"),
        (pickle.dumps(RECORDS), "pickle"),
        (pa.compress(CSV, "zstd", asbytes=True), "Unpack"),
        (deflate64(CSV, method=98), "method"),
        (zipped("[Content_Types].xml word/document.xml", b"<a/>"), "Save the table"),
        (bytes(range(256)) * 9, "Save the table"),
    ],
    ids=["rds", "RData", "pickle", "zstd", "PPMd", "Word", "unknown"],
)
def test_a_sound_file_that_is_not_read_is_neither_damaged_nor_printed(tmp_path, content, says):
    said = refusal(save(tmp_path, content))
    assert says in said
    assert "damaged" not in said
    assert said.isprintable()


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_por])
def test_a_month_in_spss_is_named_and_stops_its_folder(tmp_path, write):
    save(tmp_path, CSV)
    by_readstat(tmp_path, write, FRAME.assign(lender="A")).rename(tmp_path / "june.por")
    assert "SPSS format, which is not read. In SPSS" in refusal(tmp_path)


@pytest.mark.parametrize(
    "frame", [FRAME, TABLE, TABLE.to_batches()[0], pl.DataFrame(RECORDS), pl.LazyFrame(RECORDS)]
)
def test_a_table_in_memory_is_a_grid_whatever_its_library(frame):
    grid = frame_grid(frame, "frame")
    assert grid.headers == tuple(FRAME.columns)
    assert grid.sample[0] == ["2024-03", "Río", "007", "1.25"]
    assert grid.read([1]).columns[1].labels.texts.to_pylist() == ["Río", "Sur"]


@pytest.mark.parametrize("other", [RECORDS, FRAME["amount"], None])
def test_what_is_no_table_is_refused(other):
    with pytest.raises(InputError, match="is not a table"):
        frame_grid(other, "frame")
