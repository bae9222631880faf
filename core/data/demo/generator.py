"""A synthetic register with the shape of the one in Forte's paper.

A firm borrows from a lender while that pair's fixed random distance is within the firm's appetite
times the lender's reach. Both drift slowly, so relationships persist, begin and end. The constants
were fitted to the paper's counts, Table 1 and topology, and to none of its rankings or impacts.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats, Indices
from core.data.demo.names import SECTORS, borrower_names, lender_words
from core.data.demo.supervision import Links, capital_returns, grader, interbank_market
from core.data.model.loans import Loans
from core.data.model.register import LenderTable, Register
from core.errors import InputError, listing

MONTHS = tuple(f"{2023 + n // 12}-{n % 12 + 1:02}" for n in range(7, 36))
SEED = 2025

_FIRMS = 6500
_SMALLEST_DEBT = 2_742_160_000
_WOBBLE = 0.22
_MOVERS = {7: 1.0, 11: -0.9, 15: 1.3, 4: -0.5, 21: 1.2, 18: -1.1}


@dataclass(frozen=True)
class _Kind:
    name: str
    code: str
    title: str
    count: int
    ticket: float
    lasting: float


_KINDS = (
    _Kind("Banks", "B", "Banco", 71, 1.0, 0.9),
    _Kind("NFCCI", "C", "Tarjeta", 7, 0.075, 1.0),
    _Kind("ONFCP", "N", "Mutual", 83, 0.19, 0.45),
    _Kind("Others", "X", "Fondo", 31, 0.14, 0.4),
)


@dataclass(frozen=True)
class _Lenders:
    """``reach`` is months × lenders, and 0 while a lender is closed."""

    reach: Floats
    ticket: Floats
    niche: Floats


@dataclass(frozen=True)
class _Firms:
    """``present`` and ``debt`` are months × firms."""

    appetite: Floats
    present: Floats
    debt: Floats


@dataclass(frozen=True)
class _Economy:
    """Every pair that is close enough to be linked in some month, ordered by firm."""

    lenders: _Lenders
    firms: _Firms
    lender: Indices
    firm: Indices
    distance: Floats
    share: Floats
    phase: Floats
    pace: Floats

    def links(self, time: int) -> tuple[Indices, Indices, Floats]:
        """The lender, the firm and the amount of each of a month's loans."""
        swing = np.sin(self.phase + self.pace * time)
        reach = self.lenders.reach[time, self.lender] * self.firms.present[time, self.firm]
        live = np.flatnonzero(self.distance < reach * (1 + _WOBBLE * swing))
        firm = self.firm[live]
        share = self.share[live] * (1 + _WOBBLE * swing[live])
        amount = self.firms.debt[time, firm] * share / np.bincount(firm, share)[firm]
        return self.lender[live], firm, np.ceil(amount / 1000) * 1000


def demo_register(seed: int = SEED) -> Register:
    """Generate 29 months of invented loans, in constant pesos. Months are made when asked for.

    The register also has invented grades, sectors, capital returns and interbank claims.

    Args:
        seed: Another number gives another register of the same shape.

    Returns:
        A register whose ``synthetic`` is true.

    >>> import hypercredit
    >>> register = hypercredit.demo_register()
    >>> register.months[0], len(register.months), register.synthetic
    ('2023-08', 29, True)
    """
    random = np.random.default_rng(seed)
    links = cache(_economy(random).links)
    kinds = [kind for kind in _KINDS for _ in range(kind.count)]
    codes = [f"{kind.code}{n + 1:02}" for kind in _KINDS for n in range(kind.count)]
    firms = [f"F{n + 1:04}" for n in range(_FIRMS)]
    words = lender_words(len(codes), random)
    reporting = _reporting(len(codes), random)
    names = borrower_names(_FIRMS, random)
    lender_ids, firm_ids = pd.Index(codes), pd.Index(firms)
    returns = capital_returns(seed, MONTHS, links, len(codes))

    @cache
    def details() -> tuple["pd.Index[str]", Callable[..., Indices]]:
        sectors = pd.Index([SECTORS[name.split()[-1]] for name in names])
        return sectors, grader(seed, len(MONTHS), sectors.factorize()[0], len(codes))

    def loans(month: str, detailed: bool) -> pd.DataFrame:
        lender, firm, amount = links(time := _time(month))
        frame = _frame(lender_ids.take(lender), firm_ids.take(firm), amount)
        if not detailed:
            return frame
        sectors, grades = details()
        graded = pd.array(grades(time, lender, firm), "Int32")
        return frame.assign(grade=graded, sector=sectors.take(firm))

    @cache
    def market() -> Links:
        is_bank = np.array([kind.name == "Banks" for kind in kinds])
        return interbank_market(seed, returns, is_bank, links)

    def interbank(month: str) -> pd.DataFrame:
        creditor, debtor, amount = market()(_time(month))
        return _frame(lender_ids.take(creditor), lender_ids.take(debtor), amount)

    table = LenderTable.of(
        {c: f"{kind.title} {word}" for c, kind, word in zip(codes, kinds, words, strict=True)},
        {code: kind.name for code, kind in zip(codes, kinds, strict=True)},
        {codes[i]: (returns.figures(i, MONTHS),) for i in np.flatnonzero(reporting).tolist()},
    )
    # Every random draw bears on the last month, so it stands for the months not yet made.
    content = np.stack(links(len(MONTHS) - 1)).astype("<i8").tobytes() + repr(table).encode()
    return Register(
        name="Synthetic demo",
        months=MONTHS,
        exposures=Loans(loans),
        checksum=hashlib.sha256(content).hexdigest(),
        synthetic=True,
        lenders=table,
        borrower_names=dict(zip(firms, names, strict=True)),
        interbank=interbank,
        currency="ARS",
    )


def _time(month: str) -> int:
    if month not in MONTHS:
        raise InputError(
            'There is no month "{name}" in the data. Choose from: {choices}.',
            name=month,
            choices=listing(MONTHS, most=len(MONTHS)),
        )
    return MONTHS.index(month)


def _frame(lenders: "pd.Index[str]", borrowers: "pd.Index[str]", amounts: Floats) -> pd.DataFrame:
    return pd.DataFrame({"lender": lenders, "borrower": borrowers, "amount": amounts})


def _economy(random: np.random.Generator) -> _Economy:
    lenders, firms = _lenders(random), _firms(random)
    # Wholesale lenders favour large firms, and retail lenders small ones.
    pull = np.exp(np.outer(np.log(firms.appetite), lenders.niche).astype(np.float32))
    distance = random.standard_exponential(pull.shape, dtype=np.float32) / pull
    firm, lender = np.nonzero(distance < lenders.reach.max(axis=0) * (1 + _WOBBLE))
    pairs = len(firm)
    return _Economy(
        lenders,
        firms,
        lender,
        firm,
        distance=distance[firm, lender].astype(float),
        share=lenders.ticket[lender] * random.lognormal(0, 1.0, pairs),
        phase=random.uniform(0, 2 * np.pi, pairs),
        pace=random.uniform(0.1, 0.6, pairs),
    )


def _lenders(random: np.random.Generator) -> _Lenders:
    counts = [kind.count for kind in _KINDS]
    banks, cards, providers, others = (np.arange(count) for count in counts)
    leaders = 0.84 * (1 + 0.3 * np.exp(-banks / 2)) / (1 + (banks / 9.3) ** 4.4)
    reach = np.concatenate(
        [
            leaders + 0.0044 * np.exp(-banks / 60),
            0.45 * 0.35**cards,
            0.0018 * (0.4 + 9 * np.exp(-providers / 7)),
            0.00085 * (0.5 + 5 * np.exp(-others / 5)),
        ]
    )
    total = len(reach)
    time = np.linspace(-0.5, 0.5, len(MONTHS))[:, None]
    trend = random.normal(0, 0.15, total)
    trend[list(_MOVERS)] = list(_MOVERS.values())
    drift = random.normal(0, 0.015, (len(MONTHS), total)).cumsum(axis=0)

    lasting = random.random(total) < np.repeat([kind.lasting for kind in _KINDS], counts)
    lasting[:30] = True
    turn = random.uniform(-0.5, 0.5, total)
    leaves = random.random(total) < 0.3
    is_open = lasting | ((time < turn) == leaves)

    niche = np.concatenate(
        [
            1 + 0.6 * np.minimum(banks / 15, 1) + random.normal(0, 0.15, len(banks)),
            np.full(len(cards), 0.6),
            random.normal(1.3, 0.3, len(providers) + len(others)),
        ]
    )
    ticket = np.repeat([kind.ticket for kind in _KINDS], counts) * random.lognormal(0, 0.3, total)
    return _Lenders(reach * np.exp(trend * time + drift) * is_open, ticket, niche)


def _firms(random: np.random.Generator) -> _Firms:
    size = random.standard_normal(_FIRMS)
    appetite = np.minimum(np.exp(0.48 * size + 0.098 * np.maximum(size, 0) ** 2 - 0.37), 7.6)
    time = np.arange(len(MONTHS))[:, None]
    # Credit deepens over the period, and the larger firms tend to be there first.
    lateness = random.random(_FIRMS) - 0.05 * size
    enters = (lateness - 0.41) * len(MONTHS) / 0.6
    leaves = np.maximum(enters, 0) + 1 + random.exponential(130, _FIRMS)
    excess = np.exp(1.8 * size + 0.8 * random.standard_normal(_FIRMS) - 0.5)
    drift = random.normal(0.004, 0.04, (len(MONTHS), _FIRMS)).cumsum(axis=0)
    # No firm owes much more than 2% of the system.
    debt = _SMALLEST_DEBT * (1 + np.exp(drift) / (1 / excess + 1 / 300))
    return _Firms(appetite, ((enters <= time) & (time < leaves)).astype(float), debt)


def _reporting(lenders: int, random: np.random.Generator) -> Flags:
    """Who files capital returns. One in ten of the smaller lenders does not."""
    reported = random.random(lenders) < 0.9
    reported[:20] = True
    random.lognormal(size=lenders)  # Unused, but the firms' names depend on the draws before them.
    return reported
