"""Where and when the trips of a GTFS feed begin, end, and can change their driver."""

from __future__ import annotations

import sys
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cp_tep.errors import quote
from cp_tep.transit import limits
from cp_tep.transit.clock import DAY, clock, nearest_minute
from cp_tep.transit.imports.entries import TableLine
from cp_tep.transit.imports.feed import Feed
from cp_tep.transit.imports.trips import RunningTrips

_ON_DEMAND = "location_id", "location_group_id", "start_pickup_drop_off_window"
_NO_PICKUP, _PHONE = "1", "2"


class Calls(NamedTuple):
    """A trip's stop times."""

    first: TableLine
    last: TableLine
    between: list[TableLine]
    """Those at the stops that were asked for."""
    stops: list[str]
    booked: bool
    """Whether passengers can only board after a phone call."""

    @property
    def on_demand(self) -> bool:
        """Such a trip has areas or time windows in place of stops and times."""
        return any(entry.get(column) for entry in (self.first, self.last) for column in _ON_DEMAND)


def leaves(call: TableLine) -> str:
    """The column that says when the vehicle leaves a stop."""
    return "departure_time" if call.get("departure_time") else "arrival_time"


def arrives(call: TableLine) -> str:
    return "arrival_time" if call.get("arrival_time") else "departure_time"


class FrequencyPeriod(NamedTuple):
    """A line of frequencies.txt."""

    departures: range
    """In seconds. The end time is not one."""
    exact: bool


def calls_of(feed: Feed, running: RunningTrips, wanted: Collection[str]) -> dict[str, Calls]:
    """Of the trips that have two stops or more. Whole lines are kept for the `wanted` stops."""
    first: dict[str, tuple[int, TableLine]] = {}
    last: dict[str, tuple[int, TableLine]] = {}
    rivals: dict[tuple[str, int], TableLine] = {}
    paths: dict[str, dict[int, tuple[str, str, TableLine | None]]] = {}
    gone = feed.deleted("stops.txt")
    for trip, entry in running.entries(feed.table("stop_times.txt", "trip_id", "stop_sequence")):
        place, stop = entry.whole("stop_sequence"), sys.intern(entry.get("stop_id"))
        if stop in gone:
            continue
        call = stop, entry.get("pickup_type"), entry if stop in wanted else None
        paths.setdefault(trip, {})[place] = call
        for ends, sign in (first, -1), (last, 1):
            known = ends.get(trip)
            if known is None or sign * (place - known[0]) > 0:
                ends[trip] = place, entry
            elif place == known[0] and entry.cells != known[1].cells:
                rivals[trip, place] = entry
    for (trip, place), entry in rivals.items():
        if place in (first[trip][0], last[trip][0]):
            raise entry.error("stop_sequence", f"is used twice in trip {quote(trip)}; renumber it")
    calls = {}
    for trip, path in paths.items():
        if len(path) > 1:
            stops, pickups, entries = zip(*map(path.get, sorted(path)), strict=True)
            booked = set(pickups[:-1]) - {_NO_PICKUP} == {_PHONE}
            between = list(filter(None, entries[1:-1]))
            calls[trip] = Calls(first[trip][1], last[trip][1], between, list(stops), booked)
    return calls


def periods_of(feed: Feed, running: RunningTrips) -> dict[str, list[FrequencyPeriod]]:
    """Of the trips that run by frequency."""
    periods: dict[str, list[FrequencyPeriod]] = {}
    columns = "trip_id", "start_time", "end_time", "headway_secs"
    for trip, entry in running.entries(feed.table("frequencies.txt", *columns, optional=True)):
        start, end = entry.seconds("start_time"), entry.seconds("end_time")
        if end < start:
            raise entry.error("end_time", "is before start_time; after midnight, count on")
        departures = range(start, max(end, start + 1), entry.whole("headway_secs", 1))
        periods.setdefault(trip, []).append(
            FrequencyPeriod(departures, entry.get("exact_times") == "1")
        )
    return periods


def overlap(periods: Sequence[FrequencyPeriod]) -> bool:
    """Whether one period begins before another's last departure, which GTFS forbids."""
    spans = sorted((period.departures[0], period.departures[-1]) for period in periods)
    return any(begins < last for (_, last), (begins, _) in pairwise(spans))


def runs_of(
    trip: str, calls: Calls, periods: Sequence[FrequencyPeriod]
) -> Iterator[tuple[str, int, int, list[tuple[int, TableLine]]]]:
    """The id, start and end of each run of a trip, and when it leaves the wanted stops between."""
    first, last = calls.first, calls.last
    begins = first.seconds(leaves(first))
    lasts = last.seconds(arrives(last)) - begins
    timed = [(c.seconds(leaves(c)) - begins, c) for c in calls.between if c.get(leaves(c))]
    if not 0 <= lasts <= 60 * DAY:
        remedy = "after midnight, count on: 24:10:00"
        message = (
            f"is not within a day after trip {quote(trip)} begins at {first.get(leaves(first))}"
        )
        raise last.error(arrives(last), f"{message}; {remedy}")
    departures = {s for period in periods for s in period.departures} or {begins}
    for seconds in sorted(departures):
        start = nearest_minute(seconds)
        end = max(nearest_minute(seconds + lasts), start + 1)
        name = f"{trip}@{clock(seconds // 60)}:{seconds % 60:02}" if periods else trip
        if end > limits.CLOCK_MINUTES:
            late = f"ends trip {quote(name)} past {clock(limits.CLOCK_MINUTES)}"
            raise last.error(arrives(last), f"{late}; move it to the next day")
        yield name, start, end, [(nearest_minute(seconds + after), call) for after, call in timed]
