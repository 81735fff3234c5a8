"""Price-and-branch on a few neighbouring groups at a time, with all others fixed.

In: column generation, and rosters that may break shared rows. Out: plans, and more columns.

    until no part has gained for a while:
        price a part's groups around the other rosters
        solve their integer program on the generated columns, with a penalty on the shared rows
        keep its solution unless that is worse

A MIP solver is quick on such a part, and hardly moves on a whole month (Helber and Sahling 2010, "A
fix-and-optimize approach for the multi-level capacitated lot sizing problem").
"""

from __future__ import annotations

import numpy as np

from cp_tep.linear import Formulation
from cp_tep.mip import session, tuning
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run
from heuristics.evaluation import evaluate
from heuristics.parts import Parts
from heuristics.problem import HARD, Rosters


def fix_and_optimise(
    run: Run, generation: ColumnGeneration, rosters: Rosters, budget: Budget
) -> None:
    """Offer each legal plan on the way to the run."""
    problem, rows, rng = run.problem, run.problem.rows, np.random.default_rng(run.settings.seed)
    soft = rows.cost == HARD
    soft[: rows.first_shared] = soft[rows.first_resource :] = False
    penalty = np.where(rows.cost == HARD, generation.penalty, rows.cost)

    def merit(each: Rosters) -> tuple[int, float]:
        value, excess, _ = evaluate(problem, each)
        legal = np.isfinite(value)
        return legal.sum(), value[legal].sum() - penalty @ np.maximum(excess, 0)

    parts, size, idle, groups = Parts(problem), tuning.FIRST_GROUPS_A_PART, 0, problem.shape[0]
    if run.best:
        rosters = max(rosters, run.best.rosters, key=merit)
    while groups > tuning.MOST_GROUPS_A_PART and idle < groups and not budget.expired():
        run.offer_plan(run.compiled.plan(rosters))
        part = parts.of_shape(rng, size, run.instance.days)
        generation.reprice(generation.centre, part, rosters, budget)
        model = Formulation(generation.columns.restriction(part, rosters, hinted=False))
        index, row = model.problem_rows()
        index, row = index[soft[row]], row[soft[row]]
        program = model.program.with_artificials(index, row, penalty[row])
        allowance = budget.part(tuning.SECONDS_A_PART)
        found = session.best_solution(run, model, program, allowance)
        slow = allowance.remaining() < tuning.SECONDS_A_PART / 2
        size = max(1, size - 1) if slow else min(size + (idle > 0), tuning.MOST_GROUPS_A_PART)
        run.count("parts")
        idle += 1
        if found and merit(found) > merit(rosters):
            rosters, idle = found, 0
    generation.add(rosters)
    run.offer_plan(run.compiled.plan(rosters))
