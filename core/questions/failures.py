"""Who hurts whom?"""

from core.analysis import Analysis
from core.progress import Progress, ignore
from core.stress.debtrank import Channel
from core.stress.failures import Defaults, Failures, single_failures, worst_defaults


def failures(
    analysis: Analysis,
    month: str,
    *,
    channel: Channel = "hypergraph",
    transmission: float = 1.0,
    most: int | None = None,
    progress: Progress = ignore,
) -> Failures:
    """The month's matrix of single-lender shocks."""
    return analysis.memoize(
        ["single failures", month, channel, transmission, most],
        lambda: single_failures(
            analysis.network(month),
            channel=channel,
            transmission=transmission,
            most=most,
            progress=progress,
        ),
    )


def defaults(
    analysis: Analysis,
    month: str,
    top: int = 20,
    *,
    transmission: float = 1.0,
    progress: Progress = ignore,
) -> Defaults:
    """The month's borrowers whose default matters most."""
    return analysis.memoize(
        ["defaults", month, top, transmission],
        lambda: worst_defaults(
            analysis.network(month), top, transmission=transmission, progress=progress
        ),
    )
