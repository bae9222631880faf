"""The table of pages, and the menu."""

from core.errors import message
from dashboard.page import Tab
from dashboard.pages.borrower import page as borrower
from dashboard.pages.data import page as data
from dashboard.pages.exposures import page as exposures
from dashboard.pages.lender import page as lender
from dashboard.pages.losses import page as losses
from dashboard.pages.methods import page as methods
from dashboard.pages.network import page as network
from dashboard.pages.overview import page as overview
from dashboard.pages.rankings import page as rankings
from dashboard.pages.stress import page as stress

PAGES = {
    page.key: page
    for page in (
        Tab("/", message("Overview"), overview.render),
        Tab("/rankings", message("Rankings"), rankings.render),
        Tab("/network", message("Network"), network.render),
        Tab("/exposures", message("Exposures"), exposures.render),
        Tab("/stress", message("Stress test"), stress.render),
        Tab("/losses", message("Losses"), losses.render),
        Tab("/methods", message("Methods"), methods.render),
        Tab("/lender", message("Lender"), lender.render),
        Tab("/borrower", message("Borrower"), borrower.render),
        Tab("/data", message("Data"), data.render),
    )
}

MENU = {
    "/": message("What should I know this month?"),
    "/rankings": message("Which lenders matter?"),
    "/network": message("How are the lenders linked?"),
    "/exposures": message("Where is credit concentrated, or going bad?"),
    "/stress": message("How far would a failure spread?"),
    "/losses": message("Who would need capital?"),
    "/methods": message("How is it worked out, and does the paper's result hold?"),
}
"""The pages in the menu, in order, each with the question that it answers."""

UNDER = {"/lender": "/rankings", "/borrower": "/exposures"}
"""Pages that a name or the search box leads to, and the entry that the menu marks for them."""
