"""A short label and a colour for each duty type, and a sign for each other kind of day."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, count

from cp_tep.language import _, pgettext
from cp_tep.model import DAY, DutyType, Fixed, Inspector, clock_text
from cp_tep.model.month import Month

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
PRIVATE_KINDS = "sick", "unpaid"
_SHORT_ID = 3
_TITLE_LETTERS = 4


@dataclass(frozen=True)
class Look:
    """How the tours of one type appear: `fill` is the background, and `ink` the text on it."""

    duty_type: DutyType
    index: int
    label: str
    fill: str
    ink: str


@dataclass(frozen=True)
class Sign:
    """What stands in the cell of a day without a tour, and what it means."""

    label: str
    name: str


def signs(private: bool) -> dict[str, Sign]:
    """By kind of day. Why somebody is absent is personal data, so only `private` signs say it."""
    absences = {"leave": Sign(pgettext("sign of an absence", "L"), _("Leave or other absence"))}
    if private:
        absences = {
            "leave": Sign(pgettext("sign of leave", "L"), _("Leave")),
            "sick": Sign(pgettext("sign of sickness", "Si"), _("Sick")),
            "unpaid": Sign(pgettext("sign of unpaid leave", "Un"), _("Unpaid leave")),
        }
    return absences | {
        "part": Sign("\u25d0", _("Away for part of the day")),
        "off": Sign("\u00d7", _("Fixed day off")),
        "duty": Sign(pgettext("sign of other work", "W"), _("Other work")),
        "away": Sign("\u2013", _("Not available")),
    }


def own_title(entry: Fixed) -> str:
    """For the inspector's own calendar and page. Those get shared, so none speaks of sickness."""
    if entry.kind in PRIVATE_KINDS:
        return _("Absent")
    return entry.title or signs(private=True)[entry.kind].name


def titled_signs(month: Month, taken: Iterable[str]) -> dict[str, Sign]:
    """By title, for other work and for fixed duties that have one: its first letters."""
    entries = (entry for inspector in month.instance.inspectors for entry in inspector.fixed)
    titles = [work.name or work.id for work in month.instance.other_work]
    titles += [entry.title for entry in entries if entry.title]
    labels, found = set(taken), {}
    for title in dict.fromkeys(titles):
        stem = "".join(filter(str.isalnum, title))[:_TITLE_LETTERS].capitalize() or "?"
        numbered = (f"{stem[: _TITLE_LETTERS - 1]}{number}" for number in count(2))
        labels.add(label := next(each for each in chain([stem], numbered) if each not in labels))
        found[title] = Sign(label, title)
    return found


def looks_of(month: Month) -> dict[str, Look]:
    """By id, in the order of the clock. Duties that run past midnight are dark."""
    kinds = sorted(month.instance.duty_types, key=lambda kind: _by_start(month, kind))
    nights = sum(month.span(0, kind)[1] > DAY for kind in kinds)
    colours = [(fill, "#1b2430") for fill in _ramp(_DAY_COLOURS, len(kinds) - nights)]
    colours += [(fill, "#ffffff") for fill in _ramp(_NIGHT_COLOURS, nights)]
    return {
        kind.id: Look(kind, index, label, *colours[index])
        for index, (kind, label) in enumerate(zip(kinds, _labels(month, kinds), strict=True))
    }


def full_name(inspector: Inspector) -> str:
    return f"{inspector.id} {inspector.name}" if inspector.name else inspector.id


def scale(values: Iterable[float | None], maxima: Iterable[float | None] = ()) -> float:
    """A full bar: room for every value, and for each maximum that would not dwarf the bars."""
    largest = max([0, *filter(None, values)])
    return max([largest, *(most for most in maxima if most and most <= 4 * largest)]) or 1


def _by_start(month: Month, kind: DutyType) -> tuple[int, int]:
    """Of two that start together, the longer comes first."""
    begin, end = month.span(0, kind)
    return begin, -end


def _labels(month: Month, kinds: list[DutyType]) -> list[str]:
    """The ids if all fit a cell, else the starts, such as `06` and `06:30`.

    A shorter type with the same start is `06-10`, and one with the same times `06/2`.
    """
    ids = [kind.id for kind in kinds]
    taken = {sign.label for private in (False, True) for sign in signs(private).values()}
    if max(map(len, ids)) <= _SHORT_ID and taken.isdisjoint(ids):
        return ids
    seen: Counter[str] = Counter()
    longest: dict[int, int] = {}
    labels = []
    for kind in kinds:
        begin, end = month.span(0, kind)
        shown = (begin,) if longest.setdefault(begin, end) == end else (begin, end)
        label = "\u2013".join(clock_text(minute).removesuffix(":00") for minute in shown)
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label}/{seen[label]}")
    return labels


def _ramp(anchors: tuple[str, ...], total: int) -> list[str]:
    """`total` colours spread evenly over the anchors, blended only when those run out."""
    if total <= len(anchors):
        return [anchors[int((index + 0.5) * len(anchors) / total)] for index in range(total)]
    colours = []
    for index in range(total):
        below, part = divmod(index * (len(anchors) - 1) / (total - 1), 1)
        one, other = (bytes.fromhex(anchors[int(below) + step][1:]) for step in (0, part > 0))
        blend = bytes(round(a + (b - a) * part) for a, b in zip(one, other, strict=True))
        colours.append(f"#{blend.hex()}")
    return colours
