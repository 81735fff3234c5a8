"""One job in one process, watched to its end. Every executor runs its jobs through `supervise`."""

from __future__ import annotations

import json
import math
import queue
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from cp_tep.runtime.executors import limits
from cp_tep.runtime.executors.family import Family
from cp_tep.runtime.executors.job import ENDED, EXCUSED, STARTED, Emit, Job, Outcome
from cp_tep.runtime.processes import cause_of_death, start_process

_preparing = threading.Lock()
_prepared: list[Job] = []


def supervise(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> None:
    """Run `job` and pass on its messages. Whatever becomes of it, the last one is `ENDED`."""
    try:
        if job.preparation:
            _prepare(job.preparation, emit, cancelled)
        emit(STARTED, None)
        outcome = _run(job, emit, cancelled)
    except Exception as error:  # such as no room for another process, thread or file
        fault = f"{type(error).__name__}: {error}"
        outcome = Outcome("crashed", reason=f"its process could not be run ({fault})")
    emit(ENDED, vars(outcome))


def _prepare(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> None:
    while not _preparing.acquire(timeout=limits.POLL_SECONDS):
        if cancelled():
            return
    try:
        if job not in _prepared and _run(job, emit, cancelled).state != "interrupted":
            _prepared.append(job)
    finally:
        _preparing.release()


def _run(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> Outcome:
    if cancelled():
        return Outcome("interrupted")
    with tempfile.TemporaryFile() as log:
        process = _Process(job, log)
        try:
            outcome = _watch(process, job.seconds, emit, cancelled)
            seconds = process.elapsed()
        finally:
            code = process.end()
        outcome = outcome or Outcome("crashed", reason=cause_of_death(code, log))
    return replace(outcome, seconds=seconds, peak_bytes=process.family.peak_bytes)


def _watch(
    process: _Process, seconds: float, emit: Emit, cancelled: Callable[[], bool]
) -> Outcome | None:
    """The outcome, or None if the process died without one."""
    allowed = seconds * (1 + limits.OVERRUN_SHARE) + limits.OVERRUN_SECONDS
    excused, sampled, kill_at = 0.0, 0.0, math.inf
    verdict: Outcome | None = None
    while (now := process.elapsed()) < kill_at:
        if verdict is None and (cancelled() or now > allowed + excused):
            late = Outcome("overran", reason=f"it still ran after {now:.0f} s, and was stopped")
            verdict = Outcome("interrupted") if cancelled() else late
            kill_at = now + limits.KILL_SECONDS
            process.orders.put(b"stop\n")
        if now - sampled >= limits.MEMORY_SAMPLE_SECONDS:
            sampled = now
            process.family.sample()
        try:
            kind, data = process.messages.get(timeout=limits.POLL_SECONDS)
        except queue.Empty:
            if process.has_died():
                break
            continue
        if kind == EXCUSED:
            excused = data
        elif kind != ENDED:
            emit(kind, data)
        elif verdict and verdict.state == "overran":
            return replace(verdict, value=data.get("value"))
        else:
            return Outcome(**data)
    return verdict


class _Process:
    """A running `child`. Threads serve its pipes, so that one that hangs blocks nobody."""

    def __init__(self, job: Job, log: IO[bytes]) -> None:
        self._started = time.monotonic()
        self.orders: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        order = {"function": job.function, "payload": job.payload, "started": self._started}
        self.orders.put(json.dumps(order).encode() + b"\n")
        self._popen = start_process("cp_tep.runtime.executors.child", log)
        self.family = Family(self._popen.pid)
        self._reader = threading.Thread(target=self._read, args=[self._popen.stdout], daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, args=[self._popen.stdin], daemon=True).start()

    def has_died(self) -> bool:
        """Only once all that it has sent is taken, since that may be its best plan."""
        if self._popen.poll() is None:
            return False
        self._reader.join(limits.KILL_SECONDS)
        return self.messages.empty()

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def end(self) -> int:
        self.family.kill()
        self.orders.put(None)
        return self._popen.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for order in iter(self.orders.get, None):
                pipe.write(order)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                with suppress(ValueError):  # A line that a kill cut short.
                    self.messages.put(json.loads(line))
