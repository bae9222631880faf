"""The table of pages, in the order of the menu."""

from core.errors import message
from dashboard.page import Tab
from dashboard.pages.borrower import page as borrower
from dashboard.pages.data import page as data
from dashboard.pages.exposures import page as exposures
from dashboard.pages.lender import page as lender
from dashboard.pages.losses import page as losses
from dashboard.pages.methods import page as methods
from dashboard.pages.methods.replication import impact
from dashboard.pages.network import page as network
from dashboard.pages.overview import page as overview
from dashboard.pages.rankings import page as rankings
from dashboard.pages.stress import page as stress

PAGES = {
    page.key: page
    for page in (
        Tab("/", message("Overview"), overview.render),
        Tab("/network", message("Network"), network.render),
        Tab("/rankings", message("Rankings"), rankings.render),
        Tab("/stress", message("Stress test"), stress.render),
        Tab("/losses", message("Losses"), losses.render),
        Tab("/impact", message("Impact"), impact.render),
        Tab("/lender", message("Lender"), lender.render),
        Tab("/borrower", message("Borrower"), borrower.render),
        Tab("/exposures", message("Exposures"), exposures.render),
        Tab("/data", message("Data"), data.render),
        Tab("/methods", message("Methods"), methods.render),
    )
}
