"""One week of a GTFS feed as a timetable."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from cp_tep.errors import InputError, quote
from cp_tep.limits import TEXT_LENGTH
from cp_tep.transit import limits
from cp_tep.transit.clock import DAY, clock, nearest_minute
from cp_tep.transit.imports.feed import Entry, Feed
from cp_tep.transit.imports.places import Stop, relief_points
from cp_tep.transit.imports.services import Services
from cp_tep.transit.imports.timetable import Timetable, require_few
from cp_tep.transit.imports.vehicles import Trip
from cp_tep.transit.wording import counted

_Ends = tuple[Entry, Entry]
"""A trip's first and last stop time."""


def read_gtfs(path: Path, monday: dt.date | None) -> Timetable:
    feed = Feed(path)
    services, trips = Services(feed), _trips(feed)
    dates, running = _running(feed, services, trips, monday)
    wanted = {trip: trips[trip] for ids in running for trip in ids}
    ends, lines = _ends(feed, wanted), _lines(feed)
    notes = list(_calendar_notes(services, dates, running))
    if idle := [trip for trip in wanted if trip not in ends]:
        notes.append(
            f"left out {counted(len(idle), 'trip')} with under two stops, first {quote(idle[0])}"
        )
    if not ends:
        raise InputError("stop_times.txt has no stops for the trips of this week; add them", path)
    point = relief_points(_terminals(feed, ends.values()), path)
    repeats = _repeats(feed, ends)

    def runs(trip: str) -> Iterator[Trip]:
        (first, last), entry = ends[trip], wanted[trip]
        line = lines.get(entry.get("route_id")) or entry.get("route_id")
        places = point[first.text("stop_id")].id, point[last.text("stop_id")].id
        for name, start, end in _times(trip, first, last, repeats.get(trip)):
            # The runs of a frequency need several vehicles, whatever block their pattern names.
            block = "" if trip in repeats else entry.get("block_id")
            yield Trip(name, block, start, end, *places, line)

    by_weekday = []
    for weekday, ids in enumerate(running):
        kept = [trip for trip in ids if trip in ends]
        require_few(sum(sum(map(len, repeats.get(t, [range(1)]))) for t in kept), weekday, path)
        by_weekday.append([run for trip in kept for run in runs(trip)])
    return Timetable(by_weekday, list({p.id: p for p in point.values()}.values()), notes, dates[0])


def _trips(feed: Feed) -> dict[str, Entry]:
    trips: dict[str, Entry] = {}
    for entry in feed.table("trips.txt", "trip_id", "service_id"):
        if trips.setdefault(entry.text("trip_id"), entry) is not entry:
            raise entry.error("trip_id", "is used twice; rename one")
        if len(trips) > limits.FEED_TRIPS:
            remedy = "cut the feed down to your own routes"
            message = f"has more than the limit of {limits.FEED_TRIPS:,} trips; {remedy}"
            raise InputError(message, entry.source)
    return trips


def _running(
    feed: Feed, services: Services, trips: dict[str, Entry], monday: dt.date | None
) -> tuple[list[dt.date], list[list[str]]]:
    """The dates of the week, and the trips on each."""
    service_of = {trip: entry.text("service_id") for trip, entry in trips.items()}
    valid = services.valid_dates(set(service_of.values()))
    if valid is None:
        raise InputError("has no trip on any date; check its calendar and service ids", feed.path)
    remedy = f"the feed is valid from {valid[0]} to {valid[1]}; give a Monday of that time"
    if monday is None:
        raise InputError(f"needs --week: {remedy}", feed.path)
    dates = [monday + dt.timedelta(days) for days in range(7)]
    active = map(services.on, dates)
    running = [[trip for trip, service in service_of.items() if service in on] for on in active]
    if not any(running):
        raise InputError(f"has no service in the week of {monday}: {remedy}", feed.path)
    for weekday, ids in enumerate(running):
        require_few(len(ids), weekday, feed.path)
    return dates, running


def _calendar_notes(
    services: Services, dates: list[dt.date], running: list[list[str]]
) -> Iterator[str]:
    for date, trips in zip(dates, running, strict=True):
        if not trips:
            yield f"{date} has no service"
        elif services.suspended_on(date):
            yield f"{date} has a special timetable, which the roster repeats every week"


def _ends(feed: Feed, trips: Collection[str]) -> dict[str, _Ends]:
    first: dict[str, tuple[int, Entry]] = {}
    last: dict[str, tuple[int, Entry]] = {}
    for entry in feed.table("stop_times.txt", "trip_id", "stop_id", "stop_sequence"):
        if (trip := entry.get("trip_id")) in trips:
            stop = entry.whole("stop_sequence"), entry
            if stop[0] < first.setdefault(trip, stop)[0]:
                first[trip] = stop
            if stop[0] > last.setdefault(trip, stop)[0]:
                last[trip] = stop
    return {t: (first[t][1], last[t][1]) for t in first if first[t][0] < last[t][0]}


def _lines(feed: Feed) -> dict[str, str]:
    return {
        entry.get("route_id"): entry.get("route_short_name") or entry.get("route_long_name")
        for entry in feed.table("routes.txt", "route_id", optional=True)
    }


def _terminals(feed: Feed, ends: Collection[_Ends]) -> Iterator[Stop]:
    """The stops where trips begin or end, the busiest first."""
    calls = [entry for pair in ends for entry in pair]
    uses = Counter(entry.text("stop_id") for entry in calls)
    table = feed.table("stops.txt", "stop_id", "stop_lat", "stop_lon")
    stops = {entry.get("stop_id"): entry for entry in table if entry.get("stop_id") in uses}
    for call in calls:
        if call.text("stop_id") not in stops:
            raise call.error("stop_id", "is not in stops.txt; add it there")
    for stop in sorted(uses, key=lambda stop: (-uses[stop], stop)):
        entry = stops[stop]
        if len(stop) > TEXT_LENGTH:
            raise entry.error("stop_id", f"is longer than {TEXT_LENGTH} characters; shorten it")
        position = entry.degrees("stop_lat", 90), entry.degrees("stop_lon", 180)
        yield Stop(stop, entry.get("stop_name"), *position, entry.get("parent_station"))


def _repeats(feed: Feed, trips: Collection[str]) -> dict[str, list[range]]:
    """The departures, in seconds, of trips that run by frequency. The end time is not one."""
    repeats: dict[str, list[range]] = {}
    columns = "trip_id", "start_time", "end_time", "headway_secs"
    for entry in feed.table("frequencies.txt", *columns, optional=True):
        if entry.get("trip_id") in trips:
            start, end = entry.seconds("start_time"), entry.seconds("end_time")
            if end < start:
                raise entry.error("end_time", "is before start_time; after midnight, count on")
            departures = range(start, max(end, start + 1), entry.whole("headway_secs", 1))
            repeats.setdefault(entry.get("trip_id"), []).append(departures)
    return repeats


def _times(
    trip: str, first: Entry, last: Entry, repeats: list[range] | None
) -> Iterator[tuple[str, int, int]]:
    """The id, start and end of each run of a trip."""
    leaves = "departure_time" if first.get("departure_time") else "arrival_time"
    arrives = "arrival_time" if last.get("arrival_time") else "departure_time"
    lasts = last.seconds(arrives) - first.seconds(leaves)
    if not 0 <= lasts <= 60 * DAY:
        remedy = "after midnight, count on: 24:10:00"
        message = f"is not within a day after trip {quote(trip)} begins at {first.get(leaves)}"
        raise last.error(arrives, f"{message}; {remedy}")
    departures = {s for period in repeats for s in period} if repeats else {first.seconds(leaves)}
    for seconds in sorted(departures):
        start = nearest_minute(seconds)
        name = f"{trip}@{clock(seconds // 60)}:{seconds % 60:02}" if repeats else trip
        yield name, start, max(nearest_minute(seconds + lasts), start + 1)
