"""A register in which every name would reorder the text around it, if it were let."""

import pandas as pd

OVERRIDDEN = "Banco \N{RIGHT-TO-LEFT OVERRIDE}Sur"
UNCLOSED = "Caja\N{POP DIRECTIONAL ISOLATE} \N{RIGHT-TO-LEFT ISOLATE}Norte"
HEBREW, ARABIC = "\u05d1\u05e0\u05e7", "\u0628\u0646\u0643"
FIRMS = ("\u05d0\u05d3\u05dd", "\u0634\u0631\u0643\u0629", "Gas \N{RIGHT-TO-LEFT EMBEDDING}SA")
SECTOR, TYPE, DATA_SET = "\u05de\u05d6\u05d5\u05df", "\u05e1\u05d5\u05d2", "\u05d3\u05d5\u05d7"
LENDERS = (HEBREW, ARABIC, OVERRIDDEN, UNCLOSED)


def written(folder):
    """The paths of the loans and of the lender table."""
    loans = [
        (month, lender, firm, (9 - 2 * i) * (3 + f + later * i), 1 + (i + f + later) % 5, SECTOR)
        for later, month in enumerate(["2024-01", "2024-02"])
        for i, lender in enumerate(LENDERS)
        for f, firm in enumerate(FIRMS)
        if (i, f) != (3 - later, 2)
    ]
    columns = ["month", "lender", "borrower", "amount", "grade", "sector"]
    paths = folder / f"{DATA_SET}.csv", folder / "lenders.csv"
    pd.DataFrame(loans, columns=columns).to_csv(paths[0], index=False)
    table = {"lender": LENDERS, "type": TYPE, "capital": 30, "required": 20, "score": range(4)}
    pd.DataFrame(table).to_csv(paths[1], index=False)
    return paths
