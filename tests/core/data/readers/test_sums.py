"""Totals are found by arithmetic, and one coincidence is not enough."""

import numpy as np
import pandas as pd
import pytest

from core.data.source import open_register
from tests.core.data.readers.tables import (
    PAIR,
    amounts,
    loans,
    outcome,
    pick,
    seeded,
    shuffled,
    summed,
    word,
)
from tests.core.data.samples import HEADER, read, refusal, save


def totals(table, over, label):
    """The sums over one party, under one label or under one made from the other party's name."""
    other = "lender" if over == "borrower" else "borrower"
    sums = table.groupby(["month", other], as_index=False)["amount"].sum()
    return sums.assign(**{over: [label.format(name) for name in sums[other]]})


@seeded
@pytest.mark.parametrize("over", ["lender", "borrower"])
def test_totals_are_dropped_whatever_they_are_called(seed, over):
    table, random = loans(seed, ("2024-03", "2024-06")[: 1 + seed % 2])
    label = word(random)
    extra = totals(table, over, label + pick(random, "", " {}"))
    spoilt = pd.concat([table, extra])
    # With no name in common, only its place tells a total from the one loan that it sums.
    found, said = outcome(spoilt if extra[over].nunique() > 1 else shuffled(spoilt, random))
    assert found == summed(table)
    assert label in said
    assert outcome(spoilt, keep_totals=True)[0] == summed(spoilt)


@seeded
def test_both_margins_and_their_corner_are_dropped(seed):
    table, random = loans(seed)
    label = word(random)
    spoilt = pd.concat([table, totals(table, "lender", label)])
    spoilt = pd.concat([spoilt, totals(spoilt, "borrower", pick(random, label, word(random)))])
    assert outcome(shuffled(spoilt, random))[0] == summed(table)


@seeded
def test_subtotals_and_a_grand_total_are_dropped(seed):
    table, random = loans(seed)
    label = word(random)
    grand = pd.DataFrame([("2024-03", label, label, table["amount"].sum())], columns=table.columns)
    extra = totals(table, "borrower", label + pick(random, "", " {}"))
    assert outcome(pd.concat([table, extra, grand]))[0] == summed(table)


@seeded
def test_totals_taken_before_rounding_are_dropped(seed):
    table, random = loans(seed)
    exact = table.assign(amount=table["amount"] + random.random(len(table)))
    spoilt = pd.concat([exact, totals(exact, "lender", word(random))]).round()
    assert outcome(spoilt)[0] == summed(exact.round())


@seeded
def test_a_row_for_all_products_is_dropped(seed):
    table, random = loans(seed)
    table = table.loc[table.index.repeat(random.integers(1, 4, len(table)))]
    table = table.assign(amount=amounts(random, len(table)))
    every = table.groupby(PAIR, as_index=False)["amount"].sum()
    assert outcome(shuffled(pd.concat([table, every]), random))[0] == summed(table)


@seeded
def test_subtotals_of_runs_of_rows_are_refused(seed):
    table, random = loans(seed)
    label, blocks = word(random), []
    for start in range(0, len(table), 3):
        run = table[start : start + 3]
        total = run[-1:].assign(lender=label, borrower=f"{start}", amount=run["amount"].sum())
        blocks += [run, total] if seed % 2 else [total, run]
    assert label in refusal(pd.concat(blocks))


@seeded
def test_one_coincidence_stays_however_long_it_lasts(seed):
    table, random = loans(seed)
    over = pick(random, "lender", "borrower")
    table = pd.concat([table, totals(table, over, word(random))[:1]])
    months = [table.assign(month=f"2024-0{n}", amount=table["amount"] * n) for n in (1, 2, 3)]
    assert outcome(pd.concat(months))[0] == summed(pd.concat(months))


@seeded
def test_small_round_amounts_stay_though_many_match(seed):
    table, random = loans(seed, ("2024-03", "2024-06"))
    table = table.assign(amount=random.integers(1, 5, len(table)) * pick(random, 1, 50, 1e6))
    assert outcome(table)[0] == summed(table)


@seeded
def test_a_lead_bank_that_takes_half_of_some_loans_stays(seed):
    table, _ = loans(seed)
    halves = totals(table, "lender", "Lead")
    halves.loc[::2, "amount"] *= 0.37
    table = pd.concat([table, halves])
    assert outcome(table)[0] == summed(table)


def test_the_account_names_no_borrower_that_was_dropped():
    table, _ = loans(0)
    register = open_register(pd.concat([table, totals(table, "borrower", "Everyone")]))
    assert "Everyone" in str(register.warnings[0])
    assert "Everyone" not in repr(register.accounts)
    assert register.accounts[0].left_out["total"].amount == pytest.approx(table["amount"].sum())


def test_one_lenders_file_loses_the_sum_at_its_foot():
    table, _ = loans(0)
    table = table[table["lender"] == "Bank A"]
    assert outcome(pd.concat([table, totals(table, "borrower", "Summe")]))[0] == summed(table)


def test_a_long_sum_that_is_seen_once_is_kept_and_reported():
    table, _ = loans(0)
    found, said = outcome(pd.concat([table, totals(table, "borrower", "Summe")[:1]]))
    assert len(found) == len(table) + 1
    assert "may be chance" in said


def test_a_wide_table_has_totals_too(tmp_path):
    text = "bank,firm,2023,2024\nA,f,110,120\nB,f,230,\nA,g,5,70\nB,g,12,11\n"
    found = read(save(tmp_path, text + "Sistema,f,340,120\nSistema,g,17,81\n"))
    assert found == read(save(tmp_path, text))


def test_a_file_of_totals_among_lenders_files_is_refused(tmp_path):
    table, _ = loans(0)
    for lender, own in pd.concat([table, totals(table, "lender", "System")]).groupby("lender"):
        save(tmp_path, HEADER + own.to_csv(index=False, header=False), f"{lender}.csv")
    assert "System.csv holds totals" in refusal(tmp_path)
    assert "System" in {row[1] for row in read(tmp_path, keep_totals=True)}


@seeded
def test_a_total_beside_a_layer_of_subtotals_is_refused(seed):
    table, random = loans(seed)
    north = table["lender"] < "Bank C"
    layers = [(table, "World"), (table[north], "North"), (table[~north], "South")]
    extra = [totals(rows, "lender", label) for rows, label in layers]
    assert "World" in refusal(shuffled(pd.concat([table, *extra]), random))


def test_a_subtotal_is_found_though_the_next_loan_equals_it(tmp_path):
    lines = "A,f,100 A,g,200 A*,x,300 B,f,300 B,h,400 B*,x,700 C,g,550 C,h,650 C*,x,1200"
    text = HEADER + "".join(f"2024-03,{line}\n" for line in lines.split())
    assert '"A*"' in refusal(save(tmp_path, text))


@seeded
@pytest.mark.parametrize("over", ["lender", "borrower"])
def test_a_block_of_totals_under_names_of_its_own_is_refused(seed, over):
    table, random = loans(seed)
    label, other = word(random), "lender" if over == "borrower" else "borrower"
    extra = totals(table, over, label + pick(random, "", " {}"))
    extra[other] += f" {label}"
    assert label in refusal(pd.concat([table, extra]))


@seeded
def test_lenders_that_share_no_borrower_stay_though_their_small_loans_equal_sums(seed):
    table, random = loans(seed)
    cards = pd.DataFrame([("2024-03", "Cards", f"9{n}") for n in range(30)], columns=PAIR)
    table = pd.concat([table, cards])
    table["amount"] = random.integers(1, np.where(table["lender"] == "Cards", 12, 3))
    assert outcome(table)[0] == summed(table)


@seeded
def test_a_total_beside_the_subtotal_of_some_lenders_is_refused(seed):
    table, random = loans(seed)
    layers = [(table, "World"), (table[table["lender"] < "Bank C"], "Union")]
    extra = [totals(rows, "lender", label) for rows, label in layers]
    assert "World" in refusal(shuffled(pd.concat([table, *extra]), random))


@seeded
def test_totals_written_without_their_cents_are_dropped(seed):
    table, random = loans(seed)
    table["amount"] += random.random(len(table)).round(2)
    extra = totals(table, "borrower", word(random)).round()
    assert outcome(pd.concat([table, extra]))[0] == summed(table)


def test_long_sums_under_one_name_are_dropped_though_only_two_lenders_have_one():
    table, _ = loans(0)
    assert outcome(pd.concat([table, totals(table, "borrower", "Summe")[:2]]))[0] == summed(table)


@pytest.mark.parametrize("lenders", [1, 99])
@pytest.mark.parametrize(
    "sizes",
    [
        [1e-9, 2e-9, 3e-9, 4e-9, 1234.5, 1234.5],
        [1e-9, 2e-9, 3e-9, 111.25, 1000.5, 1111.75],
        [2.0**n for n in range(14)],
        [1] * 37 + [37],
    ],
    ids=["twins", "two rows", "doubling", "equal"],
)
def test_one_sum_that_few_amounts_make_up_is_no_total(sizes, lenders):
    rows = [("2024-03", f"B{n % lenders}", f"f{n}", size) for n, size in enumerate(sizes)]
    table = pd.DataFrame(rows, columns=[*PAIR, "amount"])
    assert outcome(table)[0] == summed(table)


@pytest.mark.parametrize("firms", [4, 5])
def test_lenders_that_split_their_credit_alike_are_one_coincidence(firms):
    rows = [
        ("2024-03", f"B{bank}", f"f{firm}", 37 * bank * firm)
        for bank in range(11, 17)
        for firm in range(1, firms + 1)
    ]
    table = pd.DataFrame(rows, columns=[*PAIR, "amount"])
    assert outcome(table)[0] == summed(table)
