"""The annex: how the figures are worked out, what to bear in mind, and where they come from."""

from core.bidi import isolate
from core.centrality.metrics import METRICS
from dashboard.components.cards import sentences
from dashboard.language import _, percent, translate
from dashboard.report.blocks import Block, Text
from dashboard.report.findings import Findings
from dashboard.report.provenance import command, settings

_MOST_WARNINGS = 12


def annex(found: Findings) -> list[Block]:
    return [
        *_under(_("Methods"), _methods(found)),
        *_under(_("Cautions"), _cautions(found)),
        *_under(_("Warnings about the data"), _data_warnings(found)),
        *_provenance(found),
    ]


def _under(heading: str, texts: list[str]) -> list[Block]:
    return [Text(text, "" if place else heading) for place, text in enumerate(texts)]


def _methods(found: Findings) -> list[str]:
    texts = [
        _(
            "The lenders of one borrower form a group of co-lenders. A lender is central if it "
            "sits in groups with other central lenders. Several metrics measure this in different "
            "ways, and none is blended with another. The metrics and the stress test follow "
            "Forte's paper on credit hypergraphs."
        ),
        _(
            "In the stress test, a lender's failure puts its own credit under strain: the direct "
            "hit. The strain passes to the lenders that share its borrowers, round by round, until "
            "it fades: the contagion. Together they are the credit affected."
        ),
    ]
    if found.has_capital:
        texts.append(
            _(
                "A loss scenario takes a share of each defaulted loan from its lender's capital: "
                "{rate}, unless the scenario sets another. The capital needed is the requirement "
                "less the capital that remains.",
                rate=percent(found.loss_rate, 0),
            )
        )
    if found.quality:
        texts.append(
            _(
                "Credit is non-performing if its own lender grades it {grade} or worse.",
                grade=found.analysis.book(found.month).non_performing_from,
            )
        )
    return texts


def _cautions(found: Findings) -> list[str]:
    analysis, month = found.analysis, found.month
    limits = _(
        "These figures say what would follow from a failure or a default, not how likely one is. "
        "They rest on the loans in the register, which shows neither collateral nor funding. A "
        "rank can turn on one large borrower, so read it together with the amounts."
    )
    lacking = [
        "" if found.has_capital else _("No capital figures are loaded, so capital is not tested."),
        "" if found.quality else _("No grades are loaded, so credit quality is not measured."),
        "" if found.earlier else _("There is no earlier month to compare with."),
    ]
    if analysis.settings.min_debt:
        kept = percent(analysis.coverage(month))
        lacking.append(
            _("The borrowers above the minimum debt owe {share} of all credit.", share=kept)
        )
    missing = [
        _("The metric “{metric}” has no result. {why}", metric=METRICS[metric].label, why=why)
        for metric, why in analysis.failures(month).items()
    ]
    return [sentences(limits, *lacking), *missing]


def _data_warnings(found: Findings) -> list[str]:
    """What the import flagged, so that the committee reads the figures with it in mind."""
    accounts = found.analysis.register.accounts
    texts = list(dict.fromkeys(translate(one) for account in accounts for one in account.warnings))
    if len(texts) > _MOST_WARNINGS:
        return [*texts[-_MOST_WARNINGS:], _("These are the latest. The Data page has them all.")]
    return texts


def _provenance(found: Findings) -> list[Block]:
    advice = _(
        "This command gives the same figures on data with the same checksum. SOURCE is the "
        "workspace, or else the file of loans with its reading options and its --lenders, "
        "--borrowers and --interbank. A briefing with names hidden has its own checksum and codes."
    )
    title = _("How to reproduce this briefing")
    rows = settings(found, resampled="stability" in found.chapters)
    source = [f"{name}: {isolate(value)}" for name, value in rows]
    listed = Text(" · ".join(source), title, style="note")
    return [listed, Text(advice, style="note"), Text(command(found), style="code")]
