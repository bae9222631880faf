"""What two pages, or a page and the briefing, share."""
