"""From a week to a plan: duties, their roster, and then both together."""

from __future__ import annotations

import math
from functools import partial
from typing import Literal, get_args

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.benders import Benders
from cp_tep.transit.bounds import fewest_duties
from cp_tep.transit.duties.columns import Schedules, duty_cost
from cp_tep.transit.duties.master import RestrictedMaster, fair_shares, greedy
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import WEEK_FORMAT, OperatingDay, Plan, Week
from cp_tep.transit.plans import columns_of
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import row_rules_of, slots_of
from cp_tep.transit.rosters.search import RosterSearch, SlotRoster
from cp_tep.transit.run import WeekRun, improve_days, solve_days
from cp_tep.transit.selection import select_schedules
from heuristics.jit import while_compiling

Method = Literal["templates", "sequential", "exact"]
METHODS: tuple[Method, ...] = get_args(Method)

_DUTY_SHARE = 0.45
_SEQUENTIAL_DUTY_SHARE = 0.8
_ROSTER_SHARE = 0.16
"""Of the time after the duties: for their roster, and as much again for the integrated one."""
_FIRST_PLAN_SHARE, _FIRST_PLAN_SECONDS = 0.05, 8
_MENDING_SECONDS = 0.5
_SCREENING_SHARE = 0.1
_QUICK_ROSTER_SECONDS = 0.25


def search(run: WeekRun, method: Method, start: Plan | None) -> None:
    """Work through the phases, and offer each plan to `run`."""
    if not run.budget.expired():
        with while_compiling(run.compiling):
            load_kernels()
    if run.budget.expired():
        return
    integrated = method != "sequential"
    run.phase = "duties"
    share = _DUTY_SHARE if integrated else _SEQUENTIAL_DUTY_SHARE
    budget = run.budget.part(share * run.budget.remaining())
    run.searches = run.each(partial(_begin_day, run, day, start) for day in run.week.days)
    resumed = [run.schedules] if start and run.legal else []
    _schedule_duties(run, budget)
    if not run.legal:
        return
    run.phase = "roster"
    roster_time = run.budget.remaining() * (_ROSTER_SHARE if integrated else 1)
    roster = _roster(run, run.schedules, roster_time)
    if roster.legal and not run.budget.cancelled:
        ceiling = _ceiling(run) if integrated else duty_cost(run.week, run.schedules)
        run.keep_as_sequential(run.schedules, roster, ceiling)
    if integrated and not run.budget.expired():
        _integrate(run, method == "exact", roster_time, resumed)


def load_kernels() -> None:
    """Call each kernel once, on a week of two tasks, so that none is compiled on the clock."""
    task = {"start": "08:00", "end": "09:00", "origin": "A", "destination": "A"}
    tasks = [task | {"id": name, "vehicle": name} for name in "12"]
    week = Week.model_validate(
        {"format": WEEK_FORMAT, "version": 1, "relief_points": [{"id": "A"}]}
        | {"days": [{"id": "day", "weekdays": ["mon"], "tasks": tasks}]}
        | {"roster_rules": {"weeks": 1}}
    )
    problem, random = problem_of(week, week.days[0]), np.random.default_rng(0)
    duties = greedy(problem, fair_shares(problem), Budget())
    RestrictedMaster.start(problem, duties, random).solve(Budget())
    rules, slots = row_rules_of(week), slots_of(week, [duties.times])
    RosterSearch(week, slots, random).annealed(len(duties), 0.001, Budget())
    cut_of(rules, slots, np.ones(len(duties), int), Budget(0), random)


def _begin_day(
    run: WeekRun, day: OperatingDay, start: Plan | None, random: np.random.Generator
) -> DaySearch:
    problem = problem_of(run.week, day)
    found = DaySearch(problem, random, fewest_duties(day.tasks, run.week.duty_rules))
    found.begin(run.budget, columns_of(run.week, day, problem, start) if start else None)
    return found


def _schedule_duties(run: WeekRun, budget: Budget) -> None:
    """A quick plan first, so that a stop at any later time finds one."""
    _mend(run, budget.part(_first_plan_time(budget)))
    if run.legal:
        _roster(run, run.schedules, 0)
    solve_days(run, budget)
    if any(day.bound == math.inf for day in run.searches):
        return
    if run.legal and not budget.expired():
        _roster(run, run.schedules, _first_plan_time(budget))
    weights = [len(day.weekdays) * len(day.tasks) for day in run.week.days]
    improve_days(run, run.searches, weights, budget)
    _mend(run, run.budget)


def _mend(run: WeekRun, budget: Budget) -> None:
    """Work on the days that have no legal duties yet, until they have."""
    while not budget.expired():
        lacking = [not day.legal and not day.settled for day in run.searches]
        if not any(lacking):
            return
        improve_days(run, run.searches, lacking, budget.part(_MENDING_SECONDS))


def _first_plan_time(budget: Budget) -> float:
    return min(_FIRST_PLAN_SHARE * budget.remaining(), _FIRST_PLAN_SECONDS)


def _integrate(run: WeekRun, exact: bool, roster_time: float, resumed: list[Schedules]) -> None:
    """The `resumed` duties, of the plan that the run started from, are rostered too."""
    run.phase = "benders"
    week, left, ceiling = run.week, run.budget.remaining(), _ceiling(run)
    screening = _SCREENING_SHARE * left
    budget = run.budget.part(left - screening - roster_time)
    iterates = []
    for iterate in Benders(run, ceiling, exact).iterates(budget):
        iterates.append(iterate)
        run.iterations += 1
    resumed = [schedules for schedules in resumed if duty_cost(week, schedules) <= ceiling]
    candidates = select_schedules(week, iterates, ceiling, run.budget.part(screening)) + resumed
    if not candidates or run.budget.expired():
        return
    run.phase = "roster"
    seconds = screening / math.ceil(len(candidates) / run.workers)
    rosters = run.each(partial(_search, run, schedules, seconds) for schedules in candidates)
    schedules, _ = min(
        zip(candidates, rosters, strict=True),
        key=lambda pair: (pair[1].rank[0], duty_cost(week, pair[0]) + pair[1].cost),
    )
    if not run.budget.expired():
        _roster(run, schedules, roster_time)


def _ceiling(run: WeekRun) -> float:
    """What the duties may cost, for the roster's sake: `max_duty_gap` over their bound.

    If the sequential duties are beyond that already, it counts from their cost.
    """
    factor, cost = 1 + run.week.costs.max_duty_gap, duty_cost(run.week, run.schedules)
    bound = run.duty_bound or 0.0
    return factor * (bound if factor * bound >= cost else cost)


def _roster(run: WeekRun, schedules: Schedules, seconds: float) -> SlotRoster:
    workers = 1 if run.budget.cancelled or not seconds else run.workers
    rosters = run.each([partial(_search, run, schedules, seconds)] * workers)
    return min(rosters, key=lambda roster: roster.rank)


def _search(
    run: WeekRun, schedules: Schedules, seconds: float, random: np.random.Generator
) -> SlotRoster:
    """A short search is made even after a stop: the latest duties need some roster."""
    budget = run.budget.part(seconds)
    if budget.remaining() < _QUICK_ROSTER_SECONDS:
        seconds = _QUICK_ROSTER_SECONDS
        budget = Budget(work=seconds) if budget.repeatable else Budget(seconds)
    slots = slots_of(run.week, [duties.times for duties in schedules])
    return RosterSearch(run.week, slots, random, partial(run.offer, schedules)).best(budget)
