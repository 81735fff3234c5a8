"""The roster as a grid of inspectors and days, for the page, the workbook and the desk alike."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from cp_tep.checker import Finding
from cp_tep.checker.schedule import Roster, RosterDay, Shift
from cp_tep.language import _, day_text, number, weekday_text
from cp_tep.model import Fixed, Inspector, clock_text
from cp_tep.model.month import SATURDAY
from cp_tep.report.accounts import Account
from cp_tep.report.changes import Assignment, Change, times
from cp_tep.report.looks import Look, Sign, looks_of, signs, titled_signs
from cp_tep.report.review import Review, itinerary, stops, title_of

_LONGEST_BLOCK = 35
"""Days that fit across a sheet of paper; a longer horizon is cut into calendar months."""


@dataclass(frozen=True, slots=True)
class DayColumn:
    """`weekday` has two letters, and `name` is the weekday with the date."""

    number: int
    date: dt.date
    weekday: str
    name: str
    holiday: bool
    weekend: bool
    past: bool


@dataclass(frozen=True, slots=True)
class Cell:
    """One inspector's day.

    `look` belongs to a planned or a `past` tour. `kind` is a key of `Grid.signs`, or "work" for
    the plan's other work. `group` is that of the tour, or else the inspector's on that day, and
    `moved` says that it is not the row's. `alone` marks a tour of one where crews are chosen, and
    `closed` a day on which the group has no vehicle. The `small_print` is a tour's sections, or
    times. `was` is the other plan's label, where the two plans differ.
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
    past: bool = False
    alone: bool = False
    closed: bool = False

    @property
    def css(self) -> str:
        """Its classes in the parts' stylesheet."""
        marks = {
            self.kind or "": self.kind,
            "later": self.rotation > 0,
            "earlier": self.rotation < 0,
            "changed": self.was,
            "broken": self.broken,
            "alone": self.alone,
            "closed": self.closed,
        }
        return " ".join(name for name, applies in marks.items() if applies)


@dataclass(frozen=True, slots=True)
class GridRow:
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
    """Unless the grid is `private`, sickness and unpaid leave look like any other leave.

    A `public` one is for the wall: it has no routes, hours or broken rules. It marks the `changes`
    that it is given, or those since the `other` plan.
    """

    def __init__(
        self,
        review: Review,
        other: Review | None = None,
        private: bool = False,
        *,
        public: bool = False,
        changes: Iterable[Change] = (),
    ) -> None:
        self._review = review
        self._private = private
        self.public = public
        self.changes = {
            (change.inspector, review.instance.day_of(change.date)): change
            for change in (review.changes_since(other) if other else changes)
        }
        self.looks = looks_of(review.month)
        self.signs = signs(private)
        taken = [look.label for look in self.looks.values()] + [
            s.label for s in self.signs.values()
        ]
        self.titled = titled_signs(review.month, taken)
        self.days = [self._day(number) for number in range(review.month.days)]

    @cached_property
    def rows(self) -> list[GridRow]:
        rows: list[GridRow] = []
        for roster, account in zip(self._review.rosters, self._review.accounts, strict=True):
            cells = [self.cell(roster, day.number) for day in self.days]
            undated = self._broken(roster, None)
            opens_group = not rows or rows[-1].account.group != account.group
            rows.append(GridRow(roster.inspector, account, cells, undated, opens_group))
        return rows

    @property
    def blocks(self) -> list[list[DayColumn]]:
        """The days, cut into pieces that fit a sheet of paper."""
        if len(self.days) <= _LONGEST_BLOCK:
            return [self.days]
        return [list(days) for _month, days in groupby(self.days, lambda day: day.date.month)]

    @property
    def used_signs(self) -> list[tuple[str, Sign]]:
        """The signs that a legend has to explain, each with its kind."""
        rosters = self._review.rosters
        used = {self._sign(r, r.day(d.number), d.number) for r in rosters for d in self.days}
        titled = [(kind, sign) for sign in self.titled.values() for kind in ("work", "duty")]
        return [pair for pair in (*self.signs.items(), *titled) if pair in used]

    def any_cell(self, mark: str) -> bool:
        """Whether a legend has to explain that attribute of a cell."""
        return any(getattr(cell, mark) for row in self.rows for cell in row.cells)

    def hours_of(self, look: Look) -> str:
        """From when to when a tour of that type runs."""
        return times(self._review.month.span(0, look.duty_type))

    def cell(self, roster: Roster, day: int) -> Cell:
        """One cell, without the work of laying out the others."""
        month, inspector, own = roster.month, roster.inspector, roster.day(day)
        shift, (kind, sign) = own.shift, self._sign(roster, own, day)
        look = self.looks[shift.kind] if shift else None
        group = shift.tour.group if shift else month.group_of(inspector, day)
        moved = group != month.group_of(inspector, 0)
        closed = month.group_closed(group, day) and not shift
        details = [_("In group {group}", group=group)] if moved else []
        details += self._details(roster, own, day)
        details += [_("No vehicle")] if closed else []
        label = (look.label if look else "") + (sign.label if sign else "")
        was = None
        if change := self.changes.get((inspector.id, day)):
            was = self._label_of(change.old)
            details.append(_("Before: {duty}", duty=change.texts[0]))
        return Cell(
            label=label,
            look=look,
            kind=kind,
            group=group,
            moved=moved,
            small_print=self._small_print(roster, shift, day),
            details=details,
            rotation=0 if self.public else roster.rotation(day),
            broken=self._broken(roster, day),
            was=was,
            past=bool(shift and shift.past),
            alone=bool(shift and len(shift.crew) == 1 and month.instance.crews),
            closed=closed,
        )

    def _day(self, number: int) -> DayColumn:
        month = self._review.month
        weekday, date = month.weekday(number), month.instance.date_of(number)
        names = weekday_text(weekday)[:2], day_text(date)
        marks = number in month.holidays, weekday >= SATURDAY, number < month.first_day
        return DayColumn(number, date, *names, *marks)

    def _broken(self, roster: Roster, day: int | None) -> Sequence[Finding]:
        return () if self.public else self._review.broken[roster.inspector.id].get(day, ())

    def _sign(self, roster: Roster, own: RosterDay, day: int) -> tuple[str | None, Sign | None]:
        if title := title_of(own):
            return "work" if own.other_work else "duty", self.titled[title]
        if own.fixed:
            kind = "part" if own.fixed.part_day else self._shown_kind(own.fixed)
        elif own.shift or roster.month.available(roster.inspector, day):
            return None, None
        else:
            kind = "away"
        return kind, self.signs[kind]

    def _shown_kind(self, entry: Fixed) -> str:
        return entry.kind if entry.kind in self.signs else "leave"

    def _label_of(self, duty: Assignment | None) -> str:
        if duty is None:
            return _("free")
        if duty.group:
            return self.looks[duty.name].label if duty.name in self.looks else duty.name
        work = self._review.month.other_work.get(duty.name)
        return self.titled.get((work and work.name) or duty.name, self.signs["duty"]).label

    def _small_print(self, roster: Roster, shift: Shift | None, day: int) -> list[str]:
        if shift is None:
            fixed = roster.fixed.get(day)
            return list(map(clock_text, roster.work.get(day) or (fixed and fixed.part) or ()))
        as_planned = shift.span == roster.month.span(day, shift.duty_type)
        real_times = () if as_planned else map(clock_text, shift.span)
        return [*(() if self.public else stops(shift)), *real_times]

    def _details(self, roster: Roster, own: RosterDay, day: int) -> list[str]:
        details = []
        if shift := own.shift:
            details.append(f"{shift.kind}, {times(shift.span)}")
            details += itinerary(roster.month, shift, routes=not self.public)
        if own.other_work:
            details.append(f"{title_of(own)}, {times(own.other_work.span)}")
        if own.fixed:
            details += self._fixed_details(roster, own.fixed, day)
        elif not details and not roster.contract.available(day):
            employed = roster.contract.employed(day)
            details.append(_("Not one of their weekdays") if employed else _("Not employed"))
        if day < roster.month.first_day and not self.public:
            key = roster.inspector.id, roster.month.instance.date_of(day)
            notes = (each for each in self._review.notes if (each.inspector, each.date) == key)
            details += [_("Note: {text}", text=each.message) for each in notes]
        return details

    def _fixed_details(self, roster: Roster, entry: Fixed, day: int) -> list[str]:
        fixed, kind = roster.fixed[day], self._shown_kind(entry)
        span, name = fixed.part or fixed.span, entry.title or self.signs[kind].name
        details = [name + (f", {times(span)}" if span else "")]
        if entry.sections and not self.public:
            details.append(" > ".join(entry.sections))
        credit = fixed.credit - (fixed.tour.paid if fixed.tour else 0)
        # The hours credited would tell sickness and unpaid leave from a holiday.
        if credit and not self.public and (self._private or kind != "leave"):
            details.append(_("{hours} h credited", hours=number(credit / 60, 2)))
        return details
