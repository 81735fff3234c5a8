"""What the controls are to achieve: hours in windows of the week, and deterrence."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from cp_tep import limits
from cp_tep.faults import Fault, named, refuse, to_whole
from cp_tep.language import N_, _
from cp_tep.model.dates import reversed_dates
from cp_tep.model.limit import Maximum, Minimum
from cp_tep.model.units import (
    WEEKDAYS,
    Cost,
    FullHour,
    Hours,
    Positive,
    Sections,
    Share,
    Weekday,
    clock,
    clock_text,
    neither,
)
from cp_tep.validation import BoundedList, Date, Flag, Many, Number, Record

Curve = tuple[tuple[Positive, Share], ...]

_SLOPE_TOLERANCE = 1e-9


class Window(Record):
    """Hours of the week. Equal times are the whole day; a public holiday counts as a Sunday.

    The key `from` is the attribute `from_`, since Python reserves the word.
    """

    model_config = ConfigDict(serialize_by_alias=True)

    weekdays: Many[Weekday] = WEEKDAYS
    from_: FullHour = Field("00:00", alias="from")
    to: FullHour = "00:00"

    @property
    def week_hours(self) -> frozenset[int]:
        """Its hours, counted from Monday 00:00. An hour lies in it by its own weekday."""
        return week_hours(self.weekdays, self.from_, self.to)


@lru_cache(maxsize=1024)
def week_hours(weekdays: tuple[Weekday, ...], since: str, until: str) -> frozenset[int]:
    """See `Window.week_hours`."""
    first, end = clock(since) // 60, clock(until) // 60
    hours = [(first + step) % 24 for step in range((end - first) % 24 or 24)]
    return frozenset(24 * WEEKDAYS.index(day) + hour for day in weekdays for hour in hours)


class Target(Window):
    """Limits on the control time in a window. With a `cost` for each hour missed it is soft.

    `date` and `until` confine it to some days. With `daily`, the limits hold for each day.
    """

    sections: Sections | None = None
    min_hours: Annotated[
        Hours | None,
        Minimum(
            "hours",
            "Min. Stunden",
            N_("The least control time in the month, or on each day."),
            claim=N_("{owner} needs {amount}"),
        ),
    ] = None
    max_hours: Annotated[
        Hours | None,
        Maximum(
            "hours",
            "Max. Stunden",
            N_("The most control time in the month, or on each day."),
            claim=N_("{owner} may have at most {amount}"),
        ),
    ] = None
    each: Flag = False
    cost: Cost | None = None
    date: Date | None = None
    until: Date | None = None
    daily: Flag = False

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.min_hours is None and self.max_hours is None:
            refuse([neither("min_hours", "max_hours")])
        if self.until and not self.date:
            refuse(
                [
                    Fault(
                        ("date",),
                        _("is missing; {key} needs the first day too", key=named("until")),
                    )
                ]
            )
        refuse(reversed_dates(self, "date", "until"))
        return self


class Trip(Record):
    """The trucks that drive one route in a week, and the sections that they pass."""

    sections: Sections
    trucks: Annotated[Number, Field(ge=0, le=168 * limits.TRAFFIC)]


def _window(weekdays: tuple[Weekday, ...], first_hour: int = 0, end_hour: int = 0) -> Window:
    times = {"from": clock_text(60 * first_hour), "to": clock_text(60 * end_hour)}
    return Window.model_validate({"weekdays": weekdays} | times)


DEFAULT_BANDS = (
    *(_window(WEEKDAYS[:5], hour, hour + 4) for hour in range(2, 24, 4)),
    _window(("sat",)),
    _window(("sun",)),
)
DEFAULT_CURVE = ((0.1, 0.5), (0.25, 0.75), (0.5, 0.9), (1.0, 1.0))


class Deterrence(Record):
    """The drivers' choice between paying and evading. It makes the toll secured the profit.

    `curve` lists points of (risk, share of the trucks that pay). The default is an assumption.
    """

    toll_per_km: Positive
    fine: Positive
    checks_per_hour: Positive
    bands: Annotated[tuple[Window, ...], BoundedList(1, 168)] = DEFAULT_BANDS
    curve: Annotated[Curve, Field(min_length=1, max_length=limits.CURVE_POINTS)] = DEFAULT_CURVE

    @field_validator("bands")
    @classmethod
    def _bands_apart(cls, bands: tuple[Window, ...]) -> tuple[Window, ...]:
        refuse(_overlapping_bands(bands))
        return bands

    @field_validator("curve")
    @classmethod
    def _curve_concave(cls, curve: Curve) -> Curve:
        refuse(_curve_faults(curve))
        return curve


def _overlapping_bands(bands: tuple[Window, ...]) -> Iterator[Fault]:
    taken: set[int] = set()
    for index, band in enumerate(bands):
        if shared := taken & band.week_hours:
            text = _("overlaps an earlier band on {day} at {time}; shorten one of them")
            day, time = named(WEEKDAYS[min(shared) // 24]), clock_text(60 * min(shared))
            yield Fault((index,), text.format(day=day, time=time))
        taken |= band.week_hours


def _curve_faults(curve: Curve) -> Iterator[Fault]:
    steepest = float("inf")
    for index, ((risk, share), (next_risk, next_share)) in enumerate(pairwise([(0, 0), *curve])):
        if next_risk <= risk:
            text = _("must have a risk above {risk}; sort the points by risk", risk=to_whole(risk))
            yield Fault((index,), text)
            return
        slope = (next_share - share) / (next_risk - risk)
        if slope < 0:
            text = _("falls below the share {share}; the curve must rise", share=to_whole(share))
            yield Fault((index,), text)
        elif 0 <= steepest < slope / (1 + _SLOPE_TOLERANCE):
            yield Fault(
                (index,), _("rises faster than the point before; the curve must be concave")
            )
        steepest = slope
