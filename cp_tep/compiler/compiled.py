"""A compiled instance: its problem, and the way from there back to plans and entries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cp_tep.compiler.controls import ControlTable
from cp_tep.compiler.options import Entry
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import OtherWork, OtherWorkDay, Plan, Tour
from heuristics.evaluation import evaluate
from heuristics.problem import NO_GROUP, NO_SECTION, NO_TOUR, Floats, Part, Problem, Rosters
from heuristics.tourlist import DAY, GROUP, tours_of


class InfeasibleError(Exception):
    """A proof that the instance has no legal plan. The message says where it fails.

    `groups` are the ids of the groups that have no legal tours even on their own, if any.
    """

    def __init__(self, message: str, groups: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.groups = tuple(groups)


@dataclass(frozen=True)
class Compiled:
    """Groups, sections and inspectors keep the instance's order; duty types that of a timetable."""

    controls: ControlTable
    problem: Problem
    stated: dict[int, tuple[Entry, float]]
    """By row: the entry that it stands for, and the load that counts as 1 in that entry."""
    duties: Timetable | None = None
    """With chosen crews, the inspectors' duty table."""

    @property
    def timetable(self) -> Timetable:
        """The groups' duty table."""
        return self.controls.timetable

    @property
    def entries(self) -> set[Entry]:
        """The entries that have a row. The others cannot be missed, or an automaton holds them."""
        return {entry for entry, _ in self.stated.values()}

    def plan(self, rosters: Rosters) -> Plan:
        """The tours and the other work of `rosters` by date, without a score."""
        instance = self.timetable.month.instance
        tours = tours_of(rosters, Part(np.arange(len(rosters.route)), 0, instance.days))
        by_date = tours[np.argsort(tours[:, DAY], kind="stable")].tolist()
        crews, other_work = defaultdict[tuple[int, int], tuple[str, ...]](tuple), []
        for day, person in np.argwhere(rosters.duty.T != NO_TOUR).tolist():
            assert self.duties is not None
            name, kind = (
                instance.inspectors[person].id,
                self.duties.duty_types[rosters.duty[person, day]],
            )
            if isinstance(kind, OtherWork):
                other_work.append(
                    OtherWorkDay(inspector=name, date=instance.date_of(day), work=kind.id)
                )
            else:
                crews[rosters.seat[person, day], day] += (name,)
        return Plan(
            instance=instance.name,
            tours=tuple(self._tour(crews.get((tour[GROUP], tour[DAY])), *tour) for tour in by_date),
            other_work=tuple(other_work),
        )

    @cached_property
    def _tour(self) -> Callable[..., Tour]:
        """One plan of a run has mostly the tours of the one before, so they are remembered."""
        timetable, month = self.timetable, self.timetable.month
        instance = month.instance

        @lru_cache(2 * len(instance.groups) * month.days)
        def tour(
            crew: tuple[str, ...] | None, group: int, day: int, kind: int, *route: int
        ) -> Tour:
            name = instance.groups[group].id
            return Tour(
                group=name,
                date=instance.date_of(day),
                duty_type=timetable.duty_types[kind].id,
                sections=tuple(instance.sections[s].id for s in route if s != NO_SECTION),
                inspectors=crew or tuple(member.id for member in month.crew(name, day)),
            )

        return tour

    def rosters(self, plan: Plan) -> Rosters:
        """The duties of `plan`, legal or not, that lie on open days and fit a duty type."""
        if self.duties is None or self.problem.crews is None:
            return self.controls.lay_out(plan)
        month, index = self.timetable.month, self.duties.type_index
        instance, types = month.instance, self.problem.crews.seats.tour_type

        def kind_of(tour: Tour) -> int:
            size = len(month.crew_of(tour))
            return int(types[index[tour.duty_type], size]) if size < types.shape[1] else NO_TOUR

        person = {each.id: number for number, each in enumerate(instance.inspectors)}
        duty, seat = np.full((2, len(person), month.days), NO_TOUR)
        entries = [(each.inspector, each.date, each.work, NO_GROUP) for each in plan.other_work]
        for tour in plan.tours:
            group = self.timetable.group_index[tour.group]
            entries += [(name, tour.date, tour.duty_type, group) for name in tour.inspectors or ()]
        for name, date, kind, group in entries:
            if (day := instance.day_of(date)) in month.open_days:
                duty[person[name], day], seat[person[name], day] = index[kind], group
        return self.controls.lay_out(plan, kind_of)._replace(duty=duty, seat=seat)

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
