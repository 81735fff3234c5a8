"""What the threads of one run share: its budget, its best solution so far, and its bound."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np

from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.progress import COMPILING_NOTE, Progress, relative_gap
from cp_tep.runtime.threads import parallel_map


class Solution(Protocol):
    """A legal solution that no thread changes any more."""

    @property
    def objective(self) -> float: ...


Best = TypeVar("Best", bound=Solution)


class BaseRun(Generic[Best]):
    """Safe to use from several threads. The budget is closed once the gap is at most `gap`."""

    sense: ClassVar[int] = 1
    """1 if the objective is maximised, and -1 if it is minimised."""

    def __init__(self, budget: Budget, gap: float = 0.0) -> None:
        self.budget = budget
        self.best: Best | None = None
        self.bound = self.sense * math.inf
        self.phase = "starting"
        self.reason: str | None = None
        """Why a method gave up before its budget ended."""
        self.statistics: dict[str, float] = {}
        self.notes: list[str] = []
        self.changed = threading.Event()
        self.halt = np.zeros(1, bool)
        """Set once the budget has ended; kernels watch it."""
        self._gap = gap
        self._lock = threading.RLock()
        self._settled = False

    def keep(self, solution: Best) -> bool:
        """Make `solution` the best unless it is worse. Returns whether it is strictly better."""
        with self._lock:
            best = self.best
            gain = self.sense * (solution.objective - best.objective) if best else math.inf
            if self._settled or gain < 0:
                return False
            self.best = solution
            self.statistics.setdefault("seconds_to_first_plan", self.budget.elapsed())
            if gain > 0:
                self._review()
            return gain > 0

    def prove(self, bound: float) -> None:
        """Take a bound that holds for the whole instance, if it is tighter than the one so far."""
        with self._lock:
            if self.sense * bound < self.sense * self.bound and not self._settled:
                self.bound = bound
                self._review()

    def count(self, name: str, amount: float = 1) -> None:
        """Add to one of the `statistics`."""
        with self._lock:
            self.statistics[name] = self.statistics.get(name, 0) + amount

    def note(self, text: str) -> None:
        """Tell the user something once."""
        self.notes.append(text)
        self.changed.set()

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Announce that kernels are compiled in this block, and let the time limit wait."""
        phase, self.phase = self.phase, "compiling"
        self.note(COMPILING_NOTE)
        with self.budget.paused():
            yield
        self.phase = phase

    def progress(self, note: str | None = None) -> Progress:
        best, bound = self.best, self.bound if math.isfinite(self.bound) else None
        objective = best.objective if best else None
        elapsed, excused = self.budget.elapsed(), self.budget.excused
        return Progress(self.phase, elapsed, objective, bound, note, excused)

    def in_parallel(self, jobs: Sequence[Callable[[], object]]) -> None:
        """Run each job in a thread. One that fails ends the budget, and its error is raised."""

        def guarded(job: Callable[[], object]) -> None:
            try:
                job()
            except OutOfBudgetError:
                return
            except BaseException:
                self.budget.close()
                raise

        parallel_map(guarded, jobs, len(jobs))

    def _review(self) -> None:
        self.changed.set()
        if self.best and relative_gap(self.best.objective, self.bound) <= self._gap:
            self.budget.close()
            # What an engine still finds while it is being stopped depends on the clock.
            self._settled = self.budget.repeatable
