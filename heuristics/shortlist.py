"""The tours that can improve a part of a plan, by their reduced costs at the part's own prices.

In: a legal plan, a part of it, and the month's prices. Out: a list of tours for CP-SAT.

With the rest of the plan fixed, the rows bind differently than in the whole month. So the prices
are stepped again for the part alone. What they leave between the part's Lagrangian value and the
plan is the most that the part can gain, and no tour of a higher reduced cost can help (Caprara,
Fischetti and Toth 1999, "A heuristic method for the set covering problem"). Beams are narrow here
and movers are ignored, so the list is a good guess and proves nothing.
"""

from __future__ import annotations

import numpy as np

from heuristics.params import ShortlistParams, Stage
from heuristics.problem import Floats, Ints, Part, Rosters
from heuristics.reduced_costs import ReducedCosts
from heuristics.roster_solver import RosterSolver
from heuristics.subgradient import Iterate, advance

_EFFORT_TO_RANK_A_GROUP = 2e6


def shortlist(
    solver: RosterSolver,
    rosters: Rosters,
    part: Part,
    price: Floats,
    size: int,
    params: ShortlistParams,
) -> Ints:
    """At most `size` tours, and none if the part has too little to gain."""
    problem, rows, groups = solver.problem, solver.problem.rows, part.groups
    price, selfish = _prices_for(solver, rosters, part, price, params.stage)
    solver.best_rosters(price, selfish, params.width, groups, days=part.days)
    now, best, shared = solver.evaluate(rosters), solver.evaluate(selfish), rows.first_resource
    gain = (best.value - now.value)[groups].sum() - price[:shared] @ best.excess[:shared]
    gain += rows.charges(now.excess) - rows.charge_base.sum()
    if gain < params.least_gain * solver.scales.worth:
        return np.zeros((0, 3 + problem.controls), np.int64)
    reduced_costs = ReducedCosts(problem, price, part, rosters)
    lists = [reduced_costs.of_group(group, most=size) for group in groups]
    tours, costs = map(np.concatenate, zip(*lists, strict=True))
    solver.spend(_EFFORT_TO_RANK_A_GROUP * len(groups))
    least = np.argsort(costs, kind="stable")[:size]
    return np.asarray(tours[least[costs[least] <= gain]])


def _prices_for(
    solver: RosterSolver, rosters: Rosters, part: Part, price: Floats, stage: Stage
) -> tuple[Floats, Rosters]:
    """The running mean of a short stage from `price` [R], and its last best rosters."""
    rows, selfish = solver.problem.rows, rosters.copy()
    iterate = Iterate.from_zero(rows.unit, solver.scales.price, 0.0, rows.cost)
    iterate.price[:] = iterate.average[:] = solver.around(price, rosters, part)
    for number in range(stage.steps):
        solver.best_rosters(iterate.price, selfish, stage.width, part.groups, days=part.days)
        gains = stage.gains(number / stage.steps, number + 1)
        advance(iterate, solver.evaluate(selfish).excess, gains, 0, rows.first_resource)
    return iterate.average, selfish
