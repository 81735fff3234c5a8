"""`prepare`: compiling the kernels ahead of the first solve, in processes of their own."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import typer

from cp_tep.cli.terminal import say, tell

commands = typer.Typer()

_KINDS = "chosen crews", "fixed crews", "buses"
"""The longest first. By the time that it needs the kernels of the second, those are cached."""


@commands.command()
def prepare() -> None:
    """Compile the kernels now, so that no solve has to. Run it once after installing."""
    tell("Compiling the kernels that are not cached yet. All of them take one or two minutes.")
    with compiling_kernels(min(2, os.cpu_count() or 1)) as compiled:
        while wait([compiled], timeout=0.2).not_done:  # On Windows, Ctrl-C cannot end a wait.
            continue
        compiled.result()
    say("The kernels are ready.")


@contextmanager
def compiling_kernels(processes: int) -> Iterator[Future[list[None]]]:
    """They are compiled while the block runs. Leaving it ends that; what is done stays cached."""
    from cp_tep.runtime.budget import Budget
    from cp_tep.runtime.processes import run_in_child
    from cp_tep.runtime.threads import in_thread, parallel_map

    budget, calls = Budget(), [partial(_load_kernels, kind) for kind in _KINDS]
    in_child = partial(run_in_child, on_report=bool, budget=budget)
    compiled: Future[list[None]] = in_thread(parallel_map, in_child, calls, processes)
    try:
        yield compiled
    finally:
        budget.close()
        wait([compiled])


def _load_kernels(kind: str, _report: object, _folder: Path) -> None:
    from cp_tep.solver import warm_up
    from cp_tep.transit import phases

    if kind == "buses":
        phases.load_kernels()
    else:
        warm_up.load_kernels(crews=kind == "chosen crews")
