"""The method `cpsat`: CP-SAT on the whole month, warm-started by the search.

In: a run. Out: plans, and the bound of module `proof`.

The search without CP-SAT gives a plan and prices. All tours are ranked by their reduced cost, and
those that it rules out of any better plan are dropped. CP-SAT gets the first ones of the rest, with
the plan as its hint. Whenever it has solved a list, the list is doubled, so in the end it chooses
among all tours.
"""

from __future__ import annotations

import math
from contextlib import suppress

from cp_tep.errors import InputError
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.proof import prove_on_list, ranked_tours
from cp_tep.solver.run import Incumbent, Run
from cp_tep.solver.search import Search
from cp_tep.solver.searcher import Searcher
from heuristics.tourlist import count_tours

MOST_TOURS = 5_000_000
"""Ranking them takes about a gigabyte."""
FIRST_LIST = 2_500
WARM_START_SHARE = 0.3
"""Of the budget, at most."""
WARM_START_A_TOUR = 1e-3
"""In seconds, at most, so that a small month gets to CP-SAT at once."""
LIST_SHARE = 0.5
"""Of what is left of the budget, for one list that holds no plan yet."""


def cpsat(run: Run) -> None:
    """Run the method until it has a proof, or the budget ends."""
    if (count := count_tours(run.problem)) > MOST_TOURS:
        raise InputError(
            f"too large for method cpsat: it has {count:,.0f} tours, and the method ranks at most "
            f"{MOST_TOURS:,}; use method auto"
        )
    search = _warm_start(run, count)
    searcher = Searcher(run, search.searcher.workers)
    run.phase = "cp-sat"
    tours, ceiling = ranked_tours(run, search.prices.snapshot)
    size = FIRST_LIST
    while not run.budget.expired():
        needed = int((ceiling > run.best.objective).sum()) if run.best else len(tours)
        size = min(size, needed)
        share = 1 if run.best or size == needed else LIST_SHARE
        run.statistics.update(tours=len(tours), tours_not_ruled_out=needed, tours_listed=size)
        budget = run.budget.part(share * run.budget.remaining())
        prove_on_list(searcher, tours, ceiling, size, budget)
        if size == needed:
            return
        size *= 2


class _Stage(Run):
    """The first part of a run, on a part of its budget. It passes on plans and bounds."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.instance, run.budget, run.settings)
        self._run, self.compiled, self.halt = run, run.compiled, run.halt

    def keep(self, solution: Incumbent) -> bool:
        self._run.keep(solution)
        return super().keep(solution)

    def prove(self, bound: float) -> None:
        self._run.prove(bound)
        super().prove(bound)


def _warm_start(run: Run, tours: float) -> Search:
    """The search, after it has had its time. It has prices, but perhaps no plan."""
    search = Search(stage := _Stage(run), with_cpsat=False)
    run.phase = "search"
    while not math.isfinite(search.prices.snapshot.value):
        search.step_prices(search.searcher)
    amount = min(WARM_START_SHARE * run.budget.remaining(), WARM_START_A_TOUR * tours)
    stage.budget = run.budget.part(amount)
    with suppress(OutOfBudgetError):
        search.improve()
    if run.best:
        run.statistics["objective_of_warm_start"] = run.best.objective
    return search
