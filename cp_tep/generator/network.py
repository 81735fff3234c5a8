"""A synthetic motorway network with its traffic, and the control areas and trips on it."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from random import Random

from cp_tep.generator.recipe import Data, numbered

Neighbours = Mapping[str, Sequence[str]]

_CENTRE = 51.0, 10.0
_KM_PER_DEGREE = 111.0, 70.0
_SPACING_KM = 40
_WIDEST_KM = 650
_AREA_SIZES = 7, 11
_LENGTHS_KM = 30, 70
_TRIP_LENGTHS = 1, 2, 3, 4, 6
_MEDIAN_TRUCKS = 420
"""On a weekday's busiest hour."""
_DAY_LEVELS = 0.97, 1.04, 1.05, 1.02, 0.88, 0.33, 0.14
_SUNDAY_BAN_ENDS = 22


def make_sections(count: int, rng: Random) -> list[Data]:
    """Sections on a shaken grid. Some rows and columns are corridors with far more trucks."""
    ids = numbered("S", count)
    width = math.ceil(math.sqrt(count))
    spacing = min(_SPACING_KM, _WIDEST_KM / width)
    rows, columns = ([rng.gauss(0, 0.35) for _ in range(width)] for _ in range(2))
    sections = []
    for index, name in enumerate(ids):
        row, column = divmod(index, width)
        level = _MEDIAN_TRUCKS * math.exp(rows[row] + columns[column] + rng.gauss(0, 0.35))
        north, east = (
            (steps + rng.uniform(-0.3, 0.3)) * spacing
            for steps in (width / 2 - row, column - width / 2)
        )
        position = _CENTRE[0] + north / _KM_PER_DEGREE[0], _CENTRE[1] + east / _KM_PER_DEGREE[1]
        sections.append(
            {
                "id": name,
                "neighbours": [ids[other] for other in _earlier_neighbours(index, width, rng)],
                "position": [round(degrees, 3) for degrees in position],
                "traffic": _week_of_traffic(level, rng),
            }
        )
    return sections


def make_areas(sections: list[Data], count: int, rng: Random) -> list[list[str]]:
    """Connected, overlapping areas round homes that are spread evenly; no section is left out."""
    ids = [section["id"] for section in sections]
    near = _both_ways(sections)
    homes = [ids[int((index + rng.random()) * len(ids) / count)] for index in range(count)]
    areas = [
        [home, *(name for name, _ in islice(_spread([home], near), rng.randint(*_AREA_SIZES) - 1))]
        for home in homes
    ]
    owners = {name: area for area in areas for name in area}
    for name, reached_from in _spread(list(owners), near):
        owners[name] = owners[reached_from]
        owners[name].append(name)
    return [sorted(area) for area in areas]


def make_trips(sections: list[Data], rng: Random) -> list[Data]:
    """Give each section a length, and share its trucks among trips that begin there.

    A trip passes its sections at random. Its trucks are divided by their number, so that all trips
    together load the network about as its traffic says.
    """
    near, trucks = _both_ways(sections), Counter[tuple[str, ...]]()
    for section in sections:
        section["length_km"] = rng.randint(*_LENGTHS_KM)
        for length in _TRIP_LENGTHS:
            route = [section["id"]]
            while len(route) < length and (
                onward := [s for s in near[route[-1]] if s not in route]
            ):
                route.append(rng.choice(onward))
            trucks[tuple(route)] += sum(section["traffic"]) // (len(_TRIP_LENGTHS) * len(route))
    return [{"sections": route, "trucks": count} for route, count in trucks.items()]


def _both_ways(sections: list[Data]) -> Neighbours:
    near: dict[str, list[str]] = {s["id"]: list(s["neighbours"]) for s in sections}
    for section in sections:
        for other in section["neighbours"]:
            near[other].append(section["id"])
    return near


def _spread(starts: list[str], near: Neighbours) -> Iterator[tuple[str, str]]:
    """The other sections, nearest first, each with the one that it is reached from."""
    seen, queue = set(starts), deque(starts)
    while queue:
        here = queue.popleft()
        for there in near[here]:
            if there not in seen:
                seen.add(there)
                queue.append(there)
                yield there, here


def _earlier_neighbours(index: int, width: int, rng: Random) -> list[int]:
    """At least one for every section but the first, which keeps the network connected."""
    row, column = divmod(index, width)
    straight = [index - 1] * (column > 0) + [index - width] * (row > 0)
    links = [other for other in straight if rng.random() < 0.85] or straight[:1]
    if row and column and rng.random() < 0.5:
        links.append(index - width - 1)
    return sorted(links)


def _week_of_traffic(level: float, rng: Random) -> list[int]:
    night, peak = rng.uniform(0.2, 0.45), rng.uniform(10.5, 14)
    shape = [night + (1 - night) * math.exp(-(abs((h - peak) / 7) ** 3)) for h in range(24)]
    week = [level * day * hour for day in _DAY_LEVELS for hour in shape]
    for hour in range(_SUNDAY_BAN_ENDS, 24):
        week[hour - 24] = level * shape[hour] * 1.2
    return [round(trucks * rng.uniform(0.95, 1.05)) for trucks in week]
