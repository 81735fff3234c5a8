"""The trips of a GTFS feed that run in one week, and the links between them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from cp_tep.errors import InputError, quote
from cp_tep.limits import TEXT_LENGTH
from cp_tep.transit.clock import WEEKDAYS
from cp_tep.transit.imports.entries import TableLine
from cp_tep.transit.imports.feed import Feed
from cp_tep.transit.imports.routes import BusRoute, FeedSelection, left_out, read_routes
from cp_tep.transit.imports.services import Services
from cp_tep.transit.imports.timetable import require_few
from cp_tep.transit.wording import some

_SAME_VEHICLE = "4", "5"
"""The transfer types that link two trips."""


@dataclass(frozen=True)
class RunningTrips:
    trips: dict[str, TableLine] = field(default_factory=dict)
    by_weekday: list[list[str]] = field(default_factory=lambda: [[] for _ in WEEKDAYS])
    route: dict[str, BusRoute] = field(default_factory=dict)  # by trip
    known: set[str] = field(default_factory=set)
    """All trips of the feed, running or not."""
    notes: list[str] = field(default_factory=list)

    def entries(self, table: Iterable[TableLine]) -> Iterator[tuple[str, TableLine]]:
        """The lines of running trips. One of an unknown trip may be a misspelt one of theirs."""
        unknown: dict[str, TableLine] = {}
        for entry in table:
            if (trip := entry.get("trip_id")) in self.trips:
                yield trip, entry
            elif trip not in self.known:
                unknown.setdefault(trip, entry)
        if first := next(iter(unknown.values()), None):
            place = f"{first.source}: line {first.line}"
            self.notes.append(
                f"{place}: ignored {some(list(unknown), 'trip')} that trips.txt lacks"
            )


def read_trips(feed: Feed) -> tuple[dict[str, TableLine], set[str]]:
    """The trips by id, and the ids of all, those that a supplement deletes included."""
    trips: dict[str, TableLine] = {}
    for entry in feed.table("trips.txt", "trip_id", "service_id"):
        if trips.setdefault(entry.text("trip_id"), entry) is not entry:
            raise entry.error("trip_id", "is used twice; rename one")
    gone = feed.deleted("routes.txt")
    kept = {trip: entry for trip, entry in trips.items() if entry.get("route_id") not in gone}
    return kept, trips.keys() | feed.deleted("trips.txt")


def running_trips(feed: Feed, monday: dt.date | None, choice: FeedSelection) -> RunningTrips:
    services, (trips, known) = Services(feed), read_trips(feed)
    service_of = {trip: entry.text("service_id") for trip, entry in trips.items()}
    dates = [monday + dt.timedelta(days) for days in range(7)] if monday else []
    active = [services.on(date) for date in dates]
    spans, in_week = services.spans(set(service_of.values())), set().union(*active)
    found = RunningTrips(known=known)
    found.trips.update((trip, trips[trip]) for trip in trips if service_of[trip] in in_week)
    if not found.trips:
        raise InputError(_no_service(spans.values(), monday), feed.path)
    _choose(feed, found, choice)
    for weekday, on in enumerate(active):
        found.by_weekday[weekday].extend(trip for trip in found.trips if service_of[trip] in on)
        require_few(len(found.by_weekday[weekday]), weekday, feed.path)
    found.notes.extend(_date_notes(services, dates, found.by_weekday))
    if dateless := [trip for trip, service in service_of.items() if service not in spans]:
        found.notes.append(f"left out {some(dateless, 'trip')} whose service runs on no date")
    return found


def _choose(feed: Feed, found: RunningTrips, choice: FeedSelection) -> None:
    """Keep the trips of the chosen routes. A run without passengers goes with its block."""
    routes, trips = read_routes(feed), found.trips
    for trip, entry in trips.items():
        name = entry.get("route_id")
        found.route[trip] = routes.get(name) or BusRoute(name, name[:TEXT_LENGTH])
    blocks = {entry.get("block_id") for entry in trips.values() if not entry.get("tods_trip_type")}
    blocks.discard("")
    follows = {
        t for t, e in trips.items() if e.get("tods_trip_type") and e.get("block_id") in blocks
    }
    own = {trip: route for trip, route in found.route.items() if trip not in follows}
    reasons = left_out(set(own.values()), choice, feed.path)
    kept = {trips[trip].get("block_id") for trip, route in own.items() if route.id not in reasons}
    dropped: dict[str, list[str]] = {}
    for trip, route in found.route.items():
        if trip in follows and trips[trip].get("block_id") not in kept:
            dropped.setdefault("other blocks", []).append(trip)
        elif trip in own and route.id in reasons:
            dropped.setdefault(reasons[route.id], []).append(trip)
    for reason, ids in dropped.items():
        found.notes.append(f"left out {some(ids, 'trip')} of {reason}")
        for trip in ids:
            del trips[trip]
    agencies = sorted({route.agency for trip, route in own.items() if trip in trips} - {""})
    if len(agencies) > 1 and not choice.agencies:
        named = ", ".join(map(quote, agencies))
        found.notes.append(f"one staff drives for {named}; choose with --agency")


def links(feed: Feed, trips: Collection[str]) -> list[tuple[str, str]]:
    """Pairs of trips that one vehicle drives in turn, whatever their blocks."""
    pairs = (
        (entry.get("from_trip_id"), entry.get("to_trip_id"))
        for entry in feed.table("transfers.txt", optional=True)
        if entry.get("transfer_type") in _SAME_VEHICLE
    )
    return [pair for pair in pairs if all(trip in trips for trip in pair)]


def _no_service(spans: Collection[tuple[dt.date, dt.date]], monday: dt.date | None) -> str:
    if not spans:
        return "has no trip on any date; check its calendar and service ids"
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    fault = f"has no service in the week of {monday}" if monday else "needs --week"
    return f"{fault}: the feed is valid from {first} to {last}; give a Monday of that time"


def _date_notes(
    services: Services, dates: list[dt.date], by_weekday: list[list[str]]
) -> Iterator[str]:
    for date, trips in zip(dates, by_weekday, strict=True):
        if not trips:
            yield f"{date} has no service"
        elif services.suspended_on(date):
            yield f"{date} has a special timetable, which the roster repeats every week"
