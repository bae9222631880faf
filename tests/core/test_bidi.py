import sys
import unicodedata

import pytest

from core.bidi import isolate, isolate_within

OPEN, CLOSE, ALEF = "\u2068", "\u2069", "\u05d0"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("Crédito Ñandú 中 Ж 24", "Crédito Ñandú 中 Ж 24"),
        ("A\u202eB\u202c\u202c", "AB"),
        ("A\u2069B\u2067C", f"AB\u2067C{CLOSE}"),
        ("A\u200f", f"{OPEN}A\u200f{CLOSE}"),
        (f"{CLOSE}{ALEF} 24", f"{OPEN}{ALEF} 24{CLOSE}"),
        (f"A\u2029{ALEF}", f"{OPEN}A {ALEF}{CLOSE}"),
    ],
)
def test_a_name_ends_whatever_it_starts_and_is_isolated_only_once(name, shown):
    assert isolate(name) == shown
    assert isolate(f"{shown} and {shown}: 5%") == f"{shown} and {shown}: 5%"
    assert isolate_within(f"{shown}: 5%") == f"{shown}: 5%"


def test_every_right_to_left_character_of_unicode_is_isolated():
    characters = map(chr, range(sys.maxunicode))
    directed = [one for one in characters if unicodedata.bidirectional(one) in ("R", "AL", "AN")]
    assert len(directed) > 2000
    assert [one for one in directed if isolate(one) != OPEN + one + CLOSE] == []
