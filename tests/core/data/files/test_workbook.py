import datetime
import io
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.core.data.samples import read, refusal, save, warnings, workbook

HEAD = ["Fecha", "Entidad", "CUIT", "Saldo"]
DAY = datetime.date(2024, 1, 31)
TABLE = [HEAD, [DAY, 7, 30000000017, 1.125], [DAY, 7, "30000000025", 20]]
ROWS = [("2024-01", "7", "30000000017", 1.125), ("2024-01", "7", "30000000025", 20)]


def book(folder, edit=None, **sheets):
    return save(folder, workbook(edit, **sheets), "loans.xlsx")


def merging(*ranges):
    return lambda book: [book.active.merge_cells(one) for one in ranges]


@pytest.mark.parametrize(
    ("edit", "sheets"),
    [
        (None, {"Notes": [["About the bank"]], "Empty": [], "Data": TABLE}),
        (None, {"Data": [["Title"], [], *([None, *row] for row in TABLE), [None, "Total"]]}),
        (None, {"Data": [HEAD, TABLE[1], ["2024-01-31", "7 ", 30000000025, "20,0"]]}),
        (lambda book: setattr(book, "epoch", CALENDAR_MAC_1904), {"Data": TABLE}),
        (merging("A2:A3", "B2:B3"), {"Data": TABLE}),
        (None, {"Data": [[*HEAD[1:3], DAY], *(row[1:] for row in TABLE[1:])]}),
    ],
    ids=["later sheet", "offset", "text among numbers", "1904", "merged labels", "wide"],
)
def test_an_ordinary_workbook_reads_like_a_clean_table(tmp_path, edit, sheets):
    assert read(book(tmp_path, edit, **sheets)) == ROWS


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        ([7, "f", 1, "#DIV/0!"], 'line 3: the amount "#DIV/0!"'),
        ([7, "f", 1, "=C3*2"], "not calculated"),
        ([7, "f", 1, DAY], "2024-01-31"),
        ([7, "f", 1, "1.000"], "--decimal"),
        ([7, "#N/A", 1, 2], 'line 3: the identifier "#N/A"'),
        ([7, 1234567890123456789, 1, 2], "rounded"),
        ([7, DAY, 1, 2], "into the date"),
    ],
)
def test_a_faulty_cell_never_passes_for_an_empty_one(tmp_path, cells, says):
    assert says in refusal(
        book(tmp_path, Data=[["Bank", "Firm", 2023, 2024], [7, "g", 1, 2], cells])
    )


def test_a_merged_amount_is_not_counted_twice(tmp_path):
    assert "merged" in refusal(book(tmp_path, merging("D2:D3"), Data=TABLE))


def test_the_user_chooses_among_sheets_or_takes_them_all(tmp_path):
    sheets = {name: [HEAD[1:], [7, "f", owed]] for name, owed in (("ene-24", 1), ("feb-24", 2))}
    file = book(tmp_path, **sheets)
    assert "--sheet" in refusal(file)
    assert "ene-24, feb-24" in refusal(file, sheet="mar-24")
    assert read(file, sheet="FEB-24", as_of="2024-02") == [("2024-02", "7", "f", 2)]
    assert read(file, sheet="*") == [("2024-01", "7", "f", 1), ("2024-02", "7", "f", 2)]


def test_a_sheet_that_goes_on_without_a_header_is_never_lost(tmp_path):
    file = book(tmp_path, Data=TABLE[:2], About=[["Source", "the bank"]], More=[[], TABLE[2]])
    assert "with no header, on: More." in refusal(file)
    assert read(file, sheet="*") == ROWS
    assert "More] has no header" in warnings(file, sheet="*")
    assert read(file, sheet="Data") == ROWS[:1]


def test_another_table_is_named_and_not_taken_for_more_rows(tmp_path):
    file = book(tmp_path, Data=TABLE, Rates=[["Code", "Name", "Rate"], [7, "Alder", 0.5]])
    assert read(file) == ROWS
    assert "Rates" in warnings(file)


def test_a_formula_counts_only_if_its_result_is_stored(tmp_path):
    def written(*result):
        with xlsxwriter.Workbook(file := io.BytesIO()) as made:
            sheet = made.add_worksheet()
            for row, cells in enumerate([HEAD, ["2024-01", 7, "f"], ["Total", "", "", "=SUM(D2)"]]):
                sheet.write_row(row, 0, cells)
            sheet.write_formula("D2", "=2*3", None, *result)
        return save(tmp_path, file.getvalue())

    assert "line 2" in refusal(written())
    assert "formula" in refusal(written())
    assert read(written(6)) == [("2024-01", "7", "f", 6)]


def test_a_hidden_copy_is_passed_over_with_a_warning(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    file = book(tmp_path, hide, Data=TABLE, Old=TABLE[:2])
    assert read(file) == ROWS
    assert "Old" in warnings(file)


def test_a_stray_far_cell_is_refused_before_the_sheet_is_allocated(tmp_path):
    file = book(tmp_path, lambda book: book.active.cell(1_000_000, 16_000, "x"), Data=TABLE)
    assert "limit of 50,000,000 cells" in refusal(file)


def test_far_cells_that_are_only_formatted_do_no_harm(tmp_path):
    def paint(book):
        book.active.cell(1_000_000, 16_000).number_format = "0.00"

    assert read(book(tmp_path, paint, Data=TABLE)) == ROWS


def test_an_old_workbook_is_read_with_a_warning_that_its_errors_cannot_be_seen():
    file = Path(__file__).with_name("wide-with-error.xls")
    assert [row[3] for row in read(file)] == [1.125, 3, 2]
    assert "#REF!" in warnings(file)


def test_a_workbook_cut_short_is_refused(tmp_path):
    assert "damaged" in refusal(save(tmp_path, workbook(Data=TABLE)[:2000], "loans.xlsx"))
    assert "damaged" in refusal(save(tmp_path, b"\xd0\xcf\x11\xe0" + bytes(600), "loans.xls"))
