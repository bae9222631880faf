"""A source described by ``HYPERCREDIT_…`` variables, for a server that has no command line."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from core.data.model.options import ReadOptions
from core.data.source import Source
from core.errors import InputError

_NUMBERS = {
    **dict.fromkeys(["min_debt", "scale", "required_ratio"], float),
    **dict.fromkeys(["uplift_order", "projection_order", "non_performing_from"], int),
}


def source_from_environment(environment: Mapping[str, str] = os.environ) -> Source:
    """Each variable is named after its option. One that may be repeated has one value a line."""

    def read(kind: type) -> dict[str, Any]:
        texts = {one.name: environment.get(_variable(one.name)) for one in fields(kind)}
        return {name: _parsed(name, text) for name, text in texts.items() if text}

    given = read(Source)
    given["options"] = ReadOptions(**read(ReadOptions))
    return Source(**given)


def _variable(name: str) -> str:
    return f"HYPERCREDIT_{name.upper()}"


def _parsed(name: str, text: str) -> object:
    if name in ("lenders", "borrowers", "interbank", "cpi", "padron"):
        return Path(text)
    if name in ("where", "sum_over", "lender_column", "borrower_column"):
        return tuple(filter(str.strip, text.splitlines()))
    if isinstance(getattr(ReadOptions, name, None), bool):
        return text.lower() not in ("0", "false", "no", "off", "f", "n")
    try:
        return _NUMBERS.get(name, str)(text)
    except ValueError:
        raise InputError(
            '{option} is "{value}". Give a plain number.', option=_variable(name), value=text
        ) from None
