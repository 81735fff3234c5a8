"""Between a `Run` and the solver's process: programs go out, plans, bounds and figures come in."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import numpy as np

from cp_tep.errors import InputError, quote, suggest
from cp_tep.mip import child, tuning
from cp_tep.mip.engine import BranchAndBound
from cp_tep.mip.formulation import all_tours, point_of, rosters_of
from cp_tep.mip.program import Program
from cp_tep.mip.reports import Bound, Figures, Solution
from cp_tep.mip.size import require_memory
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run
from heuristics.problem import Floats, Ints

NO_SOLUTION = "its integer program has no solution"


def require_solver(name: str) -> None:
    if name not in tuning.SOLVERS:
        raise InputError(
            f"MIP solver {quote(name)} does not exist; {suggest(str(name), tuning.SOLVERS)}"
        )


def begin(run: Run, bytes_an_entry: int) -> Ints:
    """Refuse what cannot work, and list the tours."""
    require_solver(run.settings.mip_solver)
    if run.budget.repeatable:
        raise InputError("the MIP solvers cannot count their work; give this method a time limit")
    run.phase = "building"
    require_memory(run.problem, bytes_an_entry)
    return all_tours(run.problem)


def record_size(run: Run, program: Program) -> None:
    run.statistics.update(
        rows=len(program.upper), columns=len(program.value), nonzeros=len(program.row)
    )


def take_start(run: Run, program: Program) -> Floats | None:
    """The user's start as a point of the whole `program`, if it is legal."""
    if run.settings.start is None:
        return None
    rosters = run.compiled.rosters(run.settings.start)
    run.offer_plan(run.compiled.plan(rosters))
    point = point_of(run.problem, program, rosters)
    return None if len(program.broken_rows(point)) else point


def take_proof(run: Run, report: Solution | Bound | Figures) -> None:
    """A report on the whole model."""
    if isinstance(report, Figures):
        run.statistics.update(report.values)
    elif isinstance(report, Bound) and math.isfinite(report.value):
        run.prove(math.floor(report.value + tuning.BOUND_TOLERANCE))


def deadline(budget: Budget, share: float = 1.0) -> float:
    """A `time.time()` reading, shortly before that share of the rest of the budget is used."""
    seconds = share * budget.remaining()
    return time.time() + max(seconds - tuning.WIND_UP_SECONDS, seconds * 0.9)


def branch_and_bound(
    run: Run,
    program: Program,
    on_solution: Callable[[Ints], object],
    *,
    whole: bool = False,
    budget: Budget | None = None,
    start: Floats | None = None,
) -> bool:
    """False if `program` has no solution. Only the bounds of the `whole` model are taken."""
    budget, settings = budget or run.budget, run.settings

    def on_report(report: Solution | Bound | Figures) -> None:
        if isinstance(report, Solution):
            on_solution(report.chosen)
        elif whole:
            take_proof(run, report)

    gap = settings.gap if whole else 0.0
    threads = (settings.workers + 1) // 2  # what HiGHS takes of a machine with so many cores
    job = BranchAndBound(
        program, settings.mip_solver, deadline(budget), gap, settings.seed, start, threads
    )
    return child.run_in_child(job, on_report, budget)


def plan_taker(run: Run, program: Program, columns: Ints | None = None) -> Callable[[Ints], bool]:
    """What offers the solutions of `program`, or of its restriction to `columns`, as plans."""
    index = np.arange(len(program.value)) if columns is None else columns
    return lambda chosen: run.offer_plan(
        run.compiled.plan(rosters_of(run.problem, program, index[chosen]))
    )
