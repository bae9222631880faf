"""Saying what the amounts are in: beside a field, under a page, and in a briefing."""

from babel.numbers import get_currency_name

from core.analysis import Analysis
from dashboard.language import _, calendar_month, current_locale, current_wording, money


def multiples() -> dict[float, str]:
    return {1e3: _("thousands"), 1e6: _("millions"), 1e9: _("billions"), 1e12: _("trillions")}


def unit_name() -> str | None:
    """One unit of the data, as in "in millions of euros". ``None`` if the data does not say."""
    wording, scales = current_wording(), multiples()
    if wording.scale == 1:
        return _currency_name()
    if wording.scale not in scales:
        return _("units of {amount}", amount=money(1))
    if currency := _currency_name():
        return _("{multiples} of {currency}", multiples=scales[wording.scale], currency=currency)
    return scales[wording.scale]


def in_unit(label: str) -> str:
    """The label of a field or a column whose numbers stay in the data's unit."""
    return _("{label}, in {unit}", label=label, unit=unit) if (unit := unit_name()) else label


def base_month(analysis: Analysis) -> str | None:
    """The month whose prices the amounts are in, if they are constant."""
    return (analysis.settings.base_month or analysis.months[-1]) if analysis.settings.cpi else None


def units_note(analysis: Analysis) -> str:
    """What the amounts on show are in, at what prices, and what a saved table holds."""
    currency = _currency_name()
    parts = [
        _("Amounts are in {unit}.", unit=currency)
        if currency
        else _("Amounts are in a currency that the data does not state.")
    ]
    if base := base_month(analysis):
        parts.append(_("Prices are constant, as of {month}.", month=calendar_month(base)))
    if current_wording().scale != 1:
        parts.append(_("Saved tables are in {unit}, like the data.", unit=unit_name()))
    return " ".join(parts)


def _currency_name() -> str | None:
    code = current_wording().currency
    return code and get_currency_name(code, count=2, locale=current_locale())
