"""The search loop: each worker takes the most useful job that no other one has.

    first plan: a few price steps, then one quick descent on the whole plan
    until the budget ends, on every worker:
        if no other worker is at it, step the prices until they have converged
        else, if no other worker is at it and it promises enough, try a proof
        else, take a part of the plan, descend on it several times, and recombine the tours

The last line is a large neighbourhood search (Shaw 1998, "Using constraint programming and local
search methods to solve vehicle routing problems").
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.runtime.threads import parallel_map_with
from cp_tep.solver import tuning
from cp_tep.solver.proof import Proof
from cp_tep.solver.run import Run
from cp_tep.solver.searcher import Searcher, no_roster
from heuristics import tuning as paces
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.prices import Prices
from heuristics.problem import Floats, Ints, Part, Rosters
from heuristics.scales import Scales
from heuristics.tourlist import tours_of


class Search:
    """The state that the workers share: prices, the tour pool and the proof."""

    def __init__(self, run: Run, with_cpsat: bool) -> None:
        self.run, self.with_cpsat = run, with_cpsat
        run.phase = "preparing"
        scales = Scales.of(run.problem)
        self.searchers = [Searcher(run, number, scales) for number in range(run.settings.workers)]
        self.searcher = self.searchers[0]
        run.phase = "prices"
        self.prices, self.pool = Prices(run.problem, scales), TourPool(run.problem)
        self._proof = Proof(run, self.prices)
        self._pricing, self._proving = threading.Lock(), threading.Lock()
        self._attempts = self._stages_used = 0
        self._round_work = math.inf
        """Of a step for every group, as the cheapest price step tells."""
        self._model_size = float(tuning.FIRST_MODEL_TOURS)
        self._start: Rosters | None = None
        if run.settings.start is not None:
            self._start = run.compiled.rosters(run.settings.start)
            self.searcher.offer(self._start, "start")

    def improve(self) -> None:
        """Search on all workers until the budget ends."""
        if self.run.best is None:
            self.try_first_plan(self.searchers)
        self.run.in_parallel([partial(self._work, each) for each in self.searchers])

    def try_first_plan(self, searchers: Sequence[Searcher]) -> None:
        """Give each group its best roster at rough prices, and descend until no row is broken."""
        self.run.phase = "greedy"
        self._attempts = attempt = self._attempts + 1
        _alone(self._pricing, partial(self._first_prices, searchers, attempt))
        start = self._start if attempt == 1 and self._start else self.prices.latest
        rosters = searchers[0].make_legal_alone(start, self.prices.price)
        pace = paces.first_plan(attempt).within(tuning.FIRST_PLAN_WORK * attempt / self._round_work)
        self._descend(searchers[0], rosters, self.searcher.whole, pace)

    def step_prices(self, searchers: Sequence[Searcher]) -> float:
        """One step, with the groups shared out among `searchers`. Returns the work that it took."""
        run, prices = self.run, self.prices
        run.budget.checkpoint()
        prices.step(partial(_best_rosters, searchers))
        run.budget.charge(work := sum(each.worker.take_work() for each in searchers))
        run.count("price_steps")
        if prices.impossible_groups:
            raise no_roster(run, prices.impossible_groups[0])
        if prices.bound < prices.least_objective:
            raise InfeasibleError(
                "the groups cannot meet the quotas, the targets, the duty mix and their own limits "
                "together without two controls on one section"
            )
        run.prove(prices.bound)
        self._round_work = min(self._round_work, work)
        return work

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
                self.try_first_plan([searcher])
                self._recombine(searcher, searcher.whole)
            else:
                self._improve_part(searcher, parts)

    def _improve_part(self, searcher: Searcher, parts: Parts) -> None:
        """Descend on one part several times, and let CP-SAT pick the best of all their tours."""
        assert self.run.best is not None
        self.run.phase = "prices" if self.prices.rough else "search"
        if self._stages_used < self.prices.stages_done:
            # Better prices can move the whole plan further than many parts would.
            self._stages_used = self.prices.stages_done
            rounds = tuning.WHOLE_PLAN_SHARE * self.run.budget.remaining() / self._round_work
            pace = paces.STEADY.within(rounds)
            self._descend(searcher, self.run.best.rosters, searcher.whole, pace)
            return
        part = parts.choose(math.exp(searcher.rng.uniform(*np.log(tuning.PART_SIZES))))
        for _ in range(tuning.DESCENTS_A_MODEL):
            self._descend(searcher, self.run.best.rosters, part, paces.varied(searcher.rng))
            if self._stages_used < self.prices.stages_done:
                return
        self._recombine(searcher, part)

    def _descend(self, searcher: Searcher, rosters: Rosters, part: Part, pace: paces.Pace) -> None:
        self.pool.add(tours_of(searcher.descend(rosters, part, self.prices.price, pace), part))

    def _recombine(self, searcher: Searcher, part: Part) -> None:
        if not self.with_cpsat or self.prices.rough:
            return
        size = round(self._model_size)
        if self.run.best is None:  # No incumbent fills the gaps of a short list.
            size += searcher.problem.sequences.stayers.size
        tours, budget = self.pool.newest(part, size), self.run.budget.part(tuning.MODEL_SECONDS)
        if not searcher.solve_restricted(part, tours, budget).finished:
            self._model_size = max(1, min(self._model_size, len(tours)) * tuning.MODEL_SHRINKAGE)
        elif len(tours) == size:
            self._model_size *= tuning.MODEL_GROWTH

    def _first_prices(self, searchers: Sequence[Searcher], attempt: int) -> bool:
        steps, work = tuning.FIRST_PRICE_STEPS * attempt, tuning.FIRST_PLAN_WORK * attempt
        while steps > 0 and work > 0 and not self.prices.converged:
            steps, work = steps - 1, work - self.step_prices(searchers)
        return True

    def _more_prices(self, searcher: Searcher) -> bool:
        """A slice of time. Returns whether there was any step left to take."""
        budget, unsettled = self.run.budget, not self.prices.converged
        until = budget.spent() + tuning.PRICING_SLICE_SECONDS
        while not self.prices.converged and budget.spent() < until:
            self.step_prices([searcher])
        return unsettled


def _best_rosters(
    searchers: Sequence[Searcher], price: Floats, rosters: Rosters, width: int
) -> Floats:
    """`Worker.best_rosters` for all groups, on one thread for each searcher."""

    def solve(searcher: Searcher, groups: Ints) -> Floats:
        return searcher.worker.best_rosters(price, rosters, width, groups)

    groups = searchers[0].whole.groups
    batches = min(len(groups) // tuning.FEWEST_GROUPS_A_BATCH + 1, 4 * len(searchers) - 3)
    return np.asarray(
        np.min(parallel_map_with(searchers, solve, np.array_split(groups, batches)), 0)
    )


def _alone(lock: threading.Lock, job: Callable[[], bool]) -> bool:
    """Do `job` unless another worker is at it; returns whether it did something."""
    if not lock.acquire(blocking=False):
        return False
    try:
        return job()
    finally:
        lock.release()
