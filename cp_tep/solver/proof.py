"""Bounds from CP-SAT on the tours of least reduced cost.

In: converged prices, and the incumbent. Out: a bound for the whole instance,

    max(CP-SAT's bound on the listed tours, the prices' bound - the least reduced cost not listed)

since a plan either keeps to the list, or has a tour that is not on it. This is reduced-cost fixing
(Nemhauser and Wolsey 1988, "Integer and combinatorial optimization"), with a list that doubles.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.runtime.budget import Budget
from cp_tep.solver import tuning
from cp_tep.solver.run import Run
from cp_tep.solver.searcher import Searcher
from heuristics.prices import Prices, Snapshot
from heuristics.problem import Floats, Ints
from heuristics.reduced_costs import ReducedCosts
from heuristics.tourlist import count_tours


class Proof:
    """Ever longer lists of tours, for as long as they promise a much better bound."""

    def __init__(self, run: Run, prices: Prices) -> None:
        self._run, self._prices = run, prices
        self._tour_count = count_tours(run.problem)
        self._ranking: tuple[Ints, Floats] | None = None
        self._ranked_at: Snapshot | None = None
        self._size = tuning.FIRST_PROOF_TOURS
        self._seconds = tuning.FIRST_PROOF_SECONDS
        self._due, self._tried = 0.0, False

    def attempt(self, searcher: Searcher) -> bool:
        """Returns whether it was worth trying."""
        run, began = self._run, self._run.budget.spent()
        if began < self._due or not self._worth_ranking():
            return False
        if self._ranking is None or self._ranked_at is not self._prices.snapshot:
            self._ranked_at = self._prices.snapshot
            self._ranking = ranked_tours(run, self._ranked_at)
        tours, ceiling = self._ranking
        best = run.best.objective if run.best else -math.inf
        needed = int((ceiling > best).sum())
        size = needed if needed <= self._size * tuning.PROOF_REACH else self._size
        # A poor incumbent makes every list look too short, though the first may hold a better plan.
        overdue = not self._tried and began > tuning.FIRST_PROOF_LATEST
        wanted = 1 if overdue else tuning.PROOF_PROMISE * (run.bound - best)
        if run.best and run.bound - ceiling[size:].max(initial=-math.inf) < wanted:
            return False
        self._tried = True
        if prove_on_list(searcher, tours, ceiling, size, run.budget.part(self._seconds)):
            self._size = max(
                self._size, min(2 * size, tuning.MOST_TOURS_IN_A_MODEL // tuning.PROOF_REACH)
            )
        else:
            self._seconds *= tuning.PROOF_PATIENCE
            if run.settings.workers == 1:
                self._due = 2 * run.budget.spent() - began
        return True

    def _worth_ranking(self) -> bool:
        if self._tour_count <= self._size:
            # From a legal start, another worker gets here before the first price step has ended.
            return math.isfinite(self._prices.snapshot.value)
        return self._prices.converged and self._tour_count <= tuning.MOST_TOURS_RANKED


def prove_on_list(
    searcher: Searcher, tours: Ints, ceiling: Floats, size: int, budget: Budget
) -> bool:
    """Solve the model on the first `size` of the ranked tours, and give the run its bound.

    Returns whether CP-SAT has finished.
    """
    answer = searcher.solve_restricted(searcher.whole, tours[:size], budget, thorough=True)
    bound = float(ceiling[size:].max(initial=answer.bound))
    if bound == -math.inf:
        raise InfeasibleError("CP-SAT has ruled out every combination of tours")
    searcher.run.prove(bound)
    return answer.finished


def ranked_tours(run: Run, snapshot: Snapshot) -> tuple[Ints, Floats]:
    """All tours, best first, and for each a bound on the plans that hold it."""
    price, duty_value, shares, value, slack = snapshot
    linked = replace(run.problem, sequences=run.problem.sequences._replace(duty_value=duty_value))
    reduced_costs, lists = ReducedCosts(linked, price), []
    for group, share in enumerate(shares):
        run.budget.checkpoint()
        lists.append(reduced_costs.of_group(group, share))
    tours, costs = zip(*lists, strict=True)
    ceiling = np.floor(value + slack - np.concatenate(costs))
    run.budget.charge(len(ceiling) * tuning.WORK_TO_RANK_A_TOUR)
    order = np.argsort(-ceiling, kind="stable")
    return np.vstack(tours)[order], ceiling[order]
