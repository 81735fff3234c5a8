"""The duty table: the times, pay and cost of every kind of duty on every day."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from cp_tep.model import DutyType, OtherWork, clock
from cp_tep.model.month import Month
from heuristics.problem import Ints

Kind = DutyType | OtherWork


class Timetable:
    """Shapes use the letters of `heuristics.problem`. Times are minutes from the first midnight.

    Its K `kinds` are the instance's duty types, unless others are given. One may stand repeatedly.
    """

    def __init__(self, month: Month, kinds: Iterable[Kind] | None = None) -> None:
        self.month, instance = month, month.instance
        given = instance.duty_types if kinds is None else kinds
        self.duty_types: list[Kind] = sorted(given, key=lambda each: clock(each.start))
        self.type_index = {each.id: index for index, each in enumerate(self.duty_types)}
        self.section_index = {each.id: index for index, each in enumerate(instance.sections)}
        self.group_index = {each.id: index for index, each in enumerate(instance.groups)}

        self.starts = np.array([clock(each.start) for each in self.duty_types])  # [K]
        spans = self.table(month.span)
        self.begin, self.end = spans[..., 0], spans[..., 1]  # [D, K], as are the tables below
        self.begin_shift = self.table(lambda d, kind: month.clock_shift(month.span(d, kind)[0]))
        self.end_shift = self.table(lambda d, kind: month.clock_shift(month.span(d, kind)[1]))
        self.paid = self.table(lambda _, kind: month.paid(kind))
        self.night = self.table(lambda day, kind: month.is_night(month.span(day, kind)))
        self.unsocial = self.table(self._unsocial)
        self.cost = self.table(month.duty_cost)
        self.is_type = cache(lambda name: self.table(lambda _, kind: kind.id == name))
        """[D, K] 1 for the kind of that id. It is the same array each time."""

    def table(self, value: Callable[[int, Kind], object]) -> Ints:
        """[D, K, ...] a value for each day and kind."""
        days = range(self.month.days)
        return np.array([[value(day, kind) for kind in self.duty_types] for day in days], np.int64)

    def _unsocial(self, day: int, kind: Kind) -> int:
        if isinstance(kind, OtherWork):
            return self.month.other_duty(day, kind).unsocial
        return self.month.tour_unsocial(self.month.span(day, kind)[0], self.month.shape(kind))
