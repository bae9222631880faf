"""Heat maps of exposures: firms against lenders, lenders against sectors, grade against grade."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from core.bidi import isolate
from core.data.model.register import Register
from core.supervision.concentration import LARGE, LIMIT
from dashboard.figures.sectors import sector_name
from dashboard.figures.theme import (
    Figure,
    colour_scale,
    faded,
    figure,
    hover,
    label_axis,
    label_room,
    literal,
    look,
)
from dashboard.language import _, money, number, percent

_MOST_LENDERS = 26
_MOST_SECTORS = 14


def has_capital(loans: pd.DataFrame) -> bool:
    """Whether any of these loans' lenders has a capital figure, even one that is not positive."""
    return bool(loans.share_of_capital.notna().any() or loans.large.any())


def common_map(register: Register, loans: pd.DataFrame) -> Figure:
    """The loans of ``common_exposures``, by share of capital or, without any, of credit.

    A click passes on the firm.
    """
    of_capital = has_capital(loans)
    firms = loans.borrower.unique().tolist()
    large_at = loans.groupby("borrower").large.sum()
    if of_capital:
        loans = loans[loans.share_of_capital.notna() | loans.large]
    held = loans.groupby("lender")[["large", "amount"]].sum()
    lenders = held.sort_values(["large", "amount"], ascending=False).index[:_MOST_LENDERS].tolist()
    cells = {}
    for loan in loans[loans.lender.isin(lenders)].to_dict("records"):
        share = loan["share_of_capital" if of_capital else "share"]
        if not of_capital:
            words = _("{share} of its credit", share=percent(share))
        elif np.isnan(share):
            words = _("It has no capital left")
        else:
            words = _("{share} of its capital", share=percent(share))
        cells[firms.index(loan["borrower"]), lenders.index(loan["lender"])] = (
            1.0 if np.isnan(share) else share,
            # Four digits would run into the next cell.
            f"{number(share)}×" if share >= 9.995 else percent(share, 0 if of_capital else 1),
            hover(
                register.borrower_name(loan["borrower"]),
                f"{isolate(register.lender_name(loan['lender']))}: {money(loan['amount'])}",
                words,
            ),
        )
    rows = [literal(register.borrower_name(one), 34) for one in firms]
    if of_capital:
        rows = [f"{row} <b>({large_at[one]})</b>" for row, one in zip(rows, firms, strict=True)]
    columns = [literal(register.lender_name(one), 24) for one in lenders]
    return _heat_map(cells, rows, columns, firms, _bands() if of_capital else {})


def sector_map(register: Register, sectors: pd.DataFrame) -> Figure:
    """The share of the largest lenders' credit in the largest sectors. A click passes on one."""
    lenders = sectors.groupby("lender").credit.sum().nlargest(_MOST_LENDERS).index.tolist()
    names = sectors.groupby("sector").credit.sum().nlargest(_MOST_SECTORS).index.tolist()
    shown = sectors[sectors.lender.isin(lenders) & sectors.sector.isin(names)]
    cells = {
        (names.index(one["sector"]), lenders.index(one["lender"])): (
            one["share"],
            percent(one["share"], 0),
            hover(
                sector_name(one["sector"]),
                f"{isolate(register.lender_name(one['lender']))}: {money(one['credit'])}",
            ),
        )
        for one in shown.to_dict("records")
    }
    columns = [literal(register.lender_name(one), 24) for one in lenders]
    rows = [literal(sector_name(name), 34) for name in names]
    return _heat_map(cells, rows, columns, names)


def migration_map(moves: pd.DataFrame) -> Figure:
    """Where each earlier grade's credit went, as shares of its row."""
    grades = sorted({*moves.from_grade, *moves.to_grade})
    shares = moves.credit / moves.groupby("from_grade").credit.transform("sum")
    cells = {
        (grades.index(old), grades.index(new)): (
            # Most credit keeps its grade, and on a plain scale the moves would not show.
            share**0.5,
            percent(share, 1 if len(grades) < 9 else 0) if len(grades) < 16 else "",
            hover(
                _("From grade {old} to grade {new}", old=old, new=new),
                f"{money(credit)} · {percent(share)}",
            ),
        )
        for old, new, credit, share in zip(
            moves.from_grade, moves.to_grade, moves.credit, shares, strict=True
        )
    }
    labels = [number(grade) for grade in grades]
    chart = _heat_map(cells, labels, labels, None)
    title = chart["layout"]["xaxis"]["title"]
    chart["layout"]["xaxis"] |= {"title": title | {"text": _("Grade now")}, "tickangle": 0}
    chart["layout"]["yaxis"]["title"] = title | {"text": _("Grade before")}
    chart["layout"]["height"] = min(chart["layout"]["height"], 800)
    return chart


def band_colours() -> tuple[str, str, str]:
    """Of a loan that is not large, one that is, and one over the limit."""
    colours = look()
    # Tints, so that the page's own ink reads on each of them in either theme.
    return colours.distress[0], faded(colours.categories[1], 0.45), faded(colours.danger, 0.68)


def _bands() -> dict[str, Any]:
    small, large, over = band_colours()
    # Just inside each line, so that exactly 10% is large and exactly 25% is not over the limit.
    first, second = LARGE - 1e-9, LIMIT + 1e-9
    steps = [(0, small), (first, small), (first, large), (second, large), (second, over), (1, over)]
    return {"colorscale": steps, "zmax": 1}


def _heat_map(
    cells: dict[tuple[int, int], tuple[float, str, str]],
    rows: Sequence[str],
    columns: Sequence[str],
    clicks: Sequence[str] | None,
    colours: dict[str, Any] | None = None,
) -> Figure:
    """``cells`` has a value, a label and a hover text for each row and column that is not blank."""

    def layer(part: int, blank: str | None) -> list[list[Any]]:
        return [
            [cells[y, x][part] if (y, x) in cells else blank for x in range(len(columns))]
            for y in range(len(rows))
        ]

    heat = {
        "type": "heatmap",
        "z": layer(0, None),
        "text": layer(1, ""),
        "hovertext": layer(2, ""),
        "texttemplate": "%{text}",
        "textfont": {"size": min(look().font_size - 1, 14), "color": look().ink},
        "hoverongaps": False,
        "colorscale": colour_scale(look().scale),
        "zmin": 0,
        "zmax": max((cell[0] for cell in cells.values()), default=1),
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    if clicks:
        heat["customdata"] = [[one] * len(columns) for one in clicks]
    return figure(
        [heat | (colours or {})],
        height=150 + 28 * len(rows),
        margin={"l": label_room(rows), "r": 8, "t": 4, "b": 34 + round(0.58 * label_room(columns))},
        xaxis=label_axis(columns, downward=False, tickangle=-35),
        yaxis=label_axis(rows),
    )
