"""Direct, amplified and total, which always stand together."""

import math
from collections.abc import Sequence

from core.stress.debtrank import Impact
from core.stress.model import MODELS
from dashboard.components.cards import tile, tiles
from dashboard.components.controls import number_field, segments
from dashboard.components.tables import Column
from dashboard.language import _, money, percent, translate
from dashboard.page import Node, Page
from dashboard.scenario import Scenario


def impact_tiles(page: Page, impact: Impact, more: Sequence[Node] = ()) -> Node:
    if impact.warning:
        page.view.report(impact.warning)
    credit = float(page.network.credit.sum())
    parts = [
        (
            "direct",
            _("Direct hit"),
            impact.direct,
            _("{amount}, affected at once", amount=money(impact.direct * credit)),
        ),
        (
            "amplified",
            _("Contagion"),
            impact.amplified,
            _("{amount} more, as it spreads", amount=money(impact.amplified * credit)),
        ),
        (
            "total",
            _("Total affected"),
            impact.total,
            _("{amount} of credit in all", amount=money(impact.total * credit)),
        ),
    ]
    shown = [
        tile(label, percent(share), detail, id=id, tone="danger" if id == "total" else "")
        for id, label, share, detail in parts
    ]
    return tiles(*shown, *more)


def impact_row(impact: Impact, credit: float) -> dict[str, float]:
    """The fields of :func:`impact_columns`."""
    shares = {"direct": impact.direct, "amplified": impact.amplified, "total": impact.total}
    return shares | {f"{name}_amount": share * credit for name, share in shares.items()}


def impact_columns() -> list[Column]:
    return [
        Column("direct", _("Direct hit"), percent),
        Column("amplified", _("Contagion"), percent),
        Column("total", _("Total affected"), percent, bar=True),
        Column("direct_amount", _("Amount hit directly"), money),
        Column("amplified_amount", _("Amount of contagion"), money),
        Column("total_amount", _("Amount affected"), money),
    ]


def channel_labels() -> dict[str, str]:
    return {"hypergraph": _("Through groups"), "bipartite": _("Firm by firm")}


def channel_control(page: Page) -> Node:
    return segments(page, "channel", _("Route"), channel_labels(), page.paper_model.channel)


def model_control(page: Page) -> Node:
    """Nothing, while there is only the paper's model."""
    options = {name: translate(model.label) for name, model in MODELS.items()}
    chosen = Scenario.from_view(page.view).model.name
    return segments(page, "model", _("Model"), options, chosen) if len(options) > 1 else None


def rate_field(page: Page) -> Node:
    rate = Scenario.from_view(page.view).model.transmission
    shown = rate if math.isfinite(rate) else None
    return number_field("tau", _("Pass-through"), shown, 0, 1, step=0.05)
