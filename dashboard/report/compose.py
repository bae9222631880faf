"""From a view to its briefing."""

from collections.abc import Sequence

import pandas as pd

from core.bidi import isolate
from core.progress import Progress, ignore, stage
from dashboard.figures.theme import styled
from dashboard.language import _, current_language, month_name, translate, use_language, use_units
from dashboard.page import Page
from dashboard.report.authored import Authored
from dashboard.report.blocks import Block, Briefing, Section, Text
from dashboard.report.contents import CHAPTERS, chosen_chapters
from dashboard.report.findings import Findings
from dashboard.report.summary import summary
from dashboard.sections.scenarios import Chosen

# Longer comments would crowd the findings off the first page, so they follow it.
_SHORT_COMMENTS, _FEW_PARAGRAPHS = 600, 3
_NO_WORDS = Authored()


def compose(
    page: Page,
    scenarios: Sequence[Chosen] = (),
    authored: Authored = _NO_WORDS,
    progress: Progress = ignore,
) -> Briefing:
    """The month's briefing in the current language, with the sections that the view asks for."""
    register, language = page.analysis.register, current_language()
    found = Findings(page, scenarios, chosen_chapters(page.view.texts("section")))

    def sheets(progress: Progress) -> dict[str, pd.DataFrame]:
        # It needs searches and resamples that no other format does.
        from dashboard.report.sheets import every_sheet

        with use_language(language), use_units(register):
            return every_sheet(found, progress)

    # Paper is white, whatever the screen.
    with styled(dark=False, large=False), use_units(register):
        sections = []
        for done, key in enumerate(found.chapters):
            found.progress = stage(progress, 0, 1, done, len(found.chapters))
            found.progress(0)
            if blocks := CHAPTERS[key].blocks(found):
                sections.append(Section(translate(CHAPTERS[key].title), blocks))
        heading, paragraphs = _("Comments"), authored.paragraphs
        comments: list[Block] = [Text(paragraph) for paragraph in paragraphs]
        if sum(map(len, paragraphs)) > _SHORT_COMMENTS or len(paragraphs) > _FEW_PARAGRAPHS:
            sections.insert(0, Section(heading, comments, authored=True))
            comments = []
        elif paragraphs:
            comments[0] = Text(paragraphs[0], heading)
        return Briefing(
            title=authored.title.strip() or _("Systemic risk briefing"),
            caption=f"{month_name(page.month)} · {isolate(page.title)}",
            language=language,
            synthetic=_("Synthetic data") if register.synthetic else "",
            mark=authored.mark.strip(),
            summary=summary(found, comments),
            sections=sections,
            sheets=sheets,
        )
