"""Minutes of driving from a place to the sections, by shortest paths on the graph of the roads.

The nodes are the samples of all lines. Edges lead along the lines and over the passages between
them, and from the starting place over minor roads to every line.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import networkx as nx
import numpy as np

from cp_tep.files.bast.roads import Floats, RoadNetwork, distance
from cp_tep.files.bast.sections import Stretch
from cp_tep.files.bast.stations import Point, is_motorway


@dataclass(frozen=True)
class Speed:
    km_an_hour: int
    detour: float
    """The length of the road over that of the straight line."""

    @property
    def minutes_a_km(self) -> float:
        return 60 * self.detour / self.km_an_hour


MOTORWAY, FEDERAL_ROAD, MINOR_ROAD = Speed(100, 1.1), Speed(70, 1.2), Speed(50, 1.3)
_START = -1


class RoadGraph:
    def __init__(self, network: RoadNetwork) -> None:
        lines = network.lines
        firsts = accumulate((len(line.samples) for line in lines), initial=0)
        self._first = dict(zip(lines, firsts, strict=False))
        self._points = np.concatenate([line.points for line in lines])
        self._graph = nx.Graph()
        for line, first in self._first.items():
            minutes = np.diff(line.samples) * _speed(line.road).minutes_a_km
            self._add((node, node + 1, m) for node, m in enumerate(minutes.tolist(), first))
            for way in network.passages[line]:
                speed = _speed(line.road, way.other.road) if way.is_junction else MINOR_ROAD
                other = self._first[way.other] + way.other.sample(way.other_mark)
                self._add([(first + line.sample(way.mark), other, way.km * speed.minutes_a_km)])

    def minutes(self, place: Point, stretches: Sequence[Stretch], most: float) -> dict[str, int]:
        """By id, to the nearest point of each section that lies within `most` minutes."""
        times = self._to_nodes(place, most + 1)
        nearest = {s.id: times[self._first[s.line] :][s.samples].min() for s in stretches}
        return {name: round(time) for name, time in nearest.items() if round(time) <= most}

    def _to_nodes(self, place: Point, most: float) -> Floats:
        times = distance(self._points, place) * MINOR_ROAD.minutes_a_km
        self._graph.add_node(_START)
        self._add((_START, node, times[node]) for node in np.flatnonzero(times <= most).tolist())
        found = nx.single_source_dijkstra_path_length(self._graph, _START, most)
        self._graph.remove_node(_START)
        del found[_START]
        times[list(found)] = list(found.values())
        return times

    def _add(self, edges: Iterable[tuple[int, int, float]]) -> None:
        """Of two edges between the same nodes, the quicker stays."""
        for one, other, minutes in edges:
            if minutes < self._graph.get_edge_data(one, other, {"weight": np.inf})["weight"]:
                self._graph.add_edge(one, other, weight=float(minutes))


def _speed(*roads: str) -> Speed:
    return MOTORWAY if all(map(is_motorway, roads)) else FEDERAL_ROAD
