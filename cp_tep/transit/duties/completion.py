"""Lower bounds on what finishing a duty can cost, which prune and rank its beginnings.

Input: a network and the reduced costs of its parts. Output: tables by dynamic programming from the
last task to the first, a state-space relaxation (Christofides, Mingozzi and Toth, 1981):

    entering[task, left] = price of a run from task + leaving[its last task, left - its use]
    leaving[task, left]  = min(price of signing off, price of an arc + entering[head, left - use])

Each table keeps one resource exactly and relaxes the others. Of the break rules all keep that a
run, the tasks of one vehicle with no break between them, is no longer than a stint. Work has
further tables for duties that have had few breaks so far, and may sign off only once they have
those that their work needs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.duties.network import CHANGE, DRIVING, FREE, WORK, DutyLimits, TaskNetwork
from heuristics.jit import inner, lean_kernel

NEVER = 1e30


class DutyPrices(NamedTuple):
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


class CompletionBounds(NamedTuple):
    """Tables over [table, task, minutes left >> shift]."""

    entering: NDArray[np.float32]
    """From the start of a task."""
    leaving: NDArray[np.float32]
    """From the end of a task, if its run ends there."""
    stay: Ints  # [task]: the arc that stays on the vehicle, or -1
    shift: int


def completion_of(
    network: TaskNetwork, limits: DutyLimits, prices: DutyPrices, shift: int, rounding: int
) -> CompletionBounds:
    """With `rounding` 0, uses are rounded down to steps, and the tables are true bounds."""
    shape = len(limits.most_taken), len(network.task), (int(limits.most.max()) >> shift) + 1
    entering, leaving = np.full((2, *shape), NEVER, np.float32)
    stay = np.full(len(network.task), -1)
    stays = np.flatnonzero(network.arc[:, CHANGE] == 0)
    stay[np.searchsorted(network.first_arc, stays, side="right") - 1] = stays
    nearest = network.lead_out.min(axis=1)
    for table in (0, 1, 2, *range(shape[0] - 1, 2, -1)):
        lead_out, tables = nearest * (table != DRIVING), (entering.ravel(), leaving.ravel())
        _fill(network, limits, prices, stay, lead_out, table, shift, rounding, *tables)
    return CompletionBounds(entering, leaving, stay, shift)


@lean_kernel
def _fill(
    network: TaskNetwork,
    limits: DutyLimits,
    prices: DutyPrices,
    stay: Ints,
    lead_out: Ints,
    table: int,
    shift: int,
    rounding: int,
    entering: NDArray[np.float32],
    leaving: NDArray[np.float32],
) -> None:
    tasks, resource, taken = len(stay), table if table < 3 else WORK, limits.most_taken[table]
    stride, most = len(entering) // (tasks * len(limits.most_taken)), limits.most[resource]
    width = (most >> shift) + 1
    for task in range(tasks - 1, -1, -1):
        here = (table * tasks + task) * stride
        for left in range(lead_out[task] >> shift, width):
            least_work = max(0, most - ((left + 1) << shift) + 1 + lead_out[task])
            if table < 3 or limits.break_needed[min(least_work, most)] <= taken:
                leaving[here + left] = prices.last[task]
        for arc in range(network.first_arc[task], network.first_arc[task + 1]):
            free = network.arc[arc, FREE]
            if arc != stay[task] or free >= limits.least_break:
                rests = table >= 3 and free >= limits.min_break
                after = limits.work_table[taken + free] if rests else table
                use = (network.arc[arc, resource] + rounding) >> shift
                there = (after * tasks + network.head[arc]) * stride
                _lower(leaving, here + use, entering, there, width - use, prices.arc[arc])
        last, price, used, driven = task, 0.0, 0, 0
        while driven + network.minutes[last] <= limits.stint:
            price += prices.task[last]
            used += network.minutes[last]
            driven += network.minutes[last]
            use = (used + rounding) >> shift
            _lower(entering, here + use, leaving, here + (last - task) * stride, width - use, price)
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
