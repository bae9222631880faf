"""What one unit of a register's amounts is."""

import math
import re

from core.errors import InputError


def check_currency(code: str) -> str:
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(
            'The currency "{value}" is not known. Give its three-letter code, such as EUR.',
            value=code,
        )
    return code


def check_scale(scale: float) -> float:
    if not 0 < scale < math.inf:
        raise InputError(
            "The scale is {value}. Give what one unit of the amounts is worth, such as 1e6 for "
            "millions.",
            value=scale,
        )
    return scale
