"""How large the whole model would be, and whether it fits into memory."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from cp_tep.errors import InputError
from heuristics.priced_tours import every_tour
from heuristics.problem import MINUS_INF, NO_NODE, Ints, Problem
from heuristics.tourlist import count_tours

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_GIGABYTE = 2**30


class TooLargeError(InputError):
    """The whole model does not fit into memory."""


class Size(NamedTuple):
    """Of the whole model."""

    columns: float
    entries: float


def estimated_size(problem: Problem) -> Size:
    """Counted without listing a tour or an arc; an estimate."""
    sequences, tallies, terms = problem.sequences, problem.tallies, problem.terms
    tours, controls = count_tours(problem), problem.controls
    nodes = (sequences.duty_value > MINUS_INF).sum(axis=2) + 1
    arcs = (nodes[:, 1:] * nodes[:, :-1]).sum()
    steps = sum((each.automata.successor != NO_NODE).sum() for each in (sequences, problem.movers))
    points = problem.network.end_point - problem.network.first_point
    spans = problem.sections * points.size
    measures = np.diff(tallies.start).reshape(-1, problem.sections).sum(axis=1) > 0
    tallied = measures[:2].sum() + measures[tallies.measure].sum(axis=1).mean()
    on_duties = 5 * nodes.sum() + ((terms.factor != 0) * nodes[problem.term_group]).sum()
    entries = tours * (1 + controls * (1 + tallied)) + spans * (1 + points.mean())
    entries += 2 * arcs + 3 * steps + on_duties + len(tallies.row)
    columns = tours + nodes.sum() + arcs + steps + spans
    if problem.crews:
        people, seats = estimated_size(problem.crews.people), problem.crews.seats
        seated = np.isfinite(seats.value).sum() * seats.drives.sum()
        columns, entries = columns + people.columns + seated, entries + people.entries + 6 * seated
    return Size(float(columns), float(entries))


def all_tours(problem: Problem, bytes_an_entry: int) -> Ints:
    """Every tour of the month, if there is that much memory for the program on them."""
    require_memory(problem, bytes_an_entry)
    return every_tour(problem, range(problem.shape[0]))


def require_memory(problem: Problem, bytes_an_entry: int) -> None:
    """Raise `TooLargeError` unless that much is free for each entry of the whole model."""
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
