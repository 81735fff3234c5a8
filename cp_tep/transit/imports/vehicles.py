"""Vehicle blocks: trips without one are chained, and empty runs join the trip before them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count, pairwise
from typing import NamedTuple

from cp_tep.errors import quote
from cp_tep.transit.wording import counted

Travel = Mapping[str, Mapping[str, int]]

_LONGEST_LAYOVER = 60


class Trip(NamedTuple):
    id: str
    vehicle: str
    """Empty if the timetable names none."""
    start: int
    end: int
    origin: str
    destination: str
    line: str


def assign_vehicles(trips: list[Trip], travel: Travel) -> tuple[list[Trip], list[str]]:
    """The trips, vehicle by vehicle, and notes on what was changed."""
    blocks: dict[str, list[Trip]] = {}
    loose = []
    for trip in sorted(trips, key=lambda trip: (trip.start, trip.end, trip.id)):
        block = blocks.setdefault(trip.vehicle, []) if trip.vehicle else None
        if block is None or (block and block[-1].end > trip.start):
            loose.append(trip)
        else:
            block.append(trip)
    chains = _chained(loose, travel)
    names = (name for n in count(1) if (name := f"chain-{n}") not in blocks)
    for chain, name in zip(chains, names, strict=False):
        blocks[name] = [trip._replace(vehicle=name) for trip in chain]
    notes = []
    if clashing := [trip.id for trip in loose if trip.vehicle]:
        trips_named = f"{counted(len(clashing), 'trip')}, first {quote(clashing[0])},"
        notes.append(f"took {trips_named} out of a block in which trips overlap")
    if loose:
        before, after = counted(len(loose), "trip"), counted(len(chains), "vehicle block")
        notes.append(f"chained {before} without a block into {after}")
    pairs = (pair for block in blocks.values() for pair in pairwise(block))
    if empty := sum(trip.destination != following.origin for trip, following in pairs):
        notes.append(f"added {counted(empty, 'empty run')}, each to the trip before it")
    return [trip for block in blocks.values() for trip in _with_empty_runs(block, travel)], notes


def _chained(trips: list[Trip], travel: Travel) -> list[list[Trip]]:
    """Each trip takes the nearest free vehicle: if it can, of its line, and the longest waiting."""
    chains: list[list[Trip]] = []
    for trip in trips:
        offers = []
        for number, chain in enumerate(chains):
            last = chain[-1]
            way = _minutes(travel, last.destination, trip.origin)
            if way is not None and way <= trip.start - last.end <= _LONGEST_LAYOVER:
                offers.append((way, last.line != trip.line, last.end, number))
        if offers:
            chains[min(offers)[-1]].append(trip)
        else:
            chains.append([trip])
    return chains


def _with_empty_runs(block: list[Trip], travel: Travel) -> Iterator[Trip]:
    for trip, following in pairwise(block):
        way = _minutes(travel, trip.destination, following.origin)
        end = following.start if way is None else min(trip.end + way, following.start)
        yield trip._replace(end=end, destination=following.origin)
    yield block[-1]


def _minutes(travel: Travel, origin: str, destination: str) -> int | None:
    return 0 if origin == destination else travel[origin].get(destination)
