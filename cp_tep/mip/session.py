"""Between a `Run` and the solver's process: programs go out, plans, bounds and figures come in.

The solvers run in a child process, because HiGHS cannot be interrupted and may crash.
"""

from __future__ import annotations

import math
import time

from cp_tep.errors import InputError, quote, suggest
from cp_tep.linear import Formulation
from cp_tep.mip import tuning
from cp_tep.mip.engine import BranchAndBound
from cp_tep.mip.reports import Bound, Figures, Solution
from cp_tep.runtime.processes import run_in_child
from cp_tep.solver.run import Run

NO_SOLUTION = "its integer program has no solution"


def require_solver(name: str) -> None:
    """Refuse a name that is no MIP solver's."""
    if name not in tuning.SOLVERS:
        raise InputError(
            f"MIP solver {quote(name)} does not exist; {suggest(str(name), tuning.SOLVERS)}"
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
    settings, tours = run.settings, formulation.tours

    def on_report(report: Solution | Bound | Figures) -> None:
        if isinstance(report, Solution):
            driven = tours[report.chosen[report.chosen < len(tours)]]
            run.offer_plan(run.compiled.plan(formulation.restriction.rosters(driven)))
        elif complete and isinstance(report, Figures):
            run.statistics.update(report.values)
        elif complete and isinstance(report, Bound) and math.isfinite(report.value):
            run.prove(math.floor(report.value + tuning.BOUND_TOLERANCE))

    run.phase, seconds = "mip", run.budget.remaining()
    job = BranchAndBound(
        formulation.program,
        settings.mip_solver,
        deadline=time.time() + max(seconds - tuning.WIND_UP_SECONDS, seconds * 0.9),
        gap=settings.gap if complete else 0.0,
        seed=settings.seed,
        warm=formulation.restriction.hinted,
        threads=(settings.workers + 1) // 2,  # what HiGHS takes of a machine with so many cores
        with_lp=complete and settings.workers > 1,
    )
    return run_in_child(job, on_report, run.budget, "try the other MIP solver, or method auto")
