"""Roads as lines through their counting stations, and the junctions at which they meet.

The station table has no other geometry. A *mark* is a place on a line, in km from its first
station.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cp_tep.files.bast.stations import Point, Station, is_motorway, road_order

Floats = NDArray[np.float64]

TOUCHING_KM = 5
"""Lines that come this near are taken to meet."""
_KM_A_DEGREE = 111.2
_SAMPLE_KM = 2
_NEAR_KM = 30
"""Lines further apart have nothing to do with each other."""
# Each by the class of road.
_LOOSE_END_KM = {"A": 20, "B": 15}
"""How far beyond its last station a road may join another."""
_LONGEST_GAP_KM = {"A": 75, "B": 40}
"""Stations further apart are taken to be on separate pieces of their road."""
_NAMED_KM = {"A": 30, "B": 15}
"""How far from a station the road may be that it names as its next junction."""


def distance(one: ArrayLike, other: ArrayLike) -> Floats:
    """Kilometres between points, or arrays of them. Over such short ways the earth may be flat."""
    one, other = np.asarray(one), np.asarray(other)
    north, east = (one[..., axis] - other[..., axis] for axis in (0, 1))
    east = east * np.cos(np.radians(one[..., 0] + other[..., 0]) / 2)
    return np.asarray(_KM_A_DEGREE * np.sqrt(north * north + east * east))


class Line:
    """A piece of one road without a long gap between its stations."""

    def __init__(self, stations: list[Station]) -> None:
        self.road = stations[0].road
        self.stations = stations
        self._corners = np.array([station.position for station in stations])
        steps = distance(self._corners[:-1], self._corners[1:])
        self.marks: Floats = np.concatenate([[0.0], steps.cumsum()])
        """Of the stations."""
        self.length = float(self.marks[-1])
        self.samples = np.linspace(0, self.length, int(np.ceil(self.length / _SAMPLE_KM)) + 1)
        """Marks at even steps."""

    @cached_property
    def points(self) -> Floats:
        """Of the samples."""
        return self.at(self.samples)

    def at(self, marks: ArrayLike) -> Floats:
        marks = np.asarray(marks, float)
        return np.stack([np.interp(marks, self.marks, axis) for axis in self._corners.T], axis=-1)

    def nearest(self, point: Point | Floats) -> tuple[float, float]:
        """The mark of the sample nearest to a point, and the kilometres between them."""
        gaps = distance(self.points, point)
        return float(self.samples[gaps.argmin()]), float(gaps.min())

    def sample(self, mark: float) -> int:
        return int(np.abs(self.samples - mark).argmin())

    def station_near(self, mark: float) -> Station:
        return self.stations[np.abs(self.marks - mark).argmin()]


@dataclass(frozen=True)
class Passage:
    """A short way from one line to another."""

    line: Line
    mark: float
    other: Line
    other_mark: float
    km: float
    named: bool = False
    """A station names the other road as its next junction."""
    loose_end: bool = False
    """The line ends here, and the other is the nearest that lies ahead."""

    @property
    def is_junction(self) -> bool:
        """Whether the roads meet. If not, the way leads over minor roads."""
        return self.km <= TOUCHING_KM or self.named or self.loose_end

    def turned(self) -> Passage:
        return replace(
            self, line=self.other, mark=self.other_mark, other=self.line, other_mark=self.mark
        )


class RoadNetwork:
    """All lines of a station table. Stations without counts still show the way."""

    def __init__(self, stations: Iterable[Station]) -> None:
        self.lines = list(_lines(stations))
        self.passages: dict[Line, list[Passage]] = defaultdict(list)
        """Those that leave each line."""
        for line, near in zip(self.lines, _near_lines(self.lines), strict=True):
            for passage in (*_approaches(line, near), *_named(line, near), *_ends(line, near)):
                self.passages[line].append(passage)
                self.passages[passage.other].append(passage.turned())


def _lines(stations: Iterable[Station]) -> Iterator[Line]:
    """The order is that of `Geo_Sequ`, since the kilometre marks start anew too often."""
    placed = [station for station in stations if station.position and station.order is not None]
    placed.sort(key=lambda station: (road_order(station.road), station.order, station.number))
    for road, on_road in groupby(placed, lambda station: station.road):
        whole = Line(list(on_road))
        gaps = np.flatnonzero(np.diff(whole.marks) > _LONGEST_GAP_KM[road[0]]) + 1
        for first, end in zip([0, *gaps], [*gaps, None], strict=True):
            yield Line(whole.stations[first:end])


def _near_lines(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """For each line, the others whose bounding box is near its own."""
    low, high = (np.array([f(line.points, axis=0) for line in lines]) for f in (np.min, np.max))
    margin = np.array([1, 1.8]) * _NEAR_KM / _KM_A_DEGREE
    for index in range(len(lines)):
        near = ((low <= high[index] + margin) & (high >= low[index] - margin)).all(axis=1)
        yield [lines[other] for other in np.flatnonzero(near).tolist() if other != index]


def _approaches(line: Line, near: list[Line]) -> Iterator[Passage]:
    """Wherever the distance to another line has a local minimum."""
    for other in near:
        if len(other.samples) <= len(line.samples):
            gaps = distance(other.points[:, None], line.points)
            least = np.concatenate([[np.inf], gaps.min(axis=1), [np.inf]])
            inner = least[1:-1]
            for at in np.flatnonzero(
                (inner < least[:-2]) & (inner <= least[2:].clip(max=_NEAR_KM))
            ):
                yield Passage(
                    line, line.samples[gaps[at].argmin()], other, other.samples[at], inner[at]
                )


def _named(line: Line, near: list[Line]) -> Iterator[Passage]:
    for station, mark in zip(line.stations, line.marks, strict=True):
        for road in sorted(station.junctions):
            ways = _ways(line, mark, [other for other in near if other.road == road])
            if ways and ways[0].km <= min(_NAMED_KM[line.road[0]], _NAMED_KM[road[0]]):
                yield replace(ways[0], named=True)


def _ends(line: Line, near: list[Line]) -> Iterator[Passage]:
    """A motorway seldom ends but at another, though its last station may stand well before."""
    others = [other for other in near if is_motorway(other.road) or not is_motorway(line.road)]
    for mark, inwards in ((0.0, _SAMPLE_KM), (line.length, line.length - _SAMPLE_KM)):
        for way in _ways(line, mark, others):
            from_behind = float(distance(line.at(inwards), way.other.at(way.other_mark)))
            if way.km <= TOUCHING_KM or way.km <= min(from_behind, _LOOSE_END_KM[line.road[0]]):
                yield replace(way, loose_end=True)
                break


def _ways(line: Line, mark: float, others: list[Line]) -> list[Passage]:
    """From a mark to each of the other lines, the shortest first."""
    point = line.at(mark)
    ways = (Passage(line, mark, other, *other.nearest(point)) for other in others)
    return sorted(ways, key=lambda way: way.km)
