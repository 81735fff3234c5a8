"""How long a run may go on: seconds, units of work, or until it is cancelled."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from cp_tep.runtime.threads import in_thread

DEFAULT_SECONDS = 60.0

_POLL_SECONDS = 0.02


class OutOfBudgetError(Exception):
    """Raised at a checkpoint, to leave a long preparation."""


class Budget:
    """The allowance of a run, shared by its threads.

    With `work`, the run is paced by what engines `charge` and not by the clock, so it repeats.
    One unit of work is roughly a second on one core. `started` is a `time.monotonic()` reading.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        *,
        work: float | None = None,
        stop: threading.Event | None = None,
        started: float | None = None,
    ) -> None:
        self.seconds = seconds
        self.work = work
        self.stop = threading.Event() if stop is None else stop
        self.started = time.monotonic() if started is None else started
        self.excused = 0.0
        """Seconds that have come on top of the limit."""
        self._charged = 0.0
        self._closed = False
        self._parent: Budget | None = None

    @property
    def repeatable(self) -> bool:
        return self.work is not None

    @property
    def cancelled(self) -> bool:
        return self.stop.is_set()

    def elapsed(self) -> float:
        """Seconds on the clock since the start."""
        return time.monotonic() - self.started

    def spent(self) -> float:
        """What is used up, in the budget's own unit: work if repeatable, else seconds."""
        return self._charged if self.repeatable else self.elapsed()

    def remaining(self) -> float:
        """What is left, in the budget's own unit; 0 once cancelled or closed."""
        if self._closed or self.cancelled or self.overdue():
            return 0.0
        left = max(0.0, (self.seconds if self.work is None else self.work) - self.spent())
        return left if self._parent is None else min(left, self._parent.remaining())

    def expired(self) -> bool:
        return self.remaining() <= 0

    def overdue(self) -> bool:
        """Whether the clock has run out, whatever the work."""
        return self.elapsed() >= self.seconds

    def checkpoint(self) -> None:
        if self.expired():
            raise OutOfBudgetError

    def charge(self, work: float) -> None:
        self._charged += work
        if self._parent is not None:
            self._parent.charge(work)

    def close(self) -> None:
        """End this budget and its parts early, because the work is done."""
        self._closed = True

    def part(self, amount: float) -> Budget:
        """A budget of at most `amount` from now on, which ends when this one does."""
        amount = min(amount, self.remaining())
        if self.repeatable:
            part = Budget(work=amount, stop=self.stop)
        else:
            part = Budget(amount, stop=self.stop)
        part._parent = self
        return part

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time spent in this block comes on top of this budget, and of those it is a part of."""
        allowed, since = self.seconds, self.elapsed()
        self.seconds = math.inf
        try:
            with self._parent.paused() if self._parent else nullcontext():
                yield
        finally:
            pause = self.elapsed() - since
            self.seconds, self.excused = allowed + pause, self.excused + pause

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Call `interrupt` once the budget ends, and again until the block is left.

        It is repeated because a solver loses a request that comes before its search starts.
        """
        done = threading.Event()

        def watch() -> None:
            while not done.wait(_POLL_SECONDS):
                if self.expired():
                    interrupt()

        watcher = in_thread(watch)
        try:
            yield
        finally:
            done.set()
            watcher.result()


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
