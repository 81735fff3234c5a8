"""Roads cut into sections of even traffic, and which sections are neighbours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count, groupby, pairwise

import numpy as np

from cp_tep.files.bast.roads import TOUCHING_KM, Floats, Line, Passage, RoadNetwork
from cp_tep.files.bast.stations import Point, Station

Weeks = Mapping[int, Floats]
"""The trucks in each hour of the week, by the number of each station that has counts."""
Span = tuple[float, float]
"""From one mark to another."""

SECTION_KM = 50
END_KM = 5
"""How far a road is taken to go on past its last station."""
_LONGEST_DETOUR_KM = 25
"""How far a road may run through another state and still be unbroken."""
COUNT_KM = 35
"""How far along its road a count is believed."""
_JUMP_RATIO, _JUMP_TRUCKS = 3, 2_000
"""Counts that differ by more than both, in trucks a working day, do not belong in one section."""
_SAME_BORDER_KM = 4


@dataclass(frozen=True)
class Claim:
    """Where a section lies that a month has already."""

    id: str
    line: Line
    middle: float
    length_km: float


@dataclass(eq=False)
class Stretch:
    """A section to be: a line from one mark to another."""

    line: Line
    start: float
    end: float
    counted: dict[Station, float]
    """The stations that give its traffic, each with the kilometres that it stands for."""
    id: str = ""
    neighbours: dict[Stretch, Passage | None] = field(default_factory=dict, repr=False)
    """Each with its surest junction, or None if it is the next on the same line."""

    @cached_property
    def stations(self) -> list[Station]:
        """Those that stand on it."""
        on_line = zip(self.line.stations, self.line.marks, strict=True)
        return [station for station, mark in on_line if self.start <= mark <= self.end]

    @property
    def name(self) -> str:
        if not self.stations:
            return f"{self.line.road} near {self.line.station_near(self.middle).name}"
        ends = dict.fromkeys((self.stations[0].name, self.stations[-1].name))
        return f"{self.line.road} {' to '.join(ends)}"

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def length_km(self) -> float:
        return self.end - self.start

    @property
    def position(self) -> Point:
        north, east = self.line.at(self.middle).round(4).tolist()
        return north, east

    @cached_property
    def samples(self) -> slice:
        return slice(self.line.sample(self.start), self.line.sample(self.end) + 1)

    def week(self, weeks: Weeks) -> Floats:
        hours = [weeks[station.number] for station in self.counted]
        return np.asarray(np.average(hours, axis=0, weights=list(self.counted.values())))

    def touches(self, mark: float) -> bool:
        return self.start - TOUCHING_KM <= mark <= self.end + TOUCHING_KM


def cut(
    network: RoadNetwork,
    weeks: Weeks,
    states: Collection[str],
    claims: Sequence[Claim] = (),
    taken: Collection[str] = (),
) -> list[Stretch]:
    """The sections in `states` that have counts, with their neighbours.

    Each claim that lies on such a road gives a section of its id, and the rest is cut around them.
    The others are numbered along their road, but get none of the ids that are `taken`.
    """
    stretches: list[Stretch] = []
    for road, lines in groupby(network.lines, lambda line: line.road):
        on_road = [s for line in lines for s in _cut_line(network, line, weeks, states, claims)]
        spare = (f"{road}-{number}" for number in count(len(on_road) + 1))
        for number, stretch in enumerate(on_road, 1):
            names = chain([f"{road}-{number}"], spare)
            stretch.id = stretch.id or next(name for name in names if name not in taken)
        stretches += on_road
    _link(network, stretches)
    return stretches


def _cut_line(
    network: RoadNetwork, line: Line, weeks: Weeks, states: Collection[str], claims: Sequence[Claim]
) -> Iterator[Stretch]:
    for start, end in _in_states(line, states):
        on_line = zip(line.stations, line.marks.tolist(), strict=True)
        counts = {s: mark for s, mark in on_line if s.number in weeks and start <= mark <= end}
        jumps = [
            _place_of_jump(network, line, (counts[one], counts[other]), weeks)
            for one, other in pairwise(counts)
            if is_jump(one, other, weeks)
        ]
        for low, high in pairwise([start, *jumps, end]):
            own = {station: mark for station, mark in counts.items() if low <= mark <= high}
            claimed = [c for c in claims if c.line is line and low <= c.middle < high]
            for name, span in _parts((low, high), claimed):
                if shares := _shares(own, span):
                    yield Stretch(line, *span, shares, name)


def _in_states(line: Line, states: Collection[str]) -> list[Span]:
    spans: list[list[float]] = []
    longest = np.inf
    for station, mark in zip(line.stations, line.marks.tolist(), strict=True):
        if station.state not in states:
            longest = _LONGEST_DETOUR_KM
            continue
        if not spans or mark - spans[-1][1] > longest:
            spans.append([mark, mark])
        spans[-1][1], longest = mark, np.inf
    return [(first - END_KM, last + END_KM) for first, last in spans]


def working_day(station: Station, weeks: Weeks) -> int:
    return round(float(weeks[station.number][: 5 * 24].sum()) / 5)


def is_jump(one: Station, other: Station, weeks: Weeks) -> bool:
    few, many = sorted(working_day(station, weeks) for station in (one, other))
    return many > max(_JUMP_RATIO * few, few + _JUMP_TRUCKS)


def _place_of_jump(network: RoadNetwork, line: Line, between: Span, weeks: Weeks) -> float:
    """Trucks leave by the busiest road that joins. Without one, the longest gap is halved."""
    low, high = between

    def trucks(junction: Passage) -> float:
        other = zip(junction.other.stations, junction.other.marks, strict=True)
        counts = {mark: working_day(s, weeks) for s, mark in other if s.number in weeks} or {0: 0}
        return float(np.interp(junction.other_mark, list(counts), list(counts.values())))

    junctions = [p for p in network.passages[line] if p.km <= TOUCHING_KM and low < p.mark < high]
    if busy := [junction for junction in junctions if trucks(junction) >= _JUMP_TRUCKS]:
        busiest = max(busy, key=trucks).other
        return float(min((p for p in busy if p.other is busiest), key=lambda p: p.km).mark)
    marks = line.marks[(low <= line.marks) & (line.marks <= high)]
    longest = np.diff(marks).argmax()
    return float(marks[longest : longest + 2].mean())


def _parts(span: Span, claims: list[Claim]) -> list[tuple[str, Span]]:
    """The claimed parts with their ids, and even parts of what is left, if that is enough."""
    even = _even_parts(span)
    if not claims:
        return [("", part) for part in even]
    borders = np.unique(even)

    def snapped(mark: float) -> float:
        """A position and a length are rounded, but the same import must give the same section."""
        border = float(borders[np.abs(borders - mark).argmin()])
        return border if abs(border - mark) <= _SAME_BORDER_KM else float(np.clip(mark, *span))

    def rest(start: float, end: float) -> list[tuple[str, Span]]:
        enough = end - start >= SECTION_KM / 2
        return [("", part) for part in _even_parts((start, end)) if enough]

    parts: list[tuple[str, Span]] = []
    done = span[0]
    for claim in sorted(claims, key=lambda claim: claim.middle):
        start, end = (snapped(claim.middle + side * claim.length_km / 2) for side in (-1, 1))
        parts += [*rest(done, start), (claim.id, (start, max(end, start + 1)))]
        done = max(done, end)
    return parts + rest(done, span[1])


def _even_parts(span: Span) -> list[Span]:
    parts = max(1, round((span[1] - span[0]) / SECTION_KM))
    return list(pairwise(np.linspace(*span, parts + 1).tolist()))


def _shares(counts: Mapping[Station, float], span: Span) -> dict[Station, float]:
    """A count stands for the road up to halfway to the next one."""
    marks = np.array(list(counts.values()))
    halfway = np.concatenate([[-np.inf], (marks[:-1] + marks[1:]) / 2, [np.inf]])
    starts = np.maximum(halfway[: len(marks)], marks - COUNT_KM).clip(*span)
    ends = np.minimum(halfway[1 : len(marks) + 1], marks + COUNT_KM).clip(*span)
    shares = {s: km for s, km in zip(counts, (ends - starts).tolist(), strict=True) if km > 0.01}
    stands_on_it = any(span[0] <= mark <= span[1] for mark in marks)
    return shares if stands_on_it or sum(shares.values()) >= (span[1] - span[0]) / 2 else {}


def _link(network: RoadNetwork, stretches: list[Stretch]) -> None:
    by_line: dict[Line, list[Stretch]] = defaultdict(list)
    for stretch in stretches:
        by_line[stretch.line].append(stretch)
    for on_line in by_line.values():
        for one, other in pairwise(on_line):
            if other.start - one.end <= SECTION_KM / 2:
                one.neighbours[other] = other.neighbours[one] = None
    for line, on_line in by_line.items():
        junctions = (passage for passage in network.passages[line] if passage.is_junction)
        for junction in sorted(junctions, key=lambda passage: (not passage.named, passage.km)):
            for one in (stretch for stretch in on_line if stretch.touches(junction.mark)):
                for other in by_line.get(junction.other, ()):
                    if other.touches(junction.other_mark):
                        one.neighbours.setdefault(other, junction)
