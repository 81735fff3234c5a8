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

from heuristics import tuning
from heuristics.problem import Floats, Ints, Part, Rosters
from heuristics.reduced_costs import ReducedCosts
from heuristics.subgradient import Gains, Iterate, advance
from heuristics.worker import Worker


def shortlist(worker: Worker, rosters: Rosters, part: Part, price: Floats, size: int) -> Ints:
    """At most `size` tours, and none if the part has too little to gain."""
    problem, rows, groups = worker.problem, worker.problem.rows, part.groups
    price, selfish = _prices_for(worker, rosters, part, price)
    worker.best_rosters(price, selfish, tuning.SHORTLIST_BEAM, groups, days=part.days)
    now, best, shared = worker.evaluate(rosters), worker.evaluate(selfish), rows.first_resource
    gain = (best.value - now.value)[groups].sum() - price[:shared] @ best.excess[:shared]
    gain += rows.charges(now.excess) - rows.charge_base.sum()
    if gain < tuning.WORTH_A_SHORTLIST * worker.scales.worth:
        return np.zeros((0, 3 + problem.controls), np.int64)
    reduced_costs = ReducedCosts(problem, price, part, rosters)
    lists = [reduced_costs.of_group(group, most=size) for group in groups]
    tours, costs = map(np.concatenate, zip(*lists, strict=True))
    worker.spend(tuning.EFFORT_TO_RANK_A_GROUP * len(groups))
    least = np.argsort(costs, kind="stable")[:size]
    return np.asarray(tours[least[costs[least] <= gain]])


def _prices_for(
    worker: Worker, rosters: Rosters, part: Part, price: Floats
) -> tuple[Floats, Rosters]:
    """The running mean of a short stage from `price` [R], and its last best rosters."""
    rows, stage, selfish = worker.problem.rows, tuning.PART_STAGE, rosters.copy()
    iterate = Iterate.from_zero(rows.unit, worker.scales.price, 0.0, rows.cost)
    iterate.price[:] = iterate.average[:] = worker.around(price, rosters, part)
    for number in range(stage.steps):
        worker.best_rosters(iterate.price, selfish, stage.width, part.groups, days=part.days)
        gains = Gains.of(stage, number / stage.steps, number + 1)
        advance(iterate, worker.evaluate(selfish).excess, gains, 0, rows.first_resource)
    return iterate.average, selfish
