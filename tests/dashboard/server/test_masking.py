import re
from dataclasses import replace

import pandas as pd
import pytest
from flask import g

from core.analysis import Analysis
from core.data.demo.generator import demo_register
from core.data.source import open_register
from core.errors import InputError, message
from core.supervision.book import build_book, member_debts
from dashboard.server import context
from dashboard.server.auth.visitor import LOCAL, Visitor
from dashboard.server.masking import lender_pseudonyms, masked, pseudonyms

KEY = b"k" * 32
MONTH = "2024-01"


@pytest.fixture(scope="module")
def demo():
    register = demo_register()
    return replace(register, months=register.months[-2:])


def test_a_pseudonym_depends_on_the_key_and_not_on_the_company_it_keeps():
    alone = pseudonyms(["acme"], KEY, "B-", 10)
    assert pseudonyms(["zenith", "acme"], KEY, "B-", 10)[1:] == alone
    assert pseudonyms(["acme"], b"another key", "B-", 10) != alone


def test_a_bank_that_also_borrows_has_two_unrelated_pseudonyms():
    assert pseudonyms(["007"], KEY, "B-", 5)[0][2:] != pseudonyms(["007"], KEY, "L-", 5)[0][2:]


def test_no_two_share_a_pseudonym_even_where_short_ones_run_out():
    assert len(set(pseudonyms(list(map(str, range(2000))), KEY, "L-", 2))) == 2000


def test_masking_changes_no_score_and_no_impact(demo):
    names = lender_pseudonyms(demo, KEY)
    plain, hidden = Analysis(demo), Analysis(masked(demo, KEY, names))
    month = plain.month()
    order = [
        hidden.network(month).lenders.index(names[one]) for one in plain.network(month).lenders
    ]
    assert len(plain.rankings(month)) == 11
    for metric, ranking in plain.rankings(month).items():
        twin = hidden.ranking(month, metric)
        assert twin.scores[order] == pytest.approx(ranking.scores, rel=1e-7), metric
        assert twin.ranks[order].tolist() == ranking.ranks.tolist(), metric
        total = hidden.impacts(month)[metric].total
        assert total == pytest.approx(plain.impacts(month)[metric].total, rel=1e-9)


def test_a_viewers_register_names_lenders_and_no_borrower(demo):
    warned = replace(demo, warnings=(message("{code} looks odd.", code="F0001"),))
    hidden = masked(warned, KEY)
    table = hidden.exposures(demo.months[0])
    assert table["borrower"].str.fullmatch("B-[0-9A-Z]{10}").all()
    assert table.equals(table.sort_values(["lender", "borrower"]))
    assert hidden.lenders == demo.lenders
    assert not hidden.borrower_names
    assert "F0001" not in repr(hidden)
    assert "hides the warnings about the data (1 in all)" in str(hidden.warnings[0])


def test_the_committees_register_keeps_types_and_names_nobody(demo):
    names = lender_pseudonyms(demo, KEY)
    hidden = masked(demo, KEY, names)
    assert not hidden.lenders.names
    assert hidden.lenders.types[names["B01"]] == demo.lenders.types["B01"]
    assert "'B01'" not in repr(hidden)
    with pytest.raises(InputError, match="Choose from: L-"):
        Analysis(hidden).network(demo.months[0]).lender_position("nobody")


def connected():
    """Every code and name of a borrower or a group holds "qz", and every lender's "xv"."""
    loans = [("xvA", "qz1", 4, 1), ("xvA", "qz2", 2, 3), ("xvB", "qz2", 1, 2), ("xvB", "qz3", 8, 1)]
    firms = [("qz1", "Qz One", "Oil", "qzG"), ("qz2", "Qz Two", "Gas", "qzG")]
    firms += [("qzG", "Qz Group", "", ""), ("QZ3", "Qz Three", "Gas", ""), ("qz9", "", "", "qzH")]
    return open_register(
        pd.DataFrame(loans, columns=["lender", "borrower", "amount", "grade"]).assign(month=MONTH),
        borrowers=pd.DataFrame(firms, columns=["borrower", "name", "sector", "group"]),
        lenders=pd.DataFrame({"lender": ["xvA", "xvC"], "name": "Xv", "capital": 2, "rwa": 10}),
        interbank=pd.DataFrame({"month": [MONTH], "lender": "xvC", "borrower": "xvA", "amount": 3}),
        currency="EUR",
        scale=1e6,
    )


def all_that_it_gives(register):
    book = build_book(register, register.settings, MONTH)
    tables = (register.exposures, register.loans, register.ungrouped, register.interbank)
    members = [member_debts(register, register.settings, MONTH, one) for one in book.borrowers]
    return repr([register, vars(book), members, *(one(MONTH).to_csv() for one in tables)]).lower()


def test_a_viewer_gets_no_code_or_name_of_a_borrower_or_of_a_group():
    register = connected()
    assert all(one in all_that_it_gives(register) for one in ("qz1", "qzg", "qz group", "qzh"))
    assert "qz" not in re.sub("b-[0-9a-z]{10}", "", all_that_it_gives(masked(register, KEY)))
    nameless = all_that_it_gives(masked(register, KEY, lender_pseudonyms(register, KEY)))
    assert not re.search("qz|xv", re.sub("b-[0-9a-z]{10}|l-[0-9a-z]{5}", "", nameless))


def test_masking_keeps_grades_sectors_capital_claims_members_and_units():
    register = connected()
    hidden = masked(register, KEY, names := lender_pseudonyms(register, KEY))
    book, group = build_book(hidden, hidden.settings, MONTH), pseudonyms(["qzG"], KEY, "B-", 10)[0]
    lender, firm = book.lender_position(names["xvA"]), book.borrower_position(group)
    assert (book.exposures[lender, firm], book.sector(firm)) == (6, "Oil")
    assert book.grades[book.loan_lenders == lender].tolist() == [3]
    assert (book.capital[lender], book.required[lender]) == (2, 0.8)
    assert book.interbank[book.lender_position(names["xvC"]), lender] == 3
    assert list(member_debts(hidden, hidden.settings, MONTH, group).values()) == [4, 3]
    assert (hidden.currency, hidden.scale) == ("EUR", 1e6)


def test_masks_and_keys_each_have_their_own_checksum(demo):
    names = lender_pseudonyms(demo, KEY)
    variants = [demo, masked(demo, KEY), masked(demo, KEY, names), masked(demo, b"other")]
    assert len({register.checksum for register in variants}) == 4


def test_a_readers_error_does_not_reach_a_masked_page(demo):
    def exposures(_month):
        raise InputError("Line 3 has {value}.", value="acme")

    with pytest.raises(InputError) as caught:
        masked(replace(demo, exposures=exposures), KEY).exposures(demo.months[0])
    assert "acme" not in str(caught.value)


def borrowers(site, visitor, **options):
    with site.server.test_request_context():
        g.visitor = visitor
        analysis = context.current_analysis(**options)
        return analysis.memoize(["who"], lambda: analysis.network("2025-02").borrowers)


def test_masked_and_unmasked_results_never_mix(site):
    viewer = Visitor("v", "viewer")
    assert borrowers(site, LOCAL) == ("acme", "zenith")
    assert borrowers(site, LOCAL, min_debt=11) == ("acme",)
    assert all(name.startswith("B-") for name in borrowers(site, viewer))
    assert borrowers(site, viewer, min_debt=11)[0].startswith("B-")
    assert borrowers(site, LOCAL, mask_lenders=True) == borrowers(site, viewer)
    assert borrowers(site, LOCAL) == ("acme", "zenith")


def test_pseudonyms_outlast_a_restart(make_site, tmp_path):
    viewer = Visitor("v", "viewer")
    first = borrowers(make_site(), viewer)
    assert borrowers(make_site(cache_dir=tmp_path / "cold"), viewer) == first
    assert borrowers(make_site(secret_key="s" * 32), viewer) != first


def test_lenders_of_any_month_translate_both_ways(site):
    with site.server.test_request_context():
        g.visitor = LOCAL
        pseudonym = context.lender_pseudonym("west")
        assert pseudonym in context.current_analysis(mask_lenders=True).network("2025-01").lenders
        assert context.lender_identifier(pseudonym) == "west"
        assert context.lender_pseudonym("nobody") is None
        assert context.lender_identifier("west") is None
