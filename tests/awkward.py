"""Small registers that a page or a command might trip over."""

import pandas as pd

MARKUP = '<a href="http://x.invalid"><b>Bold</b> & "Co" %{x} {0} $x$</a>'
LONG = "Banco " + "Larguísimo" * 19 + " S.A"
FORMULA = "=1+1"


def _table(**months):
    rows = [(month[1:].replace("_", "-"), *loan) for month in months for loan in months[month]]
    return pd.DataFrame(rows, columns=["month", "lender", "borrower", "amount"])


_TRIANGLE = [
    ("A", "f", 5),
    ("B", "f", 3),
    ("B", "g", 2),
    ("C", "g", 1),
    ("A", "h", 4),
    ("C", "h", 4),
    ("B", "h", 1),
]
_UNSHARED = [("A", "f", 5), ("B", "g", 3)]
_NAMES = {"A": MARKUP, "B": LONG, "C": FORMULA, "f": MARKUP, "g": LONG, "h": "h"}

TABLES = {
    "three lenders": _table(m2024_01=_TRIANGLE),
    "one loan": _table(m2024_01=[("A", "f", 1)]),
    "nothing shared": _table(m2024_01=_TRIANGLE, m2024_02=_UNSHARED),
    "nothing shared before": _table(m2023_11=_UNSHARED, m2023_12=_UNSHARED, m2024_01=_TRIANGLE),
    "all tied": _table(m2024_01=[(lender, firm, 1) for lender in "ABC" for firm in "fg"]),
    "islands": _table(
        m2024_01=[*_TRIANGLE, ("P", "p", 1e-4), ("Q", "p", 2e-4), ("Solo", "s", 1e9)]
    ),
    "names": _table(
        m2024_01=[(_NAMES[lender], _NAMES[firm], owed) for lender, firm, owed in _TRIANGLE[:4]],
        m2024_02=[(_NAMES[lender], _NAMES[firm], owed) for lender, firm, owed in _TRIANGLE],
    ),
}


def written(folder, name):
    path = folder / "loans.csv"
    TABLES[name].to_csv(path, index=False)
    return path
