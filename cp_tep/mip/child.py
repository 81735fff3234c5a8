"""A job in a process of its own, which can be killed: HiGHS cannot be interrupted, and may crash.

The job and its reports travel as pickles on the standard streams. The child ends when its input
does, so it does not outlive a parent that is killed.
"""

from __future__ import annotations

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar

from cp_tep.budget import Budget
from cp_tep.errors import SolverError

Report = Callable[[Any], object]
_Result = TypeVar("_Result")

_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from cp_tep.mip.child import serve; serve()"
_LAST_WORDS = 300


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
        raise SolverError(_cause_of_death(child.wait(), output))


def serve() -> NoReturn:
    """The child's side."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # what a solver prints must not get into the channel
    job, folder = pickle.load(sys.stdin.buffer)

    def report(content: object, finished: bool = False) -> None:
        with lock:
            _send(channel, (finished, content))

    def leave_with_parent() -> NoReturn:
        os.read(0, 1)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)

    threading.Thread(target=leave_with_parent, daemon=True).start()
    report(job(report, folder), finished=True)
    leave_with_parent()


@contextmanager
def _started(output: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    command, pipe = [sys.executable, "-c", _SERVE, *map(str, sys.path)], subprocess.PIPE
    try:
        # In a session of its own, a signal to the terminal's processes is not taken for a crash.
        child = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=output, start_new_session=True
        )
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


def _cause_of_death(code: int, output: IO[bytes]) -> str:
    output.seek(0)
    lines = output.read().decode(errors="replace").strip().splitlines()
    how = f"by signal {-code}" if code < 0 else f"with code {code}"
    words = lines[-1][:_LAST_WORDS] if lines else "it may have run out of memory"
    return f"its process ended {how}: {words}; try the other MIP solver, or method auto"
