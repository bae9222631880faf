import gzip
import tempfile
import traceback

import pytest

from benchmarks.bcra_file import write_register
from core.data.importing import import_sources
from core.data.model.account import Rows
from core.data.model.options import ReadOptions
from core.data.readers.bcra_lines import Scanner
from core.data.source import open_register
from core.data.workspace.store import Snapshot
from core.errors import InputError
from tests.core.data.files.test_streams import seven_zipped
from tests.core.data.samples import INTAKE, bcra_line, read, refusal, rows, save, warnings

PERSON = "20123456786"
FIRM, INDIVIDUAL = bcra_line(), bcra_line(who="11" + PERSON, loans="987654,3")
SAMPLE = INTAKE / "bcra/deudores.txt"


@pytest.mark.parametrize("source", [SAMPLE, SAMPLE.parent, INTAKE / "202410DEUDORES.7Z"])
def test_lenders_are_named_and_typed_and_every_line_is_counted(source):
    register = open_register(source)
    assert register.lender_name("70001") == "TARJETA AÑIL S.A."
    assert register.lenders.types["00285"] == "Banks"
    assert register.lenders.types["70001"] == "NFCCI"
    (account,) = register.accounts
    assert (account.read.count, account.kept.count) == (9, 5)
    assert account.left_out == {"individual": Rows(3, None, (2, 6, 8)), "zero": Rows(1, 0, (9,))}


def test_late_lenders_are_listed_and_may_be_dropped():
    assert "70001 (2024-08)" in warnings(SAMPLE)
    assert "70001" not in {row[1] for row in read(SAMPLE, drop_late=True)}


def test_guarantees_and_other_items_may_be_added(tmp_path):
    file = save(tmp_path, bcra_line(loans="1,1", guarantees="20,0"))
    assert (read(file)[0][3], read(file, with_guarantees=True)[0][3]) == (1100, 21600)


def test_the_situation_is_the_grade_and_the_activity_a_named_sector(tmp_path):
    written = {"0111 ": 1, "10101": 1, "41011": 1, "46202": 2, "49223": 2, "6413 ": 3, "0009 ": 0}
    lines = [
        bcra_line(who=f"113000000001{n}").replace("0111 ", one) for n, one in enumerate(written)
    ]
    register = open_register(save(tmp_path, "".join(lines)))
    loans = register.loans("2024-10")
    assert loans["grade"].fillna(0).tolist() == list(written.values())
    assert loans["sector"].fillna("").tolist() == [
        *("Agriculture, forestry and fishing", "Manufacturing", "Construction", "Trade"),
        *("Transport and storage", "Finance and insurance", ""),
    ]
    assert (register.currency, register.scale) == ("ARS", 1)
    assert "have no grade (1)" in str(register.warnings[0])


def test_a_firm_is_a_tax_number_with_a_firms_prefix(tmp_path):
    people = ["9830000000017", "1131000000017", "1120000000017", "99XA000000017"]
    file = save(tmp_path, "".join(bcra_line(who=who) for who in [*people, "1134000000036"]))
    assert read(file) == [("2024-10", "00007", "34000000036", 1000)]


@pytest.mark.parametrize(
    "copy",
    [
        lambda text: text.replace(b"\r\n", b"\n"),
        lambda text: text.replace(b"\r\n", b"\n", 3),
        lambda text: text[:-2],
        lambda text: b"\xef\xbb\xbf" + text + b"\r\n\r\n\x1a",
        gzip.compress,
        lambda text: seven_zipped({"x/LEAME.pdf": b"%PDF", "x/DEUDORES.TXT": text}),
    ],
)
def test_a_copied_file_reads_like_the_original(tmp_path, copy):
    assert read(save(tmp_path, copy(SAMPLE.read_bytes()), "any.name")) == read(SAMPLE)


@pytest.mark.parametrize("size", [1, 100, 172, 173, 174, 400])
def test_where_blocks_end_makes_no_difference(size):
    text = SAMPLE.read_bytes()
    blocks = [text[start : start + size] for start in range(0, len(text), size)]
    firms = Scanner("x", with_guarantees=False).scan(blocks)
    assert firms.lines.tolist() == [1, 3, 4, 5, 7, 9]
    assert firms.amounts.tolist() == [2500000500, 400000000, 800, 1200, 310400, 0]


def test_a_large_file_agrees_with_a_plain_loop(tmp_path):
    file = tmp_path / "deudores.txt"
    write_register(file, 12e6, firm_share=0.4)
    sums = {}
    for line in file.read_text().splitlines():
        if line[11:15] == "1130":
            pesos = round(1000 * float(line[29:41].replace(",", ".")))
            sums[line[:5], line[13:24]] = sums.get((line[:5], line[13:24]), 0) + pesos
    assert read(file) == [("2024-10", *pair, owed) for pair, owed in sorted(sums.items()) if owed]


@pytest.mark.parametrize(
    "line",
    [
        INDIVIDUAL[:100] + "\r\n",
        INDIVIDUAL[:-2] + " \r\n",
        INDIVIDUAL[:-2] * 9,
        "X" + INDIVIDUAL[1:],
        INDIVIDUAL.replace("202410", "202413"),
        bcra_line(loans="1.000,0"),
        bcra_line(loans=""),
        bcra_line(loans="606"),
        bcra_line(who="113000000001X"),
    ],
)
@pytest.mark.parametrize("before", [0, 2])
def test_a_line_that_does_not_fit_is_refused_by_number_and_never_quoted(tmp_path, line, before):
    file = save(tmp_path, (INDIVIDUAL * before + line + FIRM).encode("latin-1"))
    with pytest.raises(InputError, match=f"line {before + 1} does not fit") as caught:
        open_register(file)
    told = "".join(traceback.format_exception(caught.value))
    assert PERSON not in told
    assert "987654" not in told


@pytest.mark.parametrize(
    "content",
    [
        (INDIVIDUAL * 2).encode("utf-16"),
        INDIVIDUAL[7:],
        f"{PERSON}PEREZ, JUAN\n",
        INDIVIDUAL * 2,
    ],
)
def test_no_other_refusal_quotes_an_individual(tmp_path, content):
    said = refusal(save(tmp_path, content))
    assert not any(word in said for word in (PERSON, "PEREZ", "987654"))


def test_two_months_joined_end_to_end_are_refused(tmp_path):
    assert "another month" in refusal(save(tmp_path, bcra_line(month="202409") + FIRM))


def test_nothing_of_an_individual_is_stored_or_spooled(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    names = f"{PERSON}PEREZ JUAN\r\n30000000017AÑIL S.A.\r\n30000000025OTRA S.A.\r\n".encode(
        "cp1252"
    )
    files = {"deudores.txt": (INDIVIDUAL + FIRM).encode(), "NOMDEU.TXT": names}
    import_sources([save(tmp_path, seven_zipped(files), "a.7Z")], tmp_path / "space")
    stored = Snapshot(tmp_path / "space")
    assert stored.borrower_names == {"30000000017": "AÑIL S.A."}
    assert rows(open_register(tmp_path / "space")) == [("2024-10", "00007", "30000000017", 1000)]
    manifest = (tmp_path / "space/hypercredit.json").read_text()
    assert not any(word in manifest for word in (PERSON, "PEREZ", "987654"))


def test_the_padron_names_firms(tmp_path):
    padron = save(tmp_path, f"{PERSON}{'PEREZ':160}1\n30000000017{'ACME S.A.':160}011\n", "p.txt")
    register = open_register(save(tmp_path, FIRM), ReadOptions(padron=padron))
    assert register.borrower_names == {"30000000017": "ACME S.A."}
