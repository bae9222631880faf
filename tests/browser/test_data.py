import pytest

import core
from core.data.workspace.revision import remove
from tests.core.data.samples import HEADER, INTAKE
from tests.needs import shared
from tests.servers import serving


@pytest.fixture
def plain(browser, tmp_path):
    """``hypercredit serve``, with no option."""
    with serving(tmp_path, precompute=False) as server:
        yield server


def upload(window, file):
    window.after(lambda: window.page.set_input_files("#drop input", file))


def confirm(window):
    window.page.click("#import")
    window.page.wait_for_selector("#imported")
    window.settle()


def test_a_published_workbook_reaches_its_rankings_with_no_option(plain, window):
    workbook, clean = shared("real/fossil-financing.xlsx"), shared("real/fossil-financing.csv")
    window.open(plain, "/data?month=2025-06")
    upload(window, workbook)
    assert "30,661 of 103,950 rows kept" in window.text("#waiting")
    confirm(window)
    assert "5,461,290,884,909.00" in window.text("#accounts")
    window.click("See the rankings")

    (leader,) = (
        core.Analysis(core.open_register(clean)).ranking("2022-12", "HIP_HE_upproj_adj").top(1)
    )
    assert (window.path, window.text("#problems")) == ("/rankings", "")
    assert window.page.text_content(".ag-row[row-index='0'] a") == leader
    assert "fossil-financing" in window.text("header")
    assert "Synthetic" not in window.text("header")


def test_a_dropped_file_is_corrected_imported_and_then_replaced(plain, window):
    text = "date;bank;firm;<b>owed</b>\n01/02/2024;A;f;1.000\n01/02/2024;B;f;950\n"
    window.open(plain, "/data")
    dropped = window.page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "préstamos.csv"));
            return transfer;
        }""",
        text,
    )
    window.after(lambda: window.page.dispatch_event("main", "drop", {"dataTransfer": dropped}))
    assert "<b>owed</b> (likely)" in window.text("#open-roles")
    assert window.rows("columns")[0] == ["01/02/2024", "A", "f", "1.000"]
    window.choose("field-amount_column", "<b>owed</b>")
    assert "--decimal" in window.text("#waiting")
    window.choose("field-decimal", ",")
    window.enter("field-date_format", "%d/%m/%Y")
    confirm(window)
    assert window.rows("coverage") == [["February 2024", "2", "1", "2", "1,950", "100.0%"]]

    window.click("Add another file")
    again = (HEADER + "2024-02,A,f,500\n").encode()
    upload(window, {"name": "again.csv", "mimeType": "text/csv", "buffer": again})
    assert window.text("#import") == "Import, replacing 1 month"
    confirm(window)
    assert window.rows("coverage")[0][4] == "500"

    window.click("Add another file")
    upload(window, INTAKE / "202410DEUDORES.7Z")
    assert "70001 (2024-08)" in window.text("#waiting")
    window.click("Discard")
    assert len(window.rows("coverage")) == 1


def test_an_empty_server_gains_every_table_undoes_a_removal_and_restarts(browser, window, tmp_path):
    files = {
        name: shared(f"supervision/{name}.csv") for name in ("lenders", "borrowers", "interbank")
    }
    loans = shared("supervision/loans.csv")
    expected = core.Analysis(core.open_register(loans, **files))
    month = expected.months[-1]
    with serving(tmp_path, precompute=False, workers=1) as server:
        window.open(server, "/data")
        upload(window, loans)
        window.choose("field-currency", "EUR")
        window.choose("field-scale", "1000000")
        confirm(window)
        titles = ("Lender table", "Borrower table", "Interbank claims")
        for file, title in zip(files.values(), titles, strict=True):
            window.click("Add another file")
            upload(window, file)
            assert window.text("#waiting h2") == f"Ready to import: {title}"
            assert int(window.text("#matched strong")) > 0
            assert window.spilled() == []
            confirm(window)
        window.click("Add another file")
        whole = window.rows("kinds"), window.rows("coverage")

        window.choose("field-remove", month)
        window.after(lambda: window.page.click("#do-remove"))
        assert window.rows("coverage") == whole[1][1:]
        window.page.click("#do-undo")
        window.page.wait_for_selector("#history td:text-is('Undone')")
        assert window.settle().rows("coverage") == whole[1]
        # The address outlives the server, and a page left on it would go on asking.
        window.page.goto("about:blank")

    with serving(tmp_path, precompute=False, workers=1) as server:
        window.open(server, "/data")
        assert (window.rows("kinds"), window.rows("coverage")) == whole
        assert window.rows("coverage")[0][4].startswith("€")
        assert [row[3] for row in window.rows("history")] == [
            "Undone",
            "Removed",
            *["Imported"] * 4,
        ]
        workspace = tmp_path / "state" / "workspace"
        book, wanted = (
            core.Analysis(core.open_register(workspace)).book(month),
            expected.book(month),
        )
        assert (book.borrowers, book.sectors) == (wanted.borrowers, wanted.sectors)
        assert book.capital == pytest.approx(wanted.capital, nan_ok=True)
        assert book.interbank.toarray() == pytest.approx(wanted.interbank.toarray())

        # A change from elsewhere is announced, and the figures stay until the reader asks.
        remove(workspace, [month])
        window.page.evaluate("dispatchEvent(new Event('focus'))")
        window.page.wait_for_selector("#data-changed button")
        assert window.rows("coverage") == whole[1]
        with window.page.expect_navigation():
            window.page.click("#data-changed button")
        assert window.settle().rows("coverage") == whole[1][1:]
        assert not window.page.is_visible("#data-changed")
