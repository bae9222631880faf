"""`hypercredit report`: a month's briefing for the committee."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.centrality import DEFAULT_METRIC
from core.errors import InputError
from hypercredit.cli.comparing import SinceOption
from hypercredit.cli.names import find_lender, read_levels
from hypercredit.cli.options import LatestOption, LossRateOption, MetricOption, SeedOption
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A .html, .pdf or .xlsx file to write.")
    ],
    scenario: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID[=LEVEL],...",
            help="Lenders to shock, or a scenario as a page's link writes it. Up to five times.",
        ),
    ] = None,
    language: Annotated[str, typer.Option(metavar="CODE", help="Such as en or es.")] = "en",
    metric: MetricOption = DEFAULT_METRIC,
    top: Annotated[
        int | None, typer.Option(metavar="K", help="The top's size, by default 5.")
    ] = None,
    loss_rate: LossRateOption = None,
    seed: SeedOption = 0,
    month: LatestOption = None,
    since: SinceOption = None,
    own_orders: Annotated[
        bool,
        typer.Option("--own-orders", help="Rank the earlier date at its own projection order."),
    ] = False,
) -> None:
    """Write the committee's briefing: a one-page summary, then its charts and tables."""
    from core.centrality.bootstrap.resampling import check_top
    from core.centrality.metrics import find_metric
    from core.questions.dates import earlier_date
    from core.stress.capital import check_loss_rate
    from dashboard.language import LANGUAGES, use_language
    from dashboard.page import Page
    from dashboard.report.compose import compose
    from dashboard.report.formats import WRITERS
    from dashboard.scenario import MOST_PINS
    from dashboard.view import View

    kind, month = out.suffix.lower().lstrip("."), analysis.month(month)
    if kind not in WRITERS:
        raise InputError('"{file}" must end in .html, .pdf or .xlsx.', file=str(out))
    if not out.parent.is_dir():
        raise InputError('There is no folder "{folder}". Create it first.', folder=str(out.parent))
    if language not in LANGUAGES:
        raise InputError(
            'There is no language "{name}". Choose from: {choices}.',
            name=language,
            choices=", ".join(LANGUAGES),
        )
    check_loss_rate(loss_rate or 0)
    earlier_date(analysis.populated_months(), month, since)
    if top is not None:
        check_top(analysis.network(month), top)
    pins = [_pin(analysis, month, text) for text in scenario or []]
    if len(pins) > MOST_PINS + 1:
        raise InputError("A briefing holds at most {most} scenarios.", most=MOST_PINS + 1)
    # As on a page: the pinned scenarios, and last the one in hand.
    asked = {"month": month, "metric": find_metric(metric).name, "k": top, "seed": seed}
    asked |= {"since": since, "orders": "own" if own_orders else None}
    view = View(View(f"/?{pins[-1]}" if pins else "/").href(pin=pins[:-1], loss=loss_rate, **asked))
    with use_language(language), working("Preparing the briefing") as progress:
        content = WRITERS[kind](compose(Page(view, analysis), progress))
    warn_all(view.problems)
    _save(out, content)
    warn(f"Wrote {out}.", label="Done")


def _pin(analysis: "Analysis", month: str, text: str) -> str:
    """Check a scenario strictly: a page forgives a stale link, but a command should not."""
    from dashboard.scenario import Scenario
    from dashboard.view import View

    network = analysis.network(month)
    if (lender := find_lender(analysis, month, text)) in network.lenders:
        scenario = Scenario({lender: 1.0})
    elif "shock=" in text:
        view = View("/?" + text.rpartition("?")[2])
        scenario = Scenario.from_view(view)
        if view.problems:
            raise InputError("A network is hypergraph or bipartite. Correct {text}.", text=text)
    else:
        words = [word.strip() for word in text.split(",")]
        scenario = Scenario(read_levels(words, network.lenders, analysis.register.lenders.names))
    for lender in scenario.levels:
        network.lender_position(lender)
    scenario.run(analysis, month)
    return scenario.pin()


def _save(out: Path, content: bytes) -> None:
    """Replace an earlier briefing only with a whole one."""
    draft = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(out)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(
            'Could not write "{file}": {why}. Close it if it is open, or choose another place.',
            file=str(out),
            why=error.strerror,
        ) from error
