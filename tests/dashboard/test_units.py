import io
import json
import re

import pandas as pd
import pytest
from pypdf import PdfReader

from core.data.source import Source
from dashboard import periods
from dashboard.factory import create_server
from dashboard.language import Wording, _, calendar_month, money, month_name, ngettext, use_wording
from dashboard.server.config import read_config
from dashboard.units import in_unit
from tests.dashboard.visit import every_view, words
from tests.registers import monthly, random_loans
from tests.servers import drawn


@pytest.mark.parametrize(
    ("currency", "scale", "amount", "english", "spanish"),
    [
        ("EUR", 1e6, 25_360_468, "€25.4 tn", "EUR 25,4 billones"),
        ("ARS", 1e3, 679e6, "ARS 679 bn", "$679 mil millones"),
        ("USD", 1, -3.21e6, "−$3.21 m", "−US$3,21 millones"),
        ("EUR", 1e6, 0.0125, "€12,500", "EUR 12.500"),
        ("EUR", 1e6, 999.9999, "€1.00 bn", "EUR 1,00 mil millones"),
        (None, 1e3, 2500, "2.50 m", "2,50 millones"),
    ],
)
def test_an_amount_is_written_at_its_true_size(currency, scale, amount, english, spanish):
    for language, expected in (("en", english), ("es", spanish)):
        with use_wording(Wording(language, currency, scale)):
            assert money(amount).replace("\N{NO-BREAK SPACE}", " ") == expected


@pytest.mark.parametrize(
    ("currency", "scale", "label"),
    [
        ("EUR", 1e6, "Debt, in millions of euros"),
        ("ARS", 1, "Debt, in Argentine pesos"),
        (None, 1e3, "Debt, in thousands"),
        ("EUR", 1e4, "Debt, in units of €10,000"),
        (None, 1, "Debt"),
    ],
)
def test_a_field_names_the_unit_that_it_takes(currency, scale, label):
    with use_wording(Wording("en", currency, scale)):
        assert in_unit("Debt") == label


@pytest.mark.parametrize(
    ("months", "latest", "previous"),
    [
        ("2024-01 2024-02 2024-06", "June 2024", "Previous month"),
        ("2024-12", "December 2024", "Previous month"),
        ("2023-06 2023-12 2024-03", "Q1 2024", "Previous quarter"),
        ("2023-12 2024-06", "H1 2024", "Previous half-year"),
        ("2016-12 2018-12 2022-12", "2022", "Previous year"),
        # A balance of 1 April, or a year that ends in March, keeps its month's name.
        ("2024-01 2024-04", "April 2024", "Previous quarter"),
        ("2023-03 2024-03", "March 2024", "Previous year"),
    ],
)
def test_the_period_follows_from_the_dates(months, latest, previous):
    with use_wording(Wording(period=periods.period_of(months.split()))):
        assert (month_name(months[-7:]), _("Previous month")) == (latest, previous)


def test_any_sentence_is_reworded_but_not_a_name_an_option_or_a_date():
    with use_wording(Wording(period=periods.YEAR)):
        assert _("Monthly: {name} this month.", name="Month Ltd") == "Yearly: Month Ltd this year."
        assert ngettext("{count} month", "{count} months", 3) == "3 years"
        assert _("None in {month}.", month="2022-12") == "None in 2022."
        assert _("Pass --as-of {month}.", month="2022-12") == "Pass --as-of 2022-12."
        assert calendar_month("2022-12") == "December 2022"
        for literal in ("Pass --month.", "The paper has 29 months.", "Add a month column."):
            assert _(f"{literal} No month fits.") == f"{literal} No year fits."
    with use_wording(Wording("es", period=periods.QUARTER)):
        assert (_("Month by month"), month_name("2024-03")) == (
            "Trimestre a trimestre",
            "T1 de 2024",
        )


@pytest.fixture(scope="module")
def yearly(tmp_path_factory):
    """A server on two years of loans in millions of euros, at constant prices, and the loans."""
    folder = tmp_path_factory.mktemp("yearly")
    loans = monthly(*(random_loans(seed, lenders=7, borrowers=30) for seed in (0, 1)))
    loans["month"] = loans.month.map({loans.month.min(): "2022-12", loans.month.max(): "2023-12"})
    loans.to_csv(folder / "loans.csv", index=False)
    (folder / "cpi.csv").write_text("month,index\n2022-12,100\n2023-12,110\n")
    config = read_config(state_dir=folder / "state", cache_dir=folder / "cache", precompute=False)
    source = Source(
        data=str(folder / "loans.csv"), cpi=folder / "cpi.csv", currency="EUR", scale=1e6
    )
    return create_server(config, source).test_client(), loans[loans.month == "2023-12"]


@pytest.mark.parametrize(("language", "month"), [("en", "months?"), ("es", "mes|meses")])
def test_no_page_of_yearly_data_speaks_of_months(yearly, language, month):
    for url, tree in every_view(yearly[0], f"lang={language}&shock=L00&lender=L00"):
        # The Data page quotes the file's own headers.
        if not url.startswith("/data"):
            pattern = rf"(?i)\b({month}|202\d-12)\b"
            said = [one for one in words(tree).split(". ") if re.search(pattern, one)]
            assert [one for one in said if not re.search("column|calendar", one)] == [], url


def test_pages_and_the_briefing_show_the_currency_and_files_keep_the_unit(yearly):
    client, latest = yearly
    with use_wording(Wording("en", "EUR", 1e6)):
        total = money(latest.amount.sum())
    pdf = PdfReader(io.BytesIO(client.get("/briefing.pdf").data)).pages[0].extract_text()
    # The briefing's tab is worded in a job, away from the request.
    for text in (*(words(drawn(client, url)) for url in ("/", "/?tab=briefing")), pdf):
        assert total in text
        assert "Prices are constant, as of December 2023" in " ".join(text.split())
    assert "Minimum debt of a borrower, in millions of euros" in json.dumps(drawn(client, "/"))
    saved = pd.read_csv(io.BytesIO(client.get("/download/coverage.csv/data").data))
    assert saved.credit[0] == pytest.approx(latest.amount.sum())
