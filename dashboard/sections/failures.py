"""Whose failure does the most harm, and who suffers most, in words."""

import pandas as pd

from core.analysis import Analysis
from dashboard.language import _, percent, shorten


def failures_sentence(analysis: Analysis, table: pd.DataFrame) -> str:
    name, weakest = analysis.register.lender_name, table.vulnerability.argmax()
    return _(
        "Of all single failures, that of {name} would reach the most credit: {share}. {weakest} "
        "is the most vulnerable: another lender's failure affects {most} of its book on average, "
        "against {median} at a typical lender.",
        name=shorten(name(table.lender.iloc[0]), 50),
        share=percent(table.total.iloc[0]),
        weakest=shorten(name(table.lender.iloc[weakest]), 50),
        most=percent(table.vulnerability.max(), 2),
        median=percent(table.vulnerability.median(), 2),
    )
