"""Who hurts whom: each lender failing alone, and each borrower defaulting alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats, Indices
from core.errors import InputError, Message, message
from core.network.credit import CreditNetwork
from core.progress import Progress, ignore, stage
from core.stress.debtrank import Contagion, expected_rounds
from core.stress.model import PAPER_MODEL, StressModel

MOST_BORROWERS = 200
# In lenders² × rounds, summed over the shocks.
_WORK = 5e10
_BORROWERS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Failures:
    """``distress[s, j]`` is the final distress of ``lenders[j]`` when ``failed[s]`` alone fails.

    ``failed`` holds positions in ``lenders``, largest first: all of them, unless ``limit`` says
    otherwise. ``shares`` are the lenders' shares of credit.
    """

    lenders: tuple[str, ...]
    shares: Floats
    failed: Indices
    distress: Floats
    converged: Flags
    limit: Message | None

    @property
    def vulnerability(self) -> Floats:
        """Each lender's mean distress over the failures of the others."""
        own = np.bincount(self.failed, minlength=len(self.lenders))
        mean: Floats = (self.distress.sum(axis=0) - own) / np.maximum(len(self.failed) - own, 1)
        return mean

    def to_frame(self) -> pd.DataFrame:
        """Each failure's ``direct``, ``amplified`` and ``total``, and the ``vulnerability``."""
        direct, total = self.shares[self.failed], np.minimum(self.distress @ self.shares, 1)
        table = pd.DataFrame(
            {
                "lender": [self.lenders[i] for i in self.failed],
                "direct": direct,
                "amplified": np.maximum(total - direct, 0),
                "total": total,
                "vulnerability": self.vulnerability[self.failed],
                "converged": self.converged,
            }
        )
        return table.sort_values("total", ascending=False, kind="stable", ignore_index=True)

    def pairs(self) -> pd.DataFrame:
        """The matrix in long form: ``failed``, ``lender`` and its ``distress``."""
        failed = [self.lenders[i] for i in self.failed]
        index = pd.MultiIndex.from_product([failed, self.lenders], names=["failed", "lender"])
        return pd.DataFrame({"distress": self.distress.ravel()}, index).reset_index()

    def threats(self, lender: str) -> pd.DataFrame:
        """The other lenders, by the ``distress`` that their failure leaves in this one."""
        position = self.lenders.index(lender)
        others = self.failed != position
        table = pd.DataFrame(
            {
                "lender": [self.lenders[i] for i in self.failed[others]],
                "distress": self.distress[others, position],
            }
        )
        return table.sort_values("distress", ascending=False, kind="stable", ignore_index=True)


@dataclass(frozen=True, eq=False)
class Defaults:
    """A ``table`` of ``borrower``, ``debt``, ``lenders``, ``direct``, ``amplified`` and ``total``.

    Without a ``limit``, no borrower left out of it has a larger total impact.
    """

    table: pd.DataFrame
    limit: Message | None


def single_failures(
    network: CreditNetwork,
    *,
    model: StressModel = PAPER_MODEL,
    most: int | None = None,
    progress: Progress = ignore,
) -> Failures:
    """Fail each lender alone, or only the ``most`` largest, in one matrix iteration.

    A tiny lender's distress takes up to 100,000 rounds to fade. In a large register the smallest
    are left out as sources, so that the work stays bounded.
    """
    contagion = Contagion(network, model)
    count = len(network.lenders)
    largest_first = np.argsort(-network.credit, kind="stable")
    rounds = expected_rounds(contagion.shares[largest_first], model.transmission)
    affordable = max(int(np.searchsorted(rounds.cumsum() * count**2, _WORK)), 20)
    failed = largest_first[: min(affordable, most or count)]
    watch = _watch(progress, rounds[: len(failed)].sum())
    ends = contagion.spread((failed[:, None] == np.arange(count)).astype(float), watch)
    limit = None
    if len(failed) < count:
        limit = message(
            "Only the {shown} largest of {count} lenders were made to fail. They hold {share:.2%} "
            "of the credit.",
            shown=len(failed),
            count=count,
            share=float(contagion.shares[failed].sum()),
        )
    return Failures(network.lenders, contagion.shares, failed, ends.distress, ends.converged, limit)


def worst_defaults(
    network: CreditNetwork,
    top: int = 20,
    *,
    model: StressModel = PAPER_MODEL,
    progress: Progress = ignore,
) -> Defaults:
    """The ``top`` borrowers by the total impact of their default.

    Borrowers are tried from the largest down, until the model's bounds show that no smaller debt
    could reach the list.
    """
    if not 1 <= top <= MOST_BORROWERS:
        raise InputError(
            "A list of {count} borrowers is not possible. Choose from 1 to {most}.",
            count=top,
            most=MOST_BORROWERS,
        )
    contagion = Contagion(network, replace(model, channel="bipartite"))
    transmission, bounds = model.transmission, model.bounds
    loans = network.exposures.T.tocsr()
    queue = np.argsort(-network.debt, kind="stable")
    direct = transmission * network.debt[queue] / network.debt.sum()
    ceiling = bounds.ceiling(direct) if bounds else np.full(len(direct), np.inf)
    work = expected_rounds(direct, transmission).cumsum() * len(network.lenders) ** 2
    affordable = min(max(int(np.searchsorted(work, _WORK)), top), len(queue))

    total, converged, contenders = np.empty(0), np.empty(0, dtype=bool), len(queue)
    while len(total) < (last := min(contenders, affordable)):
        done = len(total) / last
        batch = queue[len(total) : min(len(total) + _BORROWERS_AT_ONCE, last)]
        levels = np.minimum(transmission * loans[batch].toarray() / network.credit, 1)
        ends = contagion.spread(levels, _watch(stage(progress, done, done), 1))
        total, converged = np.append(total, ends.total), np.append(converged, ends.converged)
        if len(total) >= top:
            contenders = int((ceiling > np.sort(total)[-top] * (1 + 1e-12)).sum())

    best = np.argsort(-total, kind="stable")[:top]
    table = pd.DataFrame(
        {
            "borrower": [network.borrowers[f] for f in queue[best]],
            "debt": network.debt[queue[best]],
            "lenders": np.diff(loans.indptr)[queue[best]],
            "direct": direct[best],
            "amplified": np.maximum(total - direct[: len(total)], 0)[best],
            "total": total[best],
            "converged": converged[best],
        }
    )
    limit = message("Only the {count:,} largest borrowers were tried.", count=len(total))
    return Defaults(table, limit if len(total) < contenders else None)


def _watch(progress: Progress, expected: float) -> Callable[[int, Floats], None]:
    done = 0

    def watch(number: int, distress: Floats) -> None:
        nonlocal done
        done += len(distress)
        if number % 250 == 1:
            progress(min(done / expected, 1))

    return watch
