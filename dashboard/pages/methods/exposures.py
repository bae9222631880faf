"""How concentration, credit quality and changes are measured, for the page of methods."""

from core.errors import Message, message

EXPOSURES: tuple[tuple[Message, Message, str], ...] = (
    (
        message("Concentration"),
        message(
            "Every loan counts, whatever the minimum debt, and a group of connected firms is one "
            "borrower. As in the Basel standard, an exposure is large from 10% of its lender's "
            "capital and over the limit above 25%. That is a screen, not a legal finding. A "
            "default costs each lender the loss rate on its loan, and the capital needed is what "
            "it would then lack to meet its requirement. The concentration index below adds up "
            "the squares of the borrowers' shares of a book."
        ),
        "HHI = Σ (W / L)²",
    ),
    (
        message("Credit quality"),
        message(
            "A loan has the worst grade of its rows, and loans without a grade are left out of "
            "the non-performing share. Lenders disagree about a loan when two or more others, "
            "holding at least 20% of the borrower's debt, grade it at least two grades worse. The "
            "suggested grade is one better than the grade in which those lenders hold most. The "
            "table of how grades moved follows the loans graded at both dates, by their earlier "
            "amount."
        ),
        "",
    ),
    (
        message("Comparing two dates"),
        message(
            "A year earlier means the last date at least twelve calendar months back. If the "
            "subgroup size differs, the earlier date is ranked again with the later one's, unless "
            "you choose each date's own. A lender is leaving a firm if it has ended its loan or "
            "cut it by half or more, while it still lends to others."
        ),
        "",
    ),
)
