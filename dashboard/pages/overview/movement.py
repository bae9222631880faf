"""What moved the credit since the date compared with."""

from functools import partial

from core.questions.changes import credit_changes
from core.questions.exposures import credit_quality
from core.supervision.movement import Movement
from dashboard.components.cards import row, tile, tiles
from dashboard.components.tables import Column, lender_column
from dashboard.language import _, money, month_name, ngettext, number
from dashboard.page import Node, Page
from dashboard.sections.changes import movement_labels, movement_sentence
from dashboard.sections.listing import borrower_column, list_card, not_loaded, signed_money
from dashboard.sections.parts import answer

_SHOWN = 5


def credit_movement(page: Page) -> list[Node]:
    moved = credit_changes(page.analysis, page.month, since=page.earlier_date)
    labels = movement_labels()
    figures = [
        tile(
            labels[one["event"]],
            signed_money(one["change"]),
            ngettext("{count:,} borrower", "{count:,} borrowers", one["borrowers"]),
            id=f"credit-{one['event']}",
        )
        for one in moved.totals.to_dict("records")
    ]

    def firms(event: str) -> Node:
        columns = [borrower_column(page), Column("change", _("Change"), signed_money, bar=True)]
        if event in ("rose", "fell"):
            columns.append(Column("after", _("Debt now"), money))
        table = moved.borrowers[moved.borrowers.event == event]
        return list_card(page, f"borrowers-{event}", labels[event], "", table, columns, rows=_SHOWN)

    return [
        answer(page, movement_sentence(page.analysis, moved), moved.borrowers.borrower[:1]),
        tiles(*figures),
        row(firms("rose"), firms("fell")),
        row(firms("new"), firms("lost")),
        row(_leaving(page, moved), _downgrades(page, moved)),
    ]


def _leaving(page: Page, moved: Movement) -> Node:
    note = _(
        "These firms are still in debt, but since {month} two or more of their lenders have ended "
        "their loan or cut it by half or more.",
        month=month_name(moved.since),
    )
    columns = [
        borrower_column(page),
        Column("leaving", _("Lenders leaving"), number),
        Column("lenders_before", _("Lenders before"), number),
        Column("withdrawn", _("Credit withdrawn"), money),
        Column("after", _("Debt now"), money),
    ]
    title = _("Firms that several lenders are leaving")
    return list_card(page, "leaving", title, note, moved.leaving, columns, rows=_SHOWN)


def _downgrades(page: Page, moved: Movement) -> Node:
    title = _("Loans that were downgraded")
    if moved.downgrades is None:
        now, then = (
            partial(credit_quality, page.analysis, one) for one in (page.month, moved.since)
        )
        return not_loaded(title, now) or not_loaded(title, then)
    columns = [
        borrower_column(page),
        lender_column(page),
        Column("amount", _("Amount"), money),
        Column("from_grade", _("Grade before"), number),
        Column("to_grade", _("Grade now"), number),
    ]
    note = _(
        "In all, the grade got worse on loans of {amount}. A higher grade is worse.",
        amount=money(moved.downgrades.amount.sum()),
    )
    return list_card(page, "downgrades", title, note, moved.downgrades, columns, rows=_SHOWN)
