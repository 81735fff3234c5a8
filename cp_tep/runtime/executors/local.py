"""Jobs as processes of this machine."""

from __future__ import annotations

import threading
from concurrent.futures import Future, wait
from typing import Any

from cp_tep.runtime.executors.base import Executor, supervise
from cp_tep.runtime.processes.job import Job
from cp_tep.runtime.threads import in_thread


class LocalExecutor(Executor):
    def __init__(self, jobs: int, workers: int, stop: threading.Event) -> None:
        super().__init__(workers, stop)
        self._jobs = jobs
        self._cancelled = threading.Event()
        self._supervisors: list[Future[None]] = []

    def close(self) -> None:
        self._cancel()
        wait(self._supervisors)

    def _capacity(self) -> int:
        return self._jobs

    def _start(self, ticket: int, job: Job) -> None:
        def emit(kind: str, data: Any) -> None:
            self._inbox.put((ticket, kind, data))

        self._supervisors.append(in_thread(supervise, job, emit, self._cancelled.is_set))

    def _cancel(self) -> None:
        self._cancelled.set()
