"""The operating days of a week, searched side by side."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.crew import Crew
from cp_tep.transit.duties.columns import Columns
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import Week

Schedules = tuple[Columns, ...]
"""The duties of each operating day."""


def duty_cost(week: Week, schedules: Schedules) -> float:
    pairs = zip(week.days, schedules, strict=True)
    return sum(len(day.weekdays) * float(duties.cost.sum()) for day, duties in pairs)


def solve_days(searches: Sequence[DaySearch], budget: Budget, crew: Crew) -> None:
    """Bound and dive on each day, the largest first, with time by its size."""
    efforts = [search.problem.size**2 for search in searches]
    time = budget.remaining() * crew.workers / sum(efforts)
    order = sorted(range(len(searches)), key=lambda day: -efforts[day])

    def solve(day: int, _: np.random.Generator) -> None:
        searches[day].solve(budget.part(0.85 * time * efforts[day]))

    crew.run(partial(solve, day) for day in order)


def improve_days(
    searches: Sequence[DaySearch], weights: Sequence[float], budget: Budget, crew: Crew
) -> None:
    """Improve days, drawn by weight, until all have settled or the budget ends."""

    def improve(random: np.random.Generator) -> None:
        while not budget.expired():
            odds = np.array([not search.settled for search in searches]) * np.array(weights)
            if not odds.any():
                return
            searches[random.choice(len(odds), p=odds / odds.sum())].improve(budget, random)

    crew.run([improve] * crew.workers)
