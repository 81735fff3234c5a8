"""The duty table: the times of every duty type on every day, which all groups share."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cp_tep.model import DutyType, Plan, clock
from cp_tep.model.month import Month
from heuristics.problem import NO_SECTION, Ints, Rosters


class Timetable:
    """Shapes use the letters of `heuristics.problem`. Times are minutes from the first midnight."""

    def __init__(self, month: Month) -> None:
        self.month, instance = month, month.instance
        self.duty_types = kinds = sorted(instance.duty_types, key=lambda each: clock(each.start))
        self.type_index = {each.id: index for index, each in enumerate(kinds)}
        self.section_index = {each.id: index for index, each in enumerate(instance.sections)}
        self.group_index = {each.id: index for index, each in enumerate(instance.groups)}
        self.traffic = np.array([np.resize(each.traffic, 168) for each in instance.sections], float)
        """[S, 168] trucks an hour."""

        self.starts = np.array([clock(each.start) for each in kinds])  # [K]
        self.controls = np.array([month.shape(each).controls for each in kinds])  # [K]
        spans = self.table(month.span)
        self.begin, self.end = spans[..., 0], spans[..., 1]  # [D, K], as are the tables below
        self.begin_shift = self.table(lambda d, kind: month.clock_shift(month.span(d, kind)[0]))
        self.end_shift = self.table(lambda d, kind: month.clock_shift(month.span(d, kind)[1]))
        self.paid = self.table(lambda _, kind: month.shape(kind).paid_minutes)
        self.night = self.table(lambda day, kind: month.is_night(month.span(day, kind)))
        self.unsocial = self.table(
            lambda day, kind: month.tour_unsocial(month.span(day, kind)[0], month.shape(kind))
        )
        self.cost = self.table(month.duty_cost)
        self.is_type = [np.tile(own, (month.days, 1)) for own in np.eye(len(kinds), dtype=int)]

        controls = self.table(self._controls).reshape(self.begin.size, -1, 2).transpose(1, 0, 2)
        self.control_begin, self.control_end = controls[..., 0], controls[..., 1]  # [C, D * K]
        patterns: dict[tuple[tuple[int, int], ...], int] = {}
        self.pattern = np.empty(self.control_begin.shape, np.int64)  # [C, D * K]
        for index, (begin, end) in enumerate(controls.reshape(-1, 2).tolist()):
            hours = tuple(month.traffic_hours((begin, end)))
            self.pattern.flat[index] = patterns.setdefault(hours, len(patterns))
        self.pattern_hours = list(patterns)
        """For each pattern, its pairs of (hour of the traffic week, minutes in it)."""

    def table(self, value: Callable[[int, DutyType], object]) -> Ints:
        """[D, K, ...] a value for each day and duty type."""
        days = range(self.month.days)
        return np.array([[value(day, kind) for kind in self.duty_types] for day in days], np.int64)

    def lay_out(self, plan: Plan) -> Rosters:
        """The tours of `plan`, legal or not, that lie in the horizon and have all controls."""
        instance = self.month.instance
        rosters = Rosters.blank(len(instance.groups), instance.days, self.controls.max())
        for tour in plan.tours:
            group, day = self.group_index[tour.group], instance.day_of(tour.date)
            kind, route = self.type_index[tour.duty_type], rosters.route[group]
            if 0 <= day < instance.days and len(tour.sections) == self.controls[kind]:
                rosters.duty_type[group, day], route[day] = kind, NO_SECTION
                route[day, : len(tour.sections)] = [self.section_index[s] for s in tour.sections]
        return rosters

    def _controls(self, day: int, kind: DutyType) -> list[tuple[int, int]]:
        """The last control is repeated to fill up."""
        spans = self.month.controls(self.month.span(day, kind)[0], self.month.shape(kind))
        return spans + spans[-1:] * (int(self.controls.max()) - len(spans))
