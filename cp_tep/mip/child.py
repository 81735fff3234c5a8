"""A job in a process of its own, which can be killed: HiGHS cannot be interrupted, and may crash.

The job and its reports travel as pickles on the standard streams. The child ends when its input
does, so it does not outlive a parent that is killed.
"""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar

from cp_tep.errors import SolverError
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.processes import cause_of_death, start_process, take_standard_streams

Report = Callable[[Any], object]
_Result = TypeVar("_Result")


def run_in_child(
    job: Callable[[Report, Path], _Result], on_report: Report, budget: Budget
) -> _Result:
    """Call `job` with a way to report and a scratch folder. `OutOfBudgetError` if time runs out."""
    budget.checkpoint()
    with (
        tempfile.TemporaryFile() as output,
        _started(output) as child,
        budget.interrupting(child.kill),
    ):
        assert child.stdin and child.stdout
        with tempfile.TemporaryDirectory(prefix="cp-tep-", ignore_cleanup_errors=True) as folder:
            _send(child.stdin, (job, Path(folder)))
            for finished, content in _received(child.stdout):
                if finished:
                    return content  # type: ignore[no-any-return]
                on_report(content)
        budget.checkpoint()
        cause = cause_of_death(child.wait(), output)
        raise SolverError(f"{cause}; try the other MIP solver, or method auto")


def main() -> NoReturn:
    """The child's side."""
    (orders, channel), lock = take_standard_streams(), threading.Lock()
    job, folder = pickle.load(orders)

    def report(content: object, finished: bool = False) -> None:
        with lock:
            _send(channel, (finished, content))

    def leave_with_parent() -> NoReturn:
        os.read(orders.fileno(), 1)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)

    threading.Thread(target=leave_with_parent, daemon=True).start()
    report(job(report, folder), finished=True)
    leave_with_parent()


@contextmanager
def _started(output: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    try:
        child = start_process(__name__, output)
    except OSError as error:
        raise SolverError(f"its process could not be started: {error}") from error
    try:
        yield child
    finally:
        child.kill()
        with suppress(OSError):
            child.communicate()  # closes the pipes and reaps the process


def _send(stream: IO[bytes], message: object) -> None:
    with suppress(OSError):  # the other side is gone, which reading from it shows
        pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
        stream.flush()


def _received(stream: IO[bytes]) -> Iterator[Any]:
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)
