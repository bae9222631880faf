"""One picture of the network."""

from core.network.projection import projection
from dashboard.figures.node_link import Colouring
from dashboard.figures.placement import lender_places
from dashboard.figures.projection import projection_figure, strongest
from dashboard.figures.theme import look
from dashboard.language import _, percent
from dashboard.report.blocks import Block, Chart
from dashboard.report.findings import Findings

_LENDERS, _HEAVIEST_LINKS = 70, 10
_ROOM = (720, 380)


def network(found: Findings) -> list[Block]:
    credit, named = found.page.network, found.named
    drawn = strongest(credit, projection(credit, "exposure"), _LENDERS, _HEAVIEST_LINKS, named)
    if not len(drawn.links):
        return []
    shown, places = [credit.lenders[i] for i in drawn.lenders], lender_places(found.analysis)
    # The places leave room for every lender of the period. Those on show get the whole picture.
    reach = max(abs(complex(*places[lender])) for lender in shown)
    places = {lender: (places[lender][0] / reach, places[lender][1] / reach) for lender in shown}
    colours = {lender: look().danger if lender in named else look().neutral for lender in shown}
    legend = {_("Named on the first page"): look().danger, _("Other lenders"): look().neutral}
    colouring = Colouring(colours, {k: one for k, one in legend.items() if one in colours.values()})
    register = found.analysis.register
    figure = projection_figure(register, credit, places, drawn, colouring, named, room=_ROOM)
    figure["layout"]["height"] = _ROOM[1] + 32
    note = _(
        "These {count:,} lenders hold {share} of all credit. The larger the dot, the more it "
        "lends. A line joins two lenders that share borrowers, and is thicker the more they have "
        "at stake in them. Only each lender's strongest link and the ten strongest of all are "
        "drawn.",
        count=len(shown),
        share=percent(drawn.credit_share),
    )
    return [Chart("", note, [figure])]
