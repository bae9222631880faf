"""The table of metrics. A row here appears in every page, command and report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from core.centrality.metrics import h_eigenvector, node_edge, traditional, vectorial
from core.centrality.ranking import Ranking, ranked
from core.centrality.scores import Scores
from core.errors import InputError, Message, message
from core.network.credit import CreditNetwork
from core.network.orders import check_order, covering_order, modal_size


@dataclass(frozen=True)
class Family:
    """Metrics that share a colour. Those of a ``hypergraph`` family see groups of co-lenders."""

    label: Message
    hypergraph: bool = True


@dataclass(frozen=True, kw_only=True)
class Metric:
    """``score`` takes a network, and also an order if ``order`` says which kind.

    If it ``can_be_rough``, ``score(..., rough=True)`` trades accuracy for speed.
    """

    name: str
    family: Family
    label: Message
    summary: Message
    formula: str
    limit: Message
    score: Callable[..., Scores]
    order: Literal["uplift", "projection"] | None = None
    can_be_rough: bool = False


_TRADITIONAL = Family(message("Traditional metrics"), hypergraph=False)
_VECTORIAL = Family(message("Group overlap"))
_NODE_EDGE = Family(message("Lenders and their groups"))
_H_EIGENVECTOR = Family(message("Whole groups and subgroups"))
_ADJUSTED = Family(message("Adjusted metrics"))

_TABLE = (
    Metric(
        name="BIP_degree",
        family=_TRADITIONAL,
        label=message("Number of borrowers"),
        summary=message("How many borrowers the lender has."),
        formula="x(i) = Σ_f [W(i,f) > 0]",
        limit=message("A tiny loan counts as much as a huge one."),
        score=traditional.degree,
    ),
    Metric(
        name="BIP_strength",
        family=_TRADITIONAL,
        label=message("Amount lent"),
        summary=message("How much the lender has lent: its size."),
        formula="x(i) = Σ_f W(i,f)",
        limit=message("It ignores who else lends to the same borrowers."),
        score=traditional.strength,
    ),
    Metric(
        name="ONE_eigenvector",
        family=_TRADITIONAL,
        label=message("Pairwise ties"),
        summary=message(
            "High for a lender that shares large borrowers with other central lenders, taken "
            "two at a time."
        ),
        formula="λ x = W Wᵀ x",
        limit=message("It sees only pairs of lenders, and one huge loan can dominate it."),
        score=traditional.eigenvector,
    ),
    Metric(
        name="HIP_vec_cent",
        family=_VECTORIAL,
        label=message("Group overlap"),
        summary=message(
            "High for a lender in many groups of co-lenders that overlap with other central "
            "groups. Each group's score is shared equally among its members."
        ),
        formula="x(i) = Σ_{e∋i} c(e) / |e|,   λ c(e) = Σ_{f≠e, f∩e≠∅} c(f)",
        limit=message("Amounts play no part."),
        score=vectorial.vectorial,
        can_be_rough=True,
    ),
    Metric(
        name="HIP_TH_lin",
        family=_NODE_EDGE,
        label=message("Group total"),
        summary=message(
            "High for a lender that lends much in important groups of co-lenders. A group is as "
            "important as its members added together."
        ),
        formula="x ∝ B y,   y ∝ Bᵀ x,   B = H / ΣW",
        limit=message("It usually ranks lenders almost as “Pairwise ties” does."),
        score=node_edge.linear,
    ),
    Metric(
        name="HIP_TH_logexp",
        family=_NODE_EDGE,
        label=message("Group balance"),
        summary=message(
            "High for a lender that lends much in important groups of co-lenders. A group is "
            "important only if all its members are."
        ),
        formula="x ∝ √(B y),   y ∝ exp(Bᵀ ln x),   B = H / ΣW",
        limit=message("Where there are many small groups, it ranks lenders almost by size."),
        score=node_edge.log_exp,
    ),
    Metric(
        name="HIP_TH_max",
        family=_NODE_EDGE,
        label=message("Group leader"),
        summary=message(
            "High for a lender that lends much in important groups of co-lenders. A group is "
            "about as important as its most central member."
        ),
        formula="x ∝ B y,   y ∝ (Bᵀ x^{10})^{1/10},   B = H / ΣW",
        limit=message("It usually ranks lenders much as their size does."),
        score=node_edge.near_max,
    ),
    Metric(
        name="HIP_HE_uplift_trad",
        family=_H_EIGENVECTOR,
        label=message("Whole groups"),
        summary=message(
            "High for a lender in groups of co-lenders that hold much credit and whose members "
            "are all central. The very largest groups are left out."
        ),
        formula="λ x(i)^{p} = Σ_{e∋i, k≤p} B(e) · (k!/p!) · x(★)^{p−k} · Π_{j∈e} x(j)",
        limit=message(
            "A token loan in a large group counts in full, and the largest groups that are "
            "counted outweigh all others."
        ),
        score=partial(h_eigenvector.uplifted, adjusted=False),
        order="uplift",
        can_be_rough=True,
    ),
    Metric(
        name="HIP_HE_uplift_adj",
        family=_ADJUSTED,
        label=message("Whole groups (adjusted)"),
        summary=message(
            "High for a lender that lends much in groups of co-lenders whose members are all "
            "central. A token loan counts for little, and the very largest groups are left out."
        ),
        formula="λ x(i)^{p} = Σ_{e∋i, k≤p} (k!/p!) · x(★)^{p−k} · Π_{j∈e} x(j) H(j,e) / u",
        limit=message(
            "One large group often decides the first places, and leaves its members in a near tie."
        ),
        score=partial(h_eigenvector.uplifted, adjusted=True),
        order="uplift",
        can_be_rough=True,
    ),
    Metric(
        name="HIP_HE_upproj_trad",
        family=_H_EIGENVECTOR,
        label=message("Subgroups"),
        summary=message(
            "High for a lender in groups of co-lenders that hold much credit and whose members "
            "are all central. Large groups are split into subgroups, so none is left out."
        ),
        formula="λ x(i)^{p} = Σ_{e∋i, k≤p} … + Σ_{e∋i, k>p} B(e) Σ_{s⊂e, i∈s, |s|=p} Π_{j∈s} x(j)",
        limit=message("Very large groups have so many subgroups that they dominate."),
        score=partial(h_eigenvector.projected, adjusted=False),
        order="projection",
        can_be_rough=True,
    ),
    Metric(
        name="HIP_HE_upproj_adj",
        family=_ADJUSTED,
        label=message("Subgroups (adjusted)"),
        summary=message(
            "High for a lender that lends much to the same borrowers as other central lenders. "
            "Large groups of co-lenders are split into subgroups, and a token loan counts for "
            "little."
        ),
        formula=(
            "λ x(i)^{p} = Σ_{e∋i, k≤p} … + Σ_{e∋i, k>p} Σ_{s⊂e, i∈s, |s|=p} Π_{j∈s} x(j) H(j,e) / u"
        ),
        limit=message("A few very large borrowers can decide the first places."),
        score=partial(h_eigenvector.projected, adjusted=True),
        order="projection",
        can_be_rough=True,
    ),
)

METRICS = {metric.name: metric for metric in _TABLE}
"""Every metric by its name: the paper's eleven (its Table 2), and any that were added."""


def families() -> list[Family]:
    """In the order of their first metrics."""
    found: list[Family] = []
    for metric in METRICS.values():
        if metric.family not in found:
            found.append(metric.family)
    return found


def find_metric(name: str) -> Metric:
    if name not in METRICS:
        raise InputError(
            'There is no metric "{name}". Choose from: {choices}.',
            name=name,
            choices=", ".join(METRICS),
        )
    return METRICS[name]


def rank(network: CreditNetwork, metric: str, *, order: int | None = None) -> Ranking:
    """Rank a month's lenders by one metric.

    Args:
        network: One month's network.
        metric: A key of ``METRICS``.
        order: The size to which an H-eigenvector makes the hyperedges uniform, from 2 up. By
            default this month's own. Other metrics do not use it.

    Returns:
        A :class:`Ranking`.

    Raises:
        InputError: The metric is unknown, or the order is out of range.
        MetricError: The metric has no trustworthy value on this network.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": 1})
    >>> hypercredit.rank(hypercredit.CreditNetwork.from_frame(loans), "HIP_HE_uplift_adj").top(1)
    ('B',)
    """
    row = find_metric(metric)
    if order is not None:
        check_order(order)
    if row.order is None:
        return ranked(network, metric, row.score(network), None)
    # A month without a shared borrower has no order, and the metric itself explains that.
    order = order or (covering_order if row.order == "uplift" else modal_size)(network) or 2
    return ranked(network, metric, row.score(network, order), order)


def rank_again(network: CreditNetwork, ranking: Ranking) -> Ranking:
    """Rank a resample by the metric and order of ``ranking``, with scores good to about 1e-6."""
    row = METRICS[ranking.metric]
    score = partial(row.score, rough=True) if row.can_be_rough else row.score
    scores = score(network) if row.order is None else score(network, ranking.order)
    return ranked(network, row.name, scores, ranking.order)
