"""A compiled instance: its problem, and the way from there back to plans and entries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cp_tep.compiler.options import Entry
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Plan, Tour
from heuristics.evaluation import evaluate
from heuristics.problem import NO_SECTION, Floats, Part, Problem, Rosters
from heuristics.tourlist import DAY, tours_of


class InfeasibleError(Exception):
    """A proof that the instance has no legal plan. The message says where it fails.

    `groups` are the ids of the groups that have no legal tours even on their own, if any.
    """

    def __init__(self, message: str, groups: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.groups = tuple(groups)


@dataclass(frozen=True)
class Compiled:
    """Groups and sections keep the instance's order; duty types that of `timetable.duty_types`."""

    timetable: Timetable
    problem: Problem
    stated: dict[int, tuple[Entry, float]]
    """By row: the entry that it stands for, and the load that counts as 1 in that entry."""

    @property
    def entries(self) -> set[Entry]:
        """The entries that have a row. The others cannot be missed, or an automaton holds them."""
        return {entry for entry, _ in self.stated.values()}

    def plan(self, rosters: Rosters) -> Plan:
        """The tours of `rosters` by date, without a score."""
        tours = tours_of(rosters, Part(np.arange(len(rosters.route)), 0, self.timetable.month.days))
        by_date = tours[np.argsort(tours[:, DAY], kind="stable")].tolist()
        name = self.timetable.month.instance.name
        return Plan(instance=name, tours=tuple(self._tour(*each) for each in by_date))

    @cached_property
    def _tour(self) -> Callable[..., Tour]:
        """One plan of a run has mostly the tours of the one before, so they are remembered."""
        timetable, month = self.timetable, self.timetable.month
        instance = month.instance

        @lru_cache(2 * len(instance.groups) * month.days)
        def tour(group: int, day: int, duty_type: int, *route: int) -> Tour:
            name = instance.groups[group].id
            return Tour(
                group=name,
                date=instance.date_of(day),
                duty_type=timetable.duty_types[duty_type].id,
                sections=tuple(instance.sections[s].id for s in route if s != NO_SECTION),
                inspectors=tuple(member.id for member in month.crew(name, day)),
            )

        return tour

    def rosters(self, plan: Plan) -> Rosters:
        """The tours of `plan`, legal or not, that lie in the horizon and have all controls."""
        return self.timetable.lay_out(plan)

    def misses(self, rosters: Rosters) -> dict[Entry, float]:
        """For each entry that `rosters` miss, the most by which one of its rows is missed."""
        excess, missed = evaluate(self.problem, rosters).excess, defaultdict[Entry, float](float)
        for row, (entry, scale) in self.stated.items():
            if excess[row] > 0 and not self.problem.rows.redundant[row]:
                missed[entry] = max(missed[entry], float(excess[row] / scale))
        return dict(missed)

    def entry_prices(self, price: Floats) -> dict[Entry, float]:
        """What easing each entry by 1 is worth at the rows' `price` [R]."""
        worth = defaultdict[Entry, float](float)
        for row, (entry, scale) in self.stated.items():
            worth[entry] += float(price[row] * scale)
        return dict(worth)
