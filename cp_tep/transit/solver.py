"""`solve`: the caller's options, and what a run ends with, however it ends."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import partial
from numbers import Integral, Real

from cp_tep.errors import InputError, SolverError, quote, require_at_least, suggest
from cp_tep.runtime.budget import DEFAULT_SECONDS, Budget, OutOfBudgetError, available_cores
from cp_tep.runtime.progress import OnProgress
from cp_tep.runtime.watching import watch
from cp_tep.transit.infeasibility import (
    no_duties,
    no_roster,
    no_sunday_to_work,
    overlong_task,
    too_few_rows,
)
from cp_tep.transit.model import Plan, Week, fitted
from cp_tep.transit.phases import METHODS, Method, search
from cp_tep.transit.result import Result
from cp_tep.transit.run import WeekRun, WeekSolution

_SECONDS_TO_FINISH_A_TASK = 4e-5  # to check and write the plan
_GRACE_SECONDS = 0.8  # for the latest duties to get a roster
_MOST_WRAP_UP_SHARE = 0.1
_CUT_OFF = "a step of the search did not end in time and was cut off; the plan is from before it"


def solve(
    week: Week,
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    method: Method = "templates",
    seed: int = 0,
    workers: int | None = None,
    start: Plan | None = None,
    stop: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    on_plan: Callable[[Plan], object] | None = None,
) -> Result:
    """Plan duties and a roster, until a limit is reached or nothing improves any more.

    Parameters
    ----------
    week
        The tasks, rules and costs.
    time_limit
        In seconds. The default is 60, or no limit if `work_limit` is given.
    work_limit
        In units of roughly a second. With it one worker runs, and a seed gives the same plan
        every time.
    method
        ``"templates"``, ``"sequential"`` or ``"exact"``.
    seed
        For the random choices of the search.
    workers
        The number of processor cores to use; by default all.
    start
        A plan to start from, legal or not. The result is never worse than a legal one.
    stop
        Setting this event ends the run with its best plan.
    on_progress
        Gets a `Progress` at least twice a second, in the caller's thread.
    on_plan
        Gets the best checked plan so far while it improves, and the last one, in the caller's
        thread.

    Returns
    -------
    Result
        The status, and the checked plan if there is one.

    Raises
    ------
    InputError
        If an argument is wrong, or `start` is the plan of another timetable.
    SolverError
        If an engine fails before there is a plan.
    """
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if work_limit is None else math.inf
    _require_options(time_limit, work_limit, method, seed, workers)
    budget = Budget(time_limit - _wrap_up_seconds(week, time_limit), work=work_limit, stop=stop)
    run = WeekRun(week, budget, 1 if budget.repeatable else workers or available_cores(), seed)
    if (
        reason := overlong_task(week)
        or no_sunday_to_work(week)
        or too_few_rows(week, run.driver_bound)
    ):
        return Result("infeasible", reason=reason)
    if start is not None:
        run.begin_with(start := fitted(week, start))

    def hand_over(best: WeekSolution) -> None:
        if on_plan:
            on_plan(run.checked(best).plan)

    error = watch(run, partial(search, run, method, start), on_progress, hand_over, _GRACE_SECONDS)
    result = _result(run, error)
    if on_plan and result.best:
        on_plan(result.best.plan)
    return result


def _result(run: WeekRun, error: BaseException | None) -> Result:
    cut_off, reason = isinstance(error, OutOfBudgetError), ""
    if error:
        reason = _CUT_OFF if cut_off else f"the solver failed ({type(error).__name__}: {error})"
    if run.best:
        return Result("feasible", run.checked(run.best), run.sequential, run.iterations, reason)
    if error and not cut_off:
        raise SolverError(reason) from error
    if run.budget.cancelled:
        return Result("unknown", reason="it was stopped")
    if not run.legal:
        return no_duties(run.week, run.searches)
    return Result("unknown", iterations=run.iterations, reason=no_roster(run.week))


def _wrap_up_seconds(week: Week, time_limit: float) -> float:
    finishing = _SECONDS_TO_FINISH_A_TASK * sum(len(day.tasks) for day in week.days)
    return min(_GRACE_SECONDS + finishing, _MOST_WRAP_UP_SHARE * time_limit)


def _require_options(
    time_limit: float, work_limit: float | None, method: str, seed: int, workers: int | None
) -> None:
    if method not in METHODS:
        raise InputError(f"method {quote(method)} is unknown; {suggest(str(method), METHODS)}")
    require_at_least("time_limit", time_limit, Real, 0)
    require_at_least("work_limit", work_limit or 0, Real, 0)
    if (time_limit if work_limit is None else work_limit) == math.inf:
        raise InputError("the limit must be finite, since the phases share it out")
    require_at_least("seed", seed, Integral, 0)
    require_at_least("workers", 1 if workers is None else workers, Integral, 1)
