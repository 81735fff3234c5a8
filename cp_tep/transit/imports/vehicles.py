"""Vehicle blocks: trips without one are chained, and empty runs join the trip before them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from cp_tep.errors import quote
from cp_tep.transit import limits
from cp_tep.transit.wording import counted, some, warn

Travel = Mapping[str, Mapping[str, int]]
Links = Mapping[str, "BusTrip"]
"""By a trip's id, the trip that its vehicle drives just before it."""

_LONGEST_LAYOVER = 60
_SLIP_MINUTES = 3
"""An overlap of up to this within a block is taken for a slip in the data."""
_LEEWAY_MINUTES = 5
"""Travel times are estimates. An empty run is impossible if it needs twice its gap, and this."""


class Relief(NamedTuple):
    """A stop within a trip at which drivers can change."""

    minute: int
    point: str
    sequence: int


class BusTrip(NamedTuple):
    id: str
    vehicle: str
    """Empty if the timetable names none."""
    start: int
    end: int
    origin: str
    destination: str
    line: str
    stop_spacing_km: float | None = None
    reliefs: tuple[Relief, ...] = ()
    in_feed: str | None = None
    """Its id there, which all runs of a frequency share."""
    sequences: tuple[int, int] = (0, 0)
    """The `stop_sequence` of its first and last stop."""
    empty: bool = False

    def borders(self) -> list[Relief]:
        """Where its tasks begin and end; each lasts a minute or more."""
        found = [Relief(self.start, self.origin, self.sequences[0])]
        for relief in self.reliefs:
            if found[-1].minute < relief.minute < self.end:
                found.append(relief)
        return [*found, Relief(self.end, self.destination, self.sequences[1])]

    def longest_part(self) -> int:
        return max(b.minute - a.minute for a, b in pairwise(self.borders()))


def links_among(trips: list[BusTrip], pairs: Iterable[tuple[str, str]]) -> Links:
    """A bus is not coupled or split, so each trip keeps its first link. None leads to next day."""
    by_id, links, followed = {trip.id: trip for trip in trips}, {}, set()
    for first, second in pairs:
        free = first not in followed and second not in links
        if free and {first, second} <= by_id.keys() and by_id[first].end <= by_id[second].start:
            links[second] = by_id[first]
            followed.add(first)
    return links


def assign_vehicles(
    day: str, trips: list[BusTrip], links: Links, travel: Travel, depots: Sequence[str]
) -> tuple[list[BusTrip], list[str]]:
    """The trips, vehicle by vehicle, and notes on what was changed."""
    blocks, loose, shortened = _blocks(trips, links)
    chains = _chained(loose, links, travel)
    names = (name for n in count(1) if (name := f"chain-{n}") not in blocks)
    for chain, name in zip(chains, names, strict=False):
        blocks[name] = [trip._replace(vehicle=name) for trip in chain]
    notes = []
    if shortened:
        overlap = f"overlapped the next of their block by up to {_SLIP_MINUTES} min"
        notes.append(f"shortened {some(shortened, 'trip')} that {overlap}")
    if clashing := [trip.id for trip in loose if trip.vehicle]:
        warn(
            f"{day}: no vehicle can drive {some(clashing, 'trip')} and the rest of the block, so "
            "another one does; check the times and blocks"
        )
    if loose:
        before, after = counted(len(loose), "trip"), counted(len(chains), "vehicle block")
        notes.append(f"chained {before} without a block into {after}")
    pairs = [pair for block in blocks.values() for pair in pairwise(block)]
    if empty := [(a, b) for a, b in pairs if a.destination != b.origin]:
        notes.append(f"added {counted(len(empty), 'empty run')}, each to the trip before it")
        _warn_of_haste(day, empty, travel)
    driven = [trip for block in blocks.values() for trip in _with_empty_runs(block, travel)]
    if runs := [run for block in blocks.values() for run in _depot_runs(block, travel, depots)]:
        notes.append(f"added {counted(len(runs), 'run')} from and to a depot")
    order = {name: place for place, name in enumerate(blocks)}
    return sorted(driven + runs, key=lambda trip: (order[trip.vehicle], trip.start)), notes


def _blocks(
    trips: list[BusTrip], links: Links
) -> tuple[dict[str, list[BusTrip]], list[BusTrip], list[str]]:
    """The trips of each vehicle, those that have none, and the ids of those that were shortened.

    A link goes before a block.
    """
    blocks: dict[str, list[BusTrip]] = {}
    vehicle_of: dict[str, str] = {}
    loose, shortened = [], []
    for trip in sorted(trips, key=lambda trip: (trip.start, trip.end, trip.id)):
        vehicle = vehicle_of.get(links[trip.id].id, "") if trip.id in links else trip.vehicle
        last = blocks[vehicle][-1] if vehicle in blocks else None
        if last and last.start < trip.start < last.end <= min(trip.start + _SLIP_MINUTES, trip.end):
            last = blocks[vehicle][-1] = last._replace(end=trip.start)
            shortened.append(last.id)
        if vehicle and (last is None or last.end <= trip.start):
            blocks.setdefault(vehicle, []).append(trip._replace(vehicle=vehicle))
            vehicle_of[trip.id] = vehicle
        else:
            loose.append(trip._replace(vehicle=vehicle))
    return blocks, loose, shortened


def _warn_of_haste(day: str, empty_runs: list[tuple[BusTrip, BusTrip]], travel: Travel) -> None:
    ways = [
        (_minutes(travel, a.destination, b.origin) or 0, b.start - a.end, a.id)
        for a, b in empty_runs
    ]
    if hasty := [run for run in ways if run[0] > 2 * run[1] + _LEEWAY_MINUTES]:
        way, gap, trip = max(hasty, key=lambda run: run[0] - run[1])
        warn(
            f"{day}: {counted(len(hasty), 'empty run')} cannot be driven in time: that after "
            f"{quote(trip)} needs about {way} min and has {gap}; check the stops and blocks"
        )


def _depot_runs(block: list[BusTrip], travel: Travel, depots: Sequence[str]) -> Iterator[BusTrip]:
    """A vehicle comes from the depot that is nearest to both ends of its day, and returns there."""
    first, last = block[0], block[-1]
    ways = [
        (_minutes(travel, d, first.origin), _minutes(travel, last.destination, d), d)
        for d in depots
    ]
    known = [
        (out + back, out, back, d) for out, back, d in ways if out is not None and back is not None
    ]
    if not known:
        return
    _, out, back, depot = min(known)
    run = BusTrip("", first.vehicle, 0, 0, depot, depot, "", empty=True)
    start, end = max(0, first.start - out), min(limits.CLOCK_MINUTES, last.end + back)
    if first.origin not in depots and start < first.start:
        yield run._replace(
            id=f"{first.id}:out", start=start, end=first.start, destination=first.origin
        )
    if last.destination not in depots and end > last.end:
        yield run._replace(id=f"{last.id}:in", start=last.end, end=end, origin=last.destination)


def _chained(trips: list[BusTrip], links: Links, travel: Travel) -> list[list[BusTrip]]:
    """Each trip takes the nearest free vehicle: if it can, of its line, and the longest waiting."""
    chains: list[list[BusTrip]] = []
    followed = {before.id for before in links.values()}
    waiting: dict[str, list[BusTrip]] = {}
    for trip in trips:
        chain = waiting.pop(links[trip.id].id, None) if trip.id in links else None
        chain = chain or _nearest((c for c in chains if c[-1].id not in followed), trip, travel)
        if chain is None:
            chains.append(chain := [])
        chain.append(trip)
        if trip.id in followed:
            waiting[trip.id] = chain
    return chains


def _nearest(
    chains: Iterable[list[BusTrip]], trip: BusTrip, travel: Travel
) -> list[BusTrip] | None:
    offers = []
    for number, chain in enumerate(chains):
        last = chain[-1]
        way = _minutes(travel, last.destination, trip.origin)
        if way is not None and way <= trip.start - last.end <= _LONGEST_LAYOVER:
            offers.append((way, last.line != trip.line, last.end, number, chain))
    return min(offers)[-1] if offers else None


def _with_empty_runs(block: list[BusTrip], travel: Travel) -> Iterator[BusTrip]:
    for trip, following in pairwise(block):
        way = _minutes(travel, trip.destination, following.origin)
        end = following.start if way is None else min(trip.end + way, following.start)
        yield trip._replace(end=end, destination=following.origin)
    yield block[-1]


def _minutes(travel: Travel, origin: str, destination: str) -> int | None:
    return 0 if origin == destination else travel[origin].get(destination)
