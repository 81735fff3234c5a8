"""Jobs as processes of this machine. `cluster` has the same interface for Dask."""

from __future__ import annotations

import itertools
import math
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

from cp_tep.runtime import limits
from cp_tep.runtime.processes.job import ENDED, STARTED, Emit, Job, Outcome
from cp_tep.runtime.processes.parent import run_job
from cp_tep.runtime.threads import in_thread

_preparing = threading.Lock()
_prepared: list[Job] = []


class Message(NamedTuple):
    """From the job of that `number`; with the kind `ENDED`, `data` is its `Outcome`."""

    number: int
    kind: str
    data: Any


class Executor:
    """Runs jobs until `stop` is set. Each job that it starts has exactly one outcome."""

    def __init__(self, jobs: int | None, workers: int, stop: threading.Event) -> None:
        self.workers = workers
        """The cores that one job may use."""
        self.stop = stop
        self._jobs = jobs
        self._cancelled = threading.Event()
        self._supervisors: list[Future[None]] = []
        self._tickets = itertools.count()
        self._inbox: queue.SimpleQueue[tuple[int, str, Any]] = queue.SimpleQueue()

    def run(self, jobs: Iterable[Job]) -> Iterator[Message]:
        """The messages of `jobs`, numbered from 0. After a stop, no further job is started."""
        waiting = enumerate(jobs)
        running: dict[int, int] = {}
        give_up_at = math.inf
        while True:
            if not self.stop.is_set():
                room = max(0, self.capacity() - len(running))
                for number, job in itertools.islice(waiting, room):
                    running[ticket := next(self._tickets)] = number
                    self._start(ticket, job)
            elif give_up_at == math.inf:
                give_up_at = time.monotonic() + limits.LAST_WORD_SECONDS
                self._cancel()
            if not running:
                return
            try:
                ticket, kind, data = self._inbox.get(timeout=limits.POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() >= give_up_at:
                    break
                continue
            if ticket in running and kind == ENDED:
                yield Message(running.pop(ticket), kind, Outcome(**data))
            elif ticket in running:
                yield Message(running[ticket], kind, data)
        for number in running.values():
            yield Message(number, ENDED, Outcome("interrupted"))

    def close(self) -> None:
        """End whatever still runs."""
        self._cancel()
        wait(self._supervisors)

    def capacity(self) -> int:
        """How many jobs may run at once just now; at least one."""
        return self._jobs or 1

    def _start(self, ticket: int, job: Job) -> None:
        """Have `job` supervised somewhere, and its messages put in the inbox under `ticket`."""

        def emit(kind: str, data: Any) -> None:
            self._inbox.put((ticket, kind, data))

        self._supervisors.append(in_thread(supervise, job, emit, self._cancelled.is_set))

    def _cancel(self) -> None:
        """Ask every job to stop, without waiting for it."""
        self._cancelled.set()


def supervise(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> None:
    """Run `job` after its preparation. Whatever becomes of it, its last message is `ENDED`."""
    try:
        if job.preparation:
            _prepare(job.preparation, emit, cancelled)
        emit(STARTED, None)
        outcome = run_job(job, emit, cancelled)
    except Exception as error:  # Without an outcome, the batch would wait for ever.
        outcome = Outcome("crashed", reason=f"{type(error).__name__}: {error}")
    emit(ENDED, vars(outcome))


def _prepare(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> None:
    while not _preparing.acquire(timeout=limits.POLL_SECONDS):
        if cancelled():
            return
    try:
        if job not in _prepared and run_job(job, emit, cancelled).state != "interrupted":
            _prepared.append(job)
    finally:
        _preparing.release()
