"""The Data page's own controls: buttons that change something, and the choice of a unit."""

from functools import cache

from babel.core import get_global
from babel.numbers import get_currency_name, get_territory_currencies
from dash import html

from core.data.model.units import Units
from dashboard.components.controls import select
from dashboard.components.links import attributes
from dashboard.language import _, current_locale, number
from dashboard.page import Node
from dashboard.units import multiples
from dashboard.view import SCENARIO, SETTINGS, View

# These name months, lenders or amounts of the data that a change may take away.
OF_OLD_DATA = dict.fromkeys([*SETTINGS, *SCENARIO, "month", "since", "lender", "pin"])


def post_button(
    text: str, path: str, query: str, then: str, *, id: str, style: str = "button"
) -> Node:
    """Send the query of the link ``query`` to ``path``, and ``then`` show that view."""
    failed = _("The server did not answer. Try again.")
    post = {"url": f"{path}?{query.partition('?')[2]}", "next": then, "failed": failed}
    return html.Button(text, id=id, className=style, **attributes(data_post=post))


def problem(text: str = "") -> Node:
    """Where ``assets/data.js`` also puts the refusal of a request made from the same card."""
    return html.P(text, className="notice warning problem", role="alert")


def choice(view: View, name: str, label: str, options: dict[str, str]) -> Node:
    value = view.text(name) or ""
    return select(name, label, {**options, value: options.get(value, value)}, value)


def unit_fields(view: View, known: Units) -> list[Node]:
    """Left alone, each keeps what is ``known``."""

    def currency(code: str) -> str:
        return f"{code} · {get_currency_name(code, locale=current_locale())}"

    scales = {1.0: _("units"), **multiples()}
    named = scales.get(known.scale) or number(known.scale) if known.scale else _("not stated")
    currencies = {"": currency(known.currency) if known.currency else _("not stated")}
    currencies |= {code: currency(code) for code in _currencies() if code != known.currency}
    others = {f"{scale:.0f}": name for scale, name in scales.items() if scale != known.scale}
    return [
        choice(view, "currency", _("Currency"), currencies),
        choice(view, "scale", _("Amounts are written in"), {"": named, **others}),
    ]


@cache
def _currencies() -> list[str]:
    """Those that some country uses today."""
    countries = get_global("territory_currencies")
    return sorted({code for country in countries for code in get_territory_currencies(country)})
