"""The operating days of a week, searched side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from cp_tep.budget import Budget
from cp_tep.transit.duties.columns import Columns
from cp_tep.transit.duties.problem import Problem
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.lp import Ints

T = TypeVar("T")
Schedules = tuple[Columns, ...]
"""The duties of each operating day."""

_TICK_SECONDS = 0.25


@dataclass(frozen=True)
class Crew:
    """The threads of a run. While they work, the caller's thread calls `tick`."""

    workers: int
    random: np.random.Generator
    budget: Budget
    tick: Callable[[], object] = lambda: None

    def run(self, jobs: Iterable[Callable[[np.random.Generator], T]]) -> list[T]:
        with ThreadPoolExecutor(self.workers) as pool:
            futures = [pool.submit(job, self.random.spawn(1)[0]) for job in jobs]
            try:
                while wait(futures, _TICK_SECONDS).not_done:
                    self.tick()
                return [future.result() for future in futures]
            except BaseException:
                # Else leaving the pool would wait for all jobs to use up their time.
                self.budget.close()
                raise


def solve_days(searches: Sequence[DaySearch], budget: Budget, crew: Crew) -> None:
    """Bound and dive on each day, the largest first, with time by its size."""
    efforts = [search.problem.size**2 for search in searches]
    time = budget.remaining() * crew.workers / sum(efforts)
    order = sorted(range(len(searches)), key=lambda day: -efforts[day])

    def solve(day: int, _: np.random.Generator) -> None:
        searches[day].solve(budget.part(0.85 * time * efforts[day]))

    crew.run(partial(solve, day) for day in order)


def improve_days(
    searches: Sequence[DaySearch],
    weights: Sequence[float],
    budget: Budget,
    crew: Crew,
) -> None:
    """Improve days, drawn by weight, until all have settled or the budget ends."""

    def improve(random: np.random.Generator) -> None:
        while not budget.expired():
            odds = np.array([not search.settled for search in searches]) * np.array(weights)
            if not odds.any():
                return
            searches[random.choice(len(odds), p=odds / odds.sum())].improve(budget, random)

    crew.run([improve] * crew.workers)


def times_of(problem: Problem, duties: Columns) -> Ints:
    """[duty, start, end and paid minutes]: all that a roster needs to know."""
    start, end = problem.sign_on[duties.first_tasks()], problem.sign_off[duties.tasks[:, 0]]
    return np.column_stack([start, end, duties.paid])
