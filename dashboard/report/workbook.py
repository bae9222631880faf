"""The briefing as an Excel workbook."""

from collections.abc import Iterable, Iterator

import pandas as pd

from core.data.export.spreadsheet import to_workbook
from core.progress import ignore
from dashboard.language import _
from dashboard.report.blocks import Answers, Block, Briefing, Facts, Text
from dashboard.report.typeface import for_office


def to_excel(briefing: Briefing) -> bytes:
    """The summary in words, then every table whole and at full precision."""
    comments = [one for one in briefing.sections if one.authored]
    blocks = [*briefing.summary]
    for section in comments:
        blocks += [Text("", section.title), *section.blocks]
    lines = [[for_office(part) for part in line] for line in _lines(blocks)]
    summary = pd.DataFrame(lines, columns=[*map(for_office, [briefing.title, briefing.caption])])
    sheets = {_("Summary"): summary, **briefing.sheets(ignore)}
    if briefing.synthetic:
        sheets = {title: sheet.assign(data="synthetic") for title, sheet in sheets.items()}
    if mark := for_office(briefing.mark):
        # A column, since it goes along with any rows that are copied. An empty table gets a row.
        sheets = {
            title: sheet.reindex([0]).assign(classification=mark)
            if sheet.empty
            else sheet.assign(classification=mark)
            for title, sheet in sheets.items()
        }
    return to_workbook(sheets)


def _lines(blocks: Iterable[Block]) -> Iterator[tuple[str, str]]:
    for block in blocks:
        if isinstance(block, Facts):
            yield from block.figures
        elif isinstance(block, Text):
            yield block.heading, block.text
        elif isinstance(block, Answers):
            for row in block.rows:
                yield row.question, row.note
                yield from ((entry.name, entry.reason) for entry in row.entries)
