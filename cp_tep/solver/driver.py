"""`solve`: from the caller's arguments to a run, and from its best rosters to a checked plan."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from cp_tep.checker import check
from cp_tep.checker.scoring import scored
from cp_tep.compiler import InfeasibleError
from cp_tep.errors import InputError, SolverError
from cp_tep.model import Instance, Plan
from cp_tep.model.plan import require_known_ids
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.runtime.progress import DONE, OnProgress
from cp_tep.runtime.watching import watch
from cp_tep.solver.arguments import make_budget, make_settings, seed_for
from cp_tep.solver.methods import load_method, require_method
from cp_tep.solver.result import Result
from cp_tep.solver.run import Incumbent, Run

OnPlan = Callable[[Plan], object]

_SECONDS_TO_FINISH_A_DAY = 1.5e-4  # to check and write one day of one group


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    method: str = "auto",
    seed: int | None = None,
    workers: int | None = None,
    work_limit: float | None = None,
    start: Plan | None = None,
    mip_solver: str = "highs",
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Plan a month until its plan is proven optimal, the gap or a limit is reached, or a stop.

    Parameters
    ----------
    instance
        The month.
    time_limit
        In seconds. The default is 60, or no limit if `work_limit` is given. The time to compile
        the kernels on the very first run comes on top.
    gap
        Stop once the proven gap is at most this share: 0.01 is 1 %.
    method
        One of the methods that ``cp-tep solve --help`` lists.
    seed
        The default is 0. For a month with `deterrence` it is a new draw from the operating
        system. The seed that was used is in ``Result.statistics["seed"]``.
    workers
        The number of processor cores to use; by default all.
    work_limit
        In units of roughly a second. With it one worker runs, and a seed gives the same plan
        every time.
    start
        A plan to start from, legal or not. The result is never worse than a legal one.
    mip_solver
        ``"highs"`` or ``"scip"``, for the methods that solve an integer program.
    on_progress
        Gets a `Progress` at least twice a second, in the caller's thread.
    on_plan
        Gets the first checked plan at once, and then better ones, at most one a second, in the
        caller's thread. The last plan is in the result.
    stop
        Setting this event ends the run with its best plan.

    Returns
    -------
    Result
        The status, the checked plan if there is one, and the bound.

    Raises
    ------
    InputError
        If an argument is wrong, or the month is too large for the method.
    SolverError
        If an engine fails before there is a plan.
    """
    require_method(method)
    budget = make_budget(time_limit, work_limit, stop)
    seed = seed_for(instance, seed)
    settings = make_settings(budget, seed, workers, gap=gap, start=start, mip_solver=mip_solver)
    if start is not None:
        require_known_ids(instance, start)
    run = Run(instance, budget, settings)
    result = drive(run, lambda run: load_method(method)(run), on_progress, on_plan)
    if result.status == "unknown" and start is not None and check(instance, start).legal:
        # The run ended before it could take the start up.
        kept = Plan(instance=instance.name, tours=start.tours, other_work=start.other_work)
        plan = scored(instance, kept, result.bound)
        return replace(result, status=_status(plan), plan=plan)
    return result


def drive(
    run: Run,
    method: Callable[[Run], None],
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
) -> Result:
    """Run `method` to the end of the budget, and no longer even if an engine hangs."""
    run.budget.seconds -= min(_seconds_to_finish(run), run.budget.seconds / 4)
    stopped_with: list[Plan] = []

    def hand_over(best: Incumbent) -> None:
        if on_plan:
            on_plan(plan := _scored_plan(run, best))
            if run.budget.cancelled:
                # A very large plan takes a second to check, so a stop does not wait for another.
                stopped_with.append(plan)

    error = watch(run, lambda: method(run), on_progress, hand_over)
    result = _result(run, error, *stopped_with)
    if on_progress:
        last = replace(run.progress(), phase=DONE)
        if stopped_with:
            last = replace(last, objective=stopped_with[0].objective, bound=result.bound)
        on_progress(last)
    return result


def _scored_plan(run: Run, best: Incumbent) -> Plan:
    """The incumbent as a plan that has passed the checker."""
    # An anchored run solves another problem, so its bound says nothing about the instance.
    bound = int(run.bound) if math.isfinite(run.bound) and not run.settings.anchor else None
    return scored(run.instance, run.compiled.plan(best.rosters), bound, run.month)


def _seconds_to_finish(run: Run) -> float:
    return _SECONDS_TO_FINISH_A_DAY * len(run.instance.groups) * run.instance.days


def _result(run: Run, error: BaseException | None, plan: Plan | None = None) -> Result:
    best, reason = run.best, run.reason
    if isinstance(error, InfeasibleError) and best is None:
        return Result("infeasible", None, None, str(error), run.budget.elapsed(), run.statistics)
    if isinstance(error, InputError):
        raise error
    if error is not None and not isinstance(error, OutOfBudgetError):
        reason = f"the solver failed ({type(error).__name__}: {error})"
        if best is None:
            raise SolverError(reason) from error
    if best is None:
        bound = int(run.bound) if math.isfinite(run.bound) else None
        reason = reason or ("it was stopped" if run.budget.cancelled else "the limit was reached")
        return Result("unknown", None, bound, reason, run.budget.elapsed(), run.statistics)
    plan, statistics = plan or _scored_plan(run, best), dict(run.statistics)
    return Result(_status(plan), plan, plan.bound, reason, run.budget.elapsed(), statistics)


def _status(plan: Plan) -> Literal["optimal", "feasible"]:
    return "optimal" if plan.status == "optimal" else "feasible"
