"""Rules on single tours, as masks: which duties a group may have, and on which sections."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler.compiled import InfeasibleError
from cp_tep.compiler.controls import ControlTable
from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Kind, Timetable
from cp_tep.model import DAY, WEEKDAYS, DutyType, Group, OtherWork, Pin
from heuristics.problem import Flags, Floats, Ints


def duty_type_runs(timetable: Timetable) -> Flags:
    """[D, K] whether the duty type, or the other work, can be planned on that day."""
    month = timetable.month

    def runs(day: int, kind: Kind) -> bool:
        barred = day in month.holidays and not (isinstance(kind, DutyType) and kind.on_holidays)
        return (
            WEEKDAYS[month.weekday(day)] in kind.weekdays and not barred and day >= month.first_day
        )

    return timetable.table(runs).astype(bool)


def duty_type(member: Member) -> Flags:
    """[K] the duties that the inspector may have."""
    own, kinds = member.inspector.duty_types, member.timetable.duty_types
    return np.array([own is None or isinstance(k, OtherWork) or k.id in own for k in kinds])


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

    def __init__(self, controls: ControlTable, group: Group, runs: Flags) -> None:
        self._controls, self._group, self._month = controls, group, controls.month
        self._names = names = list(dict.fromkeys(group.sections))
        near, days = self._month.neighbours, self._month.days
        self.area = np.array([controls.timetable.section_index[name] for name in names])  # [A]
        self.adjacent = np.array([[b in near[a] for b in names] for a in names])  # [A, A]
        self.open = np.ones((days, controls.controls.max(), len(names)), bool)  # [D, C, A]
        self.allowed = runs.copy()  # [D, K]
        self.allowed[[self._month.group_closed(group.id, day) for day in range(days)]] = False
        self.required = np.zeros(days, bool)  # [D] the days that must have a tour
        self.pinned_crews: list[tuple[int, set[str]]] = []  # by day

    def crew_size(self, size: Ints) -> None:
        """Keep to the tours for which a crew of `size`, [D, 1] or [K], is enough and as pinned."""
        kinds = (self._month.duty_types[each.id] for each in self._controls.timetable.duty_types)
        size = np.broadcast_to(size, self.allowed.shape)
        self.allowed &= size >= [max(self._group.min_crew, each.min_crew) for each in kinds]
        for day, names in self.pinned_crews:
            self.allowed[day] &= size[day] == len(names)

    def fixed_crew(self, members: list[Member], present: Flags) -> None:
        """Keep to what the `members` may do together on the days [members, D] they are present."""
        size, names = present.sum(axis=0), [each.inspector.id for each in members]
        self.crew_size(size[:, None])
        for member, days in zip(members, present, strict=True):
            inspector = member.inspector
            if not inspector.drives_alone:
                self.allowed[days & (size == 1)] = False
            if apart := self._month.never_with[inspector.id]:
                self.allowed[days & present[[name in apart for name in names]].any(axis=0)] = False
            if inspector.sections is not None:
                self.open[days] &= [name in inspector.sections for name in self._names]
            for day, pinned in self.pinned_crews:
                self.allowed[day] &= not days[day] or inspector.id in pinned

    def pinned(self, pin: Pin) -> None:
        """Require that tour."""
        table, controls = self._controls.timetable, self._controls.controls
        day = table.month.instance.day_of(pin.date)
        what = f"the pinned tour of {pin.group} on {pin.date}"
        if not 0 <= day < table.month.days:
            raise InfeasibleError(f"{what} lies outside the horizon", [pin.group])
        self.required[day] = True
        if pin.inspectors is not None:
            self.pinned_crews.append((day, set(pin.inspectors)))
        if pin.duty_type is not None:
            self.allowed[day] &= [each.id == pin.duty_type for each in table.duty_types]
        if pin.sections is not None:
            if len(pin.sections) not in controls:
                raise InfeasibleError(f"no duty type has as many controls as {what}", [pin.group])
            self.allowed[day] &= controls == len(pin.sections)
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
        last = self._controls.controls - 1
        self.allowed &= usable.any(axis=3)[last, :, np.arange(len(last))].T
