"""What every long command shares: its clock, exit codes and the progress display."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cp_tep.cli.terminal import figure, percent, printable, tell
from cp_tep.runtime.progress import OnProgress, Progress

EXIT_BROKEN = 1
"""Proven infeasible, or the checked plan breaks a rule."""
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3

_LINE_SECONDS = 2.0
_UNSEEN_SECONDS = 0.35  # for Python to start before this module is imported, and to end
_IMPORTED = time.monotonic()


def command_started() -> float:
    """When the command began, as a `time.monotonic()` reading."""
    return _IMPORTED


def seconds_left(time_limit: float) -> float:
    unseen = min(_UNSEEN_SECONDS, time_limit / 10)
    return max(0.0, time_limit - unseen - (time.monotonic() - command_started()))


@contextmanager
def progress_display(time_limit: float | None) -> Iterator[OnProgress]:
    """A callback that shows progress on standard error: live on a terminal, else as lines."""
    display = _Display(time_limit)
    with live_text(display.line) as live:
        yield display.remember if live else display.print_line


@contextmanager
def live_text(text: Callable[[], str]) -> Iterator[bool]:
    """Keep `text()` up to date on standard error. Yields False if that is no terminal for it."""
    if not sys.stderr.isatty():
        yield False
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    if console.is_dumb_terminal:
        yield False
        return
    live = Live(console=console, transient=True, get_renderable=lambda: Text(text()))
    live.start()
    try:
        yield True
    finally:
        with suppress(OSError):
            live.stop()


class _Display:
    def __init__(self, time_limit: float | None) -> None:
        self._time_limit = math.inf if time_limit is None else time_limit
        self._latest = Progress("starting", 0.0)
        self._printed = self._latest

    def line(self) -> str:
        now = self._latest
        text = (
            f"{time.monotonic() - command_started():6.1f} s  {printable(now.phase):<10}  "
            f"objective {figure(now.objective)}  bound {figure(now.bound)}  gap {percent(now.gap)}"
        )
        if self._time_limit == math.inf or now.phase == "compiling":
            return text
        return f"{text}  {seconds_left(self._time_limit + now.excused):.0f} s left"

    def remember(self, progress: Progress) -> None:
        self._latest = progress
        if progress.note:
            tell(progress.note)

    def print_line(self, progress: Progress) -> None:
        self.remember(progress)
        last = self._printed
        first_plan = last.objective is None and progress.objective is not None
        if first_plan or progress.elapsed - last.elapsed >= _LINE_SECONDS:
            self._printed = progress
            tell(self.line())
