"""The rules hold for the spellings of other countries' forms."""

import pandas as pd
import pytest

from tests.core.data.readers.tables import amounts, loans, outcome, seeded, summed
from tests.core.data.samples import read, refusal, save

FIVE = "".join(f"{7 + n % 2},3070000{n},{11 + n * n}\n" for n in range(5))


def march(folder, text):
    return save(folder, "lender,borrower,amount\n" + text)


@pytest.mark.parametrize("mark", ["s.o.", "n.v.t.", "b/d"])
def test_initials_in_lower_case_are_a_missing_value(tmp_path, mark):
    assert len(read(march(tmp_path, f"{FIVE}7,{mark},3\n"), as_of="2024-03")) == 5


def test_a_word_that_lenders_share_among_a_few_codes_is_questioned(tmp_path):
    assert '"yok"' in outcome(march(tmp_path, f"{FIVE}7,yok,3\n8,yok,4\n"), as_of="2024-03")[1]


@pytest.mark.parametrize("numbers", ["2,3,4", "[2],[3],[4]"])
def test_columns_may_be_numbered_from_two(tmp_path, numbers):
    assert len(read(march(tmp_path, f"{numbers}\n{FIVE}"), as_of="2024-03")) == 5


@pytest.mark.parametrize("local", ["TL", "Rp", "zł"])
def test_a_local_abbreviation_beside_a_code_is_a_second_currency(local):
    table, random = loans(0)
    assert local in refusal(table.assign(x=random.choice([local, "USD"], len(table))))


def test_short_fiscal_years_are_not_added():
    table = loans(0)[0].drop(columns="month")
    both = pd.concat([table.assign(x="FY23"), table.assign(x="FY24")])
    assert "FY23" in refusal(both, as_of="2024-03")


@seeded
def test_contracts_last_paid_at_recent_month_ends_are_summed(seed):
    table, random = loans(seed)
    ends = ["2024-01-31", "2024-02-29", "2024-03-31"]
    paid = [day for _ in range(len(table)) for day in random.choice(ends, 2)]
    table = table.loc[table.index.repeat(2)].assign(x=paid, amount=amounts(random, len(paid)))
    assert outcome(table)[0] == summed(table)


@pytest.mark.parametrize("pair", ["P03 P06", "770 773", "Mart Haziran", "H1 H2", "240331 240630"])
def test_periods_in_an_unknown_spelling_are_told_from_products_by_their_amounts(pair):
    table, random = loans(0)
    both = pd.concat([table.assign(x=one) for one in pair.split()])
    undated = both.drop(columns="month")
    grown = undated.assign(amount=undated["amount"] * random.uniform(0.9, 1.1, len(both)))
    assert '"x"' in refusal(grown, as_of="2024-03")
    other = amounts(random, len(both))
    found = outcome(undated.assign(amount=other), as_of="2024-03")[0]
    assert found == summed(both.assign(amount=other))


@pytest.mark.parametrize("filler", ["0", "-1", "99999999"])
def test_a_filler_among_long_codes_is_questioned(tmp_path, filler):
    shared = f"7,{filler},3\n8,{filler},4\n"
    assert f'"{filler}"' in outcome(march(tmp_path, FIVE + shared), as_of="2024-03")[1]
    assert not outcome(march(tmp_path, f"7,5,9\n8,2,6\n{shared}"), as_of="2024-03")[1]


def test_a_letter_among_codes_is_one_more_code(tmp_path):
    assert not outcome(march(tmp_path, f"{FIVE}7,x,3\n8,x,4\n"), as_of="2024-03")[1]


def test_a_partition_by_tier_is_no_quarter(tmp_path):
    (folder := tmp_path / "year=2024" / "tier=1").mkdir(parents=True)
    march(folder, FIVE)
    assert "tier" in refusal(tmp_path)
