"""The sections that have a position, as circles whose area grows with their controls."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping

from markupsafe import Markup

from cp_tep.checker import Schedule
from cp_tep.report.page import TEMPLATES, render

_SIZE = 640
_MARGIN = 44
_SMALLEST, _LARGEST = 2.5, 22.0
_MOST_LABELS = 70
_FILLS = "#dbe9f8", "#a9cdf0", "#6fa8dc", "#2f6fb5", "#143f73"


def section_map(schedule: Schedule) -> Markup | None:
    positions = {s.id: s.position for s in schedule.instance.sections if s.position}
    if not positions:
        return None
    points = _projected(positions)
    counts = Counter({name: len(schedule.controls[name]) for name in points})
    most = max(1, *counts.values())
    largest = min(_LARGEST, max(2 * _SMALLEST, 0.22 * _SIZE / math.sqrt(len(points))))
    circles = []
    for name, count in counts.most_common():  # Small circles go on top.
        x, y = points[name]
        shade = min(len(_FILLS) - 1, len(_FILLS) * count // most)
        circles.append(
            {
                "section": schedule.month.sections[name],
                "x": x,
                "y": y,
                "count": count,
                "radius": round(max(_SMALLEST, largest * math.sqrt(count / most)), 1),
                "fill": _FILLS[shade] if count else "#fff",
                "dark": shade > len(_FILLS) // 2,
            }
        )
    near = schedule.month.neighbours
    roads = [
        (points[a], points[b]) for a in points for b in sorted(near[a]) if a < b and b in points
    ]
    svg = render(
        TEMPLATES / "map.svg",
        width=_SIZE,
        height=max(y for _, y in points.values()) + _MARGIN,
        circles=circles,
        roads=roads,
        labelled=len(points) <= _MOST_LABELS,
    )
    return Markup(svg)


def _projected(positions: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    """Pixels, true to distance at the middle latitude, centred across."""
    latitudes, longitudes = zip(*positions.values(), strict=True)
    north, south, west, east = max(latitudes), min(latitudes), min(longitudes), max(longitudes)
    squeeze = math.cos(math.radians((north + south) / 2))
    scale = (_SIZE - 2 * _MARGIN) / max(north - south, (east - west) * squeeze, 1e-9)
    return {
        name: (
            round(_SIZE / 2 + (longitude - (west + east) / 2) * squeeze * scale, 1),
            round(_MARGIN + (north - latitude) * scale, 1),
        )
        for name, (latitude, longitude) in positions.items()
    }
