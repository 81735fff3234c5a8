"""How large the whole model would be, and whether it fits into memory."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from cp_tep.errors import InputError
from heuristics.problem import NEVER, NO_NODE, Problem
from heuristics.tourlist import count_tours

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_GIGABYTE = 2**30


class TooLargeError(InputError):
    pass


class Size(NamedTuple):
    columns: float
    entries: float


def estimated_size(problem: Problem) -> Size:
    """Counted without listing a tour or an arc; somewhat too high."""
    network, sequences = problem.network, problem.sequences
    tours = count_tours(problem)
    nodes = (sequences.duty_value > NEVER).sum(axis=2) + 1
    arcs, steps = (nodes[:, 1:] * nodes[:, :-1]).sum(), (sequences.successor != NO_NODE).sum()
    points = (network.end_point - network.stay_point).mean(axis=1).sum()
    on_duties = nodes.sum() * (3 + len(problem.rows.mix)) + np.count_nonzero(problem.rows.cap_use)
    entries = tours * (1 + points + 2 * problem.controls) + 2 * arcs + 3 * steps + on_duties
    return Size(float(tours + nodes.sum() + arcs + steps), float(entries))


def require_memory(problem: Problem, bytes_an_entry: int) -> None:
    size, free = estimated_size(problem), free_memory()
    if (needed := size.entries * bytes_an_entry) > free:
        raise TooLargeError(
            f"the integer program would have about {size.columns:,.0f} columns and "
            f"{size.entries:,.0f} non-zeros and need {needed / _GIGABYTE:,.1f} GB, but "
            f"{free / _GIGABYTE:,.1f} GB are free; use method auto, or plan fewer days or groups"
        )


def free_memory() -> float:
    """In bytes, within the limits of the container and the process."""
    limits = [float(psutil.virtual_memory().available)]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # none there, or "max"
            limits.append(float(Path(path).read_text(encoding="ascii")))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (most := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            limits.append(max(0, most - process.memory_info().vms))
    return min(limits)
