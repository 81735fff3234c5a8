"""What every long command shares: its clock, exit codes and the progress display."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cp_tep.cli.terminal import figure, percent, printable, tell
from cp_tep.runtime.progress import DONE, WAITING, OnBatchProgress, OnProgress, Progress

EXIT_BROKEN = 1
"""Proven infeasible, or the checked plan breaks a rule."""
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3

_LINE_SECONDS = 2.0
_BATCH_LINE_SECONDS = 5.0
_MOST_JOBS_SHOWN = 16
_UNSEEN_SECONDS = 0.35  # for Python to start before this module is imported, and to end
_STARTED = time.monotonic()


def seconds_left(time_limit: float) -> float:
    """Of a limit for the whole command."""
    unseen = min(_UNSEEN_SECONDS, time_limit / 10)
    return max(0.0, time_limit - unseen - (time.monotonic() - _STARTED))


@contextmanager
def progress_display(time_limit: float | None) -> Iterator[OnProgress]:
    """A callback that shows one run."""
    latest = Progress("starting", 0.0)

    def text() -> list[str]:
        line = _line(time.monotonic() - _STARTED, latest)
        if time_limit is None or time_limit == math.inf or latest.phase == "compiling":
            return [line]
        return [f"{line}  {seconds_left(time_limit + latest.excused):.0f} s left"]

    def show(now: Progress) -> None:
        nonlocal latest
        first_plan = latest.objective is None and now.objective is not None
        latest = now
        refresh(now.note, first_plan)

    with _display(text, _LINE_SECONDS) as refresh:
        yield show


@contextmanager
def batch_display() -> Iterator[OnBatchProgress]:
    """A callback that shows all jobs of a batch."""
    latest: dict[str, Progress] = {}

    def text() -> list[str]:
        jobs = latest.copy()
        running = {name: now for name, now in jobs.items() if now.phase not in (WAITING, DONE)}
        done = sum(now.phase == DONE for now in jobs.values())
        width = max(map(len, running), default=0)
        lines = [f"  {name:<{width}} {_line(now.elapsed, now)}" for name, now in running.items()]
        head = f"{done} of {len(jobs)} done, {len(running)} running" if jobs else "starting"
        return [head, *lines[:_MOST_JOBS_SHOWN]]

    def show(name: str, now: Progress) -> None:
        latest[name] = now
        refresh(now.note, False)

    with _display(text, _BATCH_LINE_SECONDS) as refresh:
        yield show


def _line(seconds: float, now: Progress) -> str:
    figures = f"objective {figure(now.objective)}  bound {figure(now.bound)}"
    return f"{seconds:6.1f} s  {now.phase:<10}  {figures}  gap {percent(now.gap)}"


@contextmanager
def _display(
    text: Callable[[], list[str]], seconds: float
) -> Iterator[Callable[[str | None, bool], None]]:
    """Show `text()` on standard error: live on a terminal, and else as a line every few `seconds`.

    Yields what to call at each change, with a note if there is one, and whether it is urgent.
    """
    live, printed = None, time.monotonic()

    def refresh(note: str | None, urgent: bool) -> None:
        nonlocal printed
        if note:
            tell(note)
        if live is None and (urgent or time.monotonic() - printed >= seconds):
            printed = time.monotonic()
            tell(*text())

    if sys.stderr.isatty():
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        if not console.is_dumb_terminal:
            live = Live(
                console=console,
                transient=True,
                get_renderable=lambda: Text("\n".join(map(printable, text()))),
            )
            live.start()
    try:
        yield refresh
    finally:
        if live is not None:
            with suppress(OSError):
                live.stop()
