"""What a rank does not say by itself: its change, ties, thin leads and exclusions."""

from collections import Counter
from collections.abc import Iterable

from core.centrality import DEFAULT_METRIC
from core.centrality.ranking import Ranking
from core.questions.changes import comparable_ranking, order_shift
from dashboard.components.cards import sentences
from dashboard.figures.theme import metric_label
from dashboard.language import _, month_name, name_list, number, percent, translate
from dashboard.page import Page

TIED, THIN, OUTSIDE = "=", "≈", "∅"


def earlier(page: Page, metric: str) -> Ranking | None:
    """The ranking at the date compared with, if there is one."""
    before = page.previous_month
    return ranking_of(page, before, metric) if before else None


def changes_note(page: Page) -> str:
    """What changes of rank are measured against, and whether the method changed in between."""
    if page.previous_month is None:
        return ""
    since = _("Changes are since {month}.", month=month_name(page.previous_month))
    return sentences(since, shift_note(page))


def change_since(value: float, before: float, month: str) -> str:
    since = month_name(month, short=True)
    if value == before:
        return _("Same as {month}", month=since)
    return _("{change} on {month}", change=percent(value / before - 1, signed=True), month=since)


def shift_note(page: Page, metric: str = DEFAULT_METRIC) -> str:
    """Empty, unless the metric's own order differs between the two dates."""
    shift = order_shift(
        page.analysis, page.month, metric, since=page.previous_month, one_order=page.one_order
    )
    return translate(shift) if shift else ""


def ranking_of(page: Page, month: str, metric: str) -> Ranking | None:
    """Another month's ranking, at the order of the one on show unless the user asks otherwise."""
    like = comparable_ranking(page.analysis, page.month, metric) if page.one_order else None
    return comparable_ranking(page.analysis, month, metric, like)


def arrow(places: float) -> str:
    """Places gained or lost.

    >>> arrow(2), arrow(-1), arrow(0)
    ('▲2', '▼1', '0')
    """
    return ("▲" if places > 0 else "▼" if places < 0 else "") + number(abs(places))


def marks(page: Page, ranking: Ranking) -> dict[str, tuple[str, str]]:
    """A sign and its reason, for each lender whose rank needs one."""
    ranks = dict(zip(ranking.lenders, ranking.ranks.tolist(), strict=True))
    sharing = Counter(ranks.values())
    found = {
        lender: (TIED, _("{count} lenders share this rank.", count=sharing[rank]))
        for lender, rank in ranks.items()
        if sharing[rank] > 1
    }
    reasons = {edge: _thin_lead(page, edge) for edge in set(ranking.thin_leads.values())}
    found |= {lender: (THIN, reasons[edge]) for lender, edge in ranking.thin_leads.items()}
    return found | {
        lender: (OUTSIDE, _("It scores 0, because it {reason}.", reason=translate(why)))
        for lender, why in ranking.excluded.items()
    }


def _thin_lead(page: Page, edge: int) -> str:
    owing, lending = page.network.behind(edge)
    return _(
        "A near tie: the {count} lenders of {borrowers} score almost alike, so their order means "
        "little.",
        count=len(lending),
        borrowers=name_list([page.analysis.register.borrower_name(one) for one in owing], 1),
    )


def legend() -> str:
    return _(
        "▲ and ▼ show places gained and lost. = marks a tie, in which the larger lender comes "
        "first, and ≈ a near tie. ∅ marks a lender outside the main network, which scores 0. "
        "Hover over a sign for the details."
    )


def tie_sentence(ranking: Ranking, top: int) -> str:
    """Empty, unless a tie means that credit, not the metric, decides who is in the ``top``."""
    ranks = ranking.ranks[ranking.listed]
    if top >= len(ranks) or ranks[top] != ranks[top - 1]:
        return ""
    return _(
        "But {count} lenders share rank {rank}, and of those the largest come first.",
        count=int((ranks == ranks[top]).sum()),
        rank=int(ranks[top]),
    )


def signed_metric(page: Page, metric: str, lender: str) -> str:
    """The metric's name, marked if it gives the lender too thin a lead to matter."""
    thin = lender in page.analysis.ranking(page.month, metric).thin_leads
    return sentences(metric_label(metric), THIN if thin else "")


def thin_note(labels: Iterable[str]) -> str:
    marked = any(label.endswith(THIN) for label in labels)
    return _("≈ marks a near tie.") if marked else ""
