"""The short tour that a first visit offers. ``tour=N`` shows step N above that step's page."""

from dash import html

from core.errors import message
from dashboard.components.links import attributes
from dashboard.language import _, translate
from dashboard.page import Node
from dashboard.view import View

STEPS = (
    (
        "/",
        message("Start with the answer"),
        message(
            "The Overview names the lenders to watch, each with its reason. Click any name for "
            "its own page. The month at the top applies everywhere, and an underlined term "
            "explains itself when you point at it."
        ),
    ),
    (
        "/rankings",
        message("See which lenders matter"),
        message(
            "Each column ranks the lenders in its own way. Look for those that rank high although "
            "they are not large. The next tab shows whose failure would hurt most."
        ),
    ),
    (
        "/network",
        message("See what links them"),
        message(
            "Lenders that lend to the same firm share its risk. Network draws these links, and "
            "Exposures lists the firms that could hurt several lenders at once."
        ),
    ),
    (
        "/stress",
        message("Let a lender fail"),
        message(
            "Choose one or more lenders, and watch how much of all credit their failure would "
            "put under strain."
        ),
    ),
    (
        "/losses",
        message("Find who would need capital"),
        message(
            "Let firms or a whole sector default, and compare each lender's loss with its "
            "capital. To share what you see, copy the page's address. To table it, press Briefing."
        ),
    ),
    (
        "/data",
        message("Bring your own register"),
        message(
            "An administrator loads the loans here, and checks how they were read before anything "
            "changes. You can take this tour again from the foot of any page."
        ),
    ),
)


def tour_href(view: View, step: int = 1) -> str:
    return view.href(STEPS[step - 1][0], tour=step)


def tour(view: View) -> Node:
    """The step that the address asks for or, at the front door, the offer."""
    step = view.whole("tour", 1, len(STEPS))
    if step and view.path == STEPS[step - 1][0]:
        return _step(view, step)
    # Whoever follows a link to some view came for that view.
    return _offer(view) if view.path == "/" and view.query.keys() <= {"lang", "theme"} else None


def _offer(view: View) -> Node:
    """``assets/tour.js`` shows it only in a browser that has neither taken nor skipped it."""
    parts = [
        html.P(_("New here? A short tour shows where to find each answer.")),
        html.A(_("Start the tour"), href=tour_href(view), className="button primary"),
        html.Button(_("No, thanks"), id="skip-tour", className="button"),
    ]
    return html.Aside(parts, id="tour-offer", className="tour", **attributes(aria_label=_("Tour")))


def _step(view: View, step: int) -> Node:
    _path, title, text = STEPS[step - 1]
    last = step == len(STEPS)
    heading = _("{step} of {steps}: {title}", step=step, steps=len(STEPS), title=title)
    parts = [
        html.Div([html.H2(heading), html.P(translate(text))], id="tour-text"),
        html.A(_("Back"), href=tour_href(view, step - 1), className="button") if step > 1 else None,
        html.A(
            _("Finish") if last else _("Next"),
            href=view.href("/") if last else tour_href(view, step + 1),
            id="tour-next",
            className="button primary",
            **attributes(aria_describedby="tour-text"),
        ),
        None if last else html.A(_("End the tour"), href=view.href(tour=None), className="button"),
    ]
    return html.Aside(parts, id="tour", className="tour", **attributes(aria_label=_("Tour")))
