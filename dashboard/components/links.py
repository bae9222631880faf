"""Where a click on a chart, or a pick from a search box, leads."""

import json
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Click:
    """Go to ``href`` with the clicked value as ``parameter``, or toggled in its list."""

    href: str
    parameter: str
    toggle: bool = False


def attributes(**values: object) -> dict[str, Any]:
    """``data-…`` and ``aria-…`` attributes. The scripts in ``assets`` read the former as JSON."""
    return {
        name.replace("_", "-"): (
            json.dumps(asdict(value) if isinstance(value, Click) else value, separators=(",", ":"))
            if name.startswith("data_")
            else value
        )
        for name, value in values.items()
        if value is not None
    }
