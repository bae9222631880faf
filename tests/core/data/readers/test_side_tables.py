"""The tables beside a register merge no parties and mix no units in silence."""

import pandas as pd
import pytest

from core.data.source import open_register
from core.errors import InputError

CODES = {"lender": ["A", "B", "C"], "borrower": ["f", "g", "h"]}
LOANS = pd.DataFrame({"month": "2024-03", **CODES, "amount": [10, 25, 47]})
either = pytest.mark.parametrize("party", CODES)


def beside(party, **columns):
    """The parties that remain, and the warnings."""
    table = pd.DataFrame({party: CODES[party], **columns})
    register = open_register(LOANS, **{f"{party}s": table})
    return sorted(set(register.loans("2024-03")[party])), " ".join(map(str, register.warnings))


@either
@pytest.mark.parametrize("none", [0, -99, "000", "-1.0"])
def test_a_group_of_zero_or_less_is_none(party, none):
    found, said = beside(party, group=[none, none, 7])
    assert found == ["7", *CODES[party][:2]]
    assert "no group" in said


@either
def test_a_group_of_most_parties_is_questioned_unless_it_is_one_of_them(party):
    found, said = beside(party, group="yok")
    assert found == ["yok"]
    assert "became one" in said
    assert beside(party, group=CODES[party][0]) == (CODES[party][:1], "")


def test_figures_in_different_units_are_refused():
    with pytest.raises(InputError, match=r"capital \(millions\).*rwa \(thousands\)"):
        beside("lender", **{"capital (millions)": 2, "rwa (thousands)": 16})


def test_capital_beside_several_currencies_is_questioned():
    assert "CHF, EUR" in beside("lender", capital=2, Whg=["EUR", "CHF", "EUR"])[1]
    assert not beside("lender", capital=2, Whg="EUR")[1]
