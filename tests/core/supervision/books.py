"""Small graded registers with capital."""

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.data.model.settings import Settings
from core.data.source import open_register
from tests.registers import monthly, random_loans


def graded(**borrowers):
    """``f={"A": (10, 1)}`` is a borrower that owes 10 to A, at grade 1."""
    rows = [
        (lender, borrower, *loan)
        for borrower, loans in borrowers.items()
        for lender, loan in loans.items()
    ]
    table = pd.DataFrame(rows, columns=["lender", "borrower", "amount", "grade"])
    return table.astype({"grade": "Int64"})


def random_book(seed):
    """Whole amounts, so that shares fall exactly on the lines, and some grades unknown."""
    random, loans = np.random.default_rng(seed), random_loans(seed)
    grades = pd.array(random.choice([1, 1, 2, 3, 4, 5, 6, np.nan], len(loans)), "Int64")
    return loans.assign(amount=random.integers(1, 5, len(loans)), grade=grades)


def supervised(*months, capital=None, borrowers=None, **settings):
    """``capital`` gives each lender's capital and requirement."""
    lenders = capital and pd.DataFrame(
        [(lender, *figures) for lender, figures in capital.items()],
        columns=["lender", "capital", "required"],
    )
    register = open_register(monthly(*months), lenders=lenders, borrowers=borrowers)
    return Analysis(register, Settings(**settings))


def rows(table, *columns):
    table = table[list(columns)] if columns else table
    return [tuple(row) for row in table.astype(object).where(table.notna(), None).to_numpy()]
