"""The search loop: each worker takes the most useful job that no other one has.

    first plan: a few price steps, then one quick descent on the whole plan
    in a large month, with all workers together: step the prices, descend on the whole plan; twice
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
from dataclasses import replace
from functools import partial
from typing import Any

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
from heuristics.worker import Worker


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
        self._large = run.problem.shape[0] >= tuning.GROUPS_OF_A_LARGE_MONTH
        self._attempts = self._stages_used = 0
        self._round_work = math.inf
        """Of a step for every group, as the cheapest price step tells."""
        self._stage: paces.Stage | None = None
        self._stage_time = self._step_time = 0.0
        """What the prices' stage may take of the budget, and what their last step took."""
        self._model_size = float(tuning.FIRST_MODEL_TOURS)
        self._start: Rosters | None = None
        if run.settings.start is not None:
            self._start = run.compiled.rosters(run.settings.start)
            self.searcher.offer(self._start, "start")

    def improve(self) -> None:
        """Search on all workers until the budget ends."""
        for _ in range(1 + self._large):
            if self.run.best is None:
                self.try_first_plan(self.searchers)
        if self._large:
            self._alternate()
        self.run.in_parallel([partial(self._work, each) for each in self.searchers])

    def try_first_plan(self, searchers: Sequence[Searcher]) -> None:
        """Give each group its best roster at rough prices, and descend until no row is broken."""
        self.run.phase = "greedy"
        self._attempts = attempt = self._attempts + 1
        _alone(self._pricing, partial(self._first_prices, searchers, attempt))
        start = self._start if attempt == 1 and self._start else self.prices.latest
        rosters = searchers[0].make_legal_alone(start, self.prices.price)
        pace = paces.first_plan(attempt).within(tuning.FIRST_PLAN_WORK * attempt / self._round_work)
        if self._large and attempt == 1:
            pace = replace(pace, full_rounds=1)
        self._descend(searchers, rosters, self.searcher.whole, pace)

    def step_prices(self, searchers: Sequence[Searcher], most_share: float = 1.0) -> float:
        """One step, with the groups shared out among `searchers`. Returns the work that it took.

        A stage that begins now is hurried to fit into `most_share` of what is left of the budget.
        """
        run, prices = self.run, self.prices
        run.budget.checkpoint()
        began = run.budget.spent()
        if self._stage is not prices.stage:
            self._stage, self._step_time = prices.stage, 0.0
            self._stage_time = min(prices.stage.time_share, most_share) * run.budget.remaining()
        prices.step(partial(_best_rosters, searchers), self._step_time / (self._stage_time + 1e-9))
        run.budget.charge(work := sum(each.worker.take_work() for each in searchers))
        self._step_time = run.budget.spent() - began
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

    def _alternate(self) -> None:
        """In a large month, all workers first step the prices together, and descend together."""
        for stages, price_share, descent_share in tuning.LARGE_MONTH_PHASES:
            self.run.phase = "prices"
            while self.prices.stages_done < stages:
                self.step_prices(self.searchers, price_share)
            if self.run.best is None:
                self.try_first_plan(self.searchers)
            else:
                self.run.phase = "search"
                self._descend_whole(self.searchers, descent_share)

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
            self._descend_whole([searcher], tuning.WHOLE_PLAN_SHARE)
            return
        part = parts.choose(math.exp(searcher.rng.uniform(*np.log(tuning.PART_SIZES))))
        for pace in paces.for_a_part(searcher.rng, len(searcher.problem.rows.penalised) > 0):
            self._descend([searcher], self.run.best.rosters, part, pace)
            if self._stages_used < self.prices.stages_done:
                return
        self._recombine(searcher, part)

    def _descend_whole(self, searchers: Sequence[Searcher], share: float) -> None:
        """Better prices can move the whole plan further than many parts would."""
        assert self.run.best is not None
        self._stages_used = self.prices.stages_done
        work = share * self.run.budget.remaining() * len(searchers)
        pace = paces.STEADY.within(work / self._round_work / tuning.ROUND_TO_PRICE_STEP)
        self._descend(searchers, self.run.best.rosters, self.searcher.whole, pace)

    def _descend(
        self, searchers: Sequence[Searcher], rosters: Rosters, part: Part, pace: paces.Pace
    ) -> None:
        share_out = partial(_share_out, searchers) if self._large and searchers[1:] else None
        rosters = searchers[0].descend(rosters, part, self.prices.price, pace, share_out)
        self.run.budget.charge(sum(each.worker.take_work() for each in searchers))
        self.pool.add(tours_of(rosters, part))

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


def _share_out(
    searchers: Sequence[Searcher], function: Callable[[Worker, Ints], Any], groups: Ints
) -> list[Any]:
    """See `ShareOut`. There is one thread for each searcher."""
    batches = min(len(groups) // tuning.FEWEST_GROUPS_A_BATCH + 1, 8 * len(searchers) - 7)
    workers = [each.worker for each in searchers]
    return parallel_map_with(workers, function, np.array_split(groups, batches))


def _best_rosters(
    searchers: Sequence[Searcher],
    price: Floats,
    rosters: Rosters,
    width: int,
    *,
    duty_value: Floats,
) -> Floats:
    """`Worker.best_rosters` for all groups."""

    def solve(worker: Worker, groups: Ints) -> Floats:
        return worker.best_rosters(price, rosters, width, groups, duty_value)

    return np.asarray(np.min(_share_out(searchers, solve, searchers[0].whole.groups), axis=0))


def _alone(lock: threading.Lock, job: Callable[[], bool]) -> bool:
    """Do `job` unless another worker is at it; returns whether it did something."""
    if not lock.acquire(blocking=False):
        return False
    try:
        return job()
    finally:
        lock.release()
