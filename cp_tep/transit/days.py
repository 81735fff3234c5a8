"""The operating days of a week, searched side by side."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.run import Run


def solve_days(run: Run, budget: Budget) -> None:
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
    run: Run, searches: Sequence[DaySearch], weights: Sequence[float], budget: Budget
) -> None:
    """Improve days, drawn by weight, until all have settled or the budget ends."""

    def improve(random: np.random.Generator) -> None:
        while not budget.expired():
            odds = np.array([not search.settled for search in searches]) * np.array(weights)
            if not odds.any():
                return
            searches[random.choice(len(odds), p=odds / odds.sum())].improve(budget, random)

    run.each([improve] * run.workers)
