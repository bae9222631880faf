"""Seeded registers to spoil in one way each, and what a reading of them should give."""

import numpy as np
import pandas as pd
import pytest

from core.data.model.options import ReadOptions
from core.data.source import open_register
from tests.core.data.samples import rows

SEEDS = range(8)
seeded = pytest.mark.parametrize("seed", SEEDS)
PAIR = ["month", "lender", "borrower"]


def loans(seed, months=("2024-03",), codes="{}"):
    """Three to seven lenders with three or more loans each, and a generator to go on with."""
    random = np.random.default_rng(seed)
    firms = int(random.integers(5, 30))
    pairs = [
        (f"Bank {lender}", codes.format(30_000 + 7 * firm))
        for lender in "ABCDEFG"[: random.integers(3, 8)]
        for firm in random.choice(firms, random.integers(max(3, firms // 2), firms + 1), False)
    ]
    table = pd.DataFrame([(month, *pair) for month in months for pair in pairs], columns=PAIR)
    return table.assign(amount=amounts(random, len(table))), random


def amounts(random, count):
    return (100 + random.lognormal(8, 1.2, count)).round(int(random.choice([0, 2])))


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def word(random):
    """A header or a label that is in no list."""
    return "".join(random.choice(list("bcfgjkxzñøжю"), 7))


def shuffled(table, random):
    return table.sample(frac=1, random_state=random)


def summed(table):
    return [
        (*pair, pytest.approx(owed)) for pair, owed in table.groupby(PAIR)["amount"].sum().items()
    ]


def outcome(table, **options):
    """The rows read, and the warnings."""
    register = open_register(table, ReadOptions(**options))
    return rows(register), "\n".join(map(str, register.warnings))
