"""What the engines of one run share: the problem, the budget, the best plan and the bound."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cp_tep.compiler import Anchor, Compiled, compile_instance
from cp_tep.model import Instance, Plan
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.progress import Progress, relative_gap
from heuristics.problem import Part, Problem, Rosters


@dataclass(frozen=True)
class Settings:
    gap: float = 0.0
    seed: int = 0
    workers: int = 1
    start: Plan | None = None
    anchor: Anchor | None = None
    mip_solver: str = "highs"


@dataclass(frozen=True)
class Incumbent:
    rosters: Rosters
    objective: int


class Run:
    """Safe to use from several threads. Raising `InfeasibleError` in a method ends it as proven."""

    def __init__(self, instance: Instance, budget: Budget, settings: Settings) -> None:
        self.instance, self.budget, self.settings = instance, budget, settings
        self.best: Incumbent | None = None
        self.bound = math.inf
        self.phase = "reading"
        self.reason: str | None = None
        """Why a method gave up before its budget ended."""
        self.statistics: dict[str, float] = {}
        self.notes: list[str] = []
        self.changed = threading.Event()
        self.halt = np.zeros(1, bool)
        """Set once the budget has ended; kernels watch it."""
        self._lock = threading.Lock()
        self._settled = False

    @cached_property
    def compiled(self) -> Compiled:
        return compile_instance(self.instance, self.settings.anchor, self.budget.checkpoint)

    @property
    def problem(self) -> Problem:
        return self.compiled.problem

    def offer(
        self, rosters: Rosters, objective_of: Callable[[Rosters], float], part: Part | None = None
    ) -> bool:
        """Keep `rosters` if they are legal and no worse; returns whether they were better.

        `objective_of` gives -inf for illegal rosters. Given a `part`, only that is taken over, so
        that what another thread improved elsewhere meanwhile is not lost.
        """
        with self._lock:
            if self._settled:
                return False
            best = self.best
            if part is not None and best is not None:
                rosters = part.merged(rosters, best.rosters)
            objective, before = objective_of(rosters), best.objective if best else -math.inf
            if objective > -math.inf and objective >= before:
                self.best = Incumbent(rosters.copy(), round(objective))
                self.statistics.setdefault("seconds_to_first_plan", self.budget.elapsed())
            if objective > before:
                self._review()
            return objective > before

    def offer_plan(self, plan: Plan) -> bool:
        """As `offer`, judged by the checker: for engines that use no kernels."""
        from cp_tep.checker import check

        verdict = check(self.instance, plan)
        objective = verdict.objective if verdict.legal else -math.inf
        return self.offer(self.compiled.rosters(plan), lambda _: objective)

    def prove(self, bound: float) -> None:
        """Take an upper bound for the whole instance, already rounded down to a whole number."""
        with self._lock:
            if bound < self.bound and not self._settled:
                self.bound = bound
                self._review()

    def count(self, name: str, amount: float = 1) -> None:
        with self._lock:
            self.statistics[name] = self.statistics.get(name, 0) + amount

    def note(self, text: str) -> None:
        self.notes.append(text)
        self.changed.set()

    def progress(self, note: str | None = None) -> Progress:
        best, bound = self.best, self.bound if math.isfinite(self.bound) else None
        objective = best.objective if best else None
        elapsed, excused = self.budget.elapsed(), self.budget.excused
        return Progress(self.phase, elapsed, objective, bound, note, excused)

    def in_parallel(self, jobs: Sequence[Callable[[], object]]) -> None:
        """Run each job in a thread. One that fails ends the budget, and its error is raised."""
        errors: list[BaseException] = []

        def guarded(job: Callable[[], object]) -> None:
            try:
                job()
            except OutOfBudgetError:
                return
            except BaseException as error:
                errors.append(error)
                self.budget.close()

        threads = [threading.Thread(target=guarded, args=[job], daemon=True) for job in jobs[1:]]
        for thread in threads:
            thread.start()
        guarded(jobs[0])
        for thread in threads:
            thread.join()
        if errors:
            raise errors[0]

    def _review(self) -> None:
        self.changed.set()
        if self.best and relative_gap(self.best.objective, self.bound) <= self.settings.gap:
            self.budget.close()
            # What an engine still finds while it is being stopped depends on the clock.
            self._settled = self.budget.repeatable
