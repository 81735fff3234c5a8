"""From a week to a plan: duties, their roster, and then both together."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import get_args

import numpy as np

from cp_tep.budget import Budget, available_cores
from cp_tep.errors import InputError, quote, suggest
from cp_tep.progress import OnProgress
from cp_tep.transit.benders import Benders
from cp_tep.transit.compiling import compile_kernels
from cp_tep.transit.days import Crew, Schedules, improve_days, solve_days
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.finalists import duty_cost, finalists
from cp_tep.transit.model import Plan, Week
from cp_tep.transit.obstacles import no_duties, no_roster, overlong_task
from cp_tep.transit.result import Method, Result
from cp_tep.transit.rosters.rows import frame_of
from cp_tep.transit.rosters.search import Roster, best_roster
from cp_tep.transit.run import Run

_DUTY_SHARE = 0.45
_SEQUENTIAL_DUTY_SHARE = 0.8
_ROSTER_SHARE = 0.16
"""Of the time after the duties: for their roster, and as much again for the integrated one."""
_STOPGAP_SHARE, _STOPGAP_SECONDS = 0.05, 8
_MENDING_SECONDS = 0.5
_SCREENING_SHARE = 0.1
_QUICK_ROSTER_SECONDS = 0.25
_WRAP_UP_SECONDS = 0.8
_COMPILING = (
    "Compiling the solver's kernels. This happens once, and comes on top of the time limit."
)


def solve(
    week: Week,
    *,
    time_limit: float = 60,
    method: Method = "templates",
    seed: int = 0,
    workers: int | None = None,
    stop: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    on_plan: Callable[[Plan], object] | None = None,
) -> Result:
    """Plan duties and a roster. Setting `stop` ends the run with its best plan.

    `on_plan` gets each better plan. Both callbacks run in the caller's thread.
    """
    _require_options(time_limit, method, seed, workers)
    if reason := overlong_task(week):
        return Result("infeasible", reason=reason)
    budget = Budget(time_limit - min(_WRAP_UP_SECONDS, 0.1 * time_limit), stop=stop)
    run = Run(week, budget, on_progress, on_plan)
    run.excused = compile_kernels(budget.stop, partial(run.enter, "compiling", _COMPILING))
    budget.seconds += run.excused
    crew = Crew(workers or available_cores(), np.random.default_rng(seed), budget, run.report)
    _schedule_duties(run, crew, _SEQUENTIAL_DUTY_SHARE if method == "sequential" else _DUTY_SHARE)
    if not run.legal:
        return no_duties(week, run.searches)
    run.enter("roster")
    roster_time = budget.remaining() * (1 if method == "sequential" else _ROSTER_SHARE)
    # Earlier plans were stopgaps: the sequential plan is that of the cheapest duties.
    roster = _roster(run, crew, run.schedules, roster_time)
    run.offer(run.schedules, roster, always=not budget.cancelled)
    run.stamp()
    sequential, iterations = run.best, 0
    if method != "sequential" and not budget.expired():
        iterations = _integrate(run, crew, method == "exact", roster_time)
    run.stamp()
    if run.best is None:
        return Result("unknown", iterations=iterations, reason=no_roster(week))
    return Result("feasible", run.best, sequential, iterations)


def _schedule_duties(run: Run, crew: Crew, share: float) -> None:
    """A quick plan first, so that a stop at any later time finds one."""
    week, budget = run.week, run.budget.part(share * run.budget.remaining())

    def begin(day: int, random: np.random.Generator) -> DaySearch:
        search = DaySearch(problem_of(week, week.days[day]), random)
        search.begin(run.budget)
        return search

    if run.budget.expired():
        return
    run.enter("duties")
    run.searches = crew.run(partial(begin, day) for day in range(len(week.days)))
    _mend(run, crew, budget.part(_stopgap_time(budget)))
    if run.legal:
        run.offer(run.schedules, _roster(run, crew, run.schedules, 0))
    solve_days(run.searches, budget, crew)
    if any(search.bound == math.inf for search in run.searches):
        return
    if run.legal and not budget.expired():
        run.offer(run.schedules, _roster(run, crew, run.schedules, _stopgap_time(budget)))
    weights = [len(day.weekdays) * len(day.tasks) for day in week.days]
    improve_days(run.searches, weights, budget, crew)
    _mend(run, crew, run.budget)


def _mend(run: Run, crew: Crew, budget: Budget) -> None:
    """Work on the days that have no legal duties yet, until they have."""
    while not budget.expired():
        lacking = [not search.legal and not search.settled for search in run.searches]
        if not any(lacking):
            return
        improve_days(run.searches, lacking, budget.part(_MENDING_SECONDS), crew)


def _stopgap_time(budget: Budget) -> float:
    return min(_STOPGAP_SHARE * budget.remaining(), _STOPGAP_SECONDS)


def _integrate(run: Run, crew: Crew, exact: bool, roster_time: float) -> int:
    """Returns the number of Benders iterations."""
    run.enter("benders")
    week, left = run.week, run.budget.remaining()
    ceiling = _ceiling(run)
    budget = run.budget.part((1 - _SCREENING_SHARE) * left - roster_time)
    iterates = list(Benders(week, run.searches, ceiling, exact).iterates(budget, crew))
    candidates = [] if run.budget.expired() else finalists(week, iterates, ceiling)
    if not candidates:
        return len(iterates)
    run.enter("roster")
    turns = math.ceil(len(candidates) / crew.workers)
    seconds = _SCREENING_SHARE * left / turns
    rosters = crew.run(partial(_search, run, schedules, seconds) for schedules in candidates)
    schedules, roster = min(
        zip(candidates, rosters, strict=True),
        key=lambda pair: (pair[1].rank[0], duty_cost(week, pair[0]) + pair[1].cost),
    )
    run.offer(schedules, roster)
    if not run.budget.expired():
        run.offer(schedules, _roster(run, crew, schedules, roster_time))
    return len(iterates)


def _ceiling(run: Run) -> float:
    """What the duties may cost, for the roster's sake: `max_duty_gap` over their bound.

    If the sequential duties are beyond that already, it counts from their cost.
    """
    factor, cost = 1 + run.week.costs.max_duty_gap, duty_cost(run.week, run.schedules)
    bound = run.duty_bound or 0.0
    return factor * (bound if factor * bound >= cost else cost)


def _roster(run: Run, crew: Crew, schedules: Schedules, seconds: float) -> Roster:
    workers = 1 if run.budget.cancelled or not seconds else crew.workers
    rosters = crew.run([partial(_search, run, schedules, seconds)] * workers)
    return min(rosters, key=lambda roster: roster.rank)


def _search(run: Run, schedules: Schedules, seconds: float, random: np.random.Generator) -> Roster:
    """A short search is made even after a stop: the latest duties need some roster."""
    budget = run.budget.part(seconds)
    if budget.remaining() < _QUICK_ROSTER_SECONDS:
        budget = Budget(_QUICK_ROSTER_SECONDS)
    return best_roster(frame_of(run.week), run.slots(schedules), budget, random)


def _require_options(time_limit: float, method: str, seed: int, workers: int | None) -> None:
    if method not in get_args(Method):
        raise InputError(f"method {quote(method)} is unknown; {suggest(method, get_args(Method))}")
    if not 0 <= time_limit < math.inf:
        raise InputError(f"time_limit {time_limit} must be a number of seconds")
    if seed < 0 or (workers is not None and workers < 1):
        raise InputError("seed must be at least 0, and workers at least 1")
