"""Whether lenders' figures are whole, and can be in the unit of their loans."""

from collections.abc import Mapping
from statistics import median

from core.data.model.figures import Dated, in_force
from core.data.readers.lenders import LenderRow, groups_of
from core.errors import Message, listing, message

# Capital runs from a twentieth of a register's credit, where it holds all assets, to a few times
# that credit, where it holds a slice. A wrong unit moves it a thousandfold.
_TOO_LITTLE, _TOO_MUCH = 1 / 250, 25


def unit_warnings(
    table: Mapping[str, LenderRow], credit: Mapping[str, float], month: str
) -> list[Message]:
    """Hold capital against lenders' ``credit`` in a month, and the rest against capital."""
    groups = groups_of(table)

    def grouped(values: Mapping[str, float]) -> dict[str, float]:
        sums: dict[str, float] = {}
        for code, value in values.items():
            sums[groups.get(code, code)] = sums.get(groups.get(code, code), 0) + value
        return {code: value for code, value in sums.items() if value > 0}

    capital, rwa, required = (
        grouped({code: _nearest(getattr(row.figures, name), month) for code, row in table.items()})
        for name in ("capital", "rwa", "required")
    )
    found = _against_credit(capital, grouped(credit), month)
    for column, values in (("rwa", rwa), ("required", required)):
        ratios = [values[code] / own for code, own in capital.items() if code in values]
        usual = 8 if column == "rwa" else 0.5
        if ratios and not 1 / 30 < median(ratios) / usual < 30:
            found.append(
                message(
                    'In the lender table, "{column}" is typically {ratio:.3g} times capital. '
                    "Check that both are amounts in the same unit, and not percentages.",
                    column=column,
                    ratio=median(ratios),
                )
            )
    return found


def gap_warnings(table: Mapping[str, LenderRow], credit: Mapping[str, float]) -> list[Message]:
    """Name the lenders whose missing figure would pass for a zero."""
    groups, found = groups_of(table), []
    reporting = {code: row.figures for code, row in table.items() if row.figures.capital}
    # A group that lends nothing itself can only be reporting for all its members.
    summed = {groups.get(code, code) for code in reporting} - (reporting.keys() - credit.keys())
    if bare := [one for one in credit if one not in reporting and groups.get(one, one) in summed]:
        found.append(
            message(
                "These lenders have loans but no capital figure, so their group's loans are set "
                "against the other members' capital alone: {lenders}. Add their capital, or give "
                "them 0 if the group's figure is consolidated.",
                lenders=listing(sorted(bare)),
            )
        )
    lax = [
        code
        for code, own in reporting.items()
        if not (own.rwa or own.required) and own.capital[max(own.capital)] > 0
    ]
    # Where no lender has a requirement, each result says so.
    if lax and any(own.rwa or own.required for own in reporting.values()):
        found.append(
            message(
                "These lenders have capital but neither rwa nor required, so their requirement "
                "counts as zero: {lenders}. Add either figure to their rows in the lender table.",
                lenders=listing(sorted(lax)),
            )
        )
    return found


def _nearest(values: Dated, month: str) -> float:
    found = in_force(values, month)
    return values[min(values)] if found is None and values else found or 0


def _against_credit(
    capital: Mapping[str, float], credit: Mapping[str, float], month: str
) -> list[Message]:
    if not (both := [code for code in capital if code in credit]):
        return []
    own, lent = (sum(values[code] for code in both) for values in (capital, credit))
    if not _TOO_LITTLE < own / lent < _TOO_MUCH:
        return [
            message(
                "Capital and credit look to be in different units: in {month} the same lenders "
                "have {capital:,.2f} of capital and {credit:,.2f} of credit. Give capital in the "
                "unit of the loans, or every result against capital will be wrong.",
                month=month,
                capital=own,
                credit=lent,
            )
        ]
    # The other way round is no sign: a lender may have few of its loans in the register.
    if thin := [code for code in both if capital[code] < _TOO_LITTLE * credit[code]]:
        return [
            message(
                "These lenders' capital is under 0.4% of their credit in {month}, as if it were "
                "in a larger unit: {lenders}. Check their rows in the lender table.",
                month=month,
                lenders=listing(thin),
            )
        ]
    return []
