"""What the commands that run many jobs share: their options and the one progress display."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer

from cp_tep.cli.terminal import figure, percent, printable, tell
from cp_tep.progress import Progress

_LINE_SECONDS = 5.0
_MOST_LINES = 16

Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, as tcp://HOST:PORT."),
]
Jobs = Annotated[int | None, typer.Option(min=1, max=4096, metavar="N", help="Runs at once.")]
JobWorkers = Annotated[
    int | None,
    typer.Option(
        min=1, max=256, metavar="N", help="Cores for each run (default: all; 1 on a cluster)."
    ),
]


def listed(text: str) -> list[str]:
    """The items of a list with commas or spaces between them."""
    return list(dict.fromkeys(text.replace(",", " ").split()))


@contextmanager
def batch_display() -> Iterator[Callable[[str, Progress], object]]:
    """A callback that shows all jobs on standard error: live on a terminal, else as lines."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    board = _Board()
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    if not sys.stderr.isatty() or console.is_dumb_terminal:
        yield board.print_lines
        return
    live = Live(console=console, transient=True, get_renderable=lambda: Text(board.text()))
    live.start()
    try:
        yield board.remember
    finally:
        with suppress(OSError):
            live.stop()


class _Board:
    def __init__(self) -> None:
        self._latest: dict[str, Progress] = {}
        self._printed = time.monotonic()

    def remember(self, name: str, progress: Progress) -> None:
        self._latest[name] = progress
        if progress.note:
            tell(progress.note)

    def print_lines(self, name: str, progress: Progress) -> None:
        self.remember(name, progress)
        if time.monotonic() - self._printed >= _LINE_SECONDS:
            self._printed = time.monotonic()
            tell(self.text())

    def text(self) -> str:
        from cp_tep.executors.solving import DONE, WAITING

        jobs = self._latest.copy()
        running = {name: now for name, now in jobs.items() if now.phase not in (WAITING, DONE)}
        done = sum(now.phase == DONE for now in jobs.values())
        width = max(map(len, running), default=0)
        lines = [
            f"  {name:<{width}} {now.elapsed:6.1f} s  {now.phase:<10}  "
            f"objective {figure(now.objective)}  gap {percent(now.gap)}"
            for name, now in list(running.items())[:_MOST_LINES]
        ]
        head = f"{done} of {len(jobs)} done, {len(running)} running" if jobs else "starting"
        return printable("\n".join([head, *lines]))
