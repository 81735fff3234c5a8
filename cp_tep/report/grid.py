"""The roster as a grid of inspectors and days, for the page, the workbook and the desk alike."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from cp_tep.checker import Finding
from cp_tep.checker.schedule import Roster
from cp_tep.language import _, day_text, number, weekday_text
from cp_tep.model import Inspector, clock_text
from cp_tep.model.month import SATURDAY, FixedDay
from cp_tep.report.accounts import Account
from cp_tep.report.changes import times
from cp_tep.report.looks import Look, Sign, looks_of, signs
from cp_tep.report.review import Review, itinerary, stops

_LONGEST_BLOCK = 35
"""Days that fit across a sheet of paper; a longer horizon is cut into calendar months."""


@dataclass(frozen=True, slots=True)
class Day:
    """A column. `weekday` has two letters, and `name` is the weekday with the date."""

    number: int
    date: dt.date
    weekday: str
    name: str
    holiday: bool
    weekend: bool


@dataclass(frozen=True, slots=True)
class Cell:
    """One inspector's day.

    `look` belongs to a tour, and `kind` is a key of `Grid.signs`. `group` is the inspector's group
    on that day, and `moved` says that it is not the row's. The `small_print` is a tour's sections,
    or the times of a fixed entry. `was` is the other plan's label, where the two plans differ.
    """

    label: str
    look: Look | None
    kind: str | None
    group: str
    moved: bool
    small_print: Sequence[str]
    details: Sequence[str]
    rotation: int
    broken: Sequence[Finding]
    was: str | None

    @property
    def css(self) -> str:
        """Its classes in the parts' stylesheet."""
        marks = {
            self.kind or "": self.kind,
            "later": self.rotation > 0,
            "earlier": self.rotation < 0,
            "changed": self.was,
            "broken": self.broken,
        }
        return " ".join(name for name, applies in marks.items() if applies)


@dataclass(frozen=True, slots=True)
class Row:
    """One inspector's days. `broken` holds the violations that belong to no one day."""

    inspector: Inspector
    account: Account
    cells: list[Cell]
    broken: Sequence[Finding]
    opens_group: bool

    @property
    def changes(self) -> int:
        return sum(cell.was is not None for cell in self.cells)


class Grid:
    """Unless the grid is `private`, sickness and unpaid leave look like any other leave."""

    def __init__(self, review: Review, other: Review | None = None, private: bool = False) -> None:
        self._review = review
        changes = review.changes_since(other) if other else ()
        self._changes = {(change.inspector, change.date): change for change in changes}
        self._private = private
        self.looks = looks_of(review.month)
        self.signs = signs(private)
        self.days = [self._day(number) for number in range(review.month.days)]

    @cached_property
    def rows(self) -> list[Row]:
        rows: list[Row] = []
        for roster, account in zip(self._review.rosters, self._review.accounts, strict=True):
            cells = [self.cell(roster, day.number) for day in self.days]
            undated = self._review.broken[roster.inspector.id].get(None, ())
            opens_group = not rows or rows[-1].account.group != account.group
            rows.append(Row(roster.inspector, account, cells, undated, opens_group))
        return rows

    @property
    def blocks(self) -> list[list[Day]]:
        """The days, cut into pieces that fit a sheet of paper."""
        if len(self.days) <= _LONGEST_BLOCK:
            return [self.days]
        return [list(days) for _month, days in groupby(self.days, lambda day: day.date.month)]

    @property
    def used_signs(self) -> dict[str, Sign]:
        """The signs that a legend has to explain."""
        used = {self._kind(roster, d.number) for roster in self._review.rosters for d in self.days}
        return {kind: sign for kind, sign in self.signs.items() if kind in used}

    @property
    def has_moves(self) -> bool:
        """Whether anybody belongs to more than one group within the horizon."""
        month = self._review.month
        return sum(map(len, month.members.values())) > len(month.inspectors)

    def hours_of(self, look: Look) -> str:
        """From when to when a tour of that type runs."""
        return times(self._review.month.span(0, look.duty_type))

    def cell(self, roster: Roster, day: int) -> Cell:
        """One cell, without the work of laying out the others."""
        month, inspector = roster.month, roster.inspector
        shift, fixed, kind = roster.shifts.get(day), roster.fixed.get(day), self._kind(roster, day)
        look = self.looks[shift.duty_type.id] if shift else None
        group = month.group_of(inspector, day)
        moved = group != month.group_of(inspector, 0)
        details = [_("In group {group}", group=group)] if moved else []
        if shift:
            details += [f"{shift.duty_type.id}, {times(shift.span)}", *itinerary(month, shift)]
        if fixed:
            details += self._fixed_details(fixed)
        elif kind:
            employed = month.contracts[inspector.id].employed(day)
            details.append(_("Not one of their weekdays") if employed else _("Not employed"))
        was = None
        change = self._changes.get((inspector.id, month.instance.date_of(day)))
        if change and change.differs & {"duty", "route"}:
            was = self.looks[change.before.duty_type].label if change.before else _("free")
            details.append(_("Other plan: {duty}", duty=change.texts[0]))
        span = fixed and (fixed.span or fixed.part)
        return Cell(
            label=(look.label if look else "") + (self.signs[kind].label if kind else ""),
            look=look,
            kind=kind,
            group=group,
            moved=moved,
            small_print=stops(shift) if shift else list(map(clock_text, span or ())),
            details=details,
            rotation=roster.rotation(day),
            broken=self._review.broken[inspector.id].get(day, ()),
            was=was,
        )

    def _day(self, number: int) -> Day:
        month = self._review.month
        weekday, date = month.weekday(number), month.instance.date_of(number)
        names = weekday_text(weekday)[:2], day_text(date)
        return Day(number, date, *names, number in month.holidays, weekday >= SATURDAY)

    def _kind(self, roster: Roster, day: int) -> str | None:
        if fixed := roster.fixed.get(day):
            return "part" if fixed.part else self._shown_kind(fixed)
        return None if roster.month.available(roster.inspector, day) else "away"

    def _shown_kind(self, fixed: FixedDay) -> str:
        return fixed.entry.kind if fixed.entry.kind in self.signs else "leave"

    def _fixed_details(self, fixed: FixedDay) -> list[str]:
        kind, span = self._shown_kind(fixed), fixed.span or fixed.part
        details = [self.signs[kind].name + (f", {times(span)}" if span else "")]
        if fixed.entry.sections:
            details.append(" > ".join(fixed.entry.sections))
        # The hours credited would tell sickness and unpaid leave from a holiday.
        if fixed.credit and (self._private or kind != "leave"):
            details.append(_("{hours} h credited", hours=number(fixed.credit / 60, 2)))
        return details
