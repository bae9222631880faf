"""The table of pages, in the order of the menu."""

from core.errors import message
from dashboard.page import Tab
from dashboard.pages import impact, lender, methods, network, overview, rankings, stress
from dashboard.pages.data import page as data

PAGES = {
    page.key: page
    for page in (
        Tab("/", message("Overview"), overview.render),
        Tab("/network", message("Network"), network.render),
        Tab("/rankings", message("Rankings"), rankings.render),
        Tab("/stress", message("Stress test"), stress.render),
        Tab("/impact", message("Impact"), impact.render),
        Tab("/lender", message("Lender"), lender.render),
        Tab("/data", message("Data"), data.render),
        Tab("/methods", message("Methods"), methods.render),
    )
}
