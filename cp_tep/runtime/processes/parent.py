"""One job in one process, watched to its end."""

from __future__ import annotations

import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from cp_tep.runtime import limits
from cp_tep.runtime.processes.job import ENDED, EXCUSED, Emit, Job, Outcome
from cp_tep.runtime.processes.pipes import decode_all, encode, start_python
from cp_tep.runtime.processes.tree import ProcessTree
from cp_tep.runtime.threads import in_thread

_MAIN = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from cp_tep.runtime.processes.child import main; main()"
)
"""The child finds the modules that we find, but never runs our main program."""
_LAST_WORDS_BYTES = 300
_SIGKILL = 9


def run_job(
    job: Job, emit: Emit, cancelled: Callable[[], bool], grace: float | None = None
) -> Outcome:
    """Run `job`, and pass its messages to `emit` in this thread.

    Once it is `cancelled` or well past its seconds, it is asked to stop, and is killed `grace`
    seconds later. No process and no scratch file is left.
    """
    if cancelled():
        return Outcome("interrupted")
    with ExitStack() as stack:
        try:
            child = _Child(job, stack)
        except Exception as error:  # such as no room for another process, thread or file
            fault = f"{type(error).__name__}: {error}"
            return Outcome("crashed", reason=f"its process could not be run ({fault})")
        grace = limits.KILL_SECONDS if grace is None else grace
        outcome = _watch(child, job.seconds, emit, cancelled, grace)
        seconds = child.elapsed()
    return replace(outcome, seconds=seconds, peak_bytes=child.tree.peak_bytes)


def _watch(
    child: _Child, seconds: float, emit: Emit, cancelled: Callable[[], bool], grace: float
) -> Outcome:
    """All that the child has sent before its end is passed on, since it may be its best plan."""
    allowed = seconds * (1 + limits.OVERRUN_SHARE) + limits.OVERRUN_SECONDS
    excused, sampled, kill_at = 0.0, 0.0, math.inf
    stopped: Outcome | None = None
    while True:
        now = child.elapsed()
        if stopped is None and (cancelled() or now > allowed + excused):
            late = Outcome("overran", reason=f"it still ran after {now:.0f} s, and was stopped")
            stopped, kill_at = Outcome("interrupted") if cancelled() else late, now + grace
            child.orders.put(encode("stop", pickled=False))
        if now >= kill_at:
            child.tree.kill()
        elif now - sampled >= limits.MEMORY_SAMPLE_SECONDS:
            sampled = now
            child.tree.sample()
        try:
            message = child.messages.get(timeout=limits.POLL_SECONDS)
        except Empty:
            continue
        if message is None:
            return stopped or Outcome("crashed", reason=child.cause_of_death())
        kind, data = message
        if kind == EXCUSED:
            excused = data
        elif kind != ENDED:
            emit(kind, data)
        elif stopped and stopped.state == "overran":
            return replace(stopped, value=data.get("value"))
        else:
            return Outcome(**data)


class _Child:
    """A process that lives as long as `stack`. Threads serve its pipes, so nobody waits on one.

    None ends each of its two queues.
    """

    def __init__(self, job: Job, stack: ExitStack) -> None:
        self._started = time.monotonic()
        self.orders: SimpleQueue[bytes | None] = SimpleQueue()
        self.messages: SimpleQueue[tuple[str, Any] | None] = SimpleQueue()
        scratch = tempfile.TemporaryDirectory(prefix="cp-tep-", ignore_cleanup_errors=True)
        folder = stack.enter_context(scratch)
        order = [job.function, job.payload, job.pickled, self._started, folder]
        self.orders.put(encode(order, job.pickled))
        self._log = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._process = start_python(
            "-c", _MAIN, *map(str, sys.path), stdout=subprocess.PIPE, stderr=self._log
        )
        self.tree = ProcessTree(self._process.pid)
        stack.callback(self._end)
        in_thread(self._read, self._process.stdout)
        in_thread(self._write, self._process.stdin)

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(limits.KILL_SECONDS)
        code = self._process.returncode
        if code is None:
            return "its process sent a message that could not be read"
        if code == -_SIGKILL:
            # It had no chance of last words, so the log would only mislead.
            return f"its process was killed (signal {-code}), perhaps for want of memory"
        cause = f"its process ended with code {code}"
        if code < 0:
            cause = f"its process died of signal {-code} ({signal.strsignal(-code)})"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
        last_words = self._log.read().decode(errors="replace").strip().splitlines()
        return ": ".join([cause, *last_words[-1:]])

    def _end(self) -> None:
        self.tree.kill()
        self.orders.put(None)
        self._process.wait()

    def _write(self, pipe: Any) -> None:
        with suppress(OSError), pipe:
            for order in iter(self.orders.get, None):
                pipe.write(order)
                pipe.flush()

    def _read(self, pipe: Any) -> None:
        try:
            with pipe:
                for message in decode_all(pipe):
                    self.messages.put(message)
        finally:
            self.messages.put(None)
