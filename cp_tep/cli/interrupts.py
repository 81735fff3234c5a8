"""How a command ends when it is told to, and when it is not asked at all."""

from __future__ import annotations

import gc
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL

from cp_tep.cli.terminal import printable

_EXIT_SIGNAL = 128
"""A shell adds the signal's number to it."""
_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")
"""The last is Ctrl-Break, which only Windows has."""
_SAY_UNLESS_RELEASED = "import sys; sys.stdin.read(1) or print(sys.argv[1], file=sys.stderr)"


class Stopped(SystemExit):
    """Unwinds the command, so that drafts are removed."""


def exit_on_signals(code: int | None = None) -> AbstractContextManager[None]:
    """While there is nothing to keep, Ctrl-C and SIGTERM end the command at once."""

    def end(number: int) -> None:
        raise Stopped(_EXIT_SIGNAL + number if code is None else code)

    return _handled(end)


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C and SIGTERM set, so that a run can end with its best plan."""
    stop = threading.Event()

    def wind_up(_: int) -> None:
        gc.disable()  # One collection amid a very large plan would add half a second.
        stop.set()

    with _handled(wind_up):
        yield stop


@contextmanager
def crash_notice(plan: Path) -> Iterator[None]:
    """Say what happened if the process dies in this block, as when a solver's native code fails.

    It cannot say so itself then, so a small process waits for its pipe to close.
    """
    from cp_tep.runtime.processes.pipes import start_python

    notice = (
        "error: the run died, as it was killed, ran out of memory or a solver crashed. "
        f"If it saved a plan, go on with --from {printable(plan)}"
    )
    with ExitStack() as stack:
        with suppress(OSError, ValueError):
            witness = start_python("-I", "-S", "-c", _SAY_UNLESS_RELEASED, notice, stdout=DEVNULL)
            stack.callback(witness.communicate, b"\n")
        yield


@contextmanager
def _handled(handler: Callable[[int], object]) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)]
    before = [signal.signal(each, lambda number, _: handler(number)) for each in numbers]
    try:
        yield
    finally:
        for number, earlier in zip(numbers, before, strict=True):
            signal.signal(number, earlier)
