"""Failures: what each lender's failure, or each borrower's default, would do alone."""

from dataclasses import replace

from core.analysis import Analysis
from core.progress import Progress, ignore
from core.stress.failures import Defaults, Failures, single_failures, worst_defaults
from core.stress.model import Channel, StressModel, given_model


def failures(
    analysis: Analysis,
    month: str,
    *,
    channel: Channel = "hypergraph",
    transmission: float = 1.0,
    most: int | None = None,
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Failures:
    """The month's matrix of single-lender shocks."""
    model = given_model(model, channel, transmission)
    return analysis.memoize(
        ["single failures", month, model, most],
        lambda: single_failures(analysis.network(month), model=model, most=most, progress=progress),
    )


def defaults(
    analysis: Analysis,
    month: str,
    top: int = 20,
    *,
    transmission: float = 1.0,
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Defaults:
    """The month's borrowers whose default matters most."""
    model = replace(given_model(model, transmission=transmission), channel="bipartite")
    return analysis.memoize(
        ["defaults", month, top, model],
        lambda: worst_defaults(analysis.network(month), top, model=model, progress=progress),
    )
