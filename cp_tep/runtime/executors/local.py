"""Jobs as processes of this machine."""

from __future__ import annotations

import threading
from typing import Any

from cp_tep.runtime.executors.base import Executor
from cp_tep.runtime.executors.job import Job
from cp_tep.runtime.executors.supervisor import supervise


class LocalExecutor(Executor):
    def __init__(self, jobs: int, workers: int, stop: threading.Event) -> None:
        super().__init__(workers, stop)
        self._jobs = jobs
        self._cancelled = threading.Event()
        self._supervisors: list[threading.Thread] = []

    def close(self) -> None:
        self._cancel()
        for thread in self._supervisors:
            thread.join()

    def _capacity(self) -> int:
        return self._jobs

    def _start(self, ticket: int, job: Job) -> None:
        def emit(kind: str, data: Any) -> None:
            self._inbox.put((ticket, kind, data))

        thread = threading.Thread(target=supervise, args=[job, emit, self._cancelled.is_set])
        thread.daemon = True
        thread.start()
        self._supervisors.append(thread)

    def _cancel(self) -> None:
        self._cancelled.set()
