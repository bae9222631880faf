"""`hypercredit scenarios`: run exported scenarios on a month, side by side."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import print_rows, print_table, print_text
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import printable, warn_all

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis
    from core.questions.scenarios import ScenarioOutcome
    from core.scenarios.named import NamedScenario, Party


@with_analysis
def command(
    analysis: "Analysis",
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Scenarios that the dashboard exported.")
    ],
    skip_absent: Annotated[
        bool,
        typer.Option("--skip-absent", help="Run the rest of one that names what the month lacks."),
    ] = False,
    per: Annotated[
        Literal["scenario", "lender"], typer.Option(help="What a row is about.")
    ] = "scenario",
    state_dir: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="The server's, for a file that holds pseudonyms."),
    ] = None,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Run saved shocks and loss scenarios from their files, and compare them."""
    import pandas as pd

    from core.questions.scenarios import checked_result, comparison, outcome
    from dashboard.language import use_units
    from dashboard.page import Page
    from dashboard.sections.scenarios import finding, left_out, words
    from dashboard.view import View

    month, page = analysis.month(month), Page(View("/"), analysis)
    runs = []
    for named in [_read(analysis, month, file, state_dir) for file in files]:
        found = outcome(analysis, named.scenario, month)
        checked_result(analysis, named.name, found, skip_absent=skip_absent)
        runs.append((named, found))
    if per == "lender":
        rows = records(analysis, month, pd.concat([_lenders(analysis, *run) for run in runs]))
    else:
        rows = comparison(analysis, [(one.name, one.scenario, found) for one, found in runs])
    with use_units(analysis.register):
        warn_all(f"{one.name}: {said}" for one, found in runs if (said := left_out(page, found)))
        if format != "table":
            print_table(rows, format)
            return
        for one, found in runs:
            lines = [one.name, one.note, words(page, one.scenario), finding(page, found)]
            print_text(printable("\n".join(filter(None, lines))) + "\n")
        print_rows(rows.dropna(axis="columns", how="all"), format)


def _lenders(
    analysis: "Analysis", named: "NamedScenario", found: "ScenarioOutcome"
) -> "pd.DataFrame":
    from core.questions.scenarios import checked_result
    from core.stress.debtrank import Cascade, distress_table

    result = checked_result(analysis, named.name, found, skip_absent=True)
    if isinstance(result, Cascade):
        table = distress_table(analysis.network(found.month), result)
    else:
        table = result.worst_first()
    table.insert(1, "scenario", named.name)
    return table.assign(complete=found.complete)


def _read(analysis: "Analysis", month: str, file: Path, state_dir: Path | None) -> "NamedScenario":
    """Given the server's key, a pseudonym is looked for among those of the data."""
    from dataclasses import replace

    from core.scenarios.file import file_content, parse_scenario, read_scenario
    from core.scenarios.named import renamed

    if state_dir is None:
        return read_scenario(file)
    from dashboard.server.config import read_config
    from dashboard.server.masking import borrower_pseudonyms, lender_pseudonyms
    from dashboard.server.secret_key import existing_key
    from dashboard.server.state import derived_key

    named, document = parse_scenario(file_content(file), file.name)
    key = derived_key(existing_key(read_config(state_dir=state_dir)), "pseudonyms")

    def identifiers(party: "Party", names: list[str]) -> list[str]:
        if party not in document.get("masked", []):
            return names
        if party == "lender":
            known = {one: code for code, one in lender_pseudonyms(analysis.register, key).items()}
        else:
            known = {}
            for one in dict.fromkeys([month, *reversed(analysis.months)]):
                if not known.keys() >= set(names):
                    codes = analysis.book(one).borrowers
                    known |= dict(zip(borrower_pseudonyms(codes, key), codes, strict=True))
        return [known.get(one, one) for one in names]

    return replace(named, scenario=renamed(named.scenario, identifiers))
