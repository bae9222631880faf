import random

import pandas as pd
import pytest

from core.questions.search import Directory, fold, search
from tests.core.supervision.books import supervised
from tests.registers import loans_of

FIRMS = pd.DataFrame(
    [
        ("30-70123456-8", "Compañía Azucarera, S.A.", "Energía", None),
        ("m1", "Ørsted Straße", None, "G"),
        ("m2", "中国石油", None, "G"),
        ("G", "Holding Norte", None, None),
        ("never", "Has no loans", None, None),
    ],
    columns=["borrower", "name", "sector", "group"],
)
NOW = loans_of(**{"30-70123456-8": {"Banco Nación": 1}, "m1": "A", "m2": "A", "***": "A"})
ANALYSIS = supervised(loans_of(bygone="A"), NOW, borrowers=FIRMS)


@pytest.mark.parametrize(
    ("text", "kind", "code"),
    [
        ("COMPANIA", "firm", "30-70123456-8"),
        ("compan\u0303i\u0301a", "firm", "30-70123456-8"),
        (" sa  zucar ", "firm", "30-70123456-8"),
        ("30701234568", "firm", "30-70123456-8"),
        ("3456-8", "firm", "30-70123456-8"),
        ("orsted strasse", "firm", "m1"),
        ("石油", "firm", "m2"),
        ("norte", "group", "G"),
        ("energia", "sector", "Energía"),
        ("nacion", "lender", "Banco Nación"),
        ("bygone", "firm", "bygone"),
    ],
)
def test_any_part_of_a_name_or_code_finds_it(text, kind, code):
    assert [match[:2] for match in search(ANALYSIS, text)] == [(kind, code)]


@pytest.mark.parametrize("text", ["", "  ", ".*", "\x00", "\ud800", "has no loans", "x" * 9999])
def test_what_names_nothing_finds_nothing(text):
    assert search(ANALYSIS, text) == []


def test_an_exact_code_leads_then_the_largest_and_no_kind_crowds_out_another():
    owed = {str(code): {"L12": code} for code in (12, *range(1200, 1230))}
    found = search(supervised(loans_of(**owed)), "12", most=4)
    assert [match.code for match in found] == ["12", "L12", "1229", "1228"]


def test_the_index_misses_nothing_that_a_plain_scan_finds():
    draw = random.Random(0)

    def text(most):
        return "".join(draw.choices("abcñ日1 -", k=draw.randint(1, most)))

    names = [text(20) for _ in range(900)]
    directory = Directory.of([f"x{at}" for at in range(len(names))], names)
    for asked in filter(None, (fold(text(5)) for _ in range(60))):
        scanned = {
            f"x{at}"
            for at, name in enumerate(names)
            if all(word in f"{fold(name)} x{at}" for word in asked.split())
        }
        assert sorted(directory.matching(asked)) == sorted(scanned)
