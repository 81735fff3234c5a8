"""The threads of a run. The caller's own thread keeps watch, so no engine can hold it up."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cp_tep.errors import SolverError
from cp_tep.runtime.budget import Budget, OutOfBudgetError

T = TypeVar("T")
Job = Callable[[np.random.Generator], T]

GRACE_SECONDS = 0.8
"""After the budget ends, for all jobs together. Any that is still at work is then left behind."""
_TICK_SECONDS = 0.1


@dataclass
class Crew:
    workers: int
    random: np.random.Generator
    budget: Budget
    tick: Callable[[], object] = lambda: None
    """Called in the caller's thread while jobs are at work."""
    _unstopped_at: float = 0.0
    """When the budget was last seen without a stop, on its own clock."""

    def run(self, jobs: Iterable[Job[T]]) -> list[T]:
        """Raises `SolverError` if a job fails, and `OutOfBudgetError` if one is left behind."""
        waiting = deque((job, self.random.spawn(1)[0], Future[T]()) for job in jobs)
        futures = [future for _, _, future in waiting]
        try:
            # A thread pool's threads would keep Python from ending until a hung engine does.
            for _ in range(min(self.workers, len(futures))):
                threading.Thread(target=_work, args=(waiting,), name="cp-tep", daemon=True).start()
            self._watch(futures)
        finally:
            waiting.clear()
        return [future.result() for future in futures]

    def _watch(self, futures: list[Future[T]]) -> None:
        while True:
            done, busy = wait(futures, _TICK_SECONDS, FIRST_EXCEPTION)
            for error in filter(None, (future.exception() for future in done)):
                raise SolverError(f"the solver failed ({type(error).__name__}: {error})") from error
            overrun = self._overrun()
            if not busy:
                return
            if overrun >= GRACE_SECONDS:
                raise OutOfBudgetError
            self.tick()

    def _overrun(self) -> float:
        """Seconds since the time ran out, or at most since a stop."""
        now = self.budget.elapsed()
        if not self.budget.cancelled:
            self._unstopped_at = now
        return now - min(self.budget.seconds, self._unstopped_at)


def _work(waiting: deque[tuple[Job[T], np.random.Generator, Future[T]]]) -> None:
    while True:
        try:
            job, random, future = waiting.popleft()
        except IndexError:
            return
        try:
            future.set_result(job(random))
        except BaseException as error:
            future.set_exception(error)
