"""Timestamps whose day depends on the time zone in which they are read."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone

from core.data.model.options import find_zone
from core.data.parsing.dates import Period
from core.errors import InputError, Message, message

_CLOCK = re.compile(
    r"(?<=[t ,:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.? ?m\.?)?"
    r" ?(?:(z|utc|gmt)|([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
# One zone for each common offset east of Greenwich. To the west, midnight is the same day in UTC.
_ZONES = (
    "Europe/Berlin Europe/London Europe/Athens Europe/Moscow Asia/Dubai Asia/Karachi Asia/Kolkata "
    "Asia/Dhaka Asia/Bangkok Asia/Shanghai Asia/Tokyo Australia/Sydney Pacific/Auckland"
)
_EARLIEST_MIDNIGHT = 10
# An earlier hour may be the close of business.
_NIGHT = 21


def _moment(text: str, period: Period) -> datetime | None:
    """A cell's moment, with its offset if it has one."""
    found = _CLOCK.search(text)
    if not (found and period.day):
        return None
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    offset = timedelta(hours=int(found[7] or 0), minutes=int(found[8] or 0))
    with suppress(ValueError):
        zone = timezone(-offset if found[6] == "-" else offset) if found[5] or found[6] else None
        day = (int(period.month[:4]), int(period.month[5:]), period.day)
        return datetime(*day, hour, int(found[2]), int(found[3] or 0), tzinfo=zone)
    return None


def in_zone(texts: Sequence[str], periods: Sequence[Period], name: str) -> list[Period]:
    """The periods as a zone's clocks show them. A time of day with no offset is taken as UTC."""
    zone, moved = find_zone(name), list(periods)
    for index, moment in enumerate(map(_moment, texts, periods)):
        if moment and (moment.tzinfo or moment.time() != time()):
            local = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(zone)
            clock = f"{local:%H:%M:%S}" if local.time() != time() else ""
            moved[index] = Period(f"{local:%Y-%m}", local.day, clock)
    return moved


def question_midnights(
    texts: Sequence[str], periods: Sequence[Period], place: Callable[[int], Message]
) -> list[Message]:
    """Refuse, or warn of, what looks like the first midnight of a month written in UTC."""
    moments = {at: one for at, one in enumerate(map(_moment, texts, periods)) if one}
    if any(one.utcoffset() or one.second or one.minute % 15 for one in moments.values()):
        return []
    eves = [
        at
        for at, one in moments.items()
        if one.hour >= _EARLIEST_MIDNIGHT and (one + timedelta(1)).day == 1
    ]
    if not eves:
        return []
    first = moments[eves[0]]
    doubt = message(
        '{place}: "{value}" looks like midnight of {day} in a time zone such as {zone}, written '
        "in UTC, which puts it in the month before. Pass --time-zone {zone} if so, or "
        "--time-zone UTC to take it as written.",
        place=place(eves[0]),
        value=texts[eves[0]],
        day=str(first.date() + timedelta(1)),
        zone=_zone_of([moments[at] for at in eves]),
    )
    if first.tzinfo and first.hour >= _NIGHT:
        raise InputError(doubt)
    return [doubt]


def _zone_of(moments: Sequence[datetime]) -> str:
    """A zone in which all these moments in UTC are midnight, or else the first one's offset."""
    for name in _ZONES.split():
        with suppress(InputError):
            zone = find_zone(name)
            if all(one.replace(tzinfo=UTC).astimezone(zone).time() == time() for one in moments):
                return name
    hours, minutes = divmod(24 * 60 - 60 * moments[0].hour - moments[0].minute, 60)
    return f"+{hours:02}:{minutes:02}"
