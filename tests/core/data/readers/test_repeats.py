"""Two reporting dates are never added, and contracts' own dates are no reason to refuse."""

import pandas as pd
import pytest

from tests.core.data.readers.tables import (
    amounts,
    loans,
    outcome,
    pick,
    seeded,
    shuffled,
    summed,
    word,
)
from tests.core.data.samples import read, refusal, save, warnings

QUARTERS = ("2024-03", "2024-06", "2024-09")
SPELLINGS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%Y%m", "%Y%m%d", "%b %Y", "%d.%m.%Y", "%Y-%m")


def ends(table, spelling):
    return (pd.to_datetime(table["month"]) + pd.offsets.MonthEnd()).dt.strftime(spelling)


def panel(seed):
    table, random = loans(seed, QUARTERS[: 2 + seed % 2])
    return shuffled(table[random.random(len(table)) < 0.85], random), random


@seeded
def test_as_of_never_adds_two_reporting_dates(seed):
    table, random = panel(seed)
    header = word(random)
    table = table.assign(**{header: ends(table, pick(random, *SPELLINGS))}).drop(columns="month")
    assert header in refusal(table, as_of=pick(random, "2024-03", "2024-06", "2024-12"))


@seeded
def test_reporting_dates_under_any_header_are_the_months(seed):
    table, random = panel(seed)
    header = word(random)
    dated = table.assign(**{header: ends(table, pick(random, *SPELLINGS))})
    found, said = outcome(dated.drop(columns="month"))
    assert found == summed(table)
    assert header in said


@seeded
def test_the_finest_date_wins_over_a_year(seed):
    table, random = panel(seed)
    quarter = table["month"].str[5:].astype(int) // 3
    header, finer = pick(
        random,
        (word(random), ends(table, pick(random, *SPELLINGS))),
        (word(random), ends(table, "%B")),
        (word(random), "Q" + quarter.astype(str)),
        ("Trimestre", quarter.map({1: "I", 2: "II", 3: "III"})),
        ("quarter", quarter),
    )
    found, _ = outcome(table.drop(columns="month").assign(year=2024, **{header: finer}))
    assert found == summed(table)


@seeded
def test_numbered_periods_of_a_year_are_named_and_not_added(seed):
    table, random = panel(seed)
    header = word(random)
    numbers = pick(random, "", "H", "kw ") + (table["month"].str[5:].astype(int) // 3).astype(str)
    table = table.drop(columns="month").assign(year=2024, **{header: numbers})
    assert header in refusal(table)
    assert outcome(table, sum_over=header)[0] == summed(table.assign(month="2024-12"))


def contracts(seed):
    table, random = loans(seed)
    table = table.loc[table.index.repeat(random.integers(1, 4, len(table)))]
    return shuffled(table.assign(amount=amounts(random, len(table))), random), random


@seeded
@pytest.mark.parametrize("dated", [True, False])
def test_contracts_own_dates_are_summed_over(seed, dated):
    table, random = contracts(seed)
    today, count = pd.Timestamp("2024-03-31"), len(table)
    days = pd.to_timedelta(random.integers(1, 900, count), "D")
    columns = {
        word(random): (today + days).strftime("%Y-%m-%d"),
        word(random): (today - days).strftime("%d/%m/%Y"),
        word(random): (today - 4 * days).strftime("%Y-%m"),
        word(random): random.choice(["2024-12-31", "2025-12-31"], count),
        word(random): random.integers(1, 4, count),
    }
    given = table.assign(**columns)
    found, _ = outcome(given) if dated else outcome(given.drop(columns="month"), as_of="2024-03")
    assert found == summed(table)


def twice(one, other, header="when"):
    lines = [f"{day},{bank},f,{owed}" for day in (one, other) for bank, owed in ("A7", "B9")]
    return "\n".join([f"{header},bank,firm,amount", *lines])


@pytest.mark.parametrize(
    "labels",
    [
        ("2024-03-15", "2024-03-29"),
        ("2024Q1", "2024Q2"),
        ("Q1", "Q2"),
        ("24Q1", "24Q2"),
        ("20241", "20242"),
        ("03/24", "06/24"),
        ("1711843200", "1719705600"),
        ("FY2023", "FY2024"),
        ("2023", "2024"),
        ("maart 2024", "juni 2024"),
        ("2024 H1", "2024 H2"),
        ("marzo", "junio"),
        ("45382", "45473"),
        ("23466", "23557"),
    ],
)
def test_periods_in_any_spelling_are_named(tmp_path, labels):
    assert '"when"' in refusal(save(tmp_path, twice(*labels)), as_of="2024-03")


def test_the_remedies_of_the_refusal_work(tmp_path):
    file = save(tmp_path, twice("2024-03-31", "2024-06-30"))
    assert len(read(file, month_column="when")) == 4
    assert [row[3] for row in read(file, as_of="2024-06", where=("when=2024-06-30",))] == [7, 9]
    assert [row[3] for row in read(file, as_of="2024-06", sum_over="when")] == [14, 18]
    assert "when" in refusal(file, as_of="2024-06", month_column="")


def test_two_extracts_of_one_month_are_not_added():
    table, _ = loans(0)
    both = pd.concat([table.assign(run="2024-04-05"), table.assign(run="2024-04-19")])
    assert '"run"' in refusal(both)


def test_a_header_that_names_a_contracts_date_settles_a_doubt(tmp_path):
    file = save(tmp_path, twice("2024-03-31", "2024-06-30", "Fecha de vencimiento"))
    assert [row[3] for row in read(file, as_of="2024-03")] == [14, 18]
    assert "--as-of" in refusal(file)


@pytest.mark.parametrize(("header", "number"), [("quarter", 1), ("kvartal", 1), ("Monat", 3)])
def test_one_period_is_not_its_years_december(tmp_path, header, number):
    file = save(tmp_path, f"year,{header},bank,firm,amount\n2024,{number},A,f,5\n")
    assert read(file) == [("2024-03", "A", "f", 5)]


@pytest.mark.parametrize(("header", "number"), [("quarter", "1.0"), ("month", "3.0")])
def test_a_year_and_its_period_may_be_saved_with_a_point(tmp_path, header, number):
    file = save(tmp_path, f"year,{header},bank,firm,amount\n2024.0,{number},A,f,5\n")
    assert read(file) == [("2024-03", "A", "f", 5)]


def test_periods_numbered_to_four_are_doubted(tmp_path):
    text = "año,{},banco,empresa,saldo\n2024,1,A,f,5\n2024,2,A,f,5\n"
    assert "quarters" in warnings(save(tmp_path, text.format("periodo")))
    assert not warnings(save(tmp_path, text.format("mes")))


def test_dates_that_part_no_loan_are_doubted(tmp_path):
    file = save(tmp_path, "when,bank,firm,amount\n2024-03-31,A,f,1\n2024-06-30,B,f,2\n")
    assert '"when"' in warnings(file, as_of="2024-03")


ANACREDIT = "DT_RFRNC,OBSRVD_AGNT_ID,INSTRMNT_ID,DBTR_ID,OTSTNDNG_NMNL_AMNT"


def test_joint_debtors_take_their_own_part(tmp_path):
    lines = ["i1,D1,900,900", "i1,D2,900,0", "i2,D1,50,NOT_APPL", "i3,D3,70,0", "i4,D4,8,2.5"]
    text = ANACREDIT + ",JNT_LBLTY_AMNT\n" + "".join(f"202403,X,{line}\n" for line in lines)
    assert [row[2:] for row in read(save(tmp_path, text))] == [("D1", 950), ("D3", 70), ("D4", 2.5)]


def test_joint_debtors_without_their_parts_are_reported(tmp_path):
    text = ANACREDIT + "\n202403,X,i1,D1,900\n202403,X,{},D2,900\n"
    assert "JNT_LBLTY_AMNT" in warnings(save(tmp_path, text.format("i1")))
    assert not warnings(save(tmp_path, text.format("i2")))


def test_numbers_are_quarters_only_under_a_word_for_them(tmp_path):
    assert "kvartal" in refusal(save(tmp_path, twice(1, 2, "kvartal")), as_of="2024-03")
    assert len(read(save(tmp_path, twice(1, 2, "tier")), as_of="2024-03")) == 2
