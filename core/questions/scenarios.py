"""Run kept scenarios on a month that may lack some of what they name, and compare them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import pandas as pd

from core.analysis import Analysis
from core.errors import InputError, Message, listing, message
from core.questions.capital import month_capital
from core.questions.losses import losses
from core.scenarios.named import NamedScenario, Shock
from core.stress.capital import capital_losses
from core.stress.debtrank import Cascade, shock, shock_borrowers
from core.supervision.losses import Losses
from core.supervision.matching import Directory, Kind
from core.supervision.scenario import LossScenario

_SHOCK_FIGURES = ("direct", "amplified", "total", "credit_affected", "breaches")
_LOSS_FIGURES = ("loss", "share_of_capital", "shortfall", "below", "failed")
_COUNTS = dict.fromkeys(("breaches", "below", "failed"), "Int64")


class Absent(NamedTuple):
    kind: Kind | Literal["grade"]
    name: str


@dataclass(frozen=True, eq=False)
class ScenarioOutcome:
    """What a scenario does in one ``month``.

    ``rest`` is the scenario without what is ``absent``, and ``result`` is the result of that. Both
    are ``None`` if it cannot run, and ``problem`` then says why.
    """

    month: str
    absent: tuple[Absent, ...] = ()
    rest: Shock | LossScenario | None = None
    result: Cascade | Losses | None = None
    warnings: tuple[Message, ...] = ()
    problem: Message | None = None

    @property
    def complete(self) -> bool:
        return self.result is not None and not self.absent


def run_scenario(
    analysis: Analysis, named: NamedScenario, month: str | None = None
) -> Cascade | Losses:
    """Run all of a named scenario on one month.

    Args:
        analysis: The register and its settings.
        named: The scenario. Lenders and borrowers may be given by identifier or by name.
        month: ``YYYY-MM``, by default the latest.

    Returns:
        The :class:`Cascade` of a shock, or the :class:`Losses` of a loss scenario.

    Raises:
        InputError: The month lacks something that the scenario names or needs.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> failure = hypercredit.NamedScenario("B01 fails", hypercredit.Shock(["B01"]))
    >>> hypercredit.run_scenario(analysis, failure).lenders
    ('B01',)
    """
    found = outcome(analysis, named.scenario, analysis.month(month))
    return checked_result(analysis, named.name, found, skip_absent=False)


def compare_scenarios(
    analysis: Analysis,
    scenarios: Iterable[NamedScenario],
    month: str | None = None,
    *,
    skip_absent: bool = False,
) -> pd.DataFrame:
    """Run named scenarios on one month, side by side.

    Args:
        analysis: The register and its settings.
        scenarios: Shocks, loss scenarios or both.
        month: ``YYYY-MM``, by default the latest.
        skip_absent: Run the rest of a scenario that names someone whom the month lacks.

    Returns:
        A row a ``scenario``, with its ``month`` and ``kind``. A shock has the ``direct``,
        ``amplified`` and ``total`` shares of all credit, the ``credit_affected``, and how many
        ``breaches`` of capital that would mean at its loss rate. A loss scenario has the ``loss``,
        the ``share_of_capital`` lost, the ``shortfall``, and how many lenders end ``below`` their
        requirement or have ``failed``. A row that is not ``complete`` says what is ``absent``.

    Raises:
        InputError: A scenario cannot run, or not whole unless ``skip_absent`` is set.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> both = hypercredit.NamedScenario("Both", hypercredit.Shock(["B01", "Gone"]))
    >>> table = hypercredit.compare_scenarios(analysis, [both], skip_absent=True)
    >>> table[["scenario", "complete", "absent"]]
      scenario  complete absent
    0     Both     False   Gone
    """
    rows = []
    for named in scenarios:
        found = outcome(analysis, named.scenario, analysis.month(month))
        checked_result(analysis, named.name, found, skip_absent=skip_absent)
        rows.append((named.name, named.scenario, found))
    return comparison(analysis, rows)


def outcome(analysis: Analysis, scenario: Shock | LossScenario, month: str) -> ScenarioOutcome:
    """Run what the month has of a scenario. Whoever shows the result must show what is absent."""
    try:
        if isinstance(scenario, Shock):
            return _of_shock(analysis, scenario, month)
        return _of_losses(analysis, scenario, month)
    except InputError as error:
        return ScenarioOutcome(month, problem=error.message)


def checked_result(
    analysis: Analysis, name: str, found: ScenarioOutcome, *, skip_absent: bool
) -> Cascade | Losses:
    values = {"name": name, "month": found.month, "names": listing(absent_names(analysis, found))}
    if found.absent and found.result is None:
        raise InputError(
            'All that "{name}" names is absent in {month}: {names}. Choose another month.', **values
        )
    if found.absent and not skip_absent:
        raise InputError(
            '"{name}" names what is absent in {month}: {names}. Choose another month, or run '
            "the rest with --skip-absent.",
            **values,
        )
    if found.result is None:
        raise InputError('"{name}" cannot be run. {why}', name=name, why=found.problem)
    return found.result


def absent_names(analysis: Analysis, found: ScenarioOutcome) -> list[str]:
    register = analysis.register
    spell = {"lender": register.lender_name, "borrower": register.borrower_name}
    return [
        f"grade {name}" if kind == "grade" else spell.get(kind, str)(name)
        for kind, name in found.absent
    ]


def comparison(
    analysis: Analysis, runs: Iterable[tuple[str, Shock | LossScenario, ScenarioOutcome]]
) -> pd.DataFrame:
    """The table of :func:`compare_scenarios`. One that could not run has no figures."""
    rows = [
        {
            "month": found.month,
            "scenario": name,
            "kind": "shock" if isinstance(scenario, Shock) else "losses",
            **_figures(analysis, scenario.loss_rate, found),
            "complete": found.complete,
            "absent": "; ".join(absent_names(analysis, found)) or None,
        }
        for name, scenario, found in runs
    ]
    figures = [*_SHOCK_FIGURES, *_LOSS_FIGURES]
    columns = ["month", "scenario", "kind", *figures, "complete", "absent"]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(figures, "float") | _COUNTS)


def _figures(analysis: Analysis, loss_rate: float, found: ScenarioOutcome) -> dict[str, float]:
    result = found.result
    if isinstance(result, Cascade):
        network = analysis.network(found.month)
        figures = {"direct": result.direct, "amplified": result.amplified, "total": result.total}
        if capital := month_capital(analysis, found.month):
            figures["breaches"] = len(capital_losses(network, result, capital, loss_rate).breaches)
        return figures | {"credit_affected": result.total * float(network.credit.sum())}
    if result is None:
        return {}
    tested = {"share_of_capital": result.share_of_capital, "shortfall": result.shortfall}
    tested |= {"below": len(result.below), "failed": len(result.failed)}
    return {"loss": result.loss, **(tested if result.has_capital else {})}


def _of_shock(analysis: Analysis, given: Shock, month: str) -> ScenarioOutcome:
    network, register = analysis.network(month), analysis.register
    if given.of == "lender":
        directory = Directory("lender", month, network.lenders, register.lenders.names, {})
    else:
        names, groups = register.borrower_names, register.borrower_groups
        directory = Directory("borrower", month, network.borrowers, names, groups)
    codes, absent = _present(directory, given.levels)
    if not codes:
        return _nothing_left(month, absent)
    rest = replace(given, levels=[(code, given.levels[one]) for one, code in codes.items()])  # type: ignore[arg-type]
    run, key = (shock, "shock") if given.of == "lender" else (shock_borrowers, "borrower shock")
    cascade = analysis.memoize(
        [key, month, list(rest.levels.items()), rest.model],
        lambda: run(network, rest.levels, model=rest.model),
    )
    warnings = [cascade.warning] if cascade.warning else []
    respelt = [f"{a} → {b}" for a, b in codes.items() if a not in (b, directory.names.get(b))]
    if respelt:
        spelt = listing(respelt, 5)
        warnings.append(message("Matched to the register's spelling: {names}.", names=spelt))
    return ScenarioOutcome(month, tuple(absent), rest, cascade, tuple(warnings))


def _of_losses(analysis: Analysis, given: LossScenario, month: str) -> ScenarioOutcome:
    book, absent = analysis.book(month), []
    kept: dict[str, object] = {}
    for kind in ("borrower", "sector", "lender"):
        shares = dict(getattr(given, f"{kind}s"))
        codes, lacking = _present(Directory.of(analysis.register, book, kind), shares)
        kept[f"{kind}s"] = {one: share for one, share in shares.items() if one in codes}
        absent += lacking
    grades = {
        grade: share
        for grade, share in given.grades
        if book.grades is not None and (book.grades == grade).any()
    }
    absent += [Absent("grade", str(grade)) for grade, _ in given.grades if grade not in grades]
    rest = replace(given, grades=grades, **kept)  # type: ignore[arg-type]
    if rest.is_empty:
        return _nothing_left(month, absent)
    found = losses(analysis, rest, month)
    return ScenarioOutcome(month, tuple(absent), rest, found, found.warnings)


def _present(
    directory: Directory, shares: Mapping[str, float]
) -> tuple[dict[str, str], list[Absent]]:
    codes = directory.find(shares)
    lacking = [one for one in shares if one not in codes]
    for one in lacking:
        # Its loans are still there, under its group, so it must not pass for absent.
        if directory.groups.get(one, one) != one and directory.find([directory.groups[one]]):
            raise directory.refusal(one)
    return (
        {one: codes[one] for one in shares if one in codes},
        [Absent(directory.kind, one) for one in lacking],
    )


def _nothing_left(month: str, absent: Iterable[Absent]) -> ScenarioOutcome:
    why = message("Nothing else remains of the scenario. Choose another month.")
    return ScenarioOutcome(month, tuple(absent), problem=why)
