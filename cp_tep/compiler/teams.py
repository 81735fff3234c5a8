"""One group's possible tours: its members' rules, its area and its pins put together."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler.compiled import InfeasibleError
from cp_tep.compiler.members import Cap, Member, TourCount
from cp_tep.compiler.patterns import pattern_automaton
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Group, Pin
from heuristics.problem import Flags, Floats


class Team:
    """Shapes use the letters of `heuristics.problem`, with A the size of this group's area."""

    def __init__(
        self,
        timetable: Timetable,
        group: Group,
        pins: list[Pin],
        closed_days: Flags,
        profit: Floats,
    ) -> None:
        month = timetable.month
        self.timetable, self.group = timetable, group
        members = [Member(timetable, each) for each in month.members[group.id]]
        self.names = list(dict.fromkeys(group.sections))
        self.area = np.array([timetable.section_index[name] for name in self.names])  # [A]
        near = month.neighbours
        self.adjacent = np.array([[b in near[a] for b in self.names] for a in self.names])
        free = np.array([member.free for member in members], bool).reshape(-1, month.days)
        self.crew = free.sum(axis=0)  # [D]
        self.stayers = np.append(0, (free[:, 1:] & free[:, :-1]).sum(axis=0))  # [D]
        self.cost = sum((member.cost() for member in members), np.zeros_like(timetable.cost))

        self.open = np.ones((month.days, month.instance.tour.controls, len(self.area)), bool)
        self.allowed = timetable.runs & ((self.crew >= group.min_crew) & ~closed_days)[:, None]
        self.pinned = np.zeros(month.days, bool)
        for member in members:
            self._admit(member)
        for pin in pins:
            self._pin(pin)
        caps = [cap for member in members for cap in member.caps()]
        for cap in caps:
            self.allowed &= cap.use <= cap.limit
        self.allowed &= self._has_route(profit)

        letters = np.stack([~self.pinned, self.allowed.any(axis=1)], axis=1)
        automaton, counts = pattern_automaton(members, letters)
        if automaton is None:
            raise InfeasibleError(
                f"group {group.id} has no days for its tours that keep its members' hours, "
                "days off and pins"
            )
        self.automaton = automaton
        self.caps = self._binding([*caps, *(c for count in counts for c in self._as_caps(count))])

    def _admit(self, member: Member) -> None:
        self.allowed &= member.allowed()
        if member.inspector.sections is not None:
            inside = np.array([name in member.inspector.sections for name in self.names])
            self.open &= (inside | ~member.free[:, None])[:, None, :]

    def _pin(self, pin: Pin) -> None:
        instance = self.timetable.month.instance
        day, what = instance.day_of(pin.date), f"the pinned tour of {pin.group} on {pin.date}"
        if not 0 <= day < instance.days:
            raise InfeasibleError(f"{what} lies outside the horizon")
        self.pinned[day] = True
        if pin.duty_type is not None:
            self.allowed[day] &= [each.id == pin.duty_type for each in self.timetable.duty_types]
        if pin.sections is not None:
            if len(pin.sections) != instance.tour.controls:
                raise InfeasibleError(f"{what} does not have {instance.tour.controls} controls")
            self.open[day] &= [[name == own for own in self.names] for name in pin.sections]

    def _has_route(self, profit: Floats) -> Flags:
        """[D, K]"""
        days, controls, places = self.open.shape
        free = np.isfinite(profit[self.area]).reshape(places, controls, days, -1)
        usable = free.transpose(1, 2, 3, 0) & self.open.transpose(1, 0, 2)[:, :, None, :]
        reached = usable[0]
        for control in usable[1:]:
            reached = (reached @ self.adjacent) & control
        return np.asarray(reached.any(axis=2))

    def _as_caps(self, count: TourCount) -> list[Cap]:
        use = (self.allowed & count.days[:, None]).astype(np.int64)
        return [Cap(use, count.most), Cap(-use, -count.least)]

    def _binding(self, caps: list[Cap]) -> list[Cap]:
        """The caps that can be exceeded, and are not implied by another."""
        kept: list[Cap] = []
        for cap in sorted(caps, key=lambda cap: (cap.limit, -(cap.use * self.allowed).sum())):
            use = cap.use * self.allowed
            implied = any((other.use >= use).all() for other in kept)
            if not implied and np.maximum(use.max(axis=1), 0).sum() > cap.limit:
                kept.append(Cap(use, cap.limit, cap.unit))
        return kept
