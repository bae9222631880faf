"""Losses against capital: in one month, in reverse, and over all months."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.errors import Message
from core.progress import Progress, ignore
from core.supervision.book import Book, position
from core.supervision.losses import Losses, book_losses
from core.supervision.matching import Directory, Kind, matched
from core.supervision.reverse import BreakingPoint, book_breaking_point
from core.supervision.scenario import LossScenario


def losses(analysis: Analysis, scenario: LossScenario, month: str | None = None) -> Losses:
    """Set a scenario's losses against each lender's capital, on every loan of a month.

    Risk-weighted assets stay as they are. Profits, provisions and collateral are left out.

    Args:
        analysis: The register and its settings. Its minimum debt does not apply.
        scenario: Who defaults. Lenders and borrowers may be given by identifier or by name.
        month: ``YYYY-MM``, by default the latest.

    Returns:
        The :class:`Losses`.

    Raises:
        InputError: The scenario is empty, one of its names matches nothing, or it needs sectors,
            grades or interbank claims that the month lacks.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": "2024-06", "lender": ["A"], "borrower": "f", "amount": 100})
    >>> lenders = pd.DataFrame({"lender": ["A"], "capital": 50, "required": 20})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans, lenders=lenders))
    >>> found = hypercredit.losses(analysis, hypercredit.LossScenario(borrowers=["f"]))
    >>> found.loss, found.below, found.shortfall
    (45.0, ('A',), 15.0)
    """
    book = analysis.book(analysis.month(month))
    exact, warnings = _matched(analysis, book, scenario)
    found = book_losses(book, exact)
    return replace(found, warnings=(*warnings, *found.warnings))


def breaking_point(
    analysis: Analysis, scenario: LossScenario, month: str | None = None
) -> BreakingPoint:
    """Find the multiple of a scenario, and the loss rate, at which the first lender falls below.

    Args:
        analysis: The register and its settings.
        scenario: Who defaults, as for :func:`losses`.
        month: ``YYYY-MM``, by default the latest.

    Returns:
        Its ``multiple`` and its ``loss_rate``, each with a ``lender`` and a ``value``, or ``None``
        if none is enough. Lenders that were below already, or fail by assumption, do not count.

    Raises:
        InputError: As :func:`losses`, or no lender has a capital figure.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": "2024-06", "lender": ["A"], "borrower": "f", "amount": 100})
    >>> lenders = pd.DataFrame({"lender": ["A"], "capital": 50, "required": 20})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans, lenders=lenders))
    >>> first = hypercredit.breaking_point(analysis, hypercredit.LossScenario(largest=1)).loss_rate
    >>> first.lender, round(first.value, 6)
    ('A', 0.3)
    """
    month = analysis.month(month)

    def search() -> BreakingPoint:
        book = analysis.book(month)
        book.need_capital()
        return book_breaking_point(book, _matched(analysis, book, scenario)[0])

    return analysis.memoize(["breaking point", month, scenario.key], search)


def month_summary(analysis: Analysis, scenario: LossScenario, month: str) -> dict[str, object]:
    """A row of :func:`losses_by_month`, for a scenario that :func:`losses` has given back."""

    def summarise() -> dict[str, object]:
        book = analysis.book(month)
        found = book_losses(book, scenario)
        tested = found.table[found.table.capital.notna()]
        spare = float((tested.capital - tested.required).clip(lower=0).sum())
        lost = float((tested.loss + tested.interbank_loss).sum())
        on_loans = float((found.table.share_of_book * book.credit).sum())
        against_capital = {
            "capital": float(tested.capital.sum()),
            "share_of_capital": found.share_of_capital,
            "shortfall": found.shortfall,
            "below": len(found.below),
            "failed": len(found.failed),
            "cover": spare / lost if lost else np.nan,
        }
        return {
            "month": month,
            "loss": found.loss,
            "share_of_book": on_loans / float(book.credit.sum()),
            "tested": len(tested),
            **(against_capital if len(tested) else dict.fromkeys(against_capital, np.nan)),
            "complete": _is_complete(book, scenario) and found.rounds.converged,
        }

    return analysis.memoize(["losses", month, scenario.key], summarise)


def losses_by_month(
    analysis: Analysis,
    scenario: LossScenario,
    month: str | None = None,
    *,
    progress: Progress = ignore,
) -> pd.DataFrame:
    """Run one scenario on every month, to see whether the system is getting sturdier.

    Args:
        analysis: The register and its settings.
        scenario: Who defaults, as for :func:`losses`.
        month: The month in which its names are looked up, by default the latest.
        progress: Called with the share of the months that is done.

    Returns:
        A row a ``month``: the ``loss`` and the ``share_of_book`` lost; how many lenders are
        ``tested``, their ``capital``, the ``share_of_capital`` lost, their ``shortfall``, how many
        are ``below`` or have ``failed``, and their ``cover``. A month is not ``complete`` if it
        lacks a name or a part that the scenario uses, and then does not compare with the others.

    Raises:
        InputError: As :func:`losses`.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> table = hypercredit.losses_by_month(analysis, hypercredit.LossScenario(largest=1))
    >>> tuple(table.month) == analysis.months
    True
    """
    exact, _ = _matched(analysis, analysis.book(analysis.month(month)), scenario)
    rows = []
    for done, one in enumerate(analysis.months):
        progress(done / len(analysis.months))
        rows.append(month_summary(analysis, exact, one))
    return pd.DataFrame(rows).astype({"below": "Int64", "failed": "Int64"})


def _matched(
    analysis: Analysis, book: Book, scenario: LossScenario
) -> tuple[LossScenario, list[Message]]:
    rows = scenario.rates.rows if scenario.rates else ()

    @cache
    def elsewhere(kind: Kind) -> dict[str, str]:
        def search() -> dict[str, str]:
            wanted = {getattr(row, kind) for row in rows} - {None}
            found: dict[str, str] = {}
            for month in reversed(analysis.months):
                if missing := wanted - found.keys():
                    found |= Directory.of(analysis.register, analysis.book(month), kind).find(
                        missing
                    )
            return found

        table = scenario.rates and scenario.rates.checksum
        return analysis.memoize(["names in rates", kind, table], search)

    return matched(analysis.register, book, scenario, elsewhere)


def _is_complete(book: Book, scenario: LossScenario) -> bool:
    rows = scenario.rates.rows if scenario.rates else ()
    named = [
        (book.lenders, scenario.lenders),
        (book.borrowers, scenario.borrowers),
        (book.sectors, scenario.sectors),
    ]
    return not (
        any(position(known, name) is None for known, shares in named for name, _ in shares)
        or (not book.sectors and any(row.sector for row in rows))
        or (book.grades is None and (scenario.grades or any(r.grade is not None for r in rows)))
        or (book.interbank is None and scenario.second_round != "none")
    )
