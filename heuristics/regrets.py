"""What it costs, at given prices, to insist on a tour.

A tour's *regret* is how far the prices' bound falls when its group must drive it. A tour whose
regret exceeds the distance from that bound to a known plan is in no better plan.
"""

from __future__ import annotations

import numpy as np

from heuristics.problem import NEVER, NO_NODE, Floats, Ints, Problem
from heuristics.tourlist import DAY, DUTY_TYPE, ROUTE, group_tours, tour_points, tour_values


def tour_regrets(problem: Problem, price: Floats, group: int, worth: float) -> tuple[Ints, Floats]:
    """All the group's tours, and their regrets. `worth` is the group's share of the bound."""
    rows, (_, days, types) = problem.rows, problem.shape
    tours = group_tours(problem, group)
    value = tour_values(problem, tours) - _route_charges(problem, price, tours)
    at = tours[:, DAY], tours[:, DUTY_TYPE]
    best = np.full((days, types), NEVER)
    np.maximum.at(best, at, value)

    caps = np.arange(*rows.group_caps[group : group + 2])
    cap_price, mix_price = price[rows.first_cap + caps], price[rows.first_mix : rows.first_cap]
    charge = np.einsum("r,rdk->dk", cap_price, rows.cap_use[caps])
    charge += np.outer(problem.sequences.crew[group], np.einsum("m,mk->k", mix_price, rows.mix))
    credit = (cap_price * rows.limit[rows.first_cap + caps]).sum()
    around = _best_around(problem, group, best - charge) - charge + credit
    return tours, worth - (value + around[at])


def _route_charges(problem: Problem, price: Floats, tours: Ints) -> Floats:
    rows, route = problem.rows, tours[:, ROUTE]
    paid = np.append(0, price[: rows.first_quota].cumsum())
    first, end, visit = tour_points(problem, tours)
    reward = price[rows.first_quota + route] + visit * price[rows.first_visit + route]
    return np.asarray((paid[end] - paid[first] - reward).sum(axis=1))


def _best_around(problem: Problem, group: int, value: Floats) -> Floats:
    """[D, K] the best roster with that tour, whose own `value` [D, K] is left out.

    Tables are [node, yesterday's type], with no tour as the last type.
    """
    sequences, (_, days, types) = problem.sequences, problem.shape
    layer = sequences.layer[group]
    letter = np.append(np.ones(types, int), 0)
    steps = []
    for day in range(days):
        nodes = slice(layer[day], layer[day + 1])
        target = sequences.successor[nodes][:, letter]
        step = np.where(target == NO_NODE, NEVER, sequences.step_value[nodes][:, letter])
        switch = np.zeros((types + 1, types + 1))
        if stayers := sequences.stayers[group, day]:
            switch[:types, :types] = stayers * sequences.switch[day]
        steps.append(
            (np.maximum(target - layer[day + 1], 0), step, switch, np.append(value[day], 0))
        )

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
