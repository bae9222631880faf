"""A small shock in a large network takes long to fade. It runs as a job, under its direct hit."""

from collections.abc import Callable, Sequence
from functools import partial

from dash import html

from core.progress import Progress, ignore, stage
from core.stress.debtrank import Cascade, expected_rounds, shared_credit, shock_borrowers
from core.stress.model import Channel, StressModel
from dashboard.components.cards import sentences
from dashboard.language import _, money
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.long_work import when_done
from dashboard.sections.paths import traced

# In pairs of lenders × rounds: a second or less.
_QUICK_WORK = 1e9


def pending_failure(page: Page, scenario: Scenario, *, paths: bool = False) -> list[Node]:
    """What to show until the scenario has run, and its ``paths`` too if wanted. Then nothing."""
    network, levels = page.network, scenario.present(page.analysis, page.month)
    hit = sum(level * network.credit[network.lender_position(one)] for one, level in levels.items())
    if not _is_slow(page, hit, scenario.model, scenario.model.channel):
        return []
    key = ["failure", list(levels.items()), scenario.model]
    return _pending(page, key, hit, partial(scenario.run, page.analysis, page.month), paths)


def when_defaulted(
    page: Page,
    borrowers: Sequence[str],
    level: float,
    show: Callable[[Cascade], list[Node]],
    *,
    paths: bool = False,
) -> list[Node]:
    """``show`` the cascade of these borrowers' default, once it is there."""
    model, network = page.model, page.network
    key = ["borrower shock", page.month, list(borrowers), level, model]

    def run(progress: Progress = ignore) -> Cascade:
        levels = dict.fromkeys(borrowers, level)
        return page.analysis.memoize(
            key, lambda: shock_borrowers(network, levels, model=model, progress=progress)
        )

    owed = sum(network.debt[network.borrower_position(one)] for one in borrowers)
    hit = model.transmission * level * owed
    waiting = _is_slow(page, hit, model, "bipartite") and _pending(page, key, hit, run, paths)
    return waiting or show(run())


def _is_slow(page: Page, hit: float, model: StressModel, channel: Channel) -> bool:
    """A shock that makes no sense is refused at once."""
    direct = hit / page.network.credit.sum()
    if not (0 < direct <= 1 and 0 <= model.transmission <= 1):
        return False
    pairs = shared_credit(page.network, channel).size
    return bool(expected_rounds(direct, model.transmission) * pairs > _QUICK_WORK)


def _pending(
    page: Page, key: Sequence[object], hit: float, run: Callable[[Progress], Cascade], paths: bool
) -> list[Node]:
    analysis, month = page.analysis, page.month

    def work(progress: Progress) -> None:
        cascade = run(stage(progress, 0, 0.4 if paths else 1))
        if paths:
            traced(analysis, month, cascade, stage(progress, 0.4, 1))

    first = sentences(
        _("The direct hit is {amount} of credit.", amount=money(hit)),
        _("Contagion from so small a shock takes many rounds to fade."),
    )
    task = _("Following the rounds…")
    return when_done(page, [*key, month, paths], task, work, lambda _none: [], html.P(first))
