"""Charts as SVG that stands alone or inside a page. Series differ in shape as well as in colour."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

from markupsafe import Markup

from cp_tep.report.page import TEMPLATES, number, render

_HEIGHT = 260
_LEFT, _RIGHT, _BOTTOM = 22, 20, 42
_LEGEND_LINE = 18
LETTER_WIDTH = 6.6
"""The width of a letter, for want of font metrics."""
_COLOURS = "#1f5fa8", "#c85a00", "#17805c", "#8e4a9e", "#555f6b", "#b02a37", "#8a7400"
_DASHES = "none", "7 3", "2 3", "9 3 2 3"
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l4.5-8h-9z",
)
_BAR_LOOKS = ("#1f5fa8", "#1f5fa8"), ("#ffffff", "#555f6b"), ("#f2b880", "#c85a00")
"""Fill and outline: dark, hollow and pale stay apart in grey."""


@dataclass(frozen=True)
class Series:
    """Points in the order in which they are joined. `labels`, one a point, show on hover."""

    name: str
    points: Sequence[tuple[float, float]]
    style: Literal["line", "step", "scatter"] = "line"
    labels: Sequence[str] = ()


class _Axis:
    """Round ticks that span `values`, laid between two pixels."""

    def __init__(self, values: Sequence[float], log: bool = False) -> None:
        self._log = log
        low, high = min(values, default=1), max(values, default=1)
        if log:
            first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
            self.ticks = [10.0**power for power in range(first, max(last, first + 1) + 1)]
        else:
            rough = (high - low or abs(high) or 1) / 6
            unit = 10.0 ** math.floor(math.log10(rough))
            step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
            first, last = math.floor(low / step), math.ceil(high / step)
            self.ticks = [index * step for index in range(first, max(last, first + 1) + 1)]
        self.texts = [number(tick, 9) for tick in self.ticks]
        self.pixels = 0.0, 1.0

    def at(self, value: float) -> float:
        ends = value, self.ticks[0], self.ticks[-1]
        value, low, high = map(math.log10, ends) if self._log else ends
        start, stop = self.pixels
        return round(start + (stop - start) * (value - low) / (high - low), 1)

    def marks(self) -> list[tuple[float, str]]:
        return list(zip(map(self.at, self.ticks), self.texts, strict=True))


def xy_chart(
    series: Sequence[Series],
    *,
    x_label: str,
    y_label: str,
    log_x: bool = False,
    log_y: bool = False,
    width: int = 640,
    height: int = 340,
) -> Markup:
    """Lines, steps or scattered points. A point that an axis cannot show is left out."""

    def shown(point: tuple[float, float]) -> bool:
        pairs = zip(point, (log_x, log_y), strict=True)
        return all(math.isfinite(value) and (value > 0 or not log) for value, log in pairs)

    points = [point for each in series for point in each.points if shown(point)]
    x, y = _Axis([p[0] for p in points], log_x), _Axis([p[1] for p in points], log_y)
    frame = _frame([each.name for each in series], y, width, height)
    x.pixels = frame["left"], frame["right"]
    lines = []
    for each, colour, dash, marker in zip(series, cycle(_COLOURS), cycle(_DASHES), cycle(_MARKERS)):
        labels = each.labels or [f"{number(a, 4)}, {number(b, 4)}" for a, b in each.points]
        pairs = zip(each.points, labels, strict=True)
        dots = [(x.at(point[0]), y.at(point[1]), label) for point, label in pairs if shown(point)]
        look = {"colour": colour, "dash": dash, "marker": marker, "joined": each.style != "scatter"}
        lines.append(look | {"dots": dots, "path": _path(dots, each.style)})
    return _draw(frame, x_label, y_label, x_marks=x.marks(), lines=lines, bars=[])


def bar_chart(
    categories: Sequence[str],
    series: Mapping[str, Sequence[float]],
    *,
    x_label: str,
    y_label: str,
    width: int = 640,
) -> Markup:
    """Up to three series of bars side by side, with one value for each category."""
    y = _Axis([0, *(value for values in series.values() for value in values)])
    frame = _frame(list(series), y, width, _HEIGHT)
    slot = (frame["right"] - frame["left"]) / len(categories)
    thick = 0.76 * slot / len(series)
    centres = [round(frame["left"] + (index + 0.5) * slot, 1) for index in range(len(categories))]
    bars = []
    for place, (name, values) in enumerate(series.items()):
        offset = (place - len(series) / 2) * thick
        boxes = [
            (round(centre + offset, 1), y.at(value), f"{category}, {name}: {number(value, 1)}")
            for centre, category, value in zip(centres, categories, values, strict=True)
        ]
        bars.append({"look": _BAR_LOOKS[place], "width": round(thick - 1.5, 1), "boxes": boxes})
    marks = list(zip(centres, categories, strict=True))
    return _draw(frame, x_label, y_label, x_marks=marks, lines=[], bars=bars)


def _frame(names: Sequence[str], y: _Axis, width: int, height: int) -> dict[str, Any]:
    """Lay out the legend above the plot, and give `y` the room that is left."""
    left = round(_LEFT + 8 + LETTER_WIDTH * max(map(len, y.texts)))
    legend, across, down = [], left, 12
    for name in names:
        length = round(44 + LETTER_WIDTH * len(name))
        if across > left and across + length > width:
            across, down = left, down + _LEGEND_LINE
        legend.append((across, down, name))
        across += length
    y.pixels = height - _BOTTOM, down + _LEGEND_LINE
    edges = {"left": left, "right": width - _RIGHT, "bottom": y.pixels[0], "top": y.pixels[1]}
    return edges | {"width": width, "height": height, "legend": legend, "y_marks": y.marks()}


def _path(dots: Sequence[tuple[float, float, str]], style: str) -> str:
    onward = "H{}V{}" if style == "step" else "L{} {}"
    return "".join((onward if i else "M{} {}").format(x, y) for i, (x, y, _) in enumerate(dots))


def _draw(frame: dict[str, Any], x_label: str, y_label: str, **parts: object) -> Markup:
    return Markup(
        render(TEMPLATES / "chart.svg", x_label=x_label, y_label=y_label, **frame, **parts)
    )
