"""Lower bounds on what finishing a duty can cost, which prune and rank its beginnings.

Each table keeps one resource exactly and relaxes the others. Of the break rules it keeps that a
run, the tasks of one vehicle with no break between them, is no longer than a stint.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.duties.network import CHANGE, DRIVING, FREE, Limits, Network
from heuristics.jit import inner, lean_kernel

NEVER = 1e30


class Prices(NamedTuple):
    """The reduced cost of a duty, in parts."""

    task: Floats  # [task]
    arc: Floats  # [arc]
    first: Floats  # [task]
    last: Floats  # [task]: the least of `last_by_home`
    last_by_home: Floats  # [task, home]
    start_class: Ints  # [task]
    end_class: Ints  # [task, home]
    kind: Floats  # [start class, end class, split]: not negative
    top_up: float
    """For each minute by which the work falls short of the least paid time."""


class Completion(NamedTuple):
    """Tables over [resource, task, minutes left >> shift]."""

    entering: NDArray[np.float32]
    """From the start of a task."""
    leaving: NDArray[np.float32]
    """From the end of a task, if its run ends there."""
    stay: Ints  # [task]: the arc that stays on the vehicle, or -1
    shift: int


def completion_of(
    network: Network, limits: Limits, prices: Prices, shift: int, rounding: int
) -> Completion:
    """With `rounding` 0, uses are rounded down to steps, and the tables are true bounds."""
    shape = 3, len(network.task), (int(limits.most.max()) >> shift) + 1
    entering, leaving = np.full((2, *shape), NEVER, np.float32)
    stay = np.full(len(network.task), -1)
    stays = np.flatnonzero(network.arc[:, CHANGE] == 0)
    stay[np.searchsorted(network.first_arc, stays, side="right") - 1] = stays
    nearest = network.lead_out.min(axis=1)
    for resource in range(3):
        lead_out = nearest * (resource != DRIVING)
        tables = entering[resource].ravel(), leaving[resource].ravel()
        _fill(network, limits, prices, stay, lead_out, resource, shift, rounding, *tables)
    return Completion(entering, leaving, stay, shift)


@lean_kernel
def _fill(
    network: Network,
    limits: Limits,
    prices: Prices,
    stay: Ints,
    lead_out: Ints,
    resource: int,
    shift: int,
    rounding: int,
    entering: NDArray[np.float32],
    leaving: NDArray[np.float32],
) -> None:
    stride = len(entering) // len(stay)
    width = (limits.most[resource] >> shift) + 1
    for task in range(len(stay) - 1, -1, -1):
        here = task * stride
        for left in range(lead_out[task] >> shift, width):
            leaving[here + left] = prices.last[task]
        for arc in range(network.first_arc[task], network.first_arc[task + 1]):
            if arc != stay[task] or network.arc[arc, FREE] >= limits.least_break:
                use = (network.arc[arc, resource] + rounding) >> shift
                there = network.head[arc] * stride
                _lower(leaving, here + use, entering, there, width - use, prices.arc[arc])
        last, price, used, driven = task, 0.0, 0, 0
        while driven + network.minutes[last] <= limits.stint:
            price += prices.task[last]
            used += network.minutes[last]
            driven += network.minutes[last]
            use = (used + rounding) >> shift
            _lower(entering, here + use, leaving, last * stride, width - use, price)
            arc = stay[last]
            if arc < 0 or network.arc[arc, FREE] >= limits.least_break:
                break
            price += prices.arc[arc]
            used += network.arc[arc, resource]
            last = network.head[arc]


@inner
def _lower(
    target: NDArray[np.float32],
    to: int,
    source: NDArray[np.float32],
    start: int,
    count: int,
    price: float,
) -> None:
    # With slices that count from 0, the loop is vectorised. Adding a zero that the compiler cannot
    # see through makes it store always, which is faster than its masked stores.
    known, offers, extra = target[to:], source[start:], np.float32(price)
    zero = extra - extra
    for step in range(count):
        known[step] = min(known[step], offers[step] + extra) + zero
