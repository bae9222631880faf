"""Synthetic months of the sizes that the benchmarks need."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from core.data.demo.generator import demo_register

_PAPER_SCALE = Path(__file__).parents[2] / "shared" / "cases" / "paper-scale.csv"
_SYLLABLES = ["al", "bé", "cor", "du", "en", "fra", "gal", "mí", "nor", "ña", "sur", "ta", "vel"]


def paper_month() -> pd.DataFrame:
    """The reference month of the paper's size or, where that file is absent, the demo's last."""
    if _PAPER_SCALE.exists():
        return pd.read_csv(_PAPER_SCALE, dtype={"lender": str, "borrower": str})
    return paper_shaped(1)


def paper_shaped(times: int) -> pd.DataFrame:
    """The firms of ``times`` demo registers, each with its own seed, on the same lenders.

    Copies of one month would add firms and no hyperedge, which is far easier.
    """
    registers = (demo_register(seed) for seed in range(times))
    months = (register.exposures(register.months[-1]) for register in registers)
    return pd.concat(
        [month.assign(borrower=month.borrower + f"-{n}") for n, month in enumerate(months)],
        ignore_index=True,
    ).assign(month="2025-12")


def whole_register(firms: int = 200_000, lenders: int = 500, seed: int = 0) -> pd.DataFrame:
    """A month with no threshold: nine firms in ten have one to three lenders, and a few dozens.

    Lenders are drawn by Zipf's law, and firms with more lenders owe more.
    """
    random = np.random.default_rng(seed)
    sizes = np.arange(1, 51)
    odds = (sizes + 2.0) ** -4
    wanted = random.choice(sizes, firms, p=odds / odds.sum())
    firm = np.arange(firms).repeat(wanted)
    reach = 1 / np.arange(1, lenders + 1)
    lender = random.choice(lenders, len(firm), p=reach / reach.sum())
    debt = wanted**1.5 * random.lognormal(15, 1.8, firms)
    loans = pd.DataFrame(
        {
            "month": "2025-12",
            "lender": pd.Index([f"L{i:04}" for i in range(lenders)]).take(lender),
            "borrower": pd.Index([f"F{f:07}" for f in range(firms)]).take(firm),
            "amount": np.ceil(debt[firm] * random.lognormal(0, 1, len(firm))),
        }
    )
    return loans.drop_duplicates(["lender", "borrower"], ignore_index=True)


def supervised_register(
    months: Sequence[str], firms: int = 200_000, lenders: int = 500
) -> dict[str, pd.DataFrame]:
    """A whole register's firms over some months, with names, sectors, capital and claims.

    Each table is under the name of its option. A firm's lenders mostly agree on its grade.
    """
    random, base = np.random.default_rng(0), whole_register(firms, lenders)
    firm, codes = pd.factorize(base.borrower)
    usual = random.choice([1, 2, 3, 4, 5], len(codes), p=[0.85, 0.06, 0.04, 0.03, 0.02])
    loans = [
        base.assign(
            month=month,
            amount=np.ceil(base.amount * random.lognormal(0, 0.3, len(base))),
            grade=np.where(random.random(len(base)) < 0.1, 1, usual[firm]),
        )[random.random(len(base)) < (1 if month == months[-1] else 0.99)]
        for month in months
    ]
    parts = random.choice(_SYLLABLES, (len(codes), 7)).tolist()
    borrowers = pd.DataFrame(
        {
            "borrower": codes,
            "name": [f"{''.join(one[:4])} {''.join(one[4:])} S.A.".title() for one in parts],
            "sector": [f"Sector {n}" for n in random.integers(20, size=len(codes))],
        }
    )
    credit = base.groupby("lender").amount.sum()
    return {
        "data": pd.concat(loans),
        "lenders": pd.DataFrame({"capital": np.ceil(0.12 * credit), "rwa": credit}).reset_index(),
        "borrowers": borrowers,
        "interbank": pd.concat(interbank_claims(credit, month, random) for month in months),
    }


def interbank_claims(credit: pd.Series, month: str, random: np.random.Generator) -> pd.DataFrame:
    """Ten claims a lender, each a hundredth of the smaller party's ``credit``."""
    pairs = random.integers(0, len(credit), (2, 10 * len(credit)))
    pairs = pairs[:, pairs[0] != pairs[1]]
    return pd.DataFrame(
        {
            "month": month,
            "lender": credit.index[pairs[0]],
            "borrower": credit.index[pairs[1]],
            "amount": 0.01 * credit.to_numpy()[pairs].min(axis=0),
        }
    )
