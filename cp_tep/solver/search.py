"""The search loop: each worker takes the most useful job that no other one has.

    first plan: a few price steps, then one quick descent on the whole plan
    in a large month, with all workers together: step the prices, descend on the whole plan; twice
    until the budget ends, on every worker:
        if no other worker is at it, step the prices until they have converged
        else, if no other worker is at it and it promises enough, try a proof
        else, in turns: take a part of the plan, descend on it several times, and recombine
            the tours; or take a step of module `refinement`

The last step is a large neighbourhood search (Shaw 1998, "Using constraint programming and local
search methods to solve vehicle routing problems").
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.solver import tuning
from cp_tep.solver.proof import Proof
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run
from cp_tep.solver.searcher import ListSize, Searcher, no_roster
from cp_tep.solver.zones import better_zones
from heuristics import tuning as paces
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.prices import Prices
from heuristics.problem import Ints, Part, Rosters
from heuristics.scales import Scales
from heuristics.tourlist import tours_of
from heuristics.worker import Worker


class Search:
    """The state that the workers share: prices, the tour pool and the proof."""

    def __init__(self, run: Run, with_cpsat: bool, seeks_zones: bool = False) -> None:
        self.run, self.with_cpsat = run, with_cpsat
        run.phase = "preparing"
        scales = Scales.of(run.problem)
        seeds = ([run.settings.seed, number] for number in range(run.settings.workers))
        workers = [Worker(run.problem, np.random.default_rng(s), run.halt, scales) for s in seeds]
        self.searcher = Searcher(run, workers)
        """It has all workers."""
        run.phase = "prices"
        self.prices, self.pool = Prices(run.problem, scales), TourPool(run.problem)
        self._parts, self._proof = Parts(run.problem), Proof(run, self.prices)
        self._pricing, self._proving = threading.Lock(), threading.Lock()
        self._large = run.problem.shape[0] >= tuning.GROUPS_OF_A_LARGE_MONTH
        self._attempts = self._stages_used = 0
        self._round_work = math.inf
        """Of a step for every group, as the cheapest price step tells."""
        self._stage: paces.Stage | None = None
        self._stage_time = self._step_time = 0.0
        """What the prices' stage may take of the budget, and what their last step took."""
        self._model_size, self._refinement = ListSize(), Refinement(run, self.prices)
        self._refines = with_cpsat and not self._large and Refinement.suits(run.problem)
        self._refining_lead = 0.0
        """How far refining is ahead of its share of the time."""
        self._seeks_zones = seeks_zones and not self._large
        self.zones: Ints | None = None
        """[S] if it `seeks_zones`: better ones than the problem's, for which the search ends."""
        self._start: Rosters | None = None
        if run.settings.start is not None:
            self._start = run.compiled.rosters(run.settings.start)
            self.searcher.offer(self._start, "start")

    def improve(self) -> None:
        """Search on all workers until the budget ends."""
        for _ in range(1 + self._large):
            if self.run.best is None:
                self.try_first_plan(self.searcher)
        if self._large:
            self._alternate()
        searchers = [Searcher(self.run, [worker]) for worker in self.searcher.workers]
        self.run.in_parallel([partial(self._work, each) for each in searchers])

    def try_first_plan(self, searcher: Searcher) -> None:
        """Give each group its best roster at rough prices, and descend until no row is broken."""
        self.run.phase = "greedy"
        self._attempts = attempt = self._attempts + 1
        _alone(self._pricing, partial(self._first_prices, searcher, attempt))
        start = self._start if attempt == 1 and self._start else self.prices.latest
        rosters = searcher.make_legal_alone(start, self.prices.price)
        pace = paces.first_plan(attempt).within(tuning.FIRST_PLAN_WORK * attempt / self._round_work)
        if self._large and attempt == 1:
            pace = replace(pace, full_rounds=1)
        self._descend(searcher, rosters, self.searcher.whole, pace)

    def step_prices(self, searcher: Searcher, most_share: float = 1.0) -> float:
        """One step, by all workers of `searcher`. Returns the work that it took.

        A stage that begins now is hurried to fit into `most_share` of what is left of the budget.
        """
        run, prices = self.run, self.prices
        run.budget.checkpoint()
        began = run.budget.spent()
        if self._stage is not prices.stage:
            self._stage = prices.stage
            self._step_time = min(self._step_time, self._round_work / len(searcher.workers))
            self._stage_time = min(prices.stage.time_share, most_share) * run.budget.remaining()
        prices.step(searcher.best_rosters, self._step_time / (self._stage_time + 1e-9))
        work = searcher.charge()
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
        for passes, price_share, rounds, descent_share in tuning.LARGE_MONTH_PHASES:
            self.run.phase = "prices"
            while self.prices.passes < passes:
                self.step_prices(self.searcher, price_share)
            if self.run.best is None:
                self.try_first_plan(self.searcher)
            else:
                self.run.phase = "search"
                pace = replace(paces.BRISK, rounds=rounds)
                self._descend_whole(self.searcher, pace, descent_share)
        # One worker alone is too slow for the whole plan, and hurried prices gain nothing more.
        self._stages_used, budget = len(paces.STAGES), self.run.budget
        self.prices.converged |= budget.remaining() < tuning.LARGE_MONTH_SPARE * budget.spent()

    def _work(self, searcher: Searcher) -> None:
        run = self.run
        while not run.budget.expired() and self.zones is None:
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
                self._improve_plan(searcher)

    def _improve_plan(self, searcher: Searcher) -> None:
        """Descents on parts and refinement take turns."""
        self.run.phase = "prices" if self.prices.rough else "search"
        began, ready = self.run.budget.spent(), self.prices.stages_done
        if self._stages_used < ready:
            self._descend_whole(searcher, paces.STEADY, tuning.WHOLE_PLAN_SHARE)
        elif not self._refines or ready < tuning.STAGES_BEFORE_REFINING:
            self._improve_part(searcher)
        else:
            refining = self._refining_lead <= 0
            (self._refinement.improve if refining else self._improve_part)(searcher)
            spent = self.run.budget.spent() - began
            self._refining_lead += spent * (refining - tuning.REFINING_SHARE)

    def _improve_part(self, searcher: Searcher) -> None:
        """Descend on one part several times, and let CP-SAT pick the best of all their tours."""
        assert self.run.best is not None
        sizes = tuning.LARGE_MONTH_PART_SIZES if self._large else tuning.PART_SIZES
        part = self._parts.choose(searcher.rng, sizes)
        descents = paces.for_a_part(searcher.rng, len(searcher.problem.rows.penalised) > 0)
        for pace in islice(descents, tuning.LARGE_MONTH_DESCENTS if self._large else None):
            self._descend(searcher, self.run.best.rosters, part, pace)
            if self._stages_used < self.prices.stages_done:
                return
        self._recombine(searcher, part)

    def _descend_whole(self, searcher: Searcher, pace: paces.Pace, share: float) -> None:
        """Better prices can move the whole plan further than many parts would."""
        assert self.run.best is not None
        self._stages_used = self.prices.stages_done
        work = share * self.run.budget.remaining() * len(searcher.workers)
        pace = pace.within(work / self._round_work / tuning.ROUND_TO_PRICE_STEP)
        self._descend(searcher, self.run.best.rosters, self.searcher.whole, pace)

    def _descend(self, searcher: Searcher, rosters: Rosters, part: Part, pace: paces.Pace) -> None:
        self.pool.add(tours_of(searcher.descend(rosters, part, self.prices.price, pace), part))

    def _recombine(self, searcher: Searcher, part: Part) -> None:
        if not self.with_cpsat or self.prices.rough:
            return
        size = self._model_size.tours
        if self.run.best is None:  # No incumbent fills the gaps of a short list.
            size += searcher.problem.sequences.stayers.size
        self._model_size.solve(searcher, part, self.pool.newest(part, size))

    def _first_prices(self, searcher: Searcher, attempt: int) -> bool:
        work = tuning.FIRST_PLAN_WORK * attempt
        for _ in range(0 if self.prices.converged else tuning.FIRST_PRICE_STEPS * attempt):
            work -= self.step_prices(searcher)
            if self.prices.converged or work < self._round_work:
                break
        return True

    def _more_prices(self, searcher: Searcher) -> bool:
        """A slice of time. Returns whether there was any step left to take."""
        budget, unsettled = self.run.budget, not self.prices.converged
        until = budget.spent() + tuning.PRICING_SLICE_SECONDS
        while not self.prices.converged and budget.spent() < until and self.zones is None:
            self.step_prices(searcher)
            if self._seeks_zones and self.prices.stages_done >= tuning.STAGES_BEFORE_ZONES:
                self._seeks_zones, worth = False, searcher.worker.scales.worth
                self.zones = better_zones(self.run.compiled, self.prices, worth)
        return unsettled


def _alone(lock: threading.Lock, job: Callable[[], bool]) -> bool:
    """Do `job` unless another worker is at it; returns whether it did something."""
    if not lock.acquire(blocking=False):
        return False
    try:
        return job()
    finally:
        lock.release()
