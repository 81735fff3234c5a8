"""The reduced cost of every tour: how far the Lagrangian bound falls if its group must drive it.

In: prices, and the group's share of their bound. Out: for each tour,

    share - (the tour's priced value + the best priced roster around it)

by a forward and a backward pass over the group's automaton, with its resources priced. A tour whose
reduced cost exceeds the distance from the bound to a known plan is in no better plan (Irnich,
Desaulniers, Desrosiers and Hadjar 2010, "Path-reduced costs for eliminating arcs in routing and
scheduling").
"""

from __future__ import annotations

import numpy as np

from heuristics.problem import NEVER, NO_NODE, Floats, Ints, Problem
from heuristics.tourlist import DAY, DUTY_TYPE, PricedTours, group_tours


class ReducedCosts:
    """At the rows' `price` [R]."""

    def __init__(self, problem: Problem, price: Floats) -> None:
        self._problem, self._price, self._tours = problem, price, PricedTours(problem, price)

    def of_group(self, group: int, share: float) -> tuple[Ints, Floats]:
        """All the group's tours, and their reduced costs."""
        problem, terms = self._problem, self._problem.terms
        tours = group_tours(problem, group)
        value = self._tours.values(tours)
        at, best = (tours[:, DAY], tours[:, DUTY_TYPE]), np.full(problem.shape[1:], NEVER)
        np.maximum.at(best, at, value)
        resources = terms.row[terms.first_resource[group] : terms.start[group + 1]]
        credit = self._price[resources] @ problem.rows.limit[resources]
        return tours, share - (value + _best_around(problem, group, best)[at] + credit)


def _best_around(problem: Problem, group: int, value: Floats) -> Floats:
    """[D, K] the best roster with that tour, whose own `value` [D, K] is left out.

    Tables are [node, yesterday's type], with no tour as the last type.
    """
    sequences, automata, (_, days, types) = (
        problem.sequences,
        problem.sequences.automata,
        problem.shape,
    )
    layer, steps = automata.layer[group], []
    for day in range(days):
        arcs = np.s_[layer[day] : layer[day + 1], automata.duty_class[group, day]]
        target = automata.successor[arcs]
        step = np.where(target == NO_NODE, NEVER, automata.step_value[arcs])
        switch = np.zeros((types + 1, types + 1))
        if stayers := sequences.stayers[group, day]:
            switch[:-1, :-1] = stayers * sequences.switch[sequences.switch_table[group, day], day]
        target = np.maximum(target - layer[day + 1], 0)
        steps.append((target, step, switch, np.append(value[day], 0)))

    today = np.arange(types + 1)
    ahead, behind = [], np.zeros((1, types + 1))
    for target, step, switch, own in reversed(steps):
        ahead.append(step + behind[target, today])
        behind = (switch + (ahead[-1] + own)[:, None, :]).max(axis=2)

    around, reached = np.empty((days, types)), np.where(today == types, 0, NEVER)[None, :]
    for day, (target, step, switch, own) in enumerate(steps):
        entered = (reached[:, :, None] + switch).max(axis=1)
        around[day] = (entered + ahead.pop()).max(axis=0)[:types]
        reached = np.full((layer[day + 2] - layer[day + 1], types + 1), NEVER)
        np.maximum.at(reached, (target, today), entered + step + own)
    return around
