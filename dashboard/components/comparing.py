"""The control that chooses the date from which every change is measured."""

from core.questions.changes import order_shift
from core.questions.dates import YEAR
from dashboard.components.controls import segments, select
from dashboard.language import _, month_name
from dashboard.page import Node, Page


def since_control(page: Page) -> Node:
    """Nothing, in the first month."""
    earlier = [month for month in page.analysis.months if month < page.month]
    if not earlier:
        return None
    options = {"": _("The previous date"), YEAR: _("A year earlier")}
    options |= {month: month_name(month) for month in reversed(earlier)}
    return select("since", _("Compare with"), options, page.since or "")


def order_control(page: Page) -> Node:
    """Nothing, unless the two dates have different projection orders."""
    if not order_shift(page.analysis, page.month, since=page.previous_month):
        return None
    options = {"one": _("The same at both dates"), "own": _("Each date's own")}
    chosen = "one" if page.one_order else "own"
    return segments(page, "orders", _("Subgroup size"), options, chosen)
