"""The search loop: each worker takes the most useful job that no other one has."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from cp_tep.runtime.progress import COMPILING_NOTE
from cp_tep.solver import tuning
from cp_tep.solver.proof import Proof
from cp_tep.solver.run import Run
from cp_tep.solver.searcher import Searcher
from heuristics import tuning as paces
from heuristics.jit import while_compiling
from heuristics.parts import Parts
from heuristics.pool import Pool
from heuristics.prices import Prices
from heuristics.problem import Part, Rosters
from heuristics.tourlist import tours_of


class Search:
    def __init__(self, run: Run, with_cpsat: bool) -> None:
        self.run, self.with_cpsat = run, with_cpsat
        run.phase = "preparing"
        self.searcher = Searcher(run, 0)
        with while_compiling(self._announced):
            self.searcher.worker.load_kernels()
        run.phase = "prices"
        self.prices, self.pool = Prices(run.problem), Pool(run.problem)
        self._proof = Proof(self.searcher, self.prices)
        self._pricing, self._proving = threading.Lock(), threading.Lock()
        self._attempts = 0
        self._round_work = math.inf
        """Of a turn for every group, as the cheapest price step tells."""
        self._stages_used = 0
        self._core_size = float(tuning.FIRST_CORE_TOURS)
        self._start: Rosters | None = None
        if run.settings.start is not None:
            self._start = run.compiled.rosters(run.settings.start)
            self.searcher.offer(self._start, "start")

    def improve(self) -> None:
        """Search on all workers until the budget ends."""
        if self.run.best is None:
            self.try_first_plan(self.searcher)
        others = (Searcher(self.run, number) for number in range(1, self.run.settings.workers))
        self.run.in_parallel([partial(self._work, each) for each in (self.searcher, *others)])

    def try_first_plan(self, searcher: Searcher) -> None:
        """Give each group its best roster at rough prices, and negotiate the conflicts away."""
        self.run.phase = "greedy"
        self._attempts = attempt = self._attempts + 1
        _alone(self._pricing, partial(self._first_prices, searcher, attempt))
        start = self._start if attempt == 1 and self._start else self.prices.latest
        rosters = searcher.make_legal_alone(start, self.prices.price)
        pace = paces.first_plan(attempt).within(tuning.FIRST_PLAN_WORK * attempt / self._round_work)
        self._negotiate(searcher, rosters, searcher.whole, pace)

    def _work(self, searcher: Searcher) -> None:
        run, parts = self.run, Parts(searcher.problem, searcher.rng)
        while not run.budget.expired():
            priced = _alone(self._pricing, partial(self._more_prices, searcher))
            # A lone worker must share its time between the bound and the plan.
            if priced and (run.settings.workers > 1 or (self.prices.rough and run.best)):
                continue
            if self.with_cpsat and _alone(self._proving, partial(self._proof.attempt, searcher)):
                continue
            if run.best is None:
                self.try_first_plan(searcher)
                self._recombine(searcher, searcher.whole)
            else:
                self._improve_part(searcher, parts)

    def _improve_part(self, searcher: Searcher, parts: Parts) -> None:
        """Negotiate one part several times, and let CP-SAT pick the best of all their tours."""
        assert self.run.best is not None
        self.run.phase = "prices" if self.prices.rough else "search"
        if self._stages_used < self.prices.stages_done:
            # Better prices can move the whole plan further than many parts would.
            self._stages_used = self.prices.stages_done
            rounds = tuning.WHOLE_PLAN_SHARE * self.run.budget.remaining() / self._round_work
            pace = paces.STEADY.within(rounds)
            self._negotiate(searcher, self.run.best.rosters, searcher.whole, pace)
            return
        part = parts.choose(math.exp(searcher.rng.uniform(*np.log(tuning.PART_SIZES))))
        for _ in range(tuning.NEGOTIATIONS_A_CORE):
            self._negotiate(searcher, self.run.best.rosters, part, paces.varied(searcher.rng))
            if self._stages_used < self.prices.stages_done:
                return
        self._recombine(searcher, part)

    def _negotiate(
        self, searcher: Searcher, rosters: Rosters, part: Part, pace: paces.Pace
    ) -> None:
        outcome = searcher.negotiate(rosters, part, self.prices.price, pace)
        self.pool.add(tours_of(outcome, part))

    def _recombine(self, searcher: Searcher, part: Part) -> None:
        if not self.with_cpsat or self.prices.rough:
            return
        size = round(self._core_size)
        if self.run.best is None:  # No incumbent fills the gaps of a short list.
            size += searcher.problem.sequences.crew.size
        tours = self.pool.newest(part, size)
        if not searcher.solve_core(part, tours, self.run.budget.part(tuning.CORE_SECONDS)).finished:
            self._core_size = max(1, min(self._core_size, len(tours)) * tuning.CORE_SHRINKAGE)
        elif len(tours) == size:
            self._core_size *= tuning.CORE_GROWTH

    def _first_prices(self, searcher: Searcher, attempt: int) -> bool:
        steps, work = tuning.FIRST_PRICE_STEPS * attempt, tuning.FIRST_PLAN_WORK * attempt
        while steps > 0 and work > 0 and not self.prices.converged:
            steps, work = steps - 1, work - self._step_prices(searcher)
        return True

    def _more_prices(self, searcher: Searcher) -> bool:
        """A slice of time. Returns whether there was any step left to take."""
        budget, unsettled = self.run.budget, not self.prices.converged
        until = budget.spent() + tuning.PRICING_SLICE_SECONDS
        while not self.prices.converged and budget.spent() < until:
            self._step_prices(searcher)
        return unsettled

    def _step_prices(self, searcher: Searcher) -> float:
        work = searcher.step_prices(self.prices)
        self._round_work = min(self._round_work, work)
        return work

    @contextmanager
    def _announced(self) -> Iterator[None]:
        self.run.phase = "compiling"
        self.run.note(COMPILING_NOTE)
        with self.run.budget.paused():
            yield


def _alone(lock: threading.Lock, job: Callable[[], bool]) -> bool:
    """Do `job` unless another worker is at it; returns whether it did something."""
    if not lock.acquire(blocking=False):
        return False
    try:
        return job()
    finally:
        lock.release()
