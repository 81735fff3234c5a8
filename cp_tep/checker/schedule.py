"""A plan laid over its month: each tour with its times and crew, and each inspector's roster."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from cp_tep.checker.findings import Finding
from cp_tep.model import DAY, DutyType, Inspector, Instance, Plan, Tour, minutes
from cp_tep.model.month import Month, Span
from cp_tep.model.plan import require_known_ids


@dataclass(frozen=True, slots=True)
class Control:
    section: str
    span: Span
    profit: int


@dataclass(frozen=True, slots=True)
class Shift:
    """A tour as it is driven. `unsocial` is in minutes."""

    tour: Tour
    day: int
    duty_type: DutyType
    span: Span
    crew: list[Inspector]
    controls: list[Control]
    unsocial: int


class Roster:
    """One inspector's tours and fixed days, by day. Amounts of time are in minutes."""

    def __init__(self, month: Month, inspector: Inspector) -> None:
        self.month = month
        self.inspector = inspector
        self.fixed = month.fixed[inspector.id]
        self.shifts: dict[int, Shift] = {}

    @cached_property
    def work(self) -> dict[int, Span]:
        """The working days in order: those with a tour or a fixed duty."""
        spans = {day: fixed.span for day, fixed in self.fixed.items() if fixed.span}
        return dict(sorted((spans | {d: shift.span for d, shift in self.shifts.items()}).items()))

    def kind(self, day: int) -> str | None:
        """The kind of that day's fixed entry."""
        return self.fixed[day].entry.kind if day in self.fixed else None

    def credited(self, days: range) -> int:
        return sum(self.fixed[day].credit for day in days if day in self.fixed)

    def driven(self, days: range) -> int:
        return sum(day in self.shifts for day in days) * self.month.instance.tour.paid_minutes

    @property
    def account(self) -> int:
        """What `min_hours` and `max_hours` limit."""
        tours = len(self.shifts) * self.month.instance.tour.paid_minutes
        return minutes(self.inspector.account_hours) + self.credited(range(self.month.days)) + tours

    @property
    def unsocial(self) -> int:
        """What `max_unsocial_hours` limits."""
        spans = [f.span for day, f in self.fixed.items() if f.span and 0 <= day < self.month.days]
        return sum(map(self.month.unsocial, spans)) + sum(s.unsocial for s in self.shifts.values())

    def duty_type(self, day: int) -> str | None:
        """The type of that day's tour, be it in the plan or carried in as a fixed duty."""
        if day in self.shifts:
            return self.shifts[day].duty_type.id
        return self.fixed[day].entry.duty_type if day in self.fixed else None

    def rotation(self, day: int) -> int:
        """How much later that day's tour starts than the tour of the day before, if any."""
        if day not in self.shifts or self.duty_type(day - 1) is None:
            return 0
        return self.work[day][0] - self.work[day - 1][0] - DAY

    def finding(self, rule: str, day: int | None, message: str) -> Finding:
        inspector = self.inspector
        date = None if day is None else self.month.instance.date_of(day)
        who = f"{inspector.id} ({inspector.name})" if inspector.name else inspector.id
        return Finding(rule, f"{who} {message}", date, inspector.id, inspector.group)


class Schedule:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        require_known_ids(instance, plan)
        self.instance = instance
        self.month = Month(instance)
        self.shifts = [self._shift(tour) for tour in plan.tours]
        self.rosters = {each.id: Roster(self.month, each) for each in instance.inspectors}
        for shift in self.shifts:
            for member in shift.crew:
                self.rosters[member.id].shifts[shift.day] = shift

    @cached_property
    def controls(self) -> dict[str, list[tuple[Control, Shift]]]:
        """Each section's controls in the order of time."""
        found: dict[str, list[tuple[Control, Shift]]] = {name: [] for name in self.month.sections}
        for shift in self.shifts:
            for control in shift.controls:
                found[control.section].append((control, shift))
        return {name: sorted(pairs, key=lambda p: p[0].span) for name, pairs in found.items()}

    @cached_property
    def duties(self) -> Counter[str]:
        """Duties by type; a tour with a crew of two is two duties."""
        return Counter(s.duty_type.id for r in self.rosters.values() for s in r.shifts.values())

    def finding(self, rule: str, shift: Shift, message: str, section: str | None = None) -> Finding:
        tour = shift.tour
        text = f"{tour.group} on {self.month.day_name(shift.day)} {message}"
        return Finding(rule, text, tour.date, group=tour.group, section=section)

    def _shift(self, tour: Tour) -> Shift:
        month, day = self.month, self.instance.day_of(tour.date)
        duty_type = month.duty_types[tour.duty_type]
        span = month.span(day, duty_type)
        controls = [
            Control(section, time, month.profit(month.sections[section], time))
            for section, time in zip(tour.sections, month.controls(span[0]), strict=False)
        ]
        crew = month.crew(tour.group, day)
        return Shift(tour, day, duty_type, span, crew, controls, month.tour_unsocial(span[0]))
