"""Rules on single tours, as masks: which duties a group may have, and on which sections."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler.compiled import InfeasibleError
from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import DAY, WEEKDAYS, DutyType, Group, Pin
from heuristics.problem import Flags, Floats


def duty_type_runs(timetable: Timetable) -> Flags:
    """[D, K] whether the duty type exists on that day."""
    month = timetable.month

    def runs(day: int, kind: DutyType) -> bool:
        barred = day in month.holidays and not kind.on_holidays
        return WEEKDAYS[month.weekday(day)] in kind.weekdays and not barred

    return timetable.table(runs).astype(bool)


def duty_type(member: Member) -> Flags:
    """[K] the duty types that the inspector may drive."""
    kinds = member.inspector.duty_types
    return np.array([kinds is None or each.id in kinds for each in member.timetable.duty_types])


def into_absence(member: Member) -> Flags:
    """[D, K] the tours that run into no part day, and into no day on which they are away."""
    table, tomorrow = member.timetable, np.arange(1, member.month.days + 1)
    away = member.unavailable | {day for day, fixed in member.fixed.items() if fixed.part is None}
    away -= {day for day, fixed in member.fixed.items() if fixed.span}
    away_tomorrow = np.array([day in away for day in tomorrow.tolist()])
    allowed = (table.end <= tomorrow[:, None] * DAY) | ~away_tomorrow[:, None]
    for fixed in member.fixed.values():
        if fixed.part:
            allowed &= (table.end <= fixed.part[0]) | (fixed.part[1] <= table.begin)
    return np.asarray(allowed)


class Tours:
    """One group's possible tours. Here A is the size of its own area."""

    def __init__(self, timetable: Timetable, group: Group, runs: Flags) -> None:
        self._timetable, self._group = timetable, group
        self._names = names = list(dict.fromkeys(group.sections))
        near, days = timetable.month.neighbours, timetable.month.days
        self.area = np.array([timetable.section_index[name] for name in names])  # [A]
        self.adjacent = np.array([[b in near[a] for b in names] for a in names])  # [A, A]
        self.open = np.ones((days, timetable.controls.max(), len(names)), bool)  # [D, C, A]
        self.allowed = runs.copy()  # [D, K]
        self.required = np.zeros(days, bool)  # [D] the days that must have a tour

    def crew(self, members: list[Member], present: Flags) -> None:
        """Keep to what each of the `members` may do on the days [members, D] they are `present`."""
        self.allowed &= (present.sum(axis=0) >= self._group.min_crew)[:, None]
        for member, days in zip(members, present, strict=True):
            self.allowed[days] &= (duty_type(member) & into_absence(member))[days]
            if member.inspector.sections is not None:
                self.open[days] &= [name in member.inspector.sections for name in self._names]

    def pinned(self, pin: Pin) -> None:
        """Require that tour."""
        table = self._timetable
        day = table.month.instance.day_of(pin.date)
        what = f"the pinned tour of {pin.group} on {pin.date}"
        if not 0 <= day < table.month.days:
            raise InfeasibleError(f"{what} lies outside the horizon", [pin.group])
        self.required[day] = True
        if pin.duty_type is not None:
            self.allowed[day] &= [each.id == pin.duty_type for each in table.duty_types]
        if pin.sections is not None:
            if len(pin.sections) not in table.controls:
                raise InfeasibleError(f"no duty type has as many controls as {what}", [pin.group])
            self.allowed[day] &= table.controls == len(pin.sections)
            for control, name in enumerate(pin.sections):
                self.open[day, control] &= [name == own for own in self._names]

    def route(self, profit: Floats) -> None:
        """Bar the duties that are left without any route. `profit` is the network's."""
        days, controls, places = self.open.shape
        free = np.isfinite(profit[self.area]).reshape(places, controls, days, -1)
        usable = free.transpose(1, 2, 3, 0) & self.open.transpose(1, 0, 2)[:, :, None, :]
        if usable.all():
            return
        for control in range(1, controls):
            usable[control] &= usable[control - 1] @ self.adjacent
        last = self._timetable.controls - 1
        self.allowed &= usable.any(axis=3)[last, :, np.arange(len(last))].T
