"""The chosen scenarios, for the comparison, the briefing and a presentation.

A view names saved ones as ``scenario=ID``. The briefing's command also comes here, and should not
wait for the server's modules, so those are imported only when a view needs them.
"""

from dataclasses import dataclass, replace

from dash import html

from core.errors import InputError, message
from core.questions.scenarios import Absent, ScenarioOutcome, outcome
from core.scenarios.named import NamedScenario, Shock
from core.stress.debtrank import Cascade
from core.stress.model import PAPER_MODEL
from core.supervision.scenario import LossScenario
from dashboard.components.cards import sentences
from dashboard.components.links import attributes
from dashboard.figures.sectors import sector_name
from dashboard.language import _, money, month_name, name_list, ngettext, percent, translate
from dashboard.page import Node, Page
from dashboard.scenario import Scenario, pinned_scenarios
from dashboard.sections.capital import loss_rate
from dashboard.sections.losses import loss_sentence, scenario_sentence
from dashboard.view import View

MOST_CHOSEN = 4


@dataclass(frozen=True)
class Chosen:
    """A scenario as this view may show it. ``id`` is set if it is saved on the server."""

    name: str
    note: str
    scenario: Shock | LossScenario
    assumptions: str
    page: Page
    id: str | None = None

    @property
    def href(self) -> str:
        return scenario_href(self.page, self.scenario)

    def run(self, page: Page) -> ScenarioOutcome:
        return outcome(page.analysis, self.scenario, page.month)


def chosen_scenarios(page: Page) -> list[Chosen]:
    """The saved scenarios that the view names, and then those that it holds itself."""
    chosen = saved_choices(page)
    for scenario in _unsaved(page):
        if not any(is_same(scenario, one.scenario) for one in chosen):
            chosen.append(Chosen(title(page, scenario), "", scenario, words(page, scenario), page))
    return chosen


def saved_choices(page: Page) -> list[Chosen]:
    if not (ids := page.view.texts("scenario")):
        return []
    from dashboard.sections.saved import opened

    if len(ids) > MOST_CHOSEN:
        page.view.report(
            message("Up to four scenarios can be chosen, so the first four are shown.")
        )
    chosen = []
    for id in ids[:MOST_CHOSEN]:
        try:
            chosen.append(described(page, opened(page, id), id))
        except InputError as error:
            page.view.report(error.message)
    return chosen


def described(page: Page, named: NamedScenario, id: str | None = None) -> Chosen:
    return Chosen(named.name, named.note, named.scenario, words(page, named.scenario), page, id)


def chooser(page: Page) -> Node:
    """A toggle for each saved scenario, and the way to the list of them."""
    from dashboard.sections.saved import visible

    found = visible(page)
    toggles = [toggle(page, id, named.name, list(found)) for id, named in found.items()]
    label = _("Manage the saved scenarios") if found else _("No scenario has been saved yet.")
    manage = html.A(label, href=page.view.href("/stress", tab="saved"))
    return html.Div([*toggles, manage], className="scenario-choices", id="scenario-choices")


def toggle(page: Page, id: str, text: str, known: list[str]) -> Node:
    """Add a saved scenario to those chosen, or take it out. Any that is not ``known`` goes."""
    chosen = [one for one in page.view.texts("scenario") if one in known][:MOST_CHOSEN]
    if id not in chosen and len(chosen) == MOST_CHOSEN:
        return html.Span(text, className="tick full", title=_("Four are chosen. Clear one first."))
    then = [one for one in chosen if one != id] if id in chosen else [*chosen, id]
    state = attributes(aria_checked=str(id in chosen).lower())
    href = page.view.href(scenario=then)
    return html.A(text, href=href, className="tick", role="checkbox", id=f"choose-{id}", **state)


def is_same(one: Shock | LossScenario, other: Shock | LossScenario) -> bool:
    """Whether they assume the same, whatever their tables of rates are called."""
    if isinstance(one, LossScenario) and isinstance(other, LossScenario):
        alike = replace(one, rates=None) == replace(other, rates=None)
        return alike and (one.rates and one.rates.rows) == (other.rates and other.rates.rows)
    return one == other


def scenario_href(page: Page, scenario: Shock | LossScenario) -> str:
    """The page on which a scenario is built, with this one filled in."""
    from dashboard.sections.loss_scenario import parameters

    if isinstance(scenario, LossScenario):
        return page.view.href("/losses", **parameters(scenario))
    loss = parameters(LossScenario(loss_rate=scenario.loss_rate))["loss"]
    given = Scenario(scenario.levels, scenario.model).parameters() | {"loss": loss}
    if scenario.of == "borrower":
        level = max(scenario.levels.values())
        given = {name: given[name] for name in ("model", "tau", "loss")}
        given |= {"tab": ["borrowers"], "borrower": list(scenario.levels)}
        given |= {"default": [] if level == 1 else [repr(level)]}
    return page.view.href("/stress", **given)


def view_shock(view: View) -> Shock:
    """The shock at an address of the Stress test. Raises ``InputError`` if it has none."""
    given = Scenario.from_view(view)
    if view.text("tab") != "borrowers":
        return Shock(given.levels, given.model, loss_rate=loss_rate(view))
    levels = dict.fromkeys(view.texts("borrower"), view.fraction("default", 1.0))
    return Shock(levels, given.model, loss_rate=loss_rate(view), of="borrower")


def title(page: Page, scenario: Shock | LossScenario) -> str:
    """For a scenario that has no name, or whose name is hidden."""
    if isinstance(scenario, Shock):
        name = page.name if scenario.of == "lender" else page.borrower_name
        return _("Shock to {names}", names=name_list([name(one) for one in scenario.levels], 2))
    names = [
        *(sector_name(one) for one, _share in scenario.sectors),
        *(page.borrower_name(one) for one, _share in scenario.borrowers),
        *(page.name(one) for one, _share in scenario.lenders),
        *(_("grade {grade}", grade=str(one)) for one, _share in scenario.grades),
    ]
    if names:
        return _("Losses from {names}", names=name_list(names, 2))
    if scenario.largest:
        return _("Losses from the largest borrowers")
    return _("Losses from a table of rates")


def words(page: Page, scenario: Shock | LossScenario) -> str:
    """What a scenario assumes."""
    if isinstance(scenario, LossScenario):
        return scenario_sentence(page.analysis, scenario)
    model, count = scenario.model, len(scenario.levels)
    name = page.name if scenario.of == "lender" else page.borrower_name
    names = Scenario(scenario.levels).in_words(name, 5)
    if scenario.of == "borrower":
        who = ngettext("{names} defaults.", "{names} default.", count, names=names)
    elif set(scenario.levels.values()) == {1}:
        who = ngettext("{names} fails.", "{names} fail.", count, names=names)
    else:
        who = _("The shock hits {names}. A percentage is the share of a book hit.", names=names)
    rate = percent(model.transmission, 0)
    if model.channel == "hypergraph":
        how = _("It spreads through groups of co-lenders, at a pass-through of {rate}.", rate=rate)
    else:
        how = _("It spreads firm by firm, at a pass-through of {rate}.", rate=rate)
    if model.name == PAPER_MODEL.name:
        return sentences(who, how)
    return sentences(who, how, _("The model is {model}.", model=translate(model.label)))


def finding(page: Page, found: ScenarioOutcome) -> str:
    """The result in a sentence or two, or why there is none."""
    result, month = found.result, month_name(found.month)
    if result is None:
        why = translate(found.problem) if found.problem else ""
        return sentences(_("This scenario cannot be run in {month}.", month=month), why)
    if not isinstance(result, Cascade):
        return loss_sentence(page.analysis, result)
    credit = float(page.analysis.network(found.month).credit.sum())
    return _(
        "This shock affects {total} of all credit in {month}, or {amount}: {direct} directly and "
        "{amplified} by contagion.",
        total=percent(result.total),
        month=month,
        amount=money(result.total * credit),
        direct=percent(result.direct),
        amplified=percent(result.amplified),
    )


def left_out(page: Page, found: ScenarioOutcome) -> str:
    """What the month lacks, and any other caution. It must stand beside the figures."""

    def name(one: Absent) -> str:
        if one.kind == "grade":
            return _("grade {grade}", grade=one.name)
        spell = {"lender": page.name, "borrower": page.borrower_name, "sector": sector_name}
        return spell[one.kind](one.name)

    absent = smaller = ""
    if found.absent:
        absent = ngettext(
            "The scenario names {names}, which is absent in {month}.",
            "The scenario names {names}, which are absent in {month}.",
            len(found.absent),
            names=name_list([name(one) for one in found.absent], 6),
            month=month_name(found.month),
        )
    if found.absent and found.result:
        smaller = _("The figures are for the rest of it alone.")
    return sentences(absent, smaller, *map(translate, found.warnings))


def _unsaved(page: Page) -> list[Shock | LossScenario]:
    view = page.view
    found: list[Shock | LossScenario] = []
    for one in [*pinned_scenarios(view), Scenario.from_view(view)]:
        try:
            if one.levels:
                found.append(Shock(one.levels, one.model, loss_rate=loss_rate(view)))
        except InputError as error:
            view.report(error.message)
    if view.path == "/losses":
        from dashboard.sections.loss_scenario import is_chosen, read_scenario

        try:
            if is_chosen(view) and not (scenario := read_scenario(view)).is_empty:
                found.append(scenario)
        except InputError as error:
            view.report(error.message)
    return found
