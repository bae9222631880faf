import codecs

import pytest

from core.data.source import open_register
from tests.core.data.samples import HEADER, read, refusal, save, warnings

BODY = "2024-01,Banco Añil,São João,10.5\n2024-01,Crédito Sur,Pérez,20\n"
TEXT = HEADER + BODY
ROWS = [("2024-01", "Banco Añil", "São João", 10.5), ("2024-01", "Crédito Sur", "Pérez", 20)]

SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    **{name: TEXT.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: TEXT.encode(name) for name in ("cp1252", "cp850", "mac_roman")},
    "decomposed accents": TEXT.replace("é", "e\u0301"),
    "Windows line ends": TEXT.replace("\n", "\r\n"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "doubled line ends": TEXT.replace("\n", "\r\r\n"),
    "no last line end": TEXT.rstrip(),
    "DOS end of file": TEXT + "\x1a",
    "pipes": TEXT.replace(",", "|"),
    "separator line": "sep=;\n" + TEXT.replace(",", ";"),
    "spaces around fields": TEXT.replace(",", " , "),
    "no-break spaces": TEXT.replace(" ", "\xa0").replace(",P", ",\xa0P"),
    "space before quotes": TEXT.replace(",Pérez", ', "Pérez"'),
    "trailing separator": TEXT.replace("\n", ",\n"),
    "trailing separator on rows only": HEADER + BODY.replace("\n", ",\n"),
    "leading index column": "," + HEADER + "".join(f"7,{x}\n" for x in BODY.splitlines()),
    "titles, one with a stray quote": 'Banks, firms, and debt\n"Q1 report\n\n' + TEXT,
    "title that names one role": "Date,2024-05-01\nBank,all\n" + TEXT,
    "units under the header": HEADER + ",,,EUR\n" + BODY,
    "wrapped header": 'mes,banco,empresa,"Saldo\ndevedor"\n' + BODY,
    "unit in the header": "Período,ENTIDAD,Cuit,Saldo (miles de $)\n" + BODY,
    "longer names": "Reporting date,Lender ID,borrower_name,Outstanding amount\n" + BODY,
    "blank and bare rows": HEADER + "\n,,,\n   \n" + BODY + ",,,\n",
    "footnote": TEXT + "\nSource: central bank, own work\n",
    "header again": TEXT.replace("10.5\n", "10.5\n" + HEADER),
    "subtotals": TEXT + "2024-01,Banco Añil,Total,10.5\n2024-01,Banco Añil Total,,10.5\n",
    "totals by borrower": TEXT + "2024-01,,São João,10.5\n2024-01,,Pérez,20\n",
    "grand total": TEXT + "TOTAL GENERAL:,-,-,30.5\n",
    "codes kept as text": TEXT.replace("Pérez", '="Pérez"'),
    "remark with a line break": (
        HEADER.replace("\n", ",remark\n") + BODY.replace("\n", ',"one, two\nthree"\n')
    ),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, content):
    assert read(save(tmp_path, content)) == ROWS


REFUSED = {
    "unquoted comma in an amount": (HEADER + "2024-01,A,f,5\n2024-01,A,g,1,250\n", "line 3"),
    "and an empty last column": (
        "month,lender,borrower,amount,note\n" + "2024-01,A,f,5,\n" * 2 + "2024-01,A,g,1,250,\n",
        "line 4",
    ),
    "and a column with no header": (HEADER[:-1] + ",\n2024-01,A,f,10,50\n", "other half"),
    "quote left open": (HEADER + '2024-01,"A,f,1\n2024-01,B,g,2\n', "line 2: a quotation mark"),
    "two stray quotes": (HEADER + '2024-01,"A,f,1\n2024-01,B",g,2\n', "line 2: a quotation mark"),
    "another separator": (TEXT + "2024-01;A;f;5\n", "line 4"),
    "cut short": (TEXT + "2024-01,A,f", "line 4: the amount is empty"),
    "line count after a line break": (HEADER + '2024-01,"A\nB",f,1\n\n2024-01,A,f,x\n', "line 5"),
    "no month": (TEXT + ",A,f,1\n", "line 4: the row has no month"),
    "two encodings": (TEXT.encode() + "2024-01,Añil,f,1\n".encode("cp1252"), "line 4"),
    "Cyrillic code page": (
        (HEADER + "2024-01,Сбербанк,Газпром,1\n").encode("cp1251"),
        "--encoding",
    ),
    "two amounts": ("month,lender,borrower,amount,balance\n2024-01,A,f,1,2\n", "--amount-column"),
    "one name twice": ("month,bank,bank,firm,amount\n2024-01,A,B,f,1\n", "Rename"),
    "part of a name": ("month,bank,Parent-Level Company,amount\n2024-01,A,f,1\n", "--borrower-col"),
    "no header": (BODY, "no header"),
    "no month column": ("lender,borrower,amount\nA,f,1\n", "--as-of"),
    "header only": (HEADER, "no rows"),
    "empty": ("", "empty"),
    "only zeros": (HEADER + "2024-01,A,f,0\n", "Zero amount"),
    "pivot table": (HEADER + "2024-01,A,f,1\n2024-01,,g,2\n2024-01,,h,3\n", "fill it down"),
    "web page named .csv": ("<html><table>", "cannot be read"),
    "two currencies in cells": (HEADER + "2024-01,A,f,€5\n2024-01,A,g,US$ 5\n", "EUR, USD"),
    "rounded code": (HEADER + '2024-01,A,"3,07123E+10",5\n', "rounded"),
    "rounded code written out": (
        HEADER + "2024-01,A,30700000000,5\n2024-01,A,33100000000,5\n",
        "rounded",
    ),
    "code cut to 15 digits": (HEADER + "2024-01,A,12345678901234500000,5\n", "rounded"),
}


@pytest.mark.parametrize(("content", "says"), REFUSED.values(), ids=REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, says):
    assert says in refusal(save(tmp_path, content))


def test_the_user_names_an_encoding(tmp_path):
    file = save(tmp_path, (HEADER + "2024-01,Сбербанк,f,1\n").encode("cp1251"))
    assert read(file, encoding="cp1251")[0][1] == "Сбербанк"
    assert "not valid utf-8" in refusal(file, encoding="utf-8")
    assert "no encoding" in refusal(file, encoding="base64")


def test_a_guessed_code_page_is_reported(tmp_path):
    assert "cp1252" in warnings(save(tmp_path, TEXT.encode("cp1252")))
    assert not warnings(save(tmp_path, TEXT))


def test_a_short_row_is_reported(tmp_path):
    file = save(tmp_path, HEADER[:-1] + ",rate\n2024-01,A,f,1,9\n2024-01,A,g,2\n")
    assert "the first on line 3" in warnings(file)


def test_codes_and_names_that_only_resemble_faults_are_kept(tmp_path):
    names = ["12E4", "30000000017", "N/A", "Total Energy Services Inc", "lender"]
    file = save(tmp_path, HEADER + "".join(f"2024-01,A,{name},1\n" for name in names))
    assert [row[2] for row in read(file)] == names


def test_a_failed_lookup_is_reported(tmp_path):
    assert "line 4: an identifier" in warnings(save(tmp_path, TEXT + "2024-01,A,#N/A,1\n"))


def test_a_long_code_does_not_make_a_table_the_bcras(tmp_path):
    file = save(tmp_path, "loan," + HEADER + "00007202410113000000001701110,2024-01,A,f,1\n")
    assert read(file) == [("2024-01", "A", "f", 1)]


def test_columns_named_by_the_user_win(tmp_path):
    file = save(tmp_path, "Report\nwhen,bank,firm,parent,owed\n2024-01,A,f,P,1\n2024-01,A,g,P,2\n")
    named = {"month_column": "WHEN", "borrower_column": "parent", "amount_column": "owed"}
    assert read(file, **named) == [("2024-01", "A", "P", 3)]
    assert "when, bank, firm" in refusal(file, **named, lender_column="nobody")


def test_a_name_column_beside_a_code_gives_names(tmp_path):
    text = "month,lender,lender_name,borrower,borrower name,amount\n2024-01,7,Sur,1,Acme,5\n"
    register = open_register(save(tmp_path, text))
    assert (register.lender_name("7"), register.borrower_name("1")) == ("Sur", "Acme")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_letter_may_lie_across_two_blocks_of_a_large_file(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr("core.data.files.encoding._BLOCK", 1)
    text = "month,lender,borrower,amount\n2024-01,Nación,Peña,5\n"
    assert read(save(tmp_path, text.encode(encoding))) == [("2024-01", "Nación", "Peña", 5)]
