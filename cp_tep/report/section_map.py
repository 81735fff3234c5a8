"""The sections that have a position, as circles whose area grows with their controls."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from markupsafe import Markup

from cp_tep.checker import Schedule
from cp_tep.model import Section
from cp_tep.report.charts import LETTER_WIDTH
from cp_tep.report.page import TEMPLATES, render

Box = tuple[float, float, float, float]
"""The centre, half the width and half the height."""

_SIZE = 640
_MARGIN = 44
_SMALLEST, _LARGEST = 2.5, 20.0
_HOLDS_A_NUMBER = 8
_MOST_LABELS = 80
_HALF_LINE = 6
_SPREADING_ROUNDS = 20
_FILLS = "#dbe9f8", "#a9cdf0", "#6fa8dc", "#2f6fb5", "#143f73"


@dataclass
class _Circle:
    section: Section
    count: int
    x: float
    y: float
    radius: float
    shade: int
    label: tuple[float, float, str] | None = None

    @property
    def numbered(self) -> bool:
        return self.radius >= _HOLDS_A_NUMBER


def section_map(schedule: Schedule) -> Markup | None:
    circles = _circles(schedule)
    if not circles:
        return None
    labelled = len(circles) <= _MOST_LABELS
    if labelled:
        _spread(circles)
        _place_labels(circles)
    at = {circle.section.id: circle for circle in circles}
    roads = [(at[a], at[b]) for a in at for b in at[a].section.neighbours if b in at]
    height = max(circle.y for circle in circles) + _MARGIN
    parts = {"circles": circles, "roads": roads, "labelled": labelled, "fills": _FILLS}
    return Markup(render(TEMPLATES / "map.svg", width=_SIZE, height=round(height), **parts))


def _circles(schedule: Schedule) -> list[_Circle]:
    """The largest first, so that small ones lie on top and large ones get their label."""
    positions = {s.id: s.position for s in schedule.instance.sections if s.position}
    if not positions:
        return []
    points = _projected(positions)
    counts = Counter({name: len(schedule.controls[name]) for name in points})
    most = max(1, *counts.values())
    largest = min(_LARGEST, max(2 * _SMALLEST, 0.2 * _SIZE / math.sqrt(len(points))))
    return [
        _Circle(
            schedule.month.sections[name],
            count,
            *points[name],
            radius=max(_SMALLEST, largest * math.sqrt(count / most)),
            shade=min(len(_FILLS) - 1, len(_FILLS) * count // most),
        )
        for name, count in counts.most_common()
    ]


def _projected(positions: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    """Pixels, true to distance at the middle latitude, centred across."""
    latitudes, longitudes = zip(*positions.values(), strict=True)
    north, south, west, east = max(latitudes), min(latitudes), min(longitudes), max(longitudes)
    squeeze = math.cos(math.radians((north + south) / 2))
    scale = (_SIZE - 2 * _MARGIN) / max(north - south, (east - west) * squeeze, 1e-9)
    return {
        name: (
            _SIZE / 2 + (longitude - (west + east) / 2) * squeeze * scale,
            _MARGIN + (north - latitude) * scale,
        )
        for name, (latitude, longitude) in positions.items()
    }


def _spread(circles: list[_Circle]) -> None:
    """Push circles off larger ones: round a city, many sections lie almost on one spot."""
    for _ in range(_SPREADING_ROUNDS):
        for large, small in combinations(circles, 2):
            across, down = small.x - large.x or 0.01, small.y - large.y
            stretch = (large.radius + small.radius + 2) / math.hypot(across, down)
            if stretch > 1:
                small.x, small.y = large.x + across * stretch, large.y + down * stretch


def _place_labels(circles: list[_Circle]) -> None:
    """On the first free side of each circle. One with no free side is named on hover only."""
    taken: list[Box] = [(c.x, c.y, 0.9 * c.radius, 0.9 * c.radius) for c in circles]
    for circle in circles:
        text = circle.section.id + ("" if circle.numbered else f" ({circle.count})")
        half = LETTER_WIDTH * len(text) / 2
        across, down = circle.radius + half + 1, circle.radius + _HALF_LINE + 1
        for right, below in ((0, down), (across, 0), (-across, 0), (0, -down)):
            box = circle.x + right, circle.y + below, half, _HALF_LINE
            if half <= box[0] <= _SIZE - half and not any(_touch(box, other) for other in taken):
                taken.append(box)
                circle.label = box[0], box[1], text
                break


def _touch(one: Box, other: Box) -> bool:
    return all(abs(one[i] - other[i]) < one[i + 2] + other[i + 2] for i in (0, 1))
