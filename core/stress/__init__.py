"""DebtRank: what the distress of lenders or borrowers does to the rest."""
