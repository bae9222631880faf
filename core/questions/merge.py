"""Merge some lenders, and rank and shock again."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.data.beside import with_lender_groups
from core.data.model.register import LenderTable, Register
from core.errors import InputError, Message
from core.progress import Progress, ignore
from core.stress.debtrank import Contagion

_SHARES = ["direct", "amplified", "total"]


@dataclass(frozen=True, eq=False)
class Merger:
    """A month before and after ``lenders`` become one, under the identifier of the first.

    ``ranks`` has ``metric``, ``lender``, and its rank ``before`` and ``after``; a lender that was
    absorbed has none after. ``failures`` has the impact of each party failing alone and, in its
    last row, of the merged lender. ``tops`` has the impact of each metric's top lenders, ``when``
    it is ``before`` and ``after``. ``concentration`` is the Herfindahl index of credit, and
    ``uplift_order`` the order, before and after. ``warnings`` explain metrics lost in the merger.
    """

    lenders: tuple[str, ...]
    ranks: pd.DataFrame
    failures: pd.DataFrame
    tops: pd.DataFrame
    concentration: tuple[float, float]
    uplift_order: tuple[int | None, int | None]
    warnings: tuple[Message, ...]

    def party_ranks(self) -> pd.DataFrame:
        """One row a ``metric``: each party's rank before, under its identifier, then the merged."""
        metrics = list(dict.fromkeys(self.ranks.metric))
        own = [self.ranks[self.ranks.lender == lender] for lender in self.lenders]
        columns = [metrics, *(rows.before.array for rows in own), own[0].after.array]
        table = pd.DataFrame(dict(enumerate(columns)))
        return table.set_axis(["metric", *self.lenders, "merged"], axis=1)


def merged_register(register: Register, lenders: tuple[str, ...]) -> Register:
    """The register with these lenders relabelled as the first of them, in every month."""
    survivor, known = lenders[0], register.lenders

    figures = {one: known.figures_of(one) for one in {**known.capital, **known.figures}}
    members = tuple(own for lender in lenders for own in figures.pop(lender, ()))
    if all(lender in known.capital for lender in lenders):
        figures[survivor] = members
    names = {**known.names, survivor: " + ".join(map(register.lender_name, lenders))}
    return replace(
        with_lender_groups(register, dict.fromkeys(lenders, survivor)),
        checksum=hashlib.sha256(json.dumps([register.checksum, lenders]).encode()).hexdigest(),
        lenders=LenderTable.of(names, known.types, figures),
    )


def merger(
    analysis: Analysis,
    month: str,
    lenders: Iterable[str],
    *,
    top: int = 5,
    progress: Progress = ignore,
) -> Merger:
    """Combine lenders into the largest of them. The result is that of relabelling the input."""
    network = analysis.network(month)
    positions = sorted({network.lender_position(lender) for lender in lenders})
    if len(positions) < 2:
        raise InputError("A merger needs at least two different lenders. Add another.")
    parties = tuple(network.lenders[i] for i in sorted(positions, key=lambda i: -network.credit[i]))

    def compare() -> Merger:
        after = Analysis(merged_register(analysis.register, parties), analysis.settings)
        # The uplift order depends on every month. Reading them here lets the work be cancelled.
        months = [] if analysis.settings.uplift_order else analysis.populated_months()
        for done, one in enumerate(months):
            progress(0.8 * done / len(months))
            after.network(one)
        progress(0.8)
        ranks = pd.merge(
            _ranks(analysis, month, "before"), _ranks(after, month, "after"), how="left"
        )
        lost = [why for name, why in after.failures(month).items() if name in set(ranks.metric)]
        return Merger(
            parties,
            ranks.astype({"after": "Int64"}),
            pd.concat(
                [_alone(analysis, month, parties), _alone(after, month, parties[:1])],
                ignore_index=True,
            ).assign(merged=[False] * len(parties) + [True]),
            pd.DataFrame(
                [
                    (metric, when, one.direct, one.amplified, one.total)
                    for when, side in (("before", analysis), ("after", after))
                    for metric, one in side.impacts(month, top=top).items()
                ],
                columns=["metric", "when", *_SHARES],
            ),
            (_herfindahl(analysis, month), _herfindahl(after, month)),
            (analysis.uplift_order(), after.uplift_order()),
            tuple({str(why): why for why in lost}.values()),
        )

    return analysis.memoize(["merger", month, parties, top], compare)


def _ranks(analysis: Analysis, month: str, column: str) -> pd.DataFrame:
    rows = [
        (metric, ranking.lenders[i], int(ranking.ranks[i]))
        for metric, ranking in analysis.rankings(month).items()
        for i in ranking.listed
    ]
    return pd.DataFrame(rows, columns=["metric", "lender", column])


def _alone(analysis: Analysis, month: str, lenders: tuple[str, ...]) -> pd.DataFrame:
    network = analysis.network(month)
    levels = np.eye(len(network.lenders))[[network.lender_position(one) for one in lenders]]
    ends = Contagion(network).spread(levels)
    shares = dict(zip(_SHARES, (ends.direct, ends.total - ends.direct, ends.total), strict=True))
    return pd.DataFrame({"lender": lenders, **shares, "converged": ends.converged})


def _herfindahl(analysis: Analysis, month: str) -> float:
    credit = analysis.network(month).credit
    return float(((credit / credit.sum()) ** 2).sum())
