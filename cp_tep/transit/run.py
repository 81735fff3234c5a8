"""The state of a run: the searches of its days, side by side, and the best plan so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from cp_tep.errors import SolverError
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.progress import Progress
from cp_tep.runtime.run import BaseRun
from cp_tep.runtime.threads import parallel_map
from cp_tep.transit.bounds import fewest_drivers
from cp_tep.transit.checker import check
from cp_tep.transit.duties.columns import Schedules, duty_cost
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import Plan, Week
from cp_tep.transit.plans import plan_of
from cp_tep.transit.result import CheckedPlan
from cp_tep.transit.rosters.search import SlotRoster

T = TypeVar("T")
_DIGITS = 6


class WeekSolution(NamedTuple):
    """A legal solution. Its plan is only built if someone asks for it."""

    objective: float
    duty_cost: float
    plan: Callable[[], Plan]


class WeekRun(BaseRun[WeekSolution]):
    sense = -1

    def __init__(self, week: Week, budget: Budget, workers: int, seed: int) -> None:
        super().__init__(budget)
        self.week, self.workers, self._random = week, workers, np.random.default_rng(seed)
        self.searches: Sequence[DaySearch] = []
        self.start: WeekSolution | None = None
        self.sequential: CheckedPlan | None = None
        self.iterations = 0
        self.driver_bound = fewest_drivers(week)

    @property
    def schedules(self) -> Schedules:
        return tuple(search.best for search in self.searches)

    @property
    def legal(self) -> bool:
        """Whether every day has legal duties."""
        return bool(self.searches) and all(search.legal for search in self.searches)

    @property
    def duty_bound(self) -> float | None:
        pairs = list(zip(self.week.days, self.searches, strict=False))
        if not pairs or not all(search.bound for _, search in pairs):
            return None
        return sum(len(day.weekdays) * search.bound for day, search in pairs)

    def each(self, jobs: Iterable[Callable[[np.random.Generator], T]]) -> list[T]:
        """The results of jobs that share the workers, each with random numbers of its own."""
        calls = [partial(job, self._random.spawn(1)[0]) for job in jobs]
        return parallel_map(lambda call: call(), calls, self.workers)

    def begin_with(self, plan: Plan) -> None:
        """A legal plan is the one to beat."""
        if (verdict := check(self.week, plan)).legal:
            self.start = self.best = WeekSolution(
                verdict.total_cost, verdict.duty_cost, lambda: plan
            )

    def offer(self, schedules: Schedules, roster: SlotRoster) -> None:
        if roster.legal:
            self.keep(self._candidate(schedules, roster))

    def keep_as_sequential(self, schedules: Schedules, roster: SlotRoster, ceiling: float) -> None:
        """An early plan with a lower total gives way to it if its duties cost over `ceiling`."""
        candidate = self._candidate(schedules, roster)
        self.sequential = self.checked(candidate)
        if self.best and self.best.duty_cost > ceiling + 10**-_DIGITS:
            self.best = min(candidate, self.start or candidate, key=lambda known: known.objective)

    def checked(self, candidate: WeekSolution) -> CheckedPlan:
        """The plan after the checker has passed it, with its costs and the bounds so far."""
        keys = "total_cost", "duty_cost", "roster_cost"
        plan, bound = candidate.plan().model_copy(update=dict.fromkeys(keys)), self.duty_bound
        if not (verdict := check(self.week, plan)).legal:
            fault = verdict.violations[0]
            raise SolverError(f"the solver made an illegal plan ({fault}); report it")
        figures: dict[str, float | None] = {"driver_bound": self.driver_bound}
        figures |= {key: round(getattr(verdict, key), _DIGITS) for key in keys}
        figures["duty_bound"] = bound and round(min(bound, verdict.duty_cost), _DIGITS)
        return CheckedPlan(plan.model_copy(update=figures), verdict, self.budget.elapsed())

    def progress(self, note: str | None = None) -> Progress:
        """While duties are sought, their cost and its bound; later, the total, which has none."""
        if self.phase != "duties":
            return super().progress(note)
        cost = duty_cost(self.week, self.schedules) if self.legal else None
        return replace(super().progress(note), objective=cost, bound=self.duty_bound)

    def _candidate(self, schedules: Schedules, roster: SlotRoster) -> WeekSolution:
        cost = duty_cost(self.week, schedules)
        return WeekSolution(
            cost + roster.cost, cost, partial(plan_of, self.week, schedules, roster.rows)
        )


def solve_days(run: WeekRun, budget: Budget) -> None:
    """Bound and dive on each day, the largest first, with time by its size."""
    searches = run.searches
    efforts = [search.problem.size**2 for search in searches]
    whole = max(budget.remaining(), 1e-9)
    time = whole * run.workers / sum(efforts)
    order = sorted(range(len(searches)), key=lambda day: -efforts[day])

    def solve(day: int, _: np.random.Generator) -> None:
        share = time * efforts[day]
        workers = max(1, round(share / whole))
        searches[day].solve(budget.part(0.85 * min(share, whole)), workers)

    run.each(partial(solve, day) for day in order)


def improve_days(
    run: WeekRun, searches: Sequence[DaySearch], weights: Sequence[float], budget: Budget
) -> None:
    """Improve days, drawn by weight, until all have settled or the budget ends."""

    def improve(random: np.random.Generator) -> None:
        while not budget.expired():
            odds = np.array([not search.settled for search in searches]) * np.array(weights)
            if not odds.any():
                return
            searches[random.choice(len(odds), p=odds / odds.sum())].improve(budget, random)

    run.each([improve] * run.workers)
