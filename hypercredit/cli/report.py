"""`hypercredit report`: a month's briefing for the committee."""

import codecs
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.centrality import DEFAULT_METRIC
from core.errors import InputError
from core.writing import write_whole
from hypercredit.cli.comparing import SinceOption
from hypercredit.cli.names import find_lender, read_levels
from hypercredit.cli.options import LatestOption, LossRateOption, MetricOption, SeedOption
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.scenarios.named import Shock
    from core.supervision.scenario import LossScenario
    from dashboard.page import Page
    from dashboard.sections.scenarios import Chosen

_MOST_SCENARIOS = 5
_LINK = re.compile("(^|[?&])(shock|borrower|sector|grade|fail|largest|rates)=")
_UTF_16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


@with_analysis
def command(
    analysis: "Analysis",
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A .pdf, .docx, .html or .xlsx file to write.")
    ],
    scenario: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID[=LEVEL],...",
            help="Lenders to shock, a scenario's .json file, or a scenario as the link of the "
            "Stress test or Losses page writes it. Up to five times.",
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
    section: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Only this section after the first page: changes, lenders, scenarios, exposures, "
            "quality, network, stability, metrics or annex; summary for none, or all. May be "
            "repeated. By default all but stability and metrics.",
        ),
    ] = None,
    title: Annotated[str, typer.Option(metavar="TEXT", help="Your own title.")] = "",
    mark: Annotated[
        str, typer.Option(metavar="TEXT", help="A classification mark for every page.")
    ] = "",
    comments: Annotated[
        str, typer.Option(metavar="TEXT", help="Your comments. Each line is a paragraph.")
    ] = "",
    comments_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Comments from a text file, which keeps them out of your history."
        ),
    ] = None,
) -> None:
    """Write the committee's briefing: a page of findings, then the chosen sections."""
    from core.centrality.bootstrap.resampling import check_top
    from core.centrality.metrics import find_metric
    from core.questions.dates import earlier_date
    from core.stress.capital import check_loss_rate
    from dashboard.language import LANGUAGES, use_language, use_units
    from dashboard.page import Page
    from dashboard.report.authored import Authored
    from dashboard.report.compose import compose
    from dashboard.report.formats import KINDS, write
    from dashboard.view import View

    kind, month = out.suffix.lower().lstrip("."), analysis.month(month)
    if kind not in KINDS:
        raise InputError('"{file}" must end in .pdf, .docx, .html or .xlsx.', file=str(out))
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
    if len(scenario or []) > _MOST_SCENARIOS:
        raise InputError("A briefing holds at most {most} scenarios.", most=_MOST_SCENARIOS)
    texts = [comments, *([_read_comments(comments_file)] if comments_file else [])]
    authored = Authored(title, "\n".join(texts).strip(), mark)
    asked = {"month": month, "metric": find_metric(metric).name, "k": top, "seed": seed}
    asked |= {"since": since, "orders": "own" if own_orders else None}
    page = Page(View(View("/").href(loss=loss_rate, section=section, **asked)), analysis)
    with (
        use_language(language),
        use_units(analysis.register),
        working("Preparing the briefing") as progress,
    ):
        chosen = [_chosen(page, text) for text in dict.fromkeys(scenario or [])]
        content = write(compose(page, chosen, authored, progress), kind)
    warn_all(page.view.problems)
    write_whole(out, content)
    warn(f"Wrote {out}.", label="Done")


def _chosen(page: "Page", text: str) -> "Chosen":
    """Check a scenario strictly: a page forgives a stale link, but a command should not."""
    from core.questions.losses import losses
    from core.questions.scenarios import run_scenario
    from core.scenarios.file import read_scenario
    from core.scenarios.named import Shock
    from dashboard.sections.capital import loss_rate
    from dashboard.sections.scenarios import Chosen, described, title, words

    analysis, lenders, rate = page.analysis, page.network.lenders, loss_rate(page.view)
    scenario: Shock | LossScenario
    if (lender := find_lender(analysis, page.month, text)) in lenders:
        scenario = Shock([lender], loss_rate=rate)
    elif text.lower().endswith(".json"):
        run_scenario(analysis, named := read_scenario(text), page.month)
        return described(page, named)
    elif _LINK.search(text):
        scenario = _linked(text, rate)
    else:
        given = [word.strip() for word in text.split(",")]
        levels = read_levels(given, lenders, analysis.register.lenders.names)
        scenario = Shock(levels, loss_rate=rate)
    if isinstance(scenario, Shock):
        for lender in scenario.levels:
            page.network.lender_position(lender)
    else:
        losses(analysis, scenario, page.month)
    return Chosen(title(page, scenario), "", scenario, words(page, scenario), page)


def _linked(text: str, loss_rate: float) -> "Shock | LossScenario":
    """A scenario as the address of the Stress test or the Losses page writes it."""
    from core.scenarios.named import Shock
    from dashboard.scenario import Scenario
    from dashboard.view import View

    path, _, query = text.rpartition("?")
    view = View(f"/?loss={loss_rate!r}&{query}")
    if "shock" in view.query and not path.endswith("/losses"):
        given = Scenario.from_view(view)
        if view.problems:
            raise InputError("A network is hypergraph or bipartite. Correct {text}.", text=text)
        return Shock(given.levels, given.model, loss_rate=loss_rate)
    from dashboard.sections.loss_scenario import read_scenario

    if "rates" in view.query:
        raise InputError("A table of rates stays on its server. Export the scenario as a file.")
    scenario = read_scenario(view)
    if view.problems:
        raise InputError("{why} Correct {text}.", why=view.problems[0], text=text)
    return scenario


def _read_comments(path: Path) -> str:
    try:
        content = path.read_bytes()
        text = content.decode("utf-16" if content[:2] in _UTF_16 else "utf-8-sig")
    except OSError as error:
        raise InputError(
            'Could not read "{file}": {why}. Check its name.', file=str(path), why=error.strerror
        ) from error
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError('"{file}" is not plain text in UTF-8. Save it as such.', file=str(path))
    return text
