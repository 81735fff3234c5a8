"""The resource-constrained shortest path: duties grow task by task, as labels.

Input: a network, the reduced costs of its parts, and tables that bound what finishing a duty costs.
Output: labels, each the beginning of a duty with all that the rules must know of it (Irnich and
Desaulniers, 2005). A label's estimate is its reduced cost so far plus the tables' bound.

Each task keeps its labels of least estimate in a heap. The least estimate of a label that had to be
dropped bounds every duty that was not found, so a search of any width proves something.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.duties.completion import NEVER, CompletionBounds, DutyPrices
from cp_tep.transit.duties.network import (
    CHANGE,
    DRIVING,
    FREE,
    RESTART,
    SPAN,
    SPLIT,
    WORK,
    DutyLimits,
    TaskNetwork,
)
from heuristics.jit import inner, kernel, lean_kernel

# A label's fields, after DRIVING, WORK and SPAN.
BREAKS, CHANGES, SPLITS, STINT, PARTS, STRETCH, SIXTH, UNBROKEN, FIRST, FIELDS = range(3, 13)
_FAILED = -1
"""In PARTS or SIXTH: this one of the two driving rules can no longer be met."""
_SIXTH_ARREARS = 30
"""A guided search gives up on the one-sixth rule when this many minutes of break are owed."""


class DutyLabels(NamedTuple):
    """Label `task * width + slot` is a duty up to the end of that task."""

    fields: Ints  # [label, field]
    price: Floats  # [label]
    parent: Ints  # [label]
    finished: Floats  # [label]: the reduced cost if the duty ends here, or NEVER
    size: Ints  # [task]
    rank: Floats  # [task, place in its heap]: the worst comes first
    heap: Ints  # [task, place in its heap]: labels


def no_labels(tasks: int, width: int) -> DutyLabels:
    return DutyLabels(
        np.empty((tasks * width, FIELDS), np.int16),
        np.empty(tasks * width),
        np.empty(tasks * width, np.int32),
        np.full(tasks * width, NEVER),
        np.zeros(tasks, np.int64),
        np.empty((tasks, width)),
        np.empty((tasks, width), np.int32),
    )


@lean_kernel
def extend(
    network: TaskNetwork,
    limits: DutyLimits,
    prices: DutyPrices,
    completion: CompletionBounds,
    labels: DutyLabels,
    tasks: tuple[int, int],
    below: float,
    caution: float,
) -> float:
    """Extend the labels of a range of tasks, where task -1 stands for signing on.

    Only duties that cost less than `below` are sought. `caution` ranks a label down for each
    minute of its stint, since the tables overlook the break that it owes. Returns the least rank
    of a dropped label, which is a bound if `caution` is 0.
    """
    width, shift, dropped = labels.rank.shape[1], completion.shift, NEVER
    fields, entering, leaving = labels.fields, completion.entering, completion.leaving
    arcs, minutes, stay = network.arc, network.minutes, completion.stay
    max_driving, max_work, max_span = limits.most[DRIVING], limits.most[WORK], limits.most[SPAN]
    for task in range(tasks[0], tasks[1]):
        start = task < 0
        first, count = (-1, 1) if start else (task * width, labels.size[task])
        if not start:
            _finish(network, limits, prices, labels, task)
        first_arc = 0 if start else network.first_arc[task]
        for arc in range(first_arc, len(minutes) if start else network.first_arc[task + 1]):
            head = arc if start else network.head[arc]
            length, free = minutes[head], 0 if start else arcs[arc, FREE]
            pause = free if free >= limits.min_break else 0
            for label in range(first, first + count):
                if start:
                    price, driving, changes, splits = prices.first[head], 0, 0, 0
                    work = span = network.lead_in[head]
                else:
                    price, driving = labels.price[label] + prices.arc[arc], fields[label, DRIVING]
                    work = fields[label, WORK] + arcs[arc, WORK]
                    span = fields[label, SPAN] + arcs[arc, SPAN]
                    changes = fields[label, CHANGES] + arcs[arc, CHANGE]
                    splits = fields[label, SPLITS] + arcs[arc, SPLIT]
                if (
                    driving + length > max_driving
                    or work + length > max_work
                    or span + length > max_span
                    or changes > limits.changes
                    or splits > limits.splits
                ):
                    continue
                breaks = 0 if start else fields[label, BREAKS] + pause
                table = limits.work_table[breaks]
                estimate = price + max(
                    entering[DRIVING, head, (max_driving - driving) >> shift],
                    entering[table, head, (max_work - work) >> shift],
                    entering[SPAN, head, (max_span - span) >> shift],
                )
                if estimate >= below:
                    continue
                full = labels.size[head] == width
                if full and estimate >= labels.rank[head, 0]:
                    dropped = min(dropped, estimate)
                    continue

                # The break rules.
                stint, parts, sixth, unbroken, stretch = 0, 0, 0, 0, work
                if not start:
                    stint, parts = fields[label, STINT], fields[label, PARTS]
                    sixth, unbroken = fields[label, SIXTH], fields[label, UNBROKEN]
                    stretch = fields[label, STRETCH] + arcs[arc, WORK]
                    if pause:
                        # Travel and the change count before the break.
                        if stretch > limits.stretch:
                            continue
                        stretch = 0
                    if parts != _FAILED:
                        parts = limits.after_break[parts, free]
                        if parts == RESTART:
                            parts, stint = 0, 0
                    full_stint = unbroken >= limits.stint and not network.far_stops[task]
                    if full_stint and free < limits.full_stint_break:
                        continue
                    if free >= limits.sixth_break:
                        unbroken = 0
                        if sixth != _FAILED and not arcs[arc, SPLIT]:
                            sixth += free
                driving, work, span = driving + length, work + length, span + length
                stint, unbroken, stretch = stint + length, unbroken + length, stretch + length
                if stint > limits.stint:
                    parts = _FAILED
                if unbroken >= limits.stint or not limits.one_sixth or network.far_stops[head]:
                    sixth = _FAILED
                if stretch > limits.stretch:
                    continue
                if parts == _FAILED:
                    room = min(max_span - span, _SIXTH_ARREARS if caution else max_span)
                    if sixth == _FAILED or 6 * (sixth + room) < driving:
                        continue

                # A closer estimate: follow the run for as long as this label may drive.
                price += prices.task[head]
                run = stint if sixth == _FAILED else min(stint, unbroken)
                last, onward, driven, worked, waited, estimate = head, price, 0, 0, 0, NEVER
                while True:
                    left = max_driving - driving - driven
                    work_left = max_work - work - driven - worked
                    span_left = max_span - span - driven - waited
                    if min(left, work_left, span_left, limits.stint - run - driven) < 0:
                        break
                    step = stay[last]
                    rests = step >= 0 and arcs[step, FREE] >= limits.least_break
                    rest = prices.last[last]
                    if rests or changes < limits.changes:
                        rest = max(
                            leaving[DRIVING, last, left >> shift],
                            leaving[table, last, work_left >> shift],
                            leaving[SPAN, last, span_left >> shift],
                        )
                    estimate = min(estimate, onward + rest)
                    if step < 0 or rests:
                        break
                    last = network.head[step]
                    onward += prices.arc[step] + prices.task[last]
                    driven += minutes[last]
                    worked, waited = worked + arcs[step, WORK], waited + arcs[step, SPAN]
                if estimate >= below:
                    continue
                rank = estimate + caution * stint
                if full:
                    dropped = min(dropped, max(rank, labels.rank[head, 0]))
                    if rank >= labels.rank[head, 0]:
                        continue
                new = _admit(labels.rank, labels.heap, labels.size, head, rank)
                labels.price[new], labels.parent[new] = price, label
                fields[new, DRIVING], fields[new, WORK], fields[new, SPAN] = driving, work, span
                fields[new, BREAKS], fields[new, CHANGES] = breaks, changes
                fields[new, SPLITS], fields[new, STINT], fields[new, PARTS] = splits, stint, parts
                fields[new, STRETCH], fields[new, SIXTH] = stretch, sixth
                fields[new, UNBROKEN] = unbroken
                fields[new, FIRST] = head if start else fields[label, FIRST]
    return dropped


@inner
def _finish(
    network: TaskNetwork, limits: DutyLimits, prices: DutyPrices, labels: DutyLabels, task: int
) -> None:
    """Price signing off after `task`, for each of its labels that may."""
    fields, first = labels.fields, task * labels.rank.shape[1]
    for label in range(first, first + labels.size[task]):
        home = network.home[fields[label, FIRST]]
        lead_out = network.lead_out[task, home]
        work, span = fields[label, WORK] + lead_out, fields[label, SPAN] + lead_out
        if (
            work <= limits.most[WORK]
            and limits.min_span <= span <= limits.most[SPAN]
            and fields[label, STRETCH] + lead_out <= limits.stretch
            and fields[label, BREAKS] >= limits.break_needed[work]
            and (
                fields[label, PARTS] != _FAILED
                or 6 * fields[label, SIXTH] >= fields[label, DRIVING]
            )
        ):
            split = min(1, fields[label, SPLITS])
            start_class = prices.start_class[fields[label, FIRST]]
            kind = prices.kind[start_class, prices.end_class[task, home], split]
            # `prices.last` holds the top-up at its cheapest, for the sake of the tables.
            top_up = prices.top_up * max(0, limits.min_paid - work)
            top_up -= min(0.0, prices.top_up * limits.min_paid)
            ending = prices.last_by_home[task, home] + kind + top_up
            labels.finished[label] = labels.price[label] + ending


@inner
def _admit(ranks: Floats, heap: Ints, count: Ints, task: int, rank: float) -> int:
    """The label to write into: an unused one of the task, or else its worst."""
    width = ranks.shape[1]
    if count[task] < width:
        place = count[task]
        label = task * width + place
        count[task] += 1
        while place > 0 and ranks[task, (place - 1) // 2] < rank:
            above = (place - 1) // 2
            ranks[task, place], heap[task, place] = ranks[task, above], heap[task, above]
            place = above
    else:
        place, label = 0, heap[task, 0]
        while 2 * place + 1 < width:
            under = 2 * place + 1
            if under + 1 < width and ranks[task, under + 1] > ranks[task, under]:
                under += 1
            if ranks[task, under] <= rank:
                break
            ranks[task, place], heap[task, place] = ranks[task, under], heap[task, under]
            place = under
    ranks[task, place], heap[task, place] = rank, label
    return int(label)


@kernel
def spread(parent: Ints, width: int, best_first: Ints, times: int) -> Ints:
    """Mark the duties that hold a task which better ones hold less than `times` times."""
    held, chosen = np.zeros(len(parent) // width, np.int64), np.zeros(len(best_first), np.int64)
    for index in range(len(best_first)):
        label = best_first[index]
        while label >= 0 and held[label // width] >= times:
            label = parent[label]
        if label >= 0:
            chosen[index], label = 1, best_first[index]
            while label >= 0:
                held[label // width] += 1
                label = parent[label]
    return chosen
