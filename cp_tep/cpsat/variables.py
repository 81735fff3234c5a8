"""The decisions of the CP-SAT model, each created with its value in the hint."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from heuristics.problem import NO_NODE, NO_TOUR, Floats, Ints, Part, Problem, Rosters
from heuristics.tourlist import DAY, DUTY_TYPE, GROUP, ROUTE

Arc = tuple[int, int, int]
"""A step of a pattern automaton: node, letter (1 for a tour), successor."""


@dataclass(frozen=True)
class Core:
    """The choice of `tours` for a `part` of the plan; the rest stays as in `base`."""

    problem: Problem
    part: Part
    tours: Ints
    base: Rosters
    room: Floats
    """[rows] what the rest of the plan leaves of each limit."""
    hinted: bool
    """Whether `base` is a legal plan whose tours in the part are all on the list."""


class Variables:
    def __init__(self, model: CpModel, core: Core) -> None:
        self.model, self.core = model, core
        self.days = range(core.part.first, core.part.last)
        self.groups: list[int] = core.part.groups.tolist()
        self._hints: list[int] = []
        self.true = self.new(True)
        model.add_bool_or([self.true])

        tours, base = core.tours, core.base
        at = tours[:, GROUP], tours[:, DAY]
        same_route = (base.route[at] == tours[:, ROUTE]).all(axis=1)
        driven = (base.duty_type[at] == tours[:, DUTY_TYPE]) & same_route
        self.tours = [self.new(hint) for hint in driven.tolist()]
        """Whether each tour of the list is driven."""
        self.duties = self._duties()
        """By (group, day): for each possible duty type, and for NO_TOUR, whether it is chosen."""

    def new(self, hint: bool) -> IntVar:
        self._hints.append(int(hint))
        return self.model.new_bool_var("")

    def index_of(self, options: Sequence[IntVar]) -> IntVar:
        """The position of the one that is true."""
        self._hints.append(int(np.argmax([self._hints[option.index] for option in options])))
        index = self.model.new_int_var(0, len(options) - 1, "")
        for position, option in enumerate(options):
            self.model.add(index == position).only_enforce_if(option)
            self.model.add(index != position).only_enforce_if(~option)
        return index

    def total(self, terms: Sequence[tuple[IntVar, int]]) -> IntVar:
        """The sum of these positive amounts, each if its variable is true."""
        variables, amounts = [variable for variable, _ in terms], [amount for _, amount in terms]
        self._hints.append(sum(amount for variable, amount in terms if self.hint(variable)))
        total = self.model.new_int_var(0, sum(amounts), "")
        self.model.add(LinearExpr.weighted_sum(variables, amounts) == total)
        return total

    def hint(self, variable: IntVar) -> bool:
        return bool(self._hints[variable.index])

    def add_hints(self) -> None:
        hint = self.model.proto.solution_hint
        hint.vars.extend(range(len(self._hints)))
        hint.values.extend(self._hints)

    def any_of(self, options: Sequence[IntVar]) -> IntVar:
        """Whether one of these, which exclude each other, is true."""
        if len(options) == 1:
            return options[0]
        either = self.new(any(map(self.hint, options)))
        self.model.add_exactly_one([~either, *options])
        return either

    def equate(self, left: Sequence[IntVar], right: Sequence[IntVar]) -> None:
        self.model.add(LinearExpr.sum(list(left)) == LinearExpr.sum(list(right)))

    def arcs(self, group: int) -> tuple[list[list[Arc]], dict[int, float]]:
        """The group's automaton on the part's days, cut down to what the listed tours can spell.

        Also returns, for each node that it may end on, the value of the steps after the part.
        """
        sequences, duties = self.core.problem.sequences, self.core.base.duty_type[group]
        start = self._follow(np.array([sequences.layer[group, 0]]), duties[: self.days.start])[0]
        nodes, layers = start.tolist(), []
        for day in self.days:
            letters = (0, 1) if len(self.duties[group, day]) > 1 else (0,)
            successors = sequences.successor[nodes].tolist()
            arcs = [(n, x, to[x]) for n, to in zip(nodes, successors, strict=True) for x in letters]
            layers.append([arc for arc in arcs if arc[2] != NO_NODE])
            nodes = sorted({arc[2] for arc in layers[-1]})
        ends, values = self._follow(np.array(nodes, np.int64), duties[self.days.stop :])
        finals = {n: v for n, end, v in zip(nodes, ends, values, strict=True) if end != NO_NODE}
        alive = set(finals)
        for arcs in reversed(layers):
            arcs[:] = [arc for arc in arcs if arc[2] in alive]
            alive = {arc[0] for arc in arcs}
        return layers, finals

    def _follow(self, nodes: Ints, duties: Ints) -> tuple[Ints, Floats]:
        sequences, value = self.core.problem.sequences, np.zeros(len(nodes))
        for letter in (duties != NO_TOUR).astype(int).tolist():
            value += sequences.step_value[nodes, letter]
            # The very last node has no successor, so NO_NODE, as an index, leads to NO_NODE.
            nodes = sequences.successor[nodes, letter]
        return nodes, value

    def _duties(self) -> dict[tuple[int, int], dict[int, IntVar]]:
        routes: dict[tuple[int, int], dict[int, list[IntVar]]] = defaultdict(dict)
        for (group, day, duty_type), tour in zip(
            self.core.tours[:, :3].tolist(), self.tours, strict=True
        ):
            routes[group, day].setdefault(duty_type, []).append(tour)
        duties = {}
        for group in self.groups:
            for day in self.days:
                own = {kind: self.any_of(tours) for kind, tours in routes[group, day].items()}
                off = self.new(not any(map(self.hint, own.values()))) if own else self.true
                duties[group, day] = own | {NO_TOUR: off}
            for day in (self.days.start - 1, self.days.stop):
                if 0 <= day < self.core.problem.shape[1]:
                    duties[group, day] = {int(self.core.base.duty_type[group, day]): self.true}
        return duties
