"""The roster as a grid of inspectors and days, for the page and the workbook alike."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from cp_tep.checker import Finding
from cp_tep.checker.schedule import Roster, Shift
from cp_tep.model import WEEKDAYS, clock_text
from cp_tep.model.month import SATURDAY
from cp_tep.report.looks import FIXED_LABELS, FIXED_NAMES, Look, looks_of
from cp_tep.report.review import Account, Review, itinerary, stops, times

_LONGEST_BLOCK = 35
"""Days that fit across a sheet of paper; a longer horizon is cut into calendar months."""


@dataclass(frozen=True, slots=True)
class Day:
    number: int
    date: dt.date
    weekday: str
    holiday: bool
    weekend: bool


@dataclass(frozen=True, slots=True)
class Cell:
    """`kind` is that of a fixed entry. `was` is the other plan's label, where the two differ.

    The `small_print` is a tour's sections, or the start and end of other work.
    """

    label: str
    look: Look | None
    kind: str | None
    small_print: Sequence[str]
    details: Sequence[str]
    rotation: int
    broken: Sequence[Finding]
    was: str | None


@dataclass(frozen=True, slots=True)
class Row:
    """`broken` holds the violations that belong to no one day."""

    account: Account
    cells: list[Cell]
    broken: Sequence[Finding]
    opens_group: bool

    @property
    def changes(self) -> int:
        return sum(cell.was is not None for cell in self.cells)


class Grid:
    def __init__(self, review: Review, other: Review | None) -> None:
        self._review = review
        self._other = other
        month = review.month
        self.looks = looks_of(month)
        self.days = [self._day(number) for number in range(month.days)]
        self.rows = [
            Row(
                account,
                [self._cell(roster, day) for day in range(month.days)],
                review.broken[roster.inspector.id].get(None, ()),
                month.members[roster.inspector.group][0] is roster.inspector,
            )
            for roster, account in zip(review.rosters, review.accounts, strict=True)
        ]

    @property
    def blocks(self) -> list[list[Day]]:
        if len(self.days) <= _LONGEST_BLOCK:
            return [self.days]
        return [list(days) for _, days in groupby(self.days, lambda day: day.date.month)]

    def hours_of(self, look: Look) -> str:
        return times(self._review.month.span(0, look.duty_type))

    def _day(self, number: int) -> Day:
        month = self._review.month
        weekday, date = month.weekday(number), month.instance.date_of(number)
        name = WEEKDAYS[weekday][:2].title()
        return Day(number, date, name, number in month.holidays, weekday >= SATURDAY)

    def _cell(self, roster: Roster, day: int) -> Cell:
        shift, kind = roster.shifts.get(day), roster.kind(day)
        look = self.looks[shift.duty_type.id] if shift else None
        details, was = self._details(roster, day), None
        if self._other:
            before = self._other.schedule.rosters[roster.inspector.id].shifts.get(day)
            if _what(before) != _what(shift):
                was = self.looks[before.duty_type.id].label if before else "free"
                details.append(f"Other plan: {_what(before) or 'free'}")
        return Cell(
            label=look.label if look else FIXED_LABELS.get(kind or "", ""),
            look=look,
            kind=kind,
            small_print=stops(shift) if shift else list(map(clock_text, roster.work.get(day, ()))),
            details=details,
            rotation=roster.rotation(day),
            broken=self._review.broken[roster.inspector.id].get(day, ()),
            was=was,
        )

    def _details(self, roster: Roster, day: int) -> list[str]:
        if shift := roster.shifts.get(day):
            return [f"{shift.duty_type.id}, {times(shift.span)}", *itinerary(roster.month, shift)]
        if fixed := roster.fixed.get(day):
            name = FIXED_NAMES[fixed.entry.kind] + (f", {times(fixed.span)}" if fixed.span else "")
            credit = [f"{fixed.credit / 60:.3g} h credited"] if fixed.credit else []
            route = [" > ".join(fixed.entry.sections)] if fixed.entry.sections else []
            return [name, *route, *credit]
        return []


def _what(shift: Shift | None) -> str | None:
    return f"{shift.duty_type.id}, {' > '.join(shift.tour.sections)}" if shift else None
