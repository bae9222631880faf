"""The text by which a result is found again in a cache."""

import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any


def key_text(parts: Sequence[object]) -> str:
    """Spell out values that JSON can hold, and dataclasses of them, each with its class.

    >>> from core.stress.model import DebtRank
    >>> key_text(["shock", DebtRank(transmission=0.5)])
    '["shock", ["core.stress.model.DebtRank", "hypergraph", 0.5]]'
    """
    return json.dumps(parts, sort_keys=True, default=_plain)


def _plain(value: Any) -> object:
    if not is_dataclass(value):
        return float(value)
    kind = f"{type(value).__module__}.{type(value).__qualname__}"
    return [kind, *(getattr(value, one.name) for one in fields(value))]
