"""Trips by weekday, as the readers find them, and the week that they make."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from cp_tep.errors import InputError
from cp_tep.transit import limits
from cp_tep.transit.clock import WEEKDAYS, clock
from cp_tep.transit.imports.vehicles import Trip, assign_vehicles
from cp_tep.transit.model import WEEK_FORMAT, ReliefPoint, Week
from cp_tep.transit.rules import Terms
from cp_tep.validation import validate


@dataclass(frozen=True)
class Timetable:
    trips: Sequence[list[Trip]]  # [weekday]
    points: Sequence[ReliefPoint]
    notes: list[str]
    monday: dt.date | None = None


class Imported(NamedTuple):
    week: Week
    notes: tuple[str, ...]
    """What the import assumed or changed, for the user to read."""


def week_of(timetable: Timetable, terms: Terms, name: str, source: object) -> Imported:
    """Weekdays with the same trips become one operating day."""
    alike: dict[tuple[Any, ...], list[int]] = {}
    for weekday, trips in enumerate(timetable.trips):
        require_few(len(trips), weekday, source)
        if trips:
            alike.setdefault(_pattern(trips), []).append(weekday)
    travel = {point.id: point.travel for point in timetable.points}
    days, notes = [], list(timetable.notes)
    for weekdays in alike.values():
        day = _day_name(weekdays)
        trips, changes = assign_vehicles(timetable.trips[weekdays[0]], travel)
        notes.extend(f"{day}: {change}" for change in changes)
        tasks = [t._asdict() | {"start": clock(t.start), "end": clock(t.end)} for t in trips]
        days.append({"id": day, "weekdays": [WEEKDAYS[n] for n in weekdays], "tasks": tasks})
    data = {key: getattr(terms, key) for key in Terms.model_fields}
    data |= {"format": WEEK_FORMAT, "version": 1, "name": name, "monday": timetable.monday}
    data |= {"relief_points": timetable.points, "days": days}
    return Imported(validate(Week, data, source), tuple(notes))


def require_few(trips: int, weekday: int, source: object) -> None:
    if trips > limits.TASKS_A_DAY:
        raise InputError(
            f"has more than the limit of {limits.TASKS_A_DAY:,} trips on {WEEKDAYS[weekday]}; "
            "plan one depot at a time",
            source,
        )


def _pattern(trips: list[Trip]) -> tuple[Any, ...]:
    """The trips without their ids, which feeds often number anew for each date."""
    vehicles: dict[str, int] = {"": 0}
    ordered = sorted(trips, key=lambda trip: (*trip[2:], trip.vehicle))
    return tuple((*trip[2:], vehicles.setdefault(trip.vehicle, len(vehicles))) for trip in ordered)


def _day_name(weekdays: list[int]) -> str:
    if len(weekdays) > 1 and weekdays[-1] - weekdays[0] == len(weekdays) - 1:
        return f"{WEEKDAYS[weekdays[0]]}-{WEEKDAYS[weekdays[-1]]}"
    return "+".join(WEEKDAYS[weekday] for weekday in weekdays)
