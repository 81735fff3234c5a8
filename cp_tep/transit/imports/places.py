"""The stops of a GTFS feed, the relief points that they make, and the travel times."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from cp_tep.errors import InputError, quote, suggest
from cp_tep.limits import TEXT_LENGTH
from cp_tep.transit import limits
from cp_tep.transit.clock import DAY
from cp_tep.transit.imports.entries import TableLine
from cp_tep.transit.imports.feed import Feed
from cp_tep.transit.model import ReliefPoint

_SAME_PLACE_KM = 0.2
_DETOUR = 1.3
_KM_AN_HOUR = 30
_EARTH_KM = 6371
_SAME_PLACE_DEGREES = math.degrees(_SAME_PLACE_KM / _EARTH_KM)
"""Of latitude: a quick test that most pairs of stops fail."""
_GARAGES = "garage", "depot", "yard"
_POSITION = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*", re.ASCII)


class Stop(NamedTuple):
    id: str
    name: str
    latitude: float
    longitude: float
    station: str = ""
    in_feed: bool = True


class Stops:
    """stops.txt. A line is only judged once its stop is used."""

    def __init__(self, feed: Feed) -> None:
        self._source = feed.path
        self.entries: dict[str, list[TableLine]] = {}
        for entry in feed.table("stops.txt", "stop_id", "stop_lat", "stop_lon"):
            self.entries.setdefault(entry.get("stop_id"), []).append(entry)

    def __getitem__(self, name: str) -> Stop:
        first, *others = self.entries[name]
        for entry in others:
            if _stop(entry) != _stop(first):
                raise entry.error("stop_id", "is used twice; rename one")
        return _stop(first)

    def named(self, text: str) -> list[str]:
        """The stop with this id, or those of this station, or else those with this name."""
        lines = {name: entries[0] for name, entries in self.entries.items()}
        names = {name: entry.get("stop_name") for name, entry in lines.items()}
        found = [name for name, e in lines.items() if text in (name, e.get("parent_station"))]
        found = found or [name for name in lines if _folded(names[name]) == _folded(text)]
        if not found or not text:
            remedy = suggest(text, sorted({*names.values(), *names}))
            raise InputError(f"has no stop {quote(text)}; {remedy}", self._source)
        return found

    def depot(self, text: str, number: int) -> Stop:
        """A stop, or a place of its own at `LATITUDE,LONGITUDE`."""
        if text in self.entries or not (found := _POSITION.fullmatch(text)):
            return self[self.named(text)[0]]
        latitude, longitude = float(found[1]), float(found[2])
        if abs(latitude) > 90 or abs(longitude) > 180:
            raise InputError(f"the depot {quote(text)} is not on earth; give LATITUDE,LONGITUDE")
        name = f"depot-{number}"
        while name in self.entries:
            name += "'"
        return Stop(name, f"Depot {number}", latitude, longitude, in_feed=False)

    def is_garage(self, name: str) -> bool:
        return self.entries[name][0].get("tods_location_type").lower() in _GARAGES

    def kilometres(self, path: Sequence[str]) -> list[float]:
        """The estimated way from each stop to the next; those without a position are passed."""
        stops = []
        for name in path:
            with suppress(KeyError, InputError):
                stops.append(self[name])
        return [_DETOUR * _kilometres(a, b) for a, b in pairwise(stops)]


def relief_points(stops: Iterable[Stop], source: object) -> dict[str, ReliefPoint]:
    """Each stop's relief point: that of its station, or else the first one given close by."""
    leaders: list[Stop] = []
    leader_of: dict[str, str] = {}
    of_station: dict[str, Stop] = {}
    for stop in stops:
        near = (other for other in leaders if _same_place(stop, other))
        leader = of_station.get(stop.station) or next(near, stop)
        if stop.station:
            of_station[stop.station] = leader
        leader_of[stop.id] = leader.id
        if leader is stop:
            leaders.append(stop)
            require_few_points(len(leaders), source)
    points = {
        stop.id: ReliefPoint(
            id=stop.id,
            name=stop.name,
            travel={other.id: _minutes(stop, other) for other in leaders if other is not stop},
            position=None if stop.in_feed else (stop.latitude, stop.longitude),
        )
        for stop in leaders
    }
    return {stop: points[leader] for stop, leader in leader_of.items()}


def require_few_points(count: int, source: object) -> None:
    if count > limits.RELIEF_POINTS:
        raise InputError(
            f"has trips that end at more than the limit of {limits.RELIEF_POINTS} places; "
            "plan one depot at a time",
            source,
        )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _stop(entry: TableLine) -> Stop:
    entry.require_short("stop_id")
    position = entry.degrees("stop_lat", 90), entry.degrees("stop_lon", 180)
    name = entry.get("stop_name")[:TEXT_LENGTH]
    return Stop(entry.get("stop_id"), name, *position, entry.get("parent_station"))


def _same_place(a: Stop, b: Stop) -> bool:
    return (
        abs(a.latitude - b.latitude) <= _SAME_PLACE_DEGREES and _kilometres(a, b) <= _SAME_PLACE_KM
    )


def _minutes(a: Stop, b: Stop) -> int:
    return min(DAY, math.ceil(60 * _DETOUR * _kilometres(a, b) / _KM_AN_HOUR))


def _kilometres(a: Stop, b: Stop) -> float:
    north, east = math.radians(b.latitude - a.latitude), math.radians(b.longitude - a.longitude)
    narrowing = math.cos(math.radians(a.latitude)) * math.cos(math.radians(b.latitude))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * _EARTH_KM * math.asin(math.sqrt(min(1.0, haversine)))
