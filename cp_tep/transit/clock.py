"""Times of an operating day: minutes after its midnight, which may run past 24:00."""

from __future__ import annotations

import re
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, PlainSerializer

from cp_tep.transit import limits

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
SATURDAY, SUNDAY = 5, 6
DAY = 24 * 60
WEEK = 7 * DAY

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def seconds_of(text: str) -> int | None:
    """`H:MM` or `H:MM:SS` in seconds, or None if it is neither."""
    found = _TIME.fullmatch(text)
    if found is None:
        return None
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)


def nearest_minute(seconds: int) -> int:
    """Starts and ends are rounded alike, so rounding never makes two trips overlap."""
    return (seconds + 30) // 60


def sunday_touched(start: int, end: int) -> int | None:
    """The week whose Sunday has a minute of at most a day's work, counted from a Monday 00:00."""
    week = start // WEEK
    return week if end > WEEK * week + DAY * SUNDAY else None


def clock(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else ''}{hours:02}:{rest:02}"


def _to_minutes(value: object) -> int:
    seconds = seconds_of(value) if isinstance(value, str) else None
    if seconds is None or seconds % 60:
        raise ValueError('is not a time; write it like "06:30", or "25:10" after midnight')
    if seconds // 60 > limits.CLOCK_MINUTES:
        raise ValueError(f"is later than {clock(limits.CLOCK_MINUTES)}; move it to the next day")
    return seconds // 60


Clock = Annotated[int, BeforeValidator(_to_minutes), PlainSerializer(clock)]
