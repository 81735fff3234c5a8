"""Synthetic groups and inspectors, with their leave, meetings and last month's duties."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from random import Random

from cp_tep.generator.network import make_areas
from cp_tep.generator.recipe import Data, Recipe, numbered
from cp_tep.model import DAY, clock_text
from cp_tep.model.month import SATURDAY, Span

CONTRACT_HOURS = 7.8
"""Owed for each Monday to Friday that is not a public holiday, and credited for leave."""

_MEETING = {"start": "08:00", "end": "16:30", "hours": 8}
_MEETINGS_APART = 3
"""Days, so that fixed duties alone never leave a single day off."""


def make_staff(
    recipe: Recipe, sections: list[Data], holidays: set[dt.date], tours: Sequence[Span], rng: Random
) -> Data:
    """The `groups` and `inspectors` of an instance. `tours` has the clock times of each type."""
    sizes = list(_group_sizes(recipe, rng))
    areas = make_areas(sections, len(sizes), rng)
    names = iter(numbered("P", recipe.inspectors))
    diary = _Diary(recipe, holidays, rng)
    groups, inspectors = [], []
    for group, size, area in zip(numbered("G", len(sizes)), sizes, areas, strict=True):
        groups.append(
            {"id": group, "sections": area} | ({"min_crew": size} if recipe.coupled else {})
        )
        calendars = diary.of_group(size)
        carried = carried_in(recipe, calendars, tours, rng)
        inspectors += [
            {"id": next(names), "group": group, "fixed": carried + fixed} for fixed in calendars
        ]
    return {"groups": groups, "inspectors": inspectors}


def _group_sizes(recipe: Recipe, rng: Random) -> Iterator[int]:
    """Mostly full groups; every fourth or so is one short."""
    left = recipe.inspectors
    while left:
        short = left < recipe.inspectors and rng.random() < 0.25
        size = min(left, max(1, recipe.group_size - short))
        left -= size
        yield size


def carried_in(
    recipe: Recipe, calendars: list[list[Data]], tours: Sequence[Span], rng: Random
) -> list[Data]:
    """The run of work with which a group ended last month, if any."""
    if rng.random() < 0.4:
        return []
    start, longest = recipe.start_date, 5
    if recipe.night_rules:
        # Last month kept the rules too, and its last night ends 48 h before the first meeting.
        tours, longest = [span for span in tours if span[1] <= DAY + 7 * 60], 3
    absent = any(fixed and fixed[0]["date"] == start for fixed in calendars)
    begin, end = rng.choice([span for span in tours if not absent or span[1] <= DAY])
    first, last = (start - dt.timedelta(days) for days in (rng.randint(1, longest), 1))
    times = {"start": clock_text(begin), "end": clock_text(end)}
    return [dates_of(first, last) | {"kind": "duty"} | times]


def dates_of(first: dt.date, last: dt.date) -> Data:
    """The keys of an entry for those days."""
    return {"date": first} | ({"until": last} if last > first else {})


class _Diary:
    """Deals out exactly the recipe's fixed days, unevenly, to one inspector after another."""

    def __init__(self, recipe: Recipe, holidays: set[dt.date], rng: Random) -> None:
        self._recipe = recipe
        self._holidays = holidays
        self._rng = rng
        self._days_left = recipe.fixed_days
        self._people_left = recipe.inspectors

    def of_group(self, size: int) -> list[list[Data]]:
        """Each member's fixed entries. Partners often agree on theirs, above all when coupled."""
        calendars: list[list[Data]] = []
        count, days = 0, self._recipe.days
        for _ in range(size):
            least = max(0, self._days_left - (self._people_left - 1) * days)
            most = min(days, self._days_left)
            agrees = self._rng.random() < (0.8 if self._recipe.coupled else 0.2)
            if calendars and agrees and least <= count <= most:
                calendars.append(calendars[-1])
            else:
                share = self._days_left / self._people_left * self._rng.uniform(0.1, 1.9)
                count = min(max(round(share), least), most)
                calendars.append(list(self._entries(count)))
            self._days_left -= count
            self._people_left -= 1
        return calendars

    def _entries(self, count: int) -> Iterator[Data]:
        blocks = self._blocks(count)
        free_before = sorted(self._rng.randint(0, self._recipe.days - count) for _ in blocks)
        taken, last_duty = 0, -1
        for (kind, length), free in zip(blocks, free_before, strict=True):
            day = free + taken
            taken += length
            first = self._recipe.start_date + dt.timedelta(day)
            dates = dates_of(first, first + dt.timedelta(length - 1))
            workday = first.weekday() < SATURDAY and first not in self._holidays
            if kind == "duty" and workday and day - last_duty >= _MEETINGS_APART:
                last_duty = day
                yield dates | {"kind": kind} | _MEETING
            elif kind == "leave" and (workday or length > 1):
                yield dates | {"kind": kind, "hours": CONTRACT_HOURS}
            else:
                yield dates | {"kind": "off"}

    def _blocks(self, count: int) -> list[tuple[str, int]]:
        blocks = []
        while count:
            kind = self._rng.choices(("leave", "off", "duty"), (4, 3, 3))[0]
            length = min(count, {"leave": self._rng.randint(4, 14), "off": 2, "duty": 1}[kind])
            blocks.append((kind, length))
            count -= length
        self._rng.shuffle(blocks)
        return blocks
