"""A shock's distress against the capital of its month."""

from core.analysis import Analysis
from core.supervision.book import lender_figures


def month_capital(analysis: Analysis, month: str) -> dict[str, float]:
    """The capital in force, in base prices, of each lender in the network that has any."""
    lenders = analysis.network(month).lenders
    capital = lender_figures(analysis.register, analysis.settings, month, lenders)[0].tolist()
    return {lender: own for lender, own in zip(lenders, capital, strict=True) if own > 0}
