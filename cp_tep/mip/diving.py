"""Diving with pricing: from the generated LP towards a first plan.

In: column generation at its end. Out: rosters that keep each group's own rules, and more columns.

    while some groups are free:
        price them around the fixed rosters, and solve their LP
        for those whose part of its solution is most nearly whole, fix the nearest legal roster

On its own, a MIP solver takes too long to find a first plan among columns that the LP has chosen
(Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa 2019, "Primal heuristics for branch and price").
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from cp_tep.linear import Formulation
from cp_tep.linear.program import NO_INDEX
from cp_tep.mip import tuning
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run
from heuristics.problem import Floats, Part, Problem, Rosters
from heuristics.roster_solver import RosterSolver
from heuristics.tourlist import with_tours


def dive(run: Run, generation: ColumnGeneration, budget: Budget) -> Rosters:
    """The rosters may still break shared rows. Once the `budget` ends, no more LP is solved."""
    problem, scales, rng = run.problem, generation.scales, np.random.default_rng(run.settings.seed)
    rosters, part, price = generation.first.copy(), Part.whole(problem), generation.centre
    run.phase = "diving"
    while len(part.groups) and generation.last:
        master, lp = generation.last
        share = np.where(master.duty == NO_INDEX, 0, lp.point[master.duty])  # [G, D, K + 1]
        pulled = _pulled(problem, master, lp.point, share, scales.worth)
        solver = RosterSolver(pulled, rng, run.halt, scales)
        free = part.groups[np.argsort(-(share[part.groups] ** 2).sum(axis=(1, 2)))]
        for index in range(math.ceil(tuning.SHARE_FIXED * len(free))):
            run.budget.checkpoint()
            around = solver.around(price, rosters, part)
            solver.best_rosters(around, rosters, tuning.BEAM, free[index : index + 1])
            part = replace(part, groups=np.sort(free[index + 1 :]))
        if len(part.groups) and not budget.expired():
            price = generation.reprice(price, part, rosters, budget)
    return rosters


def _pulled(
    problem: Problem, master: Formulation, point: Floats, share: Floats, worth: float
) -> Problem:
    """The problem with a reward for each duty's `share` in the LP, and for its likeliest tours."""
    pull = tuning.PULL * worth * (share[..., :-1] - share[..., -1:])
    weight = point[: len(master.tours)]
    rising = np.argsort(weight)[np.count_nonzero(weight < tuning.LIKELY) :]
    likeliest = with_tours(Rosters.empty(problem), master.restriction.part, master.tours[rising])
    return replace(
        problem,
        sequences=problem.sequences._replace(duty_value=problem.sequences.duty_value + pull),
        network=problem.network._replace(
            kept_type=likeliest.duty_type,
            kept_route=likeliest.route,
            kept_bonus=tuning.PULL * worth,
        ),
    )
