"""Bounds from CP-SAT on the tours of least regret.

A plan either keeps to those tours, so that the model's bound holds for it, or has a tour of more
regret, so that it falls short of the prices' bound by that much.
"""

from __future__ import annotations

import math

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.solver import tuning
from cp_tep.solver.searcher import Searcher
from heuristics.prices import Prices
from heuristics.problem import Floats, Ints
from heuristics.regrets import tour_regrets
from heuristics.tourlist import count_tours

NO_PLAN_AT_ALL = "CP-SAT has ruled out every combination of tours"


class Proof:
    """Ever longer lists of tours, for as long as CP-SAT gets through them."""

    def __init__(self, searcher: Searcher, prices: Prices) -> None:
        self._run, self._prices = searcher.run, prices
        self.possible = count_tours(searcher.problem) <= tuning.MOST_TOURS_RANKED
        self._size = tuning.FIRST_PROOF_TOURS
        self._seconds = tuning.FIRST_PROOF_SECONDS
        self._due = 0.0

    @property
    def due(self) -> bool:
        return self.possible and self._run.budget.spent() >= self._due

    def attempt(self, searcher: Searcher) -> None:
        run, began = self._run, self._run.budget.spent()
        tours, ceiling = self._ranked(searcher)
        needed = int((ceiling > (run.best.objective if run.best else -math.inf)).sum())
        size = needed if needed <= self._size * tuning.PROOF_REACH else self._size
        outside = ceiling[size] if size < len(ceiling) else -math.inf
        before = run.bound, run.best.objective if run.best else None
        answer = searcher.solve_core(
            searcher.whole, tours[:size], run.budget.part(self._seconds), thorough=True
        )
        bound = max(answer.bound, outside)
        if bound == -math.inf:
            raise InfeasibleError(NO_PLAN_AT_ALL)
        run.prove(bound)
        if DEBUG:
            print(
                "proof",
                round(began, 1),
                round(run.budget.spent() - began, 1),
                size,
                needed,
                answer,
                outside,
                before,
                run.best and run.best.objective,
                flush=True,
            )
        if answer.finished:
            self._size = size * 2
        else:
            self._seconds *= 3
            self._due = run.budget.spent() + (run.budget.spent() - began) * tuning.PROOF_PAUSE

    def _ranked(self, searcher: Searcher) -> tuple[Ints, Floats]:
        """All tours, best first, and for each a bound on the plans that hold it."""
        price, worth, value, slack = self._prices.snapshot
        tours, regrets = [], []
        for group in searcher.whole.groups.tolist():
            self._run.budget.checkpoint()
            own, regret = tour_regrets(searcher.problem, price, group, worth[group])
            tours.append(own)
            regrets.append(regret)
        ceiling = np.floor(value + slack - np.concatenate(regrets))
        self._run.budget.charge(len(ceiling) * tuning.WORK_TO_RANK_A_TOUR)
        order = np.argsort(-ceiling, kind="stable")
        return np.vstack(tours)[order], ceiling[order]


DEBUG = False
