"""Concentration and credit quality, in words."""

from collections.abc import Sequence

import pandas as pd

from core.analysis import Analysis
from core.questions.borrower import leading_borrowers
from core.supervision.concentration import Concentration
from core.supervision.quality import Quality
from dashboard.components.cards import sentences
from dashboard.figures.sectors import sector_name
from dashboard.language import _, money, month_name, name_list, ngettext, percent


def most_widespread(analysis: Analysis, month: str, found: Concentration) -> pd.DataFrame:
    """The firms that are large at several lenders or, without capital, the largest at several."""
    if found.lenders.large.notna().any():
        return found.borrowers[found.borrowers.large > 1]
    firms = leading_borrowers(analysis, month)
    return firms[firms.largest_at > 1].sort_values("largest_at", ascending=False, kind="stable")


def common_sentence(analysis: Analysis, month: str, found: Concentration) -> str:
    common = most_widespread(analysis, month, found)
    if found.lenders.large.isna().all():
        if common.empty:
            return _("No firm is the largest borrower of more than one lender.")
        return _(
            "{name} is the largest borrower of {count} lenders, so its default would hit them "
            "all at once.",
            name=name_list([analysis.register.borrower_name(common.borrower.iloc[0])]),
            count=int(common.largest_at.iloc[0]),
        )
    if common.empty:
        return _("No firm is a large exposure at more than one lender.")
    return ngettext(
        "{name} could hurt {lenders} lenders at once: it owes each of them 10% of their capital "
        "or more. No other firm is a large exposure at several lenders.",
        "{name} could hurt {lenders} lenders at once: it owes each of them 10% of their capital "
        "or more. In all, {count:,} firms are large exposures at several lenders.",
        len(common),
        name=name_list([analysis.register.borrower_name(common.borrower.iloc[0])]),
        lenders=int(common.large.iloc[0]),
    )


def limit_sentence(found: Concentration) -> str:
    over = found.exposures[found.exposures.over_limit]
    if over.empty:
        return _("No loan is above 25% of its lender's capital.")
    return ngettext(
        "{count:,} loan is above 25% of its lender's capital.",
        "{count:,} loans are above 25% of their lender's capital. They belong to {lenders} of the "
        "{known} lenders with a capital figure.",
        len(over),
        lenders=over.lender.nunique(),
        known=int(found.lenders.large.count()),
    )


def concentration_sentence(analysis: Analysis, found: Concentration) -> str:
    """Of the large lenders, the one that depends most on a few names."""
    large = found.lenders.head(20)
    first = large.iloc[int(large.hhi.argmax())]
    return _(
        "Of the {count} largest lenders, {name} depends most on a few borrowers: its ten largest "
        "take {top10} of its credit, and the largest alone takes {largest}.",
        count=len(large),
        name=name_list([analysis.register.lender_name(first.lender)]),
        largest=percent(first.largest),
        top10=percent(first.top10),
    )


def fragility_sentence(analysis: Analysis, found: Concentration) -> str:
    """The lenders that are below their requirement, and those one default away from it."""
    table, name = found.lenders.dropna(subset="defaults_to_breach"), analysis.register.lender_name
    below, near = (
        [name(one) for one in table.lender[table.defaults_to_breach == count]] for count in (0, 1)
    )
    already = ngettext(
        "{names} is short of capital already.",
        "{names} are short of capital already.",
        len(below),
        names=name_list(below),
    )
    nearly = _("A single default would leave {names} short of capital.", names=name_list(near))
    return sentences(already if below else "", nearly if near else "")


def unscreened_sentence(names: Sequence[str]) -> str:
    """Empty, or else the lenders that have no capital figure."""
    if not names:
        return ""
    return ngettext(
        "{names} is left out, having no capital figure.",
        "{names} are left out, having no capital figure.",
        len(names),
        names=name_list(names, 5),
    )


def bad_share(found: Quality) -> float:
    """Non-performing credit as a share of all graded credit."""
    return float(found.lenders.non_performing.sum() / found.lenders.graded.sum())


def quality_sentence(found: Quality, since: str | None, before: Quality | None) -> str:
    """Non-performing credit, with its share at an earlier date if that has grades too."""
    now = _(
        "Non-performing credit stands at {amount}, or {share} of the credit that has a grade.",
        share=percent(bad_share(found)),
        amount=money(found.lenders.non_performing.sum()),
    )
    then = worst = ""
    if since and before:
        then = _(
            "In {month} the share was {share}.",
            month=month_name(since),
            share=percent(bad_share(before)),
        )
    sectors = found.sectors[found.sectors.sector.notna() & (found.sectors.non_performing > 0)]
    if len(sectors):
        worst = _(
            "Of all sectors {sector} has the largest amount, which is {share} of its own credit.",
            sector=name_list([sector_name(sectors.sector.iloc[0])]),
            share=percent(sectors.ratio.iloc[0]),
        )
    return sentences(now, then, worst)


def lenient_lenders(found: Quality) -> pd.DataFrame:
    """The lenders that grade better than the others do, by their credit ``in_disagreement``."""
    disputed = found.disagreements.groupby("lender").amount.agg(loans="size", in_disagreement="sum")
    table = found.lenders[["lender", "graded", "doubted"]].join(disputed, on="lender").fillna(0)
    table = table[(table.loans > 0) | (table.doubted > 0)].astype({"loans": int})
    table = table.assign(doubted_share=table.doubted / table.graded)
    return table.sort_values(["doubted", "in_disagreement"], ascending=False, ignore_index=True)


def disagreement_sentence(analysis: Analysis, found: Quality) -> str:
    doubting = found.lenders[found.lenders.doubted > 0].sort_values("doubted", ascending=False)
    if doubting.empty:
        return _(
            "No lender grades as sound a firm that its other lenders mostly call non-performing."
        )
    return _(
        "Loans of {amount} are graded as sound, although the same firms' other lenders mostly call "
        "them non-performing. {name} holds the most: {own}.",
        amount=money(doubting.doubted.sum()),
        name=name_list([analysis.register.lender_name(doubting.lender.iloc[0])]),
        own=money(doubting.doubted.iloc[0]),
    )


def action_words() -> dict[str, str]:
    return {"reclassify": _("Reclassify"), "review": _("Review")}
