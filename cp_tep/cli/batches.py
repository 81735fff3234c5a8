"""What the commands that run many jobs share: their options and the one progress display."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from cp_tep.cli.options import workers_option
from cp_tep.cli.running import live_text
from cp_tep.cli.terminal import figure, percent, printable, tell
from cp_tep.runtime.progress import Progress

_LINE_SECONDS = 5.0
_MOST_LINES = 16

Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, as tcp://HOST:PORT."),
]
Jobs = Annotated[int | None, typer.Option(min=1, max=4096, metavar="N", help="Runs at once.")]
JobWorkers = Annotated[
    int | None, workers_option("Cores for each run (default: all; 1 on a cluster).")
]


def listed(text: str) -> list[str]:
    """The items of a list with commas or spaces between them."""
    return list(dict.fromkeys(text.replace(",", " ").split()))


@contextmanager
def batch_display() -> Iterator[Callable[[str, Progress], object]]:
    """A callback that shows all jobs on standard error: live on a terminal, else as lines."""
    board = _Board()
    with live_text(board.text) as live:
        yield board.remember if live else board.print_lines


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
        from cp_tep.studies.solving import DONE, WAITING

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
