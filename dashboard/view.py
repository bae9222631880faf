"""The view: everything that a page shows, held in its URL."""

import math
import re
from collections.abc import Collection, Sequence
from urllib.parse import parse_qs, urlencode

from core.errors import Message, listing, message
from dashboard.moved import place_of

Change = str | float | Sequence[str] | None

LOOK = ("lang", "theme", "present", "mask")
SETTINGS = ("min_debt", "uplift", "projection", "k", "depth")
SCENARIO = ("shock", "level", "model", "channel", "tau")
# These follow the user from page to page. Any other parameter belongs to one page.
_FOLLOWED = ("month", "metric", "lender", "pin", "scenario", "loss", "since", "orders")
CARRIED = frozenset([*LOOK, *SETTINGS, *SCENARIO, *_FOLLOWED])

_QUOTED = 60


class View:
    """A path and its query. Links get edited, so a bad value gives the default and a problem."""

    def __init__(self, url: str) -> None:
        address, _, query = url.partition("#")[0].partition("?")
        self.query = parse_qs(query)
        path = "/" + re.sub("^https?://[^/]*", "", address).strip("/\\")
        self.path, tab, part = place_of(path, self.text("tab"))
        if tab:
            self.query["tab"] = [tab]
        # Where to scroll on arrival. The view's own links leave it out, and so stay put.
        self.part = self.query.pop("part", [part])[-1]
        if self.part and self.flag("present"):
            # It is then the part on the slide, which another theme or month must not change.
            self.query["part"] = [self.part]
        self._encoded = {key: urlencode({key: one}, doseq=True) for key, one in self.query.items()}
        self.problems: list[Message] = []

    def href(self, path: str | None = None, /, **changes: Change) -> str:
        """Link to this view with some parameters changed, or removed by ``None``.

        >>> View("/network?month=2024-01&tab=projection").href("/stress", shock=["A", "B"])
        '/stress?month=2024-01&shock=A&shock=B'
        """
        kept = [
            encoded
            for key, encoded in self._encoded.items()
            if key not in changes and (not path or key in CARRIED)
        ]
        changed = urlencode(
            {key: one for key, one in changes.items() if one is not None}, doseq=True
        )
        query = "&".join([*kept, changed] if changed else kept)
        return (path or self.path) + (f"?{query}" if query else "")

    def text(self, name: str) -> str | None:
        return self.query[name][-1] if name in self.query else None

    def texts(self, name: str) -> list[str]:
        return list(dict.fromkeys(self.query.get(name, [])))

    def flag(self, name: str) -> bool:
        return self.text(name) == "1"

    def choice(self, name: str, options: Collection[str], default: str | None = None) -> str:
        """One of ``options``; by default the first."""
        value = self.text(name)
        if value is not None and value in options:
            return value
        default = default or next(iter(options))
        if value is not None:
            self.report(
                message(
                    'There is no {name} "{value}", so this page shows {default}. '
                    "Choose from: {choices}.",
                    name=name,
                    value=value[:_QUOTED],
                    default=default,
                    choices=listing(options, most=40),
                )
            )
        return default

    def whole(self, name: str, lowest: int, highest: int) -> int | None:
        """A whole number in this range, or ``None``."""
        value = self._float(name)
        if value is None or (value.is_integer() and lowest <= value <= highest):
            return None if value is None else int(value)
        self.report(
            message(
                '"{value}" was ignored: {name} must be a whole number from {lowest} to {highest}.',
                value=self.query[name][-1][:_QUOTED],
                name=name,
                lowest=lowest,
                highest=highest,
            )
        )
        return None

    def amount(self, name: str) -> float | None:
        """A finite number from 0 up, or ``None``."""
        value = self._float(name)
        if value is None or 0 <= value < math.inf:
            return value
        self.report(
            message(
                '"{value}" was ignored: {name} must be a number, 0 or more.',
                value=self.query[name][-1][:_QUOTED],
                name=name,
            )
        )
        return None

    def fraction(self, name: str, default: float) -> float:
        """A number from 0 to 1."""
        value = self._float(name)
        if value is None or 0 <= value <= 1:
            return default if value is None else value
        self.report(
            message(
                '"{value}" was ignored: {name} must be a number from 0 to 1, such as 0.4 for 40%.',
                value=self.query[name][-1][:_QUOTED],
                name=name,
            )
        )
        return default

    def report(self, problem: Message) -> None:
        """Have a problem shown, once, at the top of the page."""
        if problem not in self.problems:
            self.problems.append(problem)

    def _float(self, name: str) -> float | None:
        text = self.text(name)
        return None if text is None else to_float(text)


def to_float(text: str) -> float:
    """Read a number from a URL. What is no number is NaN, which lies in no range."""
    try:
        return float(text)
    except ValueError:
        return math.nan
