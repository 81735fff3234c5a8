"""Where and when the controls are, set against where and when the trucks are."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from cp_tep.checker import Schedule
from cp_tep.checker.deterrence import horizon_traffic
from cp_tep.model.month import Month


@dataclass(frozen=True)
class Shares:
    """Parts of a whole, from 0 to 1. A public holiday counts as a Sunday."""

    by_section: list[float]
    by_weekday: list[float]
    by_hour: list[float]


def traffic_shares(month: Month) -> Shares:
    """Of the trucks that pass during the horizon."""
    return _shares(horizon_traffic(month).values())


def control_shares(schedule: Schedule) -> Shares:
    """Of the time spent on controls."""
    return _shares(schedule.control_minutes.values())


def _shares(weeks: Collection[Sequence[float]]) -> Shares:
    """From an amount for each section and hour of the week."""
    week = [sum(hour) for hour in zip(*weeks, strict=True)]
    weekdays = [sum(week[first : first + 24]) for first in range(0, len(week), 24)]
    hours = [sum(week[hour::24]) for hour in range(24)]
    return Shares(_parts([sum(each) for each in weeks]), _parts(weekdays), _parts(hours))


def _parts(amounts: Sequence[float]) -> list[float]:
    total = sum(amounts) or 1
    return [amount / total for amount in amounts]
