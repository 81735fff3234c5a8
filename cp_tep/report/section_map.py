"""A map of the sections that have a position, the links between them, and the depots.

A section is a circle whose area grows with its controls. A depot is a square, and its reach is the
convex hull of the sections in its vehicles' areas.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, cycle

from markupsafe import Markup

from cp_tep.checker import Schedule
from cp_tep.model import Depot, Instance, Section
from cp_tep.report.page import TEMPLATES, render

Pixel = tuple[float, float]
Box = tuple[float, float, float, float]
"""The centre, half the width and half the height."""

_SIZE = 520
_TALLEST = 1.1
"""The height over the width."""
_MARGIN = 36
_LETTER_WIDTH = 6.8
_SMALLEST, _LARGEST = 2.5, 16.0
_HOLDS_A_NUMBER = 8
_DEPOT_RADIUS = 6
_MOST_SPREAD = 120
_HALF_LINE = 6
_SPREADING_ROUNDS = 20
_FILLS = "#dbe9f8", "#a9cdf0", "#6fa8dc", "#2f6fb5", "#143f73"
_DEPOT_COLOURS = "#b45309", "#15803d", "#9333ea", "#be123c", "#0e7490", "#4d7c0f"


@dataclass
class _Marker:
    place: Section | Depot
    x: float
    y: float
    radius: float
    amount: int = 0
    """A section's controls, or a depot's vehicles."""
    shade: int = 0
    label: Pixel | None = None

    @property
    def numbered(self) -> bool:
        return self.radius >= _HOLDS_A_NUMBER

    @property
    def text(self) -> str:
        place = self.place
        return (place.name or place.id) if isinstance(place, Depot) else place.id


def section_map(schedule: Schedule) -> Markup | None:
    """None if no section has a position."""
    instance = schedule.instance
    return _drawn(instance, {s.id: len(schedule.controls[s.id]) for s in instance.sections}, True)


def region_map(instance: Instance) -> Markup | None:
    """For a month without a plan: the circles grow with the trucks of an average day."""
    return _drawn(instance, {s.id: round(s.week_traffic / 7) for s in instance.sections}, False)


def _drawn(instance: Instance, amounts: Mapping[str, int], planned: bool) -> Markup | None:
    if not any(section.position for section in instance.sections):
        return None
    depots, circles = _markers(instance, amounts)
    if spread := len(circles) <= _MOST_SPREAD:
        _spread([*depots, *circles])
    _place_labels([*depots, *circles], [*depots, *circles] if spread else depots)
    at = {circle.place.id: circle for circle in circles}
    pairs = {(min(s.id, n), max(s.id, n)) for s in instance.sections for n in s.neighbours}
    links = [(at[one], at[other]) for one, other in sorted(pairs) if one in at and other in at]
    reaches = []
    for depot in depots:
        area = {
            s for group in instance.groups if group.depot == depot.place.id for s in group.sections
        }
        reaches.append(_hull([(m.x, m.y) for m in (depot, *map(at.get, area)) if m]))
    svg = render(
        TEMPLATES / "map.svg",
        width=_SIZE,
        height=round(max(marker.y for marker in (*depots, *circles)) + _MARGIN),
        circles=circles,
        links=links,
        depots=list(zip(depots, reaches, cycle(_DEPOT_COLOURS))),
        planned=planned,
        spread=spread,
        fills=_FILLS,
    )
    return Markup(svg)


def _markers(instance: Instance, amounts: Mapping[str, int]) -> tuple[list[_Marker], list[_Marker]]:
    """The depots, and the sections from the largest, which get their labels first."""
    depots = [depot for depot in instance.depots if depot.position]
    sections = sorted((s for s in instance.sections if s.position), key=lambda s: -amounts[s.id])
    places: list[Depot | Section] = [*depots, *sections]
    pixels = _projected([place.position for place in places if place.position])
    vehicles = Counter(group.depot for group in instance.groups)
    squares = [
        _Marker(d, *xy, _DEPOT_RADIUS, vehicles[d.id])
        for d, xy in zip(depots, pixels, strict=False)
    ]
    most = max(1, amounts[sections[0].id])
    largest = min(_LARGEST, max(2 * _SMALLEST, 0.17 * _SIZE / math.sqrt(len(sections))))
    circles = []
    for section, pixel in zip(sections, pixels[len(depots) :], strict=True):
        amount = amounts[section.id]
        radius = max(_SMALLEST, largest * math.sqrt(amount / most))
        shade = min(len(_FILLS) - 1, len(_FILLS) * amount // most)
        circles.append(_Marker(section, *pixel, radius, amount, shade))
    return squares, circles


def _projected(positions: Sequence[tuple[float, float]]) -> list[Pixel]:
    """True to distance at the middle latitude, centred across."""
    latitudes, longitudes = zip(*positions, strict=True)
    north, south, west, east = max(latitudes), min(latitudes), min(longitudes), max(longitudes)
    squeeze = math.cos(math.radians((north + south) / 2))
    scale = (_SIZE - 2 * _MARGIN) / max((north - south) / _TALLEST, (east - west) * squeeze, 1e-9)
    return [
        (
            _SIZE / 2 + (longitude - (west + east) / 2) * squeeze * scale,
            _MARGIN + (north - latitude) * scale,
        )
        for latitude, longitude in positions
    ]


def _hull(pixels: list[Pixel]) -> list[Pixel]:
    """The corners of the convex hull, by Andrew's monotone chain."""
    corners: list[Pixel] = []
    for ordered in (sorted(pixels), sorted(pixels, reverse=True)):
        side: list[Pixel] = []
        for x, y in ordered:
            while len(side) > 1:
                (ax, ay), (bx, by) = side[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                side.pop()
            side.append((x, y))
        corners += side[:-1]
    return corners or pixels


def _spread(markers: list[_Marker]) -> None:
    """Push markers off earlier ones: round a city, many sections lie almost on one spot."""
    for _ in range(_SPREADING_ROUNDS):
        for large, small in combinations(markers, 2):
            across, down = small.x - large.x or 0.01, small.y - large.y
            stretch = (large.radius + small.radius + 2) / math.hypot(across, down)
            if stretch > 1:
                small.x, small.y = large.x + across * stretch, large.y + down * stretch


def _place_labels(markers: list[_Marker], named: list[_Marker]) -> None:
    """On the first free side of each. A section with no free side is named on hover only."""
    taken: list[Box] = [(m.x, m.y, 0.9 * m.radius, 0.9 * m.radius) for m in markers]
    for marker in named:
        half = _LETTER_WIDTH * len(marker.text) / 2
        across, down = marker.radius + half + 1, marker.radius + _HALF_LINE + 1
        sides = [(0, down), (across, 0), (-across, 0), (0, -down)]
        sides += [(right * 0.9, below) for right in (across, -across) for below in (down, -down)]
        boxes = [(marker.x + right, marker.y + below, half, _HALF_LINE) for right, below in sides]
        inside = [box for box in boxes if half <= box[0] <= _SIZE - half] or boxes
        box = min(inside, key=lambda box: sum(_touch(box, other) for other in taken))
        if isinstance(marker.place, Depot) or not any(_touch(box, other) for other in taken):
            taken.append(box)
            marker.label = box[:2]


def _touch(one: Box, other: Box) -> bool:
    return all(abs(one[i] - other[i]) < one[i + 2] + other[i + 2] for i in (0, 1))
