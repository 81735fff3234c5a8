"""A chart as SVG, alone or inside a page. Series differ in shape as well as in colour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

from cp_tep.report.page import TEMPLATES, number, render

_WIDTH, _HEIGHT = 640, 340
_LEFT, _RIGHT, _BOTTOM = 30, 20, 42
_LEGEND_LINE = 18
LETTER_WIDTH = 6.6
"""The width of a letter, for want of font metrics."""


@dataclass(frozen=True)
class Series:
    """Points in the order in which they are joined. `labels`, one a point, show on hover."""

    name: str
    points: Sequence[tuple[float, float]]
    style: Literal["line", "step", "scatter", "band"] = "line"
    """The points of a band are its outline."""
    labels: Sequence[str] = ()


class _Axis:
    """Round ticks that span `values`, laid between two pixels."""

    def __init__(self, values: Sequence[float], log: bool, pixels: tuple[int, int]) -> None:
        self._log, self.pixels = log, pixels
        low, high = min(values, default=1), max(values, default=1)
        if log:
            low, high, step = math.log10(low), math.log10(high), 1.0
        else:
            rough = (high - low or abs(high) or 1) / 6
            unit = 10.0 ** math.floor(math.log10(rough))
            step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
        first, last = math.floor(low / step), math.ceil(high / step)
        places = [index * step for index in range(first, max(last, first + 1) + 1)]
        self._low, self._high = places[0], places[-1]
        ticks = [10**place if log else place for place in places]
        self.marks = [(self.at(tick), number(tick, 9)) for tick in ticks]

    def at(self, value: float) -> float:
        place, (start, stop) = math.log10(value) if self._log else value, self.pixels
        return round(start + (stop - start) * (place - self._low) / (self._high - self._low), 1)


def xy_chart(
    series: Sequence[Series], *, x_label: str, y_label: str, log_y: bool = False
) -> Markup:
    """Lines, steps, bands or scattered points. A point that an axis cannot show is left out."""

    def shown(point: tuple[float, float]) -> bool:
        return all(map(math.isfinite, point)) and (point[1] > 0 or not log_y)

    points = [point for each in series for point in each.points if shown(point)]
    legend = _legend([each.name for each in series])
    top = max((down for _, down in legend), default=0) + _LEGEND_LINE
    y = _Axis([point[1] for point in points], log_y, (_HEIGHT - _BOTTOM, top))
    left = round(_LEFT + LETTER_WIDTH * max(len(text) for _, text in y.marks))
    x = _Axis([point[0] for point in points], False, (left, _WIDTH - _RIGHT))
    lines = []
    for each, key in zip(series, legend, strict=True):
        labels = each.labels or [f"{number(a, 4)}, {number(b, 4)}" for a, b in each.points]
        pairs = zip(each.points, labels, strict=True)
        dots = [(x.at(point[0]), y.at(point[1]), label) for point, label in pairs if shown(point)]
        lines.append((each, key, dots))
    frame = {"width": _WIDTH, "height": _HEIGHT, "x_label": x_label, "y_label": y_label}
    return Markup(render(TEMPLATES / "chart.svg", x_axis=x, y_axis=y, lines=lines, **frame))


def _legend(names: Sequence[str]) -> list[tuple[int, int]]:
    """Where each name stands, in lines above the plot."""
    places, across, down = [], _LEFT, 12
    for name in names:
        length = round(44 + LETTER_WIDTH * len(name))
        if across > _LEFT and across + length > _WIDTH:
            across, down = _LEFT, down + _LEGEND_LINE
        places.append((across, down))
        across += length
    return places
