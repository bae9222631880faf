"""A default's course through the network. A small one fades slowly, and is followed as a job."""

from collections.abc import Callable, Sequence

from dash import html

from core.progress import Progress, ignore, stage
from core.stress.debtrank import Cascade, expected_rounds, shock_borrowers
from dashboard.components.cards import sentences
from dashboard.language import _, money
from dashboard.page import Node, Page
from dashboard.sections.long_work import when_done
from dashboard.sections.paths import traced

# In lenders² × rounds: about a quarter of a second.
_QUICK_WORK = 1e9


def when_spread(
    page: Page,
    borrowers: Sequence[str],
    level: float,
    show: Callable[[Cascade], list[Node]],
    *,
    paths: bool = False,
) -> list[Node]:
    """``show`` the cascade, or until then its direct hit. With ``paths``, those are ready too."""
    analysis, month, model, network = page.analysis, page.month, page.model, page.network
    key = ["borrower shock", month, list(borrowers), level, model]

    def cascade(progress: Progress = ignore) -> Cascade:
        levels = dict.fromkeys(borrowers, level)
        return analysis.memoize(
            key, lambda: shock_borrowers(network, levels, model=model, progress=progress)
        )

    def work(progress: Progress) -> None:
        found = cascade(stage(progress, 0, 0.4 if paths else 1))
        if paths:
            traced(analysis, month, found, stage(progress, 0.4, 1))

    model.check()
    owed = sum(network.debt[network.borrower_position(one)] for one in borrowers)
    hit = model.transmission * level * owed
    rounds = expected_rounds(hit / network.credit.sum(), model.transmission)
    if not hit or rounds * len(network.lenders) ** 2 < _QUICK_WORK:
        return show(cascade())
    first = sentences(
        _("The default hits {amount} of credit at once.", amount=money(hit)),
        _("Contagion from so small a shock takes many rounds to fade, and is being followed."),
    )
    task = _("Following the rounds…")
    return when_done(page, [*key, paths], task, work, lambda _none: show(cascade()), html.P(first))
