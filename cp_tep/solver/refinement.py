"""Driving plans to a local optimum with CP-SAT, and crossing such plans.

In: the incumbent and the month's prices. Out: better plans.

    refine a part: let CP-SAT choose among the part's shortlist
    once several parts of the incumbent in a row have gained nothing, restart instead:
        descend slowly on the whole plan, and refine the result unless it is poor
        let CP-SAT choose among the tours of the plans that restarts have ended on

A refined plan is at its best on almost any third of the month, so it takes a fresh start to leave
it. The last step is that of Cook and Seymour (2003, "Tour merging via branch-decomposition").
"""

from __future__ import annotations

import numpy as np

from cp_tep.solver import tuning
from cp_tep.solver.run import Incumbent, Run
from cp_tep.solver.searcher import ListSize, Searcher
from heuristics import tuning as paces
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.prices import Prices
from heuristics.problem import NEVER, Problem, Rosters
from heuristics.shortlist import shortlist
from heuristics.tourlist import count_tours, tours_of


class Refinement:
    """All workers may use it at the same time."""

    def __init__(self, run: Run, prices: Prices) -> None:
        self._run, self._prices = run, prices
        self._parts, self._optima = Parts(run.problem), TourPool(run.problem)
        self._shortlist_size, self._crossing_size = ListSize(tuning.SHORTLIST_SECONDS), ListSize()
        self._objective, self._idle = NEVER, 0
        """The incumbent's, and how many of its parts in a row have gained nothing."""

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Whether its shortlists are quick to make and to solve."""
        few = count_tours(problem) <= tuning.MOST_TOURS_OF_A_GROUP * problem.shape[0]
        return few and len(problem.rows.penalised) <= tuning.MOST_PENALISED_ROWS

    def improve(self, searcher: Searcher) -> None:
        """Refine a part of the incumbent, or restart if that has stopped paying."""
        best = self._run.best
        assert best is not None
        if best.objective - self._objective > _least_gain(searcher):
            self._objective, self._idle = best.objective, 0
        self._idle += 1
        if self._idle <= tuning.IDLE_PARTS_OF_THE_INCUMBENT:
            self._refined(searcher, best.rosters)
        else:
            self._restart(searcher, best)

    def _restart(self, searcher: Searcher, best: Incumbent) -> None:
        whole, worker, bound = searcher.whole, searcher.worker, self._prices.bound
        pace = paces.varied(paces.SLOW, searcher.rng)
        rosters = searcher.descend(best.rosters, whole, self._prices.price, pace)
        objective, idle = worker.evaluate(rosters).objective, 0
        promising = bound - objective < tuning.GAPS_OF_A_POOR_RESTART * (bound - best.objective)
        while promising and idle < tuning.IDLE_PARTS_OF_A_RESTART:
            rosters = self._refined(searcher, rosters)
            before, objective = objective, worker.evaluate(rosters).objective
            idle = 0 if objective - before > _least_gain(searcher) else idle + 1
        self._run.count("restarts")
        self._optima.add(np.vstack([tours_of(each, whole) for each in (rosters, best.rosters)]))
        size = self._crossing_size
        size.solve(searcher, whole, self._optima.newest(whole, size.tours))

    def _refined(self, searcher: Searcher, rosters: Rosters) -> Rosters:
        self._run.budget.checkpoint()
        part = self._parts.choose(searcher.rng, tuning.REFINED_PART_SIZES)
        size = self._shortlist_size
        tours = shortlist(searcher.worker, rosters, part, self._prices.price, size.tours)
        searcher.charge()
        return (size.solve(searcher, part, tours, rosters) if len(tours) else None) or rosters


def _least_gain(searcher: Searcher) -> float:
    return paces.WORTH_A_SHORTLIST * searcher.worker.scales.worth
