import csv
import io

import openpyxl
import pandas as pd

from core.data.export.spreadsheet import to_csv, to_workbook

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1", "＝1", "'=1"]


def test_csv_text_never_starts_like_a_formula_and_numbers_keep_their_sign():
    frame = pd.DataFrame({"=name": FORMULAS, "score": -0.1 - 0.2})
    header, *body = csv.reader(io.StringIO(to_csv(frame), newline=""))
    assert header == ["'=name", "score"]
    assert body == [["'" + text, "-0.30000000000000004"] for text in FORMULAS]


def test_a_missing_value_is_an_empty_field():
    frame = pd.DataFrame({"a": ["x", None], "b": [None, 1.5], "c": pd.array([1, None], "Int64")})
    assert to_csv(frame) == "a,b,c\nx,,1\n,1.5,\n"


def test_workbook_text_stays_text_and_numbers_keep_every_digit():
    texts = ["=1+1", "{=1+1}", "https://example.org", "<r><t>x</t></r>", "007"]
    frame = pd.DataFrame({"name": texts, "score": 0.1 + 0.2})
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook({"t": frame}))).active
    assert list(sheet.values)[1:] == [(text, 0.1 + 0.2) for text in texts]
    assert {(cell.data_type, cell.hyperlink) for cell in sheet["A"]} == {("s", None)}


def test_any_title_makes_a_sheet():
    titles = ["a/b: [c]", "x" * 40, "x" * 41, "'"]
    book = to_workbook(dict.fromkeys(titles, pd.DataFrame({"a": [1]})))
    assert len(openpyxl.load_workbook(io.BytesIO(book)).sheetnames) == 4
