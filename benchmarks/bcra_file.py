"""Synthetic files in the BCRA's layouts and proportions."""

from pathlib import Path

import numpy as np

LINE_BYTES = 173
FIRM_SHARE = 490_000 / 37_000_000
HISTORY_LINE_BYTES = 380
HISTORY_FIRM_SHARE = 700_000 / 60_000_000
_LENDERS = [*range(1, 81), *range(44_001, 44_021), *range(55_001, 55_201), *range(70_001, 70_186)]
_LINES_AT_ONCE = 200_000
_BLANK_LINE = b"0" * 24 + b"0111 " + b",0          " * 11 + b"0000000   \r\n"


def write_register(path: Path, size: float, *, firm_share: float = FIRM_SHARE) -> int:
    """Write about ``size`` bytes, lender after lender, a tenth of them late. Give the firm rows."""
    random = np.random.default_rng(2024)
    count, firms = int(size) // LINE_BYTES, 0
    population = max(10, int(0.45 * firm_share * count))
    with path.open("wb") as file:
        for start in range(0, count, _LINES_AT_ONCE):
            numbers = np.arange(start, min(count, start + _LINES_AT_ONCE))
            size = len(numbers)
            rows = np.tile(np.frombuffer(_BLANK_LINE, np.uint8), (size, 1))
            lender = numbers * len(_LENDERS) // count
            firm, identifier = _debtors(random, size, firm_share, population)
            rows[:, 0:5] = _digits(np.array(_LENDERS)[lender], 5)
            rows[:, 5:11] = _digits(np.where(lender % 10 == 9, 202409, 202410), 6)
            rows[:, 11:13] = ord("1")
            rows[:, 13:24] = _digits(identifier, 11)
            rows[:, 24:27] = _digits(identifier % 89 * 10 + 11, 3)
            fields = _amounts(random)
            rows[:, 29:41] = rows[:, 101:113] = fields[random.integers(0, len(fields), size)]
            file.write(rows.tobytes())
            firms += int(firm.sum())
    return firms


def write_history(path: Path, size: float, *, firm_share: float = HISTORY_FIRM_SHARE) -> int:
    """Write about ``size`` bytes of the 24-month file. Give the firm lines.

    A firm owes in nine months of ten, which is more work than the extracts seen would make.
    """
    random = np.random.default_rng(2024)
    count, firms = int(size) // HISTORY_LINE_BYTES, 0
    population = max(10, int(0.45 * firm_share * count))
    codes = np.array([list(str(code).ljust(5).encode()) for code in _LENDERS], np.uint8)
    situations = random.choice([b"1 ", b"2 ", b"3 ", b"5 "], 1000, p=[0.85, 0.05, 0.05, 0.05])
    cells = np.hstack([situations.view(np.uint8).reshape(-1, 2), _amounts(random), [[48]] * 1000])
    cells[:100] = list(b"0 0,0         0")
    pasts = cells.astype(np.uint8)[random.integers(0, 1000, (20_000, 24))].reshape(-1, 360)
    with path.open("wb") as file:
        for start in range(0, count, _LINES_AT_ONCE):
            numbers = np.arange(start, min(count, start + _LINES_AT_ONCE))
            firm, identifier = _debtors(random, len(numbers), firm_share, population)
            rows = np.empty((len(numbers), HISTORY_LINE_BYTES), np.uint8)
            rows[:, 0:5] = codes[numbers * len(codes) // count]
            rows[:, 5:7] = ord("1")
            rows[:, 7:18] = _digits(identifier, 11)
            rows[:, 18:378] = pasts[random.integers(0, len(pasts), len(numbers))]
            rows[:, 378:] = list(b"\r\n")
            file.write(rows.tobytes())
            firms += int(firm.sum())
    return firms


def _debtors(
    random: np.random.Generator, size: int, firm_share: float, population: int
) -> tuple[np.ndarray, np.ndarray]:
    firm = random.random(size) < firm_share
    return firm, np.where(
        firm,
        30 * 10**9 + 17 * random.integers(1, population, size),
        random.choice([20, 23, 27], size) * 10**9 + random.integers(0, 10**9, size),
    )


def _amounts(random: np.random.Generator) -> np.ndarray:
    amounts = [f"{one:.1f}".replace(".", ",") for one in random.lognormal(8, 2, 1000)]
    return np.array([list(one.ljust(12).encode()) for one in amounts], np.uint8)


def _digits(numbers: np.ndarray, width: int) -> np.ndarray:
    return numbers[:, None] // 10 ** np.arange(width)[::-1] % 10 + ord("0")
