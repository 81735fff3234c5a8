"""The methods `greedy`, `lns`, `cpsat` and `auto`."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.errors import InputError
from cp_tep.solver import tuning
from cp_tep.solver.proof import NO_PLAN_AT_ALL, Proof
from cp_tep.solver.run import Run
from cp_tep.solver.searcher import Searcher
from heuristics import tuning as paces
from heuristics.jit import while_compiling
from heuristics.parts import Parts
from heuristics.prices import Prices
from heuristics.problem import Rosters
from heuristics.tourlist import count_tours, distinct, group_tours, tours_of


def auto(run: Run) -> None:
    Search(run, with_cpsat=True).improve()


def lns(run: Run) -> None:
    Search(run, with_cpsat=False).improve()


def greedy(run: Run) -> None:
    search = Search(run, with_cpsat=False)
    while run.best is None:
        search.find_first_plan(search.searcher)


def cpsat(run: Run) -> None:
    """The model on all tours, from the greedy plan if one comes soon."""
    problem = run.problem
    if (count := count_tours(problem)) > tuning.MOST_TOURS_IN_A_MODEL:
        raise InputError(
            f"method cpsat would need {count:,.0f} tours in one model, and takes at most "
            f"{tuning.MOST_TOURS_IN_A_MODEL:,}; use method auto"
        )
    search = Search(run, with_cpsat=False)
    for _ in range(tuning.GREEDY_TRIES):
        if run.best is None:
            search.find_first_plan(search.searcher)
    run.phase = "cp-sat"
    searcher = search.searcher
    tours = np.vstack([group_tours(problem, group) for group in searcher.whole.groups.tolist()])
    answer = searcher.solve_core(
        searcher.whole, tours, run.budget, thorough=True, workers=run.settings.workers
    )
    if answer.bound == -math.inf:
        raise InfeasibleError(NO_PLAN_AT_ALL)
    run.prove(answer.bound)


class Search:
    """Workers that each take the most useful job: the prices, a proof, or a part of the plan."""

    def __init__(self, run: Run, with_cpsat: bool) -> None:
        self.run, self.with_cpsat = run, with_cpsat
        run.phase = "compiling"
        self.searcher = Searcher(run, 0)
        with while_compiling(self._announced):
            self.searcher.worker.load_kernels()
        self.prices = Prices(run.problem)
        self._proof = Proof(self.searcher, self.prices)
        self._pricing, self._proving = threading.Lock(), threading.Lock()
        self._failed: deque[Rosters] = deque(maxlen=tuning.NEGOTIATIONS_A_CORE)
        self._attempts = 0
        self._start: Rosters | None = None
        if run.settings.start is not None:
            self._start = run.compiled.rosters(run.settings.start)
            self.searcher.offer(self._start, "start")

    def improve(self) -> None:
        if self.run.best is None:
            self.find_first_plan(self.searcher)
        others = (Searcher(self.run, number) for number in range(1, self.run.settings.workers))
        self.run.in_parallel([partial(self._work, each) for each in (self.searcher, *others)])

    def find_first_plan(self, searcher: Searcher) -> None:
        """One attempt. Each is slower than the one before, and starts from better prices."""
        self.run.phase = "greedy"
        self._attempts += 1
        attempt = self._attempts
        self._alone(self._pricing, partial(self._first_prices, searcher, attempt))
        price = self.prices.price
        start = self._start if attempt == 1 and self._start else self.prices.latest
        rosters = searcher.make_legal_alone(start, price)
        self._failed.append(
            searcher.negotiate(rosters, searcher.whole, price, paces.first_plan(attempt))[0]
        )

    def _work(self, searcher: Searcher) -> None:
        run, parts = self.run, Parts(searcher.problem, searcher.rng)
        while not run.budget.expired():
            if not self.prices.converged and self._alone(
                self._pricing, partial(self._price, searcher)
            ):
                if run.settings.workers > 1 or (self.prices.rough and run.best):
                    continue
            settled = self.with_cpsat and (not self.prices.rough or run.best is None)
            if (
                settled
                and self._proof.due
                and self._alone(self._proving, partial(self._proof.attempt, searcher))
            ):
                continue
            if run.best is None:
                self.find_first_plan(searcher)
                if self.with_cpsat and run.best is None:
                    tours = distinct(tours_of(each, searcher.whole) for each in list(self._failed))[
                        0
                    ]
                    searcher.solve_core(searcher.whole, tours, run.budget.part(tuning.CORE_SECONDS))
            else:
                self._improve_part(searcher, parts, settled)

    def _improve_part(self, searcher: Searcher, parts: Parts, recombine: bool) -> None:
        """Negotiate one part several times, and let CP-SAT pick the best from all their tours."""
        run, rng = self.run, searcher.rng
        run.phase = "prices" if self.prices.rough else "search"
        part = parts.choose(math.exp(rng.uniform(*np.log(tuning.PART_SIZES))))
        if rng.random() < tuning.WHOLE_SHARE or not run.statistics.get("whole"):
            part = searcher.whole
            if not self.prices.rough:
                run.count("whole")
        outcomes = []
        b0, t0 = run.best.objective, run.budget.spent()
        big = len(part.groups) * (part.last - part.first) > 2500
        for _ in range(tuning.NEGOTIATIONS_A_CORE if recombine and not big else 1):
            assert run.best is not None
            rosters, _ = searcher.negotiate(
                run.best.rosters, part, self.prices.price, paces.IMPROVING
            )
            outcomes.append(tours_of(rosters, part))
        b1, t1 = run.best.objective, run.budget.spent()
        if recombine and not big:
            a = searcher.solve_core(
                part, distinct(outcomes)[0], run.budget.part(tuning.CORE_SECONDS)
            )
            if DEBUG:
                print(
                    f"{t0:.1f} {len(part.groups)}x{part.last - part.first} neg {t1 - t0:.2f} +{b1 - b0} cp {run.budget.spent() - t1:.2f} +{run.best.objective - b1} {a.finished} {len(distinct(outcomes)[0])} gap {run.progress().gap * 100:.3f}",
                    flush=True,
                )

    def _first_prices(self, searcher: Searcher, attempt: int) -> None:
        for _ in range(tuning.FIRST_PRICE_STEPS * attempt):
            if not self.prices.converged:
                searcher.step_prices(self.prices)

    def _price(self, searcher: Searcher) -> None:
        budget = self.run.budget
        until = budget.spent() + tuning.PRICING_SLICE_SECONDS
        while budget.spent() < until and not self.prices.converged:
            searcher.step_prices(self.prices)

    @staticmethod
    def _alone(lock: threading.Lock, job: Callable[[], None]) -> bool:
        """Do `job` unless another worker is at it."""
        if not lock.acquire(blocking=False):
            return False
        try:
            job()
        finally:
            lock.release()
        return True

    @contextmanager
    def _announced(self) -> Iterator[None]:
        self.run.note("Compiling the kernels, on this first run only. The time limit waits.")
        with self.run.off_the_clock():
            yield


DEBUG = False
