"""Losses passed along interbank claims, round by round."""

import numpy as np
import pandas as pd

from core.arrays import Flags
from core.errors import MissingDataError
from core.supervision.book import Book
from core.supervision.losses import Losses, claim_losses, is_below, round_table
from dashboard.components.cards import chart_card, empty, sentences
from dashboard.components.controls import segments, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.player import player
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.figures.losses import round_bars, rounds_figure
from dashboard.language import ABSENT, _, money, name_list, ngettext, number, translate
from dashboard.page import Node, Page
from dashboard.sections.losses import second_rounds
from dashboard.sections.parts import answer, with_names

_BARS = 15
_MOST_FRAMES = 40
# Rounds that add less than this share of the end would play without anything moving.
_UNSEEN = 1e-4


def rounds_tab(page: Page, found: Losses) -> list[Node]:
    book, kind = page.analysis.book(page.month), found.scenario.second_round
    try:
        book.need_interbank()
        book.need_capital()
    except MissingDataError as error:
        return [
            empty(_("This needs interbank claims and capital figures"), translate(error.message))
        ]
    choice = segments(page, "second", _("Interbank contagion"), second_rounds(), kind)
    choice.id = "second-round"
    how = _(
        "Losses can pass on only when a lender fails and stops paying other lenders. Or they can "
        "pass on as capital weakens, since a claim on a weaker lender is worth less."
    )
    if kind == "none":
        return [toolbar(choice), empty(_("Choose how losses pass between lenders"), how)]
    if not found.table.interbank_loss.any():
        return [toolbar(choice), empty(_("No loss passes between lenders in this scenario"), how)]
    rounds = round_table(book, found)
    first, last = rounds.iloc[0], rounds.iloc[-1]
    below, failed = int(last.below - first.below), int(last.failed - first.failed)
    sentence = sentences(
        _(
            "What lenders owe each other adds {amount} of losses.",
            amount=money(last.interbank_loss),
        ),
        ngettext(
            "They take one more lender below its requirement.",
            "They take {count:,} more lenders below their requirement.",
            below,
        )
        if below
        else _("They take no further lender below its requirement."),
        ngettext("One fails because of them.", "{count:,} fail because of them.", failed)
        if failed
        else _("None fails because of them."),
    )
    return [
        toolbar(choice),
        answer(page, sentence),
        _film(page, found, rounds, how),
        _round_by_round(page, book, found, rounds),
        _claims(page, book, found),
    ]


def _shown(rounds: pd.DataFrame) -> list[int]:
    """The rows to play: those that are seen to change something, and the last."""
    growth = rounds.interbank_loss.diff() > _UNSEEN * rounds.interbank_loss.iloc[-1]
    counts = rounds[["below", "failed"]].diff().any(axis=1)
    moving = [*rounds.index[growth][:_MOST_FRAMES], *rounds.index[counts]]
    return sorted({0, *moving, len(rounds) - 1})


def _film(page: Page, found: Losses, rounds: pd.DataFrame, how: str) -> Node:
    table = with_names(page.analysis, found.table[found.table.capital > 0])
    if table.empty:
        return None
    hit = table[table.interbank_loss > 0]
    # Who starts it, who loses most of its capital by it, and who loses most money.
    picks = [
        *table[table.loss >= table.capital].loss.nlargest(3).index,
        *hit.interbank_loss.nlargest(_BARS // 3).index,
        *(hit.interbank_loss / hit.capital).nlargest(_BARS).index,
        *table.loss.nlargest(1).index,
    ]
    table = table.loc[list(dict.fromkeys(picks))[:_BARS]]
    lost = (table.loss + table.interbank_loss) / table.capital
    table = table.loc[lost.sort_values(ascending=False, kind="stable").index]
    frames = [
        {
            "caption": _(
                "Round {round:,} of {rounds:,}: {below:,} below requirement, {failed:,} failed",
                round=int(rounds["round"][at]),
                rounds=int(rounds["round"].iloc[-1]),
                below=int(rounds.below[at]),
                failed=int(rounds.failed[at]),
            ),
            "bars": round_bars(table, found.rounds.losses[at, table.index]),
        }
        for at in _shown(rounds)
    ]
    return chart_card(
        "rounds",
        _("Capital lost, round by round"),
        how,
        rounds_figure(table),
        click=Click(page.view.href(tab=None), "lender"),
        controls=player("rounds", frames),
    )


def _round_by_round(page: Page, book: Book, found: Losses, rounds: pd.DataFrame) -> Node:
    lost = found.table.loss.to_numpy() + found.rounds.losses
    by_size = np.argsort(-book.credit, kind="stable")

    def newly(reached: Flags) -> list[str]:
        fresh = np.diff(reached, axis=0, prepend=False)[:, by_size]
        return [
            name_list(page.names(book.lenders[i] for i in by_size[new])) or ABSENT for new in fresh
        ]

    table = rounds.assign(falls=newly(is_below(book, lost)), fails=newly(lost >= book.capital))
    columns = [
        Column("round", _("Round"), number),
        Column("interbank_loss", _("Interbank loss"), money),
        Column("shortfall", _("Capital needed"), money),
        Column("falls", _("Falls below its requirement")),
        Column("fails", _("Fails")),
    ]
    shown = table.loc[_shown(rounds)]
    note = _("Amounts are totals so far. Round 0 is the scenario itself.")
    title = _("Who is hit in each round")
    return table_card(page, "by-round", title, note, shown, columns, rows=len(shown), saved=table)


def _claims(page: Page, book: Book, found: Losses) -> Node:
    claims = with_names(page.analysis, claim_losses(book, found))
    columns = [
        lender_column(page),
        Column("debtor_name", _("Owed by"), link=lambda one: page.lender_href(one["debtor"])),
        Column("amount", _("Claim"), money),
        Column("loss", _("Loss"), money),
    ]
    table = claims.assign(debtor_name=page.names(claims.debtor))
    return grid_card(page, "claims", _("Losses on each interbank claim"), "", table, columns)
