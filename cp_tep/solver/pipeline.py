"""The methods `auto`, `lns`, `greedy` and `cpsat`."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from cp_tep.compiler import Entry, InfeasibleError
from cp_tep.errors import InputError
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver import tuning
from cp_tep.solver.proof import NO_PLAN_AT_ALL
from cp_tep.solver.run import Run
from cp_tep.solver.search import Search
from heuristics.tourlist import count_tours, group_tours


def auto(run: Run) -> None:
    Search(run, with_cpsat=True).improve()


def lns(run: Run) -> None:
    Search(run, with_cpsat=False).improve()


def greedy(run: Run) -> None:
    search = Search(run, with_cpsat=False)
    while run.best is None:
        search.try_first_plan(search.searchers)


def entry_prices(run: Run) -> dict[Entry, float]:
    """Step the prices until they converge or the budget ends, and say what each entry costs."""
    search = Search(run, with_cpsat=False)
    with suppress(OutOfBudgetError):
        while not search.prices.converged:
            search.step_prices(search.searchers)
    return run.compiled.entry_prices(search.prices.price)


def cpsat(run: Run) -> None:
    """The model on all tours, from the greedy plan if one comes soon."""
    if (count := count_tours(run.problem)) > tuning.MOST_TOURS_IN_A_MODEL:
        raise InputError(
            f"too large for method cpsat: it has {count:,.0f} tours, and one model takes at most "
            f"{tuning.MOST_TOURS_IN_A_MODEL:,}; use method auto"
        )
    search = Search(run, with_cpsat=False)
    searcher = search.searcher
    for _ in range(tuning.GREEDY_TRIES):
        if run.best is None:
            search.try_first_plan(search.searchers)
    run.phase = "cp-sat"
    tours = np.vstack([group_tours(run.problem, group) for group in searcher.whole.groups])
    answer = searcher.solve_restricted(
        searcher.whole, tours, run.budget, thorough=True, workers=run.settings.workers
    )
    if answer.bound == -math.inf:
        raise InfeasibleError(NO_PLAN_AT_ALL)
    run.prove(answer.bound)
