"""The sections that a briefing can have after its first page, and which of them are wanted."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from core.errors import InputError, Message, listing, message
from dashboard.report.blocks import Block
from dashboard.report.chapters.annex import annex
from dashboard.report.chapters.changes import changes
from dashboard.report.chapters.exposures import common_exposures, non_performing
from dashboard.report.chapters.lenders import lenders
from dashboard.report.chapters.metrics import every_metric, stability
from dashboard.report.chapters.network import network
from dashboard.report.chapters.scenarios import scenarios
from dashboard.report.findings import Findings

ALL, FIRST_PAGE = "all", "summary"


@dataclass(frozen=True)
class Chapter:
    """``blocks`` gives none where the data is lacking. One that is not ``usual`` takes long."""

    title: Message
    blocks: Callable[[Findings], list[Block]]
    usual: bool = True


CHAPTERS = {
    "changes": Chapter(message("What has changed"), changes),
    "lenders": Chapter(message("The lenders that matter"), lenders),
    "scenarios": Chapter(message("Scenarios and the capital needed"), scenarios),
    "exposures": Chapter(message("Common exposures"), common_exposures),
    "quality": Chapter(message("Non-performing credit"), non_performing),
    "network": Chapter(message("How the lenders are linked"), network),
    "stability": Chapter(message("How firm the ranking is"), stability, usual=False),
    "metrics": Chapter(message("The metrics compared"), every_metric, usual=False),
    "annex": Chapter(message("Annex: methods, cautions and sources"), annex),
}
USUAL = tuple(key for key, chapter in CHAPTERS.items() if chapter.usual)


def chosen_chapters(asked: Collection[str]) -> tuple[str, ...]:
    """In the briefing's order. Asking for none gives the usual ones.

    >>> chosen_chapters(["annex", "changes"]), chosen_chapters(["summary"])
    (('changes', 'annex'), ())
    """
    known = [FIRST_PAGE, *CHAPTERS, ALL]
    for key in asked:
        if key not in known:
            raise InputError(
                'There is no section "{name}". Choose from: {choices}.',
                name=key[:60],
                choices=listing(known, len(known)),
            )
    return tuple(key for key in CHAPTERS if key in asked or ALL in asked) if asked else USUAL
