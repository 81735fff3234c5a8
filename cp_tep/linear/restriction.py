"""A restricted problem: a list of tours for one part of the plan, with the rest fixed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heuristics.evaluation import evaluate
from heuristics.problem import MINUS_INF, Floats, Ints, Part, Problem, Rosters
from heuristics.tourlist import tour_points, with_tours


@dataclass(frozen=True)
class Restriction:
    """The choice among distinct `tours` for a `part` of the plan; the rest stays as in `base`."""

    problem: Problem
    part: Part
    tours: Ints
    base: Rosters
    hinted: bool
    """Whether `base` is a legal plan whose tours in the part are all on the list."""
    alone: bool = False
    """Whether only the groups' own rules hold: no point rows, shared rows or movers."""

    @classmethod
    def whole(cls, problem: Problem, tours: Ints, start: Rosters | None = None) -> Restriction:
        """The whole month on these `tours`, which include those of a legal `start`."""
        base = start or Rosters.empty(problem)
        return cls(problem, Part.whole(problem), tours, base, start is not None)

    def of_people(self) -> Restriction:
        """With chosen crews, the inspectors' side, with all their duties. The part is the whole."""
        assert self.problem.crews is not None and self.part.people is not None
        people = self.problem.crews.people
        duties = np.argwhere(people.sequences.duty_value > MINUS_INF)
        tours, base = np.pad(duties, ((0, 0), (0, 1))), self.base.of_people()
        return Restriction(people, Part.whole(people), tours, base, self.hinted)

    @cached_property
    def room(self) -> Floats:
        """[R] what the rest of the plan leaves of each row's limit."""
        rows, part = self.problem.rows, self.part
        if (len(part.groups), part.last - part.first) == self.problem.shape[:2]:
            room = rows.limit.copy()
        else:
            room = -evaluate(self.problem, self.rosters(self.tours[:0])).excess
        if self.alone:
            room[: rows.first_resource] = np.inf
        return room

    @cached_property
    def border_value(self) -> Floats:
        """[G, D, K] the value of a duty's switches from and to the fixed days next to the part."""
        value, groups = np.zeros(self.problem.shape), self.part.groups[:, None]
        first, last, kinds = self.part.first, self.part.last, np.arange(self.problem.shape[2])
        if first > 0:
            before = self.base.duty_type[groups, first - 1]
            value[self.part.groups, first] += self.switch_value(groups, first, before, kinds)
        if last < self.problem.shape[1]:
            after = self.base.duty_type[groups, last]
            value[self.part.groups, last - 1] += self.switch_value(groups, last, kinds, after)
        return value

    def switch_value(self, group: Ints, day: Ints | int, yesterday: Ints, today: Ints) -> Floats:
        """The value of two duty types in a row. Both NO_TOUR and K stand for no tour."""
        sequences, kinds = self.problem.sequences, self.problem.shape[2]
        stayers, table = sequences.stayers[group, day], sequences.switch_table[group, day]
        counts = (yesterday % (kinds + 1) < kinds) & (today % (kinds + 1) < kinds) & (stayers > 0)
        switch = sequences.switch[table, day, yesterday % kinds, today % kinds]
        return np.asarray(np.where(counts, switch, 0) * stayers)

    def usable_tours(self) -> Ints:
        """The listed tours that clash with no fixed tour, on a section or by too little rest."""
        taken = np.append(0, (self.room[: self.problem.rows.first_shared] < 1).cumsum())
        first, end = tour_points(self.problem, self.tours)
        rested = self.border_value[tuple(self.tours[:, :3].T)] > MINUS_INF
        return np.asarray(self.tours[rested & (taken[first] == taken[end]).all(axis=1)])

    def rosters(self, driven: Ints) -> Rosters:
        """The whole plan if these tours are `driven` in the part."""
        return with_tours(self.base, self.part, driven)
