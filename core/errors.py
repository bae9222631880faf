"""Errors and warnings, kept as a template and its values so that a page can translate them."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.bidi import isolate


@dataclass(frozen=True)
class Message:
    """A sentence for the user. Values are never parsed, so braces in a name stay literal."""

    template: str
    values: dict[str, object]

    def __str__(self) -> str:
        return self.template.format(**self.values)


def message(template: str, /, **values: object) -> Message:
    """Word a warning or a label. A value is text, a number or another message.

    >>> str(message("{count} rows left out.", count=3))
    '3 rows left out.'
    """
    return Message(template, values)


class HypercreditError(Exception):
    """A fault that the user can mend. Its text names the cause and the remedy.

    Attributes:
        message: The text as a template and its values, which a page can translate.

    >>> import hypercredit
    >>> try:
    ...     hypercredit.Settings(min_debt=-1)
    ... except hypercredit.HypercreditError as error:
    ...     print(error)
    The minimum debt is -1. Give an amount of 0 or more.
    """

    def __init__(self, template: str | Message, /, **values: object) -> None:
        self.message = template if isinstance(template, Message) else Message(template, values)
        super().__init__(self.message)


class InputError(HypercreditError, ValueError):
    """A file, option or argument that cannot be used as given. It is also a ``ValueError``.

    >>> import hypercredit
    >>> hypercredit.Settings(required_ratio=8)
    Traceback (most recent call last):
    core.errors.InputError: The required ratio is 8. Give a share from 0 to 1, such as 0.08 for 8%.
    """


class EmptyMonthError(InputError):
    """A month in which no borrower passes the threshold."""


class MissingDataError(InputError):
    """A question that needs a part of the register that was not loaded, such as capital."""


class MetricError(HypercreditError):
    """A metric that has no trustworthy value on this network.

    >>> import hypercredit, pandas as pd
    >>> apart = pd.DataFrame({"lender": ["A", "B"], "borrower": ["f", "g"], "amount": 1})
    >>> try:
    ...     hypercredit.rank(hypercredit.CreditNetwork.from_frame(apart), "HIP_vec_cent")
    ... except hypercredit.MetricError:
    ...     print("No borrower is shared.")
    No borrower is shared.
    """


def listing(names: Iterable[object], most: int = 12) -> str:
    """Join names for a message, cutting a long list short.

    >>> listing("abcde", most=3)
    'a, b, c, … (+2)'
    """
    words = [isolate(str(name)) for name in names]
    rest = [f"… (+{len(words) - most})"] if len(words) > most else []
    return ", ".join(words[:most] + rest)
