"""One week of a GTFS feed as a timetable."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from cp_tep.errors import InputError, quote
from cp_tep.transit.imports.feed import Feed
from cp_tep.transit.imports.places import Stops, relief_points
from cp_tep.transit.imports.routes import BusRoute, FeedSelection
from cp_tep.transit.imports.stop_times import (
    Calls,
    FrequencyPeriod,
    calls_of,
    overlap,
    periods_of,
    runs_of,
)
from cp_tep.transit.imports.timetable import BusTimetable, require_few
from cp_tep.transit.imports.trips import RunningTrips, links, running_trips
from cp_tep.transit.imports.vehicles import BusTrip, Relief
from cp_tep.transit.model import ReliefPoint
from cp_tep.transit.rules import DutyRules
from cp_tep.transit.wording import some, warn

_LOCAL_LINE_KM = 50


def read_gtfs(
    path: Path, monday: dt.date | None, choice: FeedSelection, rules: DutyRules
) -> BusTimetable:
    feed = Feed(path)
    running = running_trips(feed, monday, choice)
    periods = periods_of(feed, running)
    for weekday, ids in enumerate(running.by_weekday):
        counts = (sum(len(p.departures) for p in periods.get(trip, ())) or 1 for trip in ids)
        require_few(sum(counts), weekday, path)
    stops = Stops(feed)
    found = calls_of(feed, running, {stop for text in choice.relief for stop in stops.named(text)})
    booked = [
        t for t in found if (found[t].booked or running.route[t].on_call) and not choice.booked
    ]
    calls = {trip: found[trip] for trip in found.keys() - booked if not found[trip].on_demand}
    if not calls:
        message = "stop_times.txt has no stops with fixed times for this week's trips; add them"
        raise InputError(
            "has only trips booked by phone; add --booked" if booked else message, path
        )
    calls = {trip: calls[trip] for trip in found if trip in calls}
    point, depots = _places(stops, calls, choice, path)
    notes = [*running.notes, *_notes(running, found, periods, booked)]
    spacing = _stop_spacing(stops, running, calls, rules, notes)

    def runs(trip: str) -> Iterator[BusTrip]:
        route, (first, last, *_) = running.route[trip], calls[trip]
        ends = [point[call.text("stop_id")].id for call in (first, last)]
        sequences = first.whole("stop_sequence"), last.whole("stop_sequence")
        # The runs of a frequency need several vehicles, whatever block their pattern names.
        block = "" if trip in periods else running.trips[trip].get("block_id")
        for name, start, end, between in runs_of(trip, calls[trip], periods.get(trip, ())):
            reliefs = tuple(
                Relief(minute, point[call.text("stop_id")].id, call.whole("stop_sequence"))
                for minute, call in between
            )
            yield BusTrip(
                name, block, start, end, ends[0], ends[1], route.line,
                spacing.get(trip), reliefs, trip, sequences,
            )  # fmt: skip

    by_trip = {trip: list(runs(trip)) for trip in calls}
    if choice.relief:
        cut = [trip for trip in calls if len(by_trip[trip][0].borders()) > 2]
        notes.append(f"cut {some(cut, 'trip') if cut else 'no trip'} at the relief stops")
    if long := [t for t in calls if by_trip[t][0].longest_part() > rules.max_stint_minutes]:
        middle = calls[long[0]].stops[len(calls[long[0]].stops) // 2]
        warn(
            f"no driver may drive {some(long, 'trip')} in one go; name stops at which "
            f"drivers can change, as with --relief {quote(middle)}"
        )
    return BusTimetable(
        [[run for trip in ids for run in by_trip.get(trip, ())] for ids in running.by_weekday],
        list({p.id: p for p in point.values()}.values()),
        notes,
        monday,
        links(feed, calls),
        depots,
    )


def _notes(
    running: RunningTrips,
    calls: Mapping[str, Calls],
    periods: Mapping[str, list[FrequencyPeriod]],
    booked: list[str],
) -> Iterator[str]:
    if ids := [trip for trip in running.trips if trip not in calls]:
        yield f"left out {some(ids, 'trip')} with under two stops"
    if ids := [trip for trip in calls if calls[trip].on_demand]:
        yield f"left out {some(ids, 'trip')} on demand, without a fixed start and end"
    if ids := [trip for trip in booked if not calls[trip].on_demand]:
        yield f"left out {some(ids, 'trip')} booked by phone; --booked keeps them"
    untimed = (
        trip
        for trip in calls
        if not all(c.get("departure_time") or c.get("arrival_time") for c in calls[trip].between)
    )
    if ids := list(untimed):
        yield f"did not cut {some(ids, 'trip')} at a relief stop, for which the feed has no time"
    if ids := [trip for trip, lines in periods.items() if not all(p.exact for p in lines)]:
        yield f"took the headways of {some(ids, 'trip')} for exact times"
    if ids := [trip for trip, lines in periods.items() if overlap(lines)]:
        yield f"the frequencies of {some(ids, 'trip')} overlap; all their departures are driven"


def _places(
    stops: Stops, calls: Mapping[str, Calls], choice: FeedSelection, source: Path
) -> tuple[dict[str, ReliefPoint], list[str]]:
    """Each stop's relief point, named after its busiest stop, and the points that are depots."""
    used = [entry for trip in calls.values() for entry in (trip.first, trip.last, *trip.between)]
    for call in used:
        if call.text("stop_id") not in stops.entries:
            raise call.error("stop_id", "is not in stops.txt; add it there")
    uses = Counter(call.text("stop_id") for call in used)
    busiest = [stops[name] for name in sorted(uses, key=lambda name: (-uses[name], name))]
    depots = [stops.depot(text, number) for number, text in enumerate(choice.depots, 1)]
    depots += [stop for stop in busiest if stops.is_garage(stop.id)]
    point = relief_points(dict.fromkeys(busiest + depots), source)
    return point, list(dict.fromkeys(point[depot.id].id for depot in depots))


def _stop_spacing(
    stops: Stops,
    running: RunningTrips,
    calls: Mapping[str, Calls],
    rules: DutyRules,
    notes: list[str],
) -> dict[str, float]:
    """For each trip with passengers, the mean kilometres between two stops of its line."""
    ways = cache(stops.kilometres)
    public = [trip for trip in calls if not running.trips[trip].get("tods_trip_type")]
    totals: dict[BusRoute, tuple[float, int]] = {}
    long = set()
    for trip in public:
        route, way = running.route[trip], ways(tuple(calls[trip].stops))
        length, count = totals.get(route, (0, 0))
        totals[route] = length + sum(way), count + len(way)
        if sum(way) > _LOCAL_LINE_KM:
            long.add(route.line)
    spacing = {route: round(length / count, 2) for route, (length, count) in totals.items()}
    most = rules.one_sixth_spacing_km if rules.one_sixth_rule else None
    if most is not None and (far := sorted(r.line for r in spacing if spacing[r] > most)):
        notes.append(f"no one-sixth rule on {some(far, 'line')}, with stops over {most:g} km apart")
    if long:
        notes.append(
            f"{some(sorted(long), 'line')} may be longer than {_LOCAL_LINE_KM} km, for which "
            "the law asks longer driving_breaks than the default"
        )
    return {trip: spacing[running.route[trip]] for trip in public}
