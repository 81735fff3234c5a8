"""Trips by weekday, as the readers find them, and the week that they make."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from cp_tep.errors import InputError
from cp_tep.transit import limits
from cp_tep.transit.clock import WEEKDAYS, clock
from cp_tep.transit.imports.vehicles import BusTrip, Links, assign_vehicles, links_among
from cp_tep.transit.model import WEEK_FORMAT, ReliefPoint, Week
from cp_tep.transit.rules import Terms
from cp_tep.validation import validate


@dataclass(frozen=True)
class BusTimetable:
    trips: Sequence[list[BusTrip]]  # [weekday]
    points: Sequence[ReliefPoint]
    notes: list[str]
    monday: dt.date | None = None
    links: Sequence[tuple[str, str]] = ()
    """The ids of trips that one vehicle drives in turn."""
    depots: Sequence[str] = ()


class Imported(NamedTuple):
    week: Week
    notes: tuple[str, ...]
    """What the import assumed or changed, for the user to read."""


def week_of(timetable: BusTimetable, terms: Terms, name: str, source: object) -> Imported:
    """Weekdays with the same trips become one operating day."""
    alike: dict[tuple[Any, ...], list[int]] = {}
    links = [links_among(trips, timetable.links) for trips in timetable.trips]
    for weekday, trips in enumerate(timetable.trips):
        if trips:
            alike.setdefault(_pattern(trips, links[weekday]), []).append(weekday)
    travel = {point.id: point.travel for point in timetable.points}
    days, notes = [], list(timetable.notes)
    for weekdays in alike.values():
        day, first = _day_name(weekdays), weekdays[0]
        trips, changes = assign_vehicles(
            day, timetable.trips[first], links[first], travel, timetable.depots
        )
        notes.extend(f"{day}: {change}" for change in changes)
        tasks = [task for trip in trips for task in _tasks(trip)]
        days.append({"id": day, "weekdays": [WEEKDAYS[n] for n in weekdays], "tasks": tasks})
    data = {key: getattr(terms, key) for key in Terms.model_fields}
    data |= {"format": WEEK_FORMAT, "version": 1, "name": name, "monday": timetable.monday}
    data |= {"relief_points": timetable.points, "depots": timetable.depots, "days": days}
    return Imported(validate(Week, data, source), tuple(notes))


def require_few(trips: int, weekday: int, source: object) -> None:
    if trips > limits.TASKS_A_DAY:
        raise InputError(
            f"has more than the limit of {limits.TASKS_A_DAY:,} trips on {WEEKDAYS[weekday]}; "
            "plan one depot at a time",
            source,
        )


def _tasks(trip: BusTrip) -> Iterator[dict[str, object]]:
    """One for the trip, or one for each part between its relief stops."""
    parts = list(pairwise(trip.borders()))
    for number, (start, end) in enumerate(parts, 1):
        name = f"{trip.id}#{number}" if len(parts) > 1 else trip.id
        yield {
            "id": name,
            "vehicle": trip.vehicle,
            "start": clock(start.minute),
            "end": clock(end.minute),
            "origin": start.point,
            "destination": end.point,
            "line": trip.line,
            "stop_spacing_km": trip.stop_spacing_km,
            "trip": None if trip.in_feed == name else trip.in_feed,
            "part": (start.sequence, end.sequence) if len(parts) > 1 else None,
            "empty": trip.empty or None,
        }


def _pattern(trips: list[BusTrip], links: Links) -> tuple[Any, ...]:
    """The trips without their ids, which feeds often number anew for each date."""

    def shape(trip: BusTrip) -> tuple[Any, ...]:
        return tuple(border[:2] for border in trip.borders()), trip.line, trip.stop_spacing_km or 0

    vehicles: dict[str, int] = {"": 0}
    ordered = sorted(trips, key=lambda trip: (shape(trip), trip.vehicle))
    before = {name: shape(trip) for name, trip in links.items()}
    return tuple(
        (shape(trip), vehicles.setdefault(trip.vehicle, len(vehicles)), before.get(trip.id))
        for trip in ordered
    )


def _day_name(weekdays: list[int]) -> str:
    if len(weekdays) > 1 and weekdays[-1] - weekdays[0] == len(weekdays) - 1:
        return f"{WEEKDAYS[weekdays[0]]}-{WEEKDAYS[weekdays[-1]]}"
    return "+".join(WEEKDAYS[weekday] for weekday in weekdays)
