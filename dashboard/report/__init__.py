"""The committee briefing, as HTML, PDF or a workbook."""
