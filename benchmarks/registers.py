"""Synthetic months of the sizes that the benchmarks need."""

from pathlib import Path

import numpy as np
import pandas as pd

from core.data.demo.generator import demo_register

_PAPER_SCALE = Path(__file__).parents[2] / "shared" / "cases" / "paper-scale.csv"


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
