"""`/stress?tab=saved`: the saved scenarios, and those chosen run on the month."""

from dash import html

from dashboard.components.cards import empty, lead
from dashboard.components.controls import button
from dashboard.language import _, month_name, ngettext
from dashboard.page import Node, Page
from dashboard.pages.stress.saved import comparison
from dashboard.pages.stress.saved.shelf import shelf
from dashboard.sections.scenarios import saved_choices
from dashboard.server import saved_scenarios


def saved_tab(page: Page) -> tuple[Node, Node]:
    """The page's opening sentence, and the tab."""
    kept, unreadable = saved_scenarios.listed()
    runs = [(one, one.run(page)) for one in saved_choices(page)]
    if runs:
        table = comparison.compared(page, runs)
        sentence = comparison.headline(page, runs, table)
        cards = [comparison.result_card(page, *run) for run in runs]
        results = [
            comparison.side_by_side(page, runs, table),
            html.Div(cards, className="results"),
            comparison.by_lender(page, runs),
        ]
    elif kept:
        sentence = ngettext(
            "One scenario is saved. Tick it to run it on {month}.",
            "{count:,} scenarios are saved. Tick up to four to run them on {month}, side by side.",
            len(kept),
            month=month_name(page.month),
        )
        results = [empty(_("No scenario is ticked"), _("Tick one in the list to see its result."))]
    else:
        sentence = _("Save a shock or a loss scenario, and run it again on every new month.")
        results = [_nothing_saved(page)]
    parts = [shelf(page, kept, unreadable), html.Div(results, className="stack")]
    return lead(sentence), html.Div(parts, className="saved-scenarios")


def _nothing_saved(page: Page) -> Node:
    how = _("Build one, and then press “Save this scenario” beside the tabs.")
    shock = button(_("Build a shock"), page.view.href("/stress"))
    losses = button(_("Build a loss scenario"), page.view.href("/losses"))
    return empty(
        _("No scenario has been saved yet."), [how, html.Br(), html.Br(), shock, " ", losses]
    )
