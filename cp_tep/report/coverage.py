"""Where and when the controls are, set against where and when the trucks are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cp_tep.checker import Schedule
from cp_tep.model import DAY
from cp_tep.model.month import Month, Span

_WEEK_HOURS = 7 * 24


@dataclass(frozen=True)
class Shares:
    """Parts of a whole, from 0 to 1. A public holiday counts as a Sunday."""

    by_section: list[float]
    by_weekday: list[float]
    by_hour: list[float]


def traffic_shares(month: Month) -> Shares:
    """Of the trucks that pass during the horizon."""
    minutes = _week_minutes(month, [(0, month.days * DAY)])
    trucks = [
        [
            length * section.traffic[hour % len(section.traffic)]
            for hour, length in enumerate(minutes)
        ]
        for section in month.instance.sections
    ]
    return _shares(
        [sum(week) for week in trucks], [sum(hour) for hour in zip(*trucks, strict=True)]
    )


def control_shares(schedule: Schedule) -> Shares:
    """Of the time spent on controls."""
    spans = (control.span for shift in schedule.shifts for control in shift.controls)
    counts = [len(controls) for controls in schedule.controls.values()]
    return _shares(counts, _week_minutes(schedule.month, spans))


def _week_minutes(month: Month, spans: Iterable[Span]) -> list[int]:
    minutes = [0] * _WEEK_HOURS
    for span, count in Counter(spans).items():
        for hour, length in month.traffic_hours(span):
            minutes[hour] += count * length
    return minutes


def _shares(sections: Sequence[float], week: Sequence[float]) -> Shares:
    weekdays = [sum(week[first : first + 24]) for first in range(0, _WEEK_HOURS, 24)]
    hours = [sum(week[hour::24]) for hour in range(24)]
    return Shares(_parts(sections), _parts(weekdays), _parts(hours))


def _parts(amounts: Sequence[float]) -> list[float]:
    total = sum(amounts) or 1
    return [amount / total for amount in amounts]
