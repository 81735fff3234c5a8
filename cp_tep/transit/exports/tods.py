"""A plan as a package of the Transit Operational Data Standard (TODS) 2.1.

A duty is a run, and a row an employee. Runs name the feed's own trips and stops, so the package is
made with the feed at hand, and carries the feed's supplements along.
"""

from __future__ import annotations

import datetime as dt
import io
import zipfile
from collections import UserString
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.files.csv_text import format_csv
from cp_tep.transit.checker import unfold
from cp_tep.transit.clock import clock, nearest_minute
from cp_tep.transit.duty_check import TimedDuty
from cp_tep.transit.exports.events import DutyEvent, events
from cp_tep.transit.imports.feed import SUPPLEMENTS, Feed
from cp_tep.transit.imports.places import Stops
from cp_tep.transit.imports.services import Services
from cp_tep.transit.imports.stop_times import Calls, arrives, calls_of, leaves
from cp_tep.transit.imports.trips import RunningTrips, read_trips
from cp_tep.transit.model import OperatingDay, Plan, Task, Week
from cp_tep.transit.wording import some, warn

Record = dict[str, object]
_SERVICE = "runs-"
_NAMES = "run_id", "employee_id", "stop_name"
"""The columns whose text no program matches with the feed's."""


class _Leg(NamedTuple):
    """An event between stops of the feed, in seconds."""

    kind: str
    start: int
    end: int
    origin: str
    destination: str
    trip: str = ""
    mid_trip: tuple[int, int] = (0, 0)


class _Service(NamedTuple):
    """The dates on which an operating day's tasks are the same trips of the feed."""

    id: str
    day: OperatingDay
    trips: dict[str, str]
    days: list[int]


def write_tods(week: Week, plan: Plan, path: StrPath, source: StrPath | None) -> None:
    if source is None or week.monday is None:
        remedy = "give the feed that the week was imported from with --feed"
        raise InputError(f"is a TODS package, which names trips and dates; {remedy}", path)
    feed, (shifts, lines) = Feed(Path(source)), unfold(week, plan)
    dates = [week.monday + dt.timedelta(day) for day in range(7 * week.roster_rules.weeks)]
    trips = _Trips(feed, week, dates)
    services = trips.services()
    tables: dict[str, list[Record]] = {
        supplement: [_as_written(entry.values()) for entry in feed.supplement(name).values()]
        for name, supplement in SUPPLEMENTS.items()
    }
    stated = {
        day: {"service_id": s.id, "date": f"{dates[day]:%Y%m%d}"}
        for s in services
        for day in s.days
    }
    # The services of an earlier export may have found their way into the feed.
    ours = {service.id for service in services}
    calendar = tables["calendar_dates_supplement.txt"]
    calendar[:] = [record for record in calendar if record["service_id"] not in ours]
    calendar += [record | {"exception_type": 1} for record in stated.values()]
    tables["stops_supplement.txt"] += _depots(week, Stops(feed))
    tables["run_events.txt"] = [
        _record(service, shift, number, leg)
        for service in services
        for shift in shifts
        if shift.day is service.day
        for number, leg in enumerate(trips.legs(shift), 1)
    ]
    tables["employee_run_dates.txt"] = [
        stated[day] | {"run_id": shift.id, "employee_id": line.id}
        for line in lines
        for day, shift in line.worked()
        if day in stated and shift.day is week.day_on(day)
    ]
    write_atomically(path, _zipped(tables))


class _Trips:
    """The feed's trips behind the week's tasks."""

    def __init__(self, feed: Feed, week: Week, dates: list[dt.date]) -> None:
        self._week, self._dates, self._source = week, dates, feed.path
        self._entries, known = read_trips(feed)
        self._active = list(map(Services(feed).on, dates))
        tasks = [task for day in week.days for task in day.tasks if not task.empty]
        for task in tasks:
            if _trip_of(task) not in self._entries:
                raise self._misfit(task)
        routes = {self._entries[_trip_of(task)].get("route_id") for task in tasks}
        alike = {name: e for name, e in self._entries.items() if e.get("route_id") in routes}
        stops = Stops(feed).entries if any(task.part for task in tasks) else ()
        self._calls = calls_of(feed, RunningTrips(alike, known=known), stops)

    def services(self) -> list[_Service]:
        """Feeds often number a trip anew for each date, so a run may need several services."""
        services: list[_Service] = []
        lost = []
        for day, date in enumerate(self._dates):
            if (operating := self._week.day_on(day)) is None:
                continue
            if (trips := self._trips_on(operating, self._active[day])) is None:
                lost.append(str(date))
                continue
            earlier = [service for service in services if service.day is operating]
            if not (service := next((s for s in earlier if s.trips == trips), None)):
                name = f"{_SERVICE}{operating.id}-{len(earlier) + 1}"
                services.append(service := _Service(name, operating, trips, []))
            service.days.append(day)
        if not services:
            raise InputError(
                "runs the week's trips on no date of the roster; check monday", self._source
            )
        if lost:
            warn(f"the TODS package leaves out {some(lost, 'date')} with another timetable")
        return services

    def legs(self, shift: TimedDuty) -> list[_Leg]:
        """Each begins where the one before it ends, and none overlaps the next."""
        legs: list[_Leg] = []
        for leg in (leg for event in events(self._week, shift) for leg in self._legs_of(event)):
            last = legs[-1] if legs else leg._replace(end=0, destination=leg.origin)
            if not leg.trip:
                to = last.destination if leg.origin == leg.destination else leg.destination
                start = max(leg.start, last.end)
                leg = _Leg(leg.kind, start, max(start, leg.end), last.destination, to)
            elif leg.origin != last.destination:
                legs.append(_Leg("Travel", last.end, leg.start, last.destination, leg.origin))
            legs.append(leg)
        for number in reversed(range(len(legs) - 1)):
            end = min(legs[number].end, legs[number + 1].start)
            legs[number] = legs[number]._replace(start=min(legs[number].start, end), end=end)
        return legs

    def _legs_of(self, event: DutyEvent) -> Iterator[_Leg]:
        if (task := event.task) is None or task.empty:
            yield _Leg(
                event.kind, 60 * event.start, 60 * event.end, event.origin, event.destination
            )
            return
        calls = self._calls[trip := _trip_of(task)]
        by_sequence = {
            c.whole("stop_sequence"): c for c in (calls.first, *calls.between, calls.last)
        }
        first, last = map(by_sequence.get, task.part) if task.part else calls[:2]
        if first is None or last is None:
            raise self._misfit(task)
        start = first.seconds(leaves(first))
        end = last.seconds(arrives(last) if last is calls.last else leaves(last))
        if nearest_minute(start) != task.start:  # It is a run of a frequency.
            start, end = 60 * task.start, 60 * task.start + end - start
        mid_trip = 2 if first is calls.first else 1, 2 if last is calls.last else 1
        yield _Leg("Trip", start, end, first.get("stop_id"), last.get("stop_id"), trip, mid_trip)
        if last is calls.last and task.end > nearest_minute(end):
            yield _Leg("Deadhead", end, 60 * task.end, last.get("stop_id"), task.destination)

    def _trips_on(self, day: OperatingDay, active: set[str]) -> dict[str, str] | None:
        """For each trip its own id on a date, or that of its twin; None if one does not run."""
        wanted = dict.fromkeys(_trip_of(task) for task in day.tasks if not task.empty)
        running = [name for name in self._calls if self._entries[name].get("service_id") in active]
        found = {name: name for name in running if name in wanted}
        twins: dict[tuple[str, ...], list[str]] = {}
        for name in running:
            if name not in wanted:
                twins.setdefault(self._shape(name), []).append(name)
        for name in wanted:
            if name not in found:
                if name not in self._calls or not (spare := twins.get(self._shape(name))):
                    return None
                found[name] = spare.pop(0)
        return found

    def _shape(self, trip: str) -> tuple[str, ...]:
        calls: Calls = self._calls[trip]
        times = calls.first.get(leaves(calls.first)), calls.last.get(arrives(calls.last))
        return self._entries[trip].get("route_id"), *times, calls.stops[0], calls.stops[-1]

    def _misfit(self, task: Task) -> InputError:
        remedy = "give the feed that the week was imported from"
        return InputError(f"has no trip for the task {quote(task.id)}; {remedy}", self._source)


def _trip_of(task: Task) -> str:
    return task.trip or task.id


def _record(service: _Service, shift: TimedDuty, number: int, leg: _Leg) -> Record:
    return {
        "service_id": service.id,
        "run_id": shift.id,
        "event_sequence": number,
        "job_type": "Driver",
        "event_type": leg.kind,
        "trip_id": service.trips.get(leg.trip, ""),
        "start_location": leg.origin,
        "start_time": f"{clock(leg.start // 60)}:{leg.start % 60:02}",
        "start_mid_trip": leg.mid_trip[0],
        "end_location": leg.destination,
        "end_time": f"{clock(leg.end // 60)}:{leg.end % 60:02}",
        "end_mid_trip": leg.mid_trip[1],
    }


def _depots(week: Week, stops: Stops) -> Iterator[Record]:
    for point in week.relief_points:
        if point.position and point.id not in stops.entries:
            position: Record = {"stop_lat": point.position[0], "stop_lon": point.position[1]}
            yield {
                "stop_id": point.id,
                "stop_name": point.name,
                "TODS_location_type": "garage",
            } | position


def _as_written(values: dict[str, str]) -> Record:
    """The reader has made the columns' names small."""
    return {column.replace("tods_", "TODS_"): value for column, value in values.items()}


def _zipped(tables: dict[str, list[Record]]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, records in tables.items():
            if records:
                columns = list(dict.fromkeys(column for record in records for column in record))
                rows = ([_cell(c, record.get(c, "")) for c in columns] for record in records)
                archive.writestr(name, format_csv([columns, *rows]))
    return content.getvalue()


def _cell(column: str, value: object) -> object:
    """`format_csv` guards a `str` against formulas, which must not change the feed's own values."""
    verbatim = isinstance(value, str) and column not in _NAMES and value.isprintable()
    return UserString(value) if verbatim else value
