"""Marks for missing values are no names, and one name may be several borrowers."""

import pandas as pd
import pytest

from core.data.source import open_register
from tests.core.data.readers.tables import amounts, loans, outcome, pick, seeded, summed, word
from tests.core.data.samples import HEADER, read, refusal, save, warnings

MARKS = ["NULL", "NA", ".", "-", "\\N", "n/a", "#N/D", "(null)", "s/d", "k.A.", "None", "?", "nan"]
SHAPES = ("{}", "{}0412", "30-{}-7", "F{}", "5299{}X0PQ", "Firm {}")


def with_borrower(table, name):
    extra = table.drop_duplicates("lender").assign(borrower=name, amount=11)
    return pd.concat([table, extra])


@pytest.mark.parametrize(("seed", "mark"), list(enumerate(MARKS)))
def test_a_mark_among_codes_is_no_borrower(seed, mark):
    table, _ = loans(seed, codes=SHAPES[seed % len(SHAPES)])
    found, said = outcome(with_borrower(table, mark))
    assert found == summed(table)
    assert mark in said


@pytest.mark.parametrize(("seed", "mark"), list(enumerate(MARKS)))
def test_a_mark_among_names_stays_with_a_warning(seed, mark):
    table, random = loans(seed)
    names = {code: word(random).title() for code in table["borrower"].unique()}
    table = with_borrower(table.replace(names), mark)
    found, said = outcome(table)
    assert found == summed(table)
    assert mark in said


@seeded
def test_a_name_among_codes_stays(seed):
    table, random = loans(seed, codes=SHAPES[seed % len(SHAPES)])
    table = with_borrower(table, pick(random, "Nasa", "S.A.", "Nullarbor", "Nan Ya", word(random)))
    assert outcome(table)[0] == summed(table)


@seeded
def test_a_mark_in_an_optional_column_is_unknown(seed):
    table, random = loans(seed)
    mark = pick(random, *MARKS)
    register = open_register(table.assign(sector=mark, grade=mark, **{"lender name": mark}))
    assert register.loans("2024-03")[["sector", "grade"]].isna().all(axis=None)
    assert not register.lenders.names


def test_namibia_is_a_country_and_null_is_not(tmp_path):
    lines = "".join(
        f"2024-03,A,{code},{7**n}\n" for n, code in enumerate(["ZA", "BW", "AO", "NA", "NULL"])
    )
    assert [row[2] for row in read(save(tmp_path, HEADER + lines))] == ["AO", "BW", "NA", "ZA"]


def towns(seed):
    table, random = loans(seed)
    firms = table["borrower"].unique()
    states = dict(zip(firms, (f"State {n % 7}" for n in range(len(firms))), strict=True))
    names = {code: word(random) for code in firms}
    return table.assign(where=table["borrower"].map(states), borrower=table["borrower"].map(names))


def test_a_column_that_parts_one_name_is_reported_and_can_join_the_identifier():
    table = towns(0)
    assert "several borrowers" not in outcome(table)[1]
    one, other = table["borrower"].unique()[:2]
    table = table.replace({other: one})
    assert f'under "where": "{one}"' in outcome(table)[1]
    assert one not in repr(open_register(table).accounts)
    found, said = outcome(table, borrower_column=("where", "borrower"))
    assert found == summed(table.assign(borrower=table["where"] + " / " + table["borrower"]))
    assert "several borrowers" not in said


@seeded
def test_columns_that_describe_loans_part_no_name(seed):
    table, (_, random) = towns(seed), loans(seed)
    table = table.assign(
        product=random.choice(["card", "lease", "bond"], len(table)),
        contract=[f"c{n}" for n in range(len(table))],
        limit=amounts(random, len(table)),
        late=random.random(len(table)) < 0.05,
    )
    assert "several borrowers" not in outcome(table)[1]


def test_two_tax_numbers_under_one_name_are_reported(tmp_path):
    text = "month,bank,firm,firm id,amount\n2024-03,A,Kiln,71,1\n2024-03,B,Kiln,85,2\n"
    assert '"firm id"' in warnings(save(tmp_path, text))


def test_an_identifier_of_several_columns_may_lack_one_but_not_all(tmp_path):
    text = "month,bank,branch,firm,amount\n2024-03,A,1,f,1\n2024-03,A,,f,2\n2024-03,,,f,9\n"
    file, both = save(tmp_path, text), ("bank", "branch")
    assert [row[1] for row in read(file, lender_column=both)] == ["A / ", "A / 1"]
    assert '"branch" is empty' in warnings(file, lender_column=both)
    assert "brunch" in refusal(file, lender_column=("bank", "brunch"))


@pytest.mark.parametrize("other", ["Kiln SA", "Kiln, S. A.", "KILN S.A", "Kiln (S.A.)"])
def test_names_that_differ_only_in_punctuation_are_reported(tmp_path, other):
    file = save(tmp_path, HEADER + f'2024-03,A,Kiln S.A.,1\n2024-03,B,"{other}",2\n')
    assert other in warnings(file)
    assert len(read(file)) == 2
