"""Between a `Run` and the solver's process: programs go out, plans, bounds and figures come in.

The solvers run in a child process, because HiGHS cannot be interrupted and may crash.
"""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cp_tep.errors import InputError, quote, suggest
from cp_tep.linear import Formulation, Program
from cp_tep.mip import tuning
from cp_tep.mip.engine import BranchAndBound
from cp_tep.mip.reports import Bound, Figures, Solution
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.processes import run_in_child
from cp_tep.solver.run import Run
from heuristics.problem import Rosters

NO_SOLUTION = "its integer program has no solution"
_REMEDY = "try the other MIP solver, or method auto"


def require_solver(name: str) -> None:
    """Refuse a name that is no MIP solver's."""
    if name not in tuning.SOLVERS:
        raise InputError(
            f"MIP solver {quote(name)} does not exist; {suggest(str(name), tuning.SOLVERS)}"
        )


def require_fixed_crews(run: Run) -> None:
    """For the papers' methods."""
    if run.instance.crews:
        raise InputError(
            "this method plans only fixed crews, but the month has the key crews; use method auto, "
            "lns, cpsat or mip"
        )


def begin(run: Run) -> None:
    """Refuse the settings that cannot work, and offer the user's start."""
    require_solver(run.settings.mip_solver)
    if run.budget.repeatable:
        raise InputError("the MIP solvers cannot count their work; give this method a time limit")
    run.phase = "building"
    if run.settings.start is not None:
        run.offer_plan(run.compiled.plan(run.compiled.rosters(run.settings.start)))


def branch_and_bound(run: Run, formulation: Formulation, *, complete: bool) -> bool:
    """Offer its solutions as plans. Returns False if it has none.

    Its bounds are taken only if it is `complete`, that is, if every legal plan is a solution.
    """

    def on_report(report: Solution | Bound | Figures) -> None:
        if isinstance(report, Solution):
            run.offer_plan(run.compiled.plan(_rosters(formulation, report)))
        elif complete and isinstance(report, Figures):
            run.statistics.update(report.values)
        elif complete and isinstance(report, Bound) and math.isfinite(report.value):
            run.prove(math.floor(report.value + tuning.BOUND_TOLERANCE))

    job = replace(
        _job(run, formulation.program, run.budget),
        gap=run.settings.gap if complete else 0.0,
        warm=formulation.restriction.hinted,
        with_lp=complete and run.settings.workers > 1,
    )
    return run_in_child(job, on_report, run.budget, _REMEDY)


def best_solution(
    run: Run, formulation: Formulation, program: Program, budget: Budget
) -> Rosters | None:
    """The best found within the `budget`, of a `program` that extends the formulation's."""
    reports: list[object] = []
    job = replace(_job(run, program, budget), gap=tuning.PART_GAP)
    with suppress(OutOfBudgetError):
        run_in_child(job, reports.append, budget, _REMEDY)
    solutions = [each for each in reports if isinstance(each, Solution)]
    return _rosters(formulation, solutions[-1]) if solutions else None


def _job(run: Run, program: Program, budget: Budget) -> BranchAndBound:
    run.phase, seconds, settings = "mip", budget.remaining(), run.settings
    return BranchAndBound(
        program,
        settings.mip_solver,
        deadline=time.time() + max(seconds - tuning.WIND_UP_SECONDS, seconds * 0.9),
        seed=settings.seed,
        threads=(settings.workers + 1) // 2,  # what HiGHS takes of a machine with so many cores
    )


def _rosters(formulation: Formulation, solution: Solution) -> Rosters:
    point = np.zeros(len(formulation.program.value))
    point[solution.chosen[solution.chosen < len(point)]] = 1
    return formulation.rosters(point)
