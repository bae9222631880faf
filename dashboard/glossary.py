"""The terms of art, each explained where it stands on a page and listed on the Methods page."""

from dataclasses import dataclass

from core.errors import Message, message


@dataclass(frozen=True)
class Term:
    """``forms`` are the words that get the explanation, parted by commas. The first is its name.

    Translators give as many forms as their language needs.
    """

    forms: Message
    meaning: Message


TERMS = (
    Term(
        message("Adjusted metrics, adjusted metric"),
        message(
            "Metrics that weigh each lender by what it lends within a group, so that a token loan "
            "to a large firm counts for little."
        ),
    ),
    Term(
        message("Beyond size, beyond its size"),
        message(
            "Contagion less what any shock of that size would cause. Above zero, the lenders' "
            "place in the network adds to the harm. Below zero is common."
        ),
    ),
    Term(
        message("Bipartite network, bipartite"),
        message(
            "The picture of who lends to whom: lenders on one side, borrowers on the other, and a "
            "line for each loan."
        ),
    ),
    Term(
        message("Capital needed, capital shortfall, shortfall"),
        message(
            "The capital that a lender would have to raise, after its losses, to meet its "
            "requirement again."
        ),
    ),
    Term(
        message("Capital requirement, requirement, requirements"),
        message(
            "The least capital that a lender must hold: the figure it reports, or else a set "
            "share of its risk-weighted assets, or else zero."
        ),
    ),
    Term(
        message("Centrality, most central, more central, less central, how central"),
        message(
            "How closely a lender is tied, through the borrowers it shares, to other lenders that "
            "matter. Each metric measures this in its own way. It is not a measure of soundness."
        ),
    ),
    Term(
        message("Common exposure, common exposures"),
        message(
            "A borrower that is a large exposure of several lenders, so that its default would "
            "hurt them all at once."
        ),
    ),
    Term(
        message("Concentration index, concentration indices"),
        message(
            "The sum of the squared shares in a lender's book (the Herfindahl index). It is near "
            "zero for a well-spread book, and highest when one name holds it all."
        ),
    ),
    Term(
        message("Contagion, by spreading"),
        message(
            "The credit that a shock reaches after its direct hit, as strain passes from lenders "
            "to their borrowers and on to those borrowers' other lenders."
        ),
    ),
    Term(
        message("Credit affected, affected credit, total affected"),
        message(
            "The direct hit plus contagion. It is credit under strain, not a forecast of losses."
        ),
    ),
    Term(
        message("Direct hit, hit directly"),
        message("The credit that a shock affects at once, before anything spreads."),
    ),
    Term(
        message("Distress, distressed"),
        message(
            "The share of a lender's book that is under strain in the stress test, from 0% to "
            "100%. It is not a loss."
        ),
    ),
    Term(
        message("Doubted credit, doubted"),
        message(
            "Credit that a lender grades as performing, although more than half of what other "
            "lenders have graded for the same borrower is non-performing."
        ),
    ),
    Term(
        message("Expected from size, size alone"),
        message(
            "The contagion that a shock this large would cause if it fell evenly on all lenders."
        ),
    ),
    Term(
        message("Grade, grades"),
        message(
            "A lender's own classification of a loan. The higher the number, the worse the loan."
        ),
    ),
    Term(
        message("Group metrics, group metric"),
        message(
            "Metrics that look at each borrower's lenders as a whole group, and not two at a time."
        ),
    ),
    Term(
        message("Group of co-lenders, groups of co-lenders, hyperedge, hyperedges"),
        message(
            "All the lenders of one borrower, taken together. Borrowers with exactly the same "
            "lenders share one group. Its technical name is a hyperedge."
        ),
    ),
    Term(
        message("Interbank contagion, interbank rounds"),
        message(
            "Losses that pass from lender to lender, because a weakened or failed lender does not "
            "repay what it owes to others."
        ),
    ),
    Term(
        message("Large exposure, large exposures"),
        message(
            "Credit to one borrower of at least 10% of the lender's capital. Above 25% it is over "
            "the Basel limit. This is a screen, not a legal finding."
        ),
    ),
    Term(
        message("Largest group counted, uplift order"),
        message(
            "The two “Whole groups” metrics leave out any group with more lenders than this. "
            "Unless you set it, it is chosen to keep 80% of the shared credit in every month."
        ),
    ),
    Term(
        message("Likely range, likely ranges"),
        message(
            "The ranks that a lender takes in nine resamples out of ten. A wide range means that "
            "its rank rests on a few borrowers."
        ),
    ),
    Term(
        message("Loss rate, loss rates"),
        message("The share of a defaulted loan that the lender does not recover."),
    ),
    Term(
        message("Main network, main connected group"),
        message(
            "The set of lenders, linked by shared borrowers, that holds the most credit. Most "
            "metrics give a lender outside it a score of zero."
        ),
    ),
    Term(
        message("Near tie, near ties"),
        message(
            "A lead too thin to matter: one group of co-lenders gives all its members almost the "
            "same score. It is marked ≈."
        ),
    ),
    Term(
        message("Non-performing credit, non-performing"),
        message(
            "Credit graded 3 or worse, unless another grade was chosen when the data was loaded."
        ),
    ),
    Term(
        message("Pass-through, transmission rate"),
        message(
            "How much of the strain is handed on at each step. At 1, or 100%, all of it is, which "
            "is the most severe case."
        ),
    ),
    Term(
        message("Projection, lender projection"),
        message(
            "The network of lenders alone, in which two lenders are linked if they share a "
            "borrower."
        ),
    ),
    Term(
        message("Resample, resamples, resampling"),
        message(
            "The ranking worked out again on borrowers drawn at random from the register, to see "
            "how much it rests on particular ones."
        ),
    ),
    Term(
        message("Risk-weighted assets, RWA"),
        message(
            "A lender's assets, each counted according to its risk, as the lender reports them."
        ),
    ),
    Term(
        message("Safety margin, safety margins"),
        message(
            "How many times over a lender could bear its first loss in the scenario and still "
            "meet its capital requirement. Below 1, it cannot."
        ),
    ),
    Term(
        message("Share hit, shares hit"),
        message(
            "How much of a book or a debt the shock affects at the start, from 0 to 1. At 1 the "
            "failure is complete."
        ),
    ),
    Term(
        message("Subgroup size, projection order"),
        message(
            "The two “Subgroups” metrics split larger groups of co-lenders into subgroups of this "
            "many lenders. Unless you set it, it is the month's most common group size."
        ),
    ),
    Term(
        message("Traditional metrics, traditional metric"),
        message(
            "Metrics that do not look at groups: a lender's number of borrowers, the amount it "
            "lends, and its ties to other lenders two at a time."
        ),
    ),
    Term(
        message("Vulnerability, most vulnerable"),
        message(
            "The share of a lender's book that is affected, on average, when another lender fails "
            "alone."
        ),
    ),
)
