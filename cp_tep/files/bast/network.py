"""Motorways cut into sections, and which sections meet. Stations are the only geometry."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, combinations, groupby, pairwise

from cp_tep.files.bast.stations import Point, Station

SECTION_KM = 50
_LONGEST_GAP_KM = 75
"""Stations further apart than this are taken to be on separate stretches of their motorway."""
_LONGEST_DETOUR_KM = 25
"""How far a motorway may run through another state and still be one stretch."""
_JUNCTION_KM = 30
"""How far from a junction that a station names the other motorway's next station may be."""
_TOUCHING_KM = 5
_END_KM = 5
_KM_A_DEGREE = 111.2


@dataclass(eq=False)
class Stretch:
    """A section to be: a run of stations on one motorway."""

    road: int
    stations: list[Station]
    points: list[Point]
    length_km: float
    id: str = ""
    neighbours: set[Stretch] = field(default_factory=set, repr=False)

    @property
    def middle(self) -> Point:
        """The station nearest to halfway, so that the position lies on the road."""
        marks = _marks(self.points)
        return min(zip(marks, self.points, strict=True), key=lambda m: abs(m[0] - marks[-1] / 2))[1]

    def join(self, other: Stretch) -> None:
        self.neighbours.add(other)
        other.neighbours.add(self)


def cut(
    stations: Iterable[Station], states: Collection[str], counted: Collection[int]
) -> list[Stretch]:
    """The sections in `states` that have a `counted` station. The others still show the way."""
    placed = [s for s in stations if s.position and s.order is not None]
    placed.sort(key=lambda station: (station.road, station.order, station.number))
    sections: list[Stretch] = []
    for road, on_road in groupby(placed, lambda station: station.road):
        first = len(sections)
        for run in _runs(on_road, states):
            parts = [p for p in _parts(run) if any(s.number in counted for s in p.stations)]
            for one, other in pairwise(parts):
                if distance(one.points[-1], other.points[0]) <= _LONGEST_GAP_KM:
                    one.join(other)
            sections += parts
        for number, section in enumerate(sections[first:], 1):
            section.id = f"A{road}-{number}"
    _join_at_junctions(sections)
    _join_touching(sections)
    return sections


def distance(one: Point, other: Point) -> float:
    """In kilometres. Over such short ways the earth may be flat."""
    east = (one[1] - other[1]) * math.cos(math.radians(one[0] + other[0]) / 2)
    return _KM_A_DEGREE * math.hypot(one[0] - other[0], east)


def _point(station: Station) -> Point:
    assert station.position is not None
    return station.position


def _marks(points: list[Point]) -> list[float]:
    return [0.0, *accumulate(distance(*pair) for pair in pairwise(points))]


def _runs(on_road: Iterable[Station], states: Collection[str]) -> Iterator[list[Station]]:
    run: list[Station] = []
    longest = _LONGEST_GAP_KM
    for station in on_road:
        if station.state not in states:
            longest = _LONGEST_DETOUR_KM
            continue
        if run and distance(_point(run[-1]), _point(station)) > longest:
            yield run
            run = []
        run.append(station)
        longest = _LONGEST_GAP_KM
    if run:
        yield run


def _parts(run: list[Station]) -> Iterator[Stretch]:
    """A run in parts of equal length, as near to `SECTION_KM` as may be."""
    marks = _marks([_point(station) for station in run])
    count = max(1, round(marks[-1] / SECTION_KM))
    parts = [min(int(mark / (marks[-1] or 1) * count), count - 1) for mark in marks]
    # A station stands for the road halfway to the next one, and the road goes on past the last.
    borders = [-_END_KM, *((a + b) / 2 for a, b in pairwise(marks)), marks[-1] + _END_KM]
    for _, indices in groupby(range(len(run)), parts.__getitem__):
        first, *rest = indices
        stations = run[first : (end := first + len(rest) + 1)]
        points = [_point(station) for station in stations]
        yield Stretch(run[0].road, stations, points, borders[end] - borders[first])


def _join_at_junctions(sections: list[Stretch]) -> None:
    roads = {road: list(on_road) for road, on_road in groupby(sections, lambda s: s.road)}
    for section in sections:
        for station in section.stations:
            for road in station.junctions & roads.keys():
                gaps = [_gap([_point(station)], other.points) for other in roads[road]]
                if min(gaps) <= _JUNCTION_KM:
                    section.join(roads[road][gaps.index(min(gaps))])


def _join_touching(sections: list[Stretch]) -> None:
    """Many junctions have no station beside them that would name them. A ring closes here too."""
    for one, other in combinations(sections, 2):
        near = distance(one.points[0], other.points[0]) < 4 * SECTION_KM
        if near and (_gap(one.points, other.points) <= _TOUCHING_KM or _cross(one, other)):
            one.join(other)


def _gap(these: list[Point], those: list[Point]) -> float:
    return min(distance(one, other) for one in these for other in those)


def _cross(one: Stretch, other: Stretch) -> bool:
    return any(
        _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0
        for a, b in pairwise(one.points)
        for c, d in pairwise(other.points)
    )


def _side(a: Point, b: Point, c: Point) -> float:
    """Positive or negative, by the side of the line from `a` to `b` on which `c` lies."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
