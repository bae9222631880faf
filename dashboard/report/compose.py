"""From a view to its briefing."""

from core.progress import Progress, ignore
from dashboard.figures.theme import styled
from dashboard.language import _, current_language, month_name, use_units
from dashboard.page import Page
from dashboard.report.blocks import Briefing
from dashboard.report.findings import find
from dashboard.report.provenance import data_warnings, provenance
from dashboard.report.sections import sections
from dashboard.report.sheets import sheets
from dashboard.report.summary import summary


def compose(page: Page, progress: Progress = ignore) -> Briefing:
    """The month's briefing, in the current language."""
    found, register = find(page, progress), page.analysis.register
    # Paper is white, whatever the screen.
    with styled(dark=False, large=False), use_units(register):
        return Briefing(
            title=_("Systemic risk briefing"),
            caption=f"{month_name(page.month)} · {register.name}",
            language=current_language(),
            synthetic=_("Synthetic data") if register.synthetic else "",
            summary=summary(found),
            sections=[*sections(found), *data_warnings(found), provenance(found)],
            sheets=sheets(found),
        )
