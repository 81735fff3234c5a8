"""A short label and a colour for each duty type, the same on the page and in the workbook."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from cp_tep.model import DAY, DutyType, clock
from cp_tep.model.month import Month

FIXED_LABELS = {"leave": "L", "off": "\u00d7", "duty": "W"}
FIXED_NAMES = {"leave": "Leave", "off": "Fixed day off", "duty": "Other work"}

_DAY_COLOURS = (
    "#ffc49b",
    "#ffe27a",
    "#c4e6a0",
    "#86d6b4",
    "#b5ecf2",
    "#9dc1f5",
    "#d5bdf2",
    "#f7b9d4",
)
_NIGHT_COLOURS = "#4a5fb0", "#5d3a85", "#1d2a4a"
_SHORT_ID = 3


@dataclass(frozen=True)
class Look:
    duty_type: DutyType
    index: int
    label: str
    fill: str
    ink: str


def looks_of(month: Month) -> dict[str, Look]:
    """By id, in the order of the clock. Duties that run past midnight are dark."""
    kinds = sorted(month.instance.duty_types, key=lambda kind: clock(kind.start))
    nights = sum(month.span(0, kind)[1] > DAY for kind in kinds)
    colours = [(fill, "#1b2430") for fill in _ramp(_DAY_COLOURS, len(kinds) - nights)]
    colours += [(fill, "#ffffff") for fill in _ramp(_NIGHT_COLOURS, nights)]
    return {
        kind.id: Look(kind, index, label, *colours[index])
        for index, (kind, label) in enumerate(zip(kinds, _labels(kinds), strict=True))
    }


def _labels(kinds: list[DutyType]) -> list[str]:
    """The ids if all fit a cell, else the starts: `06`, `06:30`, and `06/2` for a second one."""
    ids = [kind.id for kind in kinds]
    if max(map(len, ids)) <= _SHORT_ID and not set(ids) & set(FIXED_LABELS.values()):
        return ids
    seen: Counter[str] = Counter()
    labels = []
    for kind in kinds:
        start = kind.start.removesuffix(":00")
        seen[start] += 1
        labels.append(start if seen[start] == 1 else f"{start}/{seen[start]}")
    return labels


def _ramp(anchors: tuple[str, ...], count: int) -> list[str]:
    """`count` colours spread evenly over the anchors, blended only when those run out."""
    if count <= len(anchors):
        return [anchors[int((index + 0.5) * len(anchors) / count)] for index in range(count)]
    colours = []
    for index in range(count):
        below, part = divmod(index * (len(anchors) - 1) / (count - 1), 1)
        one, other = (bytes.fromhex(anchors[int(below) + step][1:]) for step in (0, part > 0))
        blend = bytes(round(a + (b - a) * part) for a, b in zip(one, other, strict=True))
        colours.append(f"#{blend.hex()}")
    return colours
