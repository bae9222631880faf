"""The loss rate: the share of a defaulted loan that is lost."""

from numbers import Real

from core.errors import InputError

LOSS_RATE = 0.45
"""Only a starting point for the user's own choice."""


def is_share(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= 1


def check_loss_rate(loss_rate: float) -> None:
    if not is_share(loss_rate):
        raise InputError("The loss rate is {value}. Give a number from 0 to 1.", value=loss_rate)
