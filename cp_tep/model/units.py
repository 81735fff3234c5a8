"""Clock times, hours, weekdays and the other kinds of value, as the files write them."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, WrapValidator

from cp_tep import limits
from cp_tep.errors import quote
from cp_tep.faults import Fault, named, refuse
from cp_tep.language import N_, _
from cp_tep.validation import BoundedList, Id, Number, Whole

DAY = 1440
"""Minutes in a day."""

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

SATURDAY, SUNDAY = 5, 6

Span = tuple[int, int]
"""From a minute up to, but not including, another."""

_TIME = r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$"


def clock(text: str) -> int:
    """Minutes since midnight of `HH:MM`."""
    hour, minute = text.split(":")
    return int(hour) * 60 + int(minute)


def clock_text(minute: int) -> str:
    """`HH:MM` of a minute counted from any midnight."""
    return f"{minute % DAY // 60:02d}:{minute % 60:02d}"


def minutes(hours: float) -> int:
    """Hours as whole minutes, rounded half up."""
    return math.floor(hours * 60 + 0.5)


def rounded(value: float) -> int:
    """The nearest whole number. Halves go up, also those that floating point puts just below."""
    return math.floor(value + 0.5 + 1e-9)


def overlap(one: Span, other: Span) -> int:
    """The minutes that two spans share."""
    return max(0, min(one[1], other[1]) - max(one[0], other[0]))


def by_hour(span: Span) -> list[tuple[int, int]]:
    """A span as pairs of (hour since minute 0, minutes in it)."""
    hours = range(span[0] // 60, -(-span[1] // 60)) if span[0] < span[1] else ()
    return [(hour, overlap(span, (hour * 60, hour * 60 + 60))) for hour in hours]


def span_on(day: int, start: str, end: str) -> Span:
    """From `start` on that day to `end`, which is on the next day unless it is later."""
    begin = day * DAY + clock(start)
    return begin, begin + ((clock(end) - clock(start)) % DAY or DAY)


def two_digits(value: float) -> int:
    """A cost that people can read: rounded to two significant digits, from 1 to the limit."""
    return min(max(1, rounded(float(f"{value:.2g}"))), limits.COST)


def either(message: str, most: int) -> WrapValidator:
    """One fault with this message for a value that fits no form of a union, not one for each."""

    def validate(value: Any, check: Callable[[Any], Any]) -> Any:
        try:
            return check(value)
        except ValidationError:
            raise ValueError(_(message, most=most)) from None

    return WrapValidator(validate)


def neither(key: str, other: str) -> Fault:
    """The fault of an entry that needs at least one of two keys."""
    return Fault((key,), _("is missing; give it, or {key}, or both", key=named(other)))


def each_once(names: tuple[str, ...]) -> tuple[str, ...]:
    """Refuse a list of ids in which one is repeated."""
    twice = [name for name, count in Counter(names).items() if count > 1]
    refuse(Fault((), _("has {name} twice; list each only once", name=quote(n))) for n in twice)
    return names


def _to_time(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(_TIME, value):
        raise ValueError(_('is not a time from "00:00" to "23:59"; write it like "06:30"'))
    return clock_text(clock(value))


def _not_tiny(value: float) -> float:
    """Dividing by a smaller number could overflow."""
    if value < limits.SMALLEST_POSITIVE:
        raise ValueError(_("must be at least {n}", n=limits.SMALLEST_POSITIVE))
    return value


def _to_end_time(value: object) -> str:
    return "00:00" if value == "24:00" else _to_time(value)


def _to_full_hour(value: object) -> str:
    if not (time := _to_end_time(value)).endswith(":00"):
        raise ValueError(_('is not a full hour; write it like "06:00"'))
    return time


Time = Annotated[str, Field(pattern=_TIME), BeforeValidator(_to_time)]
EndTime = Annotated[str, Field(pattern=_TIME + "|^24:00$"), BeforeValidator(_to_end_time)]
FullHour = Annotated[str, Field(pattern="^([01]?[0-9]|2[0-4]):00$"), BeforeValidator(_to_full_hour)]
Hours = Annotated[Number, Field(ge=0, le=limits.HOURS)]
SignedHours = Annotated[Number, Field(ge=-limits.HOURS, le=limits.HOURS)]
Minutes = Annotated[Whole, Field(ge=0, le=DAY)]
Days = Annotated[Whole, Field(ge=0, le=limits.DAYS)]
Count = Annotated[Whole, Field(ge=0, le=1_000_000)]
Share = Annotated[Number, Field(ge=0, le=1)]
Positive = Annotated[Number, Field(gt=0, le=limits.COST), AfterValidator(_not_tiny)]
Cost = Annotated[Whole, Field(ge=0, le=limits.COST)]
DutyCost = Annotated[
    Cost | Annotated[tuple[Cost, ...], Field(min_length=7, max_length=7)],
    either(N_("must be one whole number from 0 to {most}, or seven from Monday"), limits.COST),
]
Position = tuple[Annotated[Number, Field(ge=-90, le=90)], Annotated[Number, Field(ge=-180, le=180)]]
"""Latitude and longitude."""
Sections = Annotated[tuple[Id, ...], BoundedList(1, limits.SECTIONS), AfterValidator(each_once)]
