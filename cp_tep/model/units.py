"""Clock times, hours and weekdays as the files write them."""

from __future__ import annotations

import math
import re
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from cp_tep import limits
from cp_tep.validation import Number, Whole

DAY = 1440
"""Minutes in a day."""

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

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


def _to_time(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(_TIME, value):
        raise ValueError('is not a time from "00:00" to "23:59"; write it like "06:30"')
    return clock_text(clock(value))


def _to_end_time(value: object) -> str:
    return "00:00" if value == "24:00" else _to_time(value)


Time = Annotated[str, Field(pattern=_TIME), BeforeValidator(_to_time)]
EndTime = Annotated[str, Field(pattern=_TIME + "|^24:00$"), BeforeValidator(_to_end_time)]
Hours = Annotated[Number, Field(ge=0, le=limits.HOURS)]
Cost = Annotated[Whole, Field(ge=0, le=limits.COST)]
