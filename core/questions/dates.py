"""The date that a change is measured from."""

from collections.abc import Sequence

from core.errors import InputError, listing

YEAR = "year"


def earlier_date(months: Sequence[str], month: str, since: str | None = None) -> str | None:
    """The one of ``months`` that ``since`` stands for: by default the last before ``month``.

    ``"year"`` is the last that lies a year or more before.

    >>> earlier_date(["2023-03", "2023-12", "2024-06"], "2024-06", "year")
    '2023-03'
    """
    earlier = [one for one in months if one < month]
    if since is None:
        return max(earlier, default=None)
    if not earlier:
        raise _nothing_before(month)
    if since == YEAR:
        latest = f"{int(month[:4]) - 1:04}{month[4:]}"
        if earlier[0] > latest:
            raise InputError(
                "The data does not reach back a year before {month}. Choose from: {choices}.",
                month=month,
                choices=listing(reversed(earlier)),
            )
        return max(one for one in earlier if one <= latest)
    if since not in earlier:
        raise InputError(
            '"{since}" is no date of the data before {month}. Choose from: {choices}.',
            since=since[:40],
            month=month,
            choices=listing(reversed(earlier)),
        )
    return since


def required_earlier(months: Sequence[str], month: str, since: str | None = None) -> str:
    """As :func:`earlier_date`, for a question that has no answer in the first month."""
    if found := earlier_date(months, month, since):
        return found
    raise _nothing_before(month)


def _nothing_before(month: str) -> InputError:
    return InputError(
        "There is no date before {month} to compare with. Choose a later one, or load an earlier.",
        month=month,
    )
