"""The forward pass of the roster DP: a beam of partial rosters that keep the caps exactly.

A label's *promise* is its value, its best completion, and the price of what it leaves of the caps.
No roster that continues the label is worth more, so the best promise that the beam drops bounds
whatever the search missed.
"""

from __future__ import annotations

from heuristics.completions import switch_value
from heuristics.jit import inner
from heuristics.problem import NEVER, NO_NODE, NO_TOUR, Floats, Ints, Rows, Sequences
from heuristics.workspace import Workspace

_NODE, _DUTY_TYPE, _PARENT, _SIBLING = range(4)
ROUNDING = 1e-6
"""Priced values closer than this count as equal."""


@inner
def search_labels(
    sequences: Sequences,
    rows: Rows,
    work: Workspace,
    group: int,
    first: int,
    last: int,
    duties: Ints,
    start: int,
    width: int,
    floor: float,
) -> tuple[float, float]:
    """Put the best roster found that is worth more than `floor` into `duties[first:last]`.

    Returns its value (or `floor`) and an upper bound on the value of any roster.
    """
    types, caps, base = sequences.duty_value.shape[2], work.tracked[0], sequences.layer[group, 0]
    label, left, letters = work.label, work.label_left, types + 1
    label[0, _NODE], label[0, _DUTY_TYPE] = start, duties[first - 1] if first else NO_TOUR
    work.label_value[0] = 0.0
    # Row 0 of `left` is the start; the labels of odd and even days take the rest in turn.
    begin, end, offset, bound = 0, 1, 0, floor
    wanted = floor + ROUNDING

    for day in range(first, last):
        count = 0
        for parent in range(begin, end):
            node, yesterday = label[parent, _NODE], label[parent, _DUTY_TYPE]
            own = left[parent + offset]
            credit = 0.0
            for cap in range(caps):
                credit += work.cap_price[cap] * own[cap]
            for letter in range(2):
                target = sequences.successor[node, letter]
                if target == NO_NODE:
                    continue
                completion, ahead = work.completion[target - base], work.use_ahead[target - base]
                so_far = work.label_value[parent] + sequences.step_value[node, letter]
                for today in range(0 if letter else NO_TOUR, types if letter else 0):
                    promise, charge = so_far + completion[today], 0.0
                    if letter:
                        promise += work.tour_value[day * types + today]
                        charge = work.cap_charge[day * types + today]
                    if not promise + credit - charge > wanted:
                        continue
                    promise += switch_value(sequences, group, day, yesterday, today)
                    for cap in range(caps):
                        rest = own[cap]
                        if letter:
                            rest -= rows.cap_use[work.tracked[cap + 1], day, today]
                        if rest < ahead[cap, 0]:
                            promise = NEVER
                        promise += work.cap_price[cap] * min(rest, ahead[cap, 1])
                    if promise > wanted:
                        work.promise[count] = promise
                        work.candidate[count] = parent * letters + today + 1
                        count += 1
        work.effort[0] += (end - begin) * letters + 4 * count

        for index in range(count // 2 - 1, -1, -1):
            _sift(work.promise, work.candidate, index, count)
        new, new_offset = end, 1 + (day - first) % 2 * width - end
        while count > 0 and new < end + width:
            parent, today = work.candidate[0] // letters, work.candidate[0] % letters - 1
            count -= 1
            work.promise[0], work.candidate[0] = work.promise[count], work.candidate[count]
            _sift(work.promise, work.candidate, 0, count)

            node, letter = label[parent, _NODE], 0 if today == NO_TOUR else 1
            target, own = sequences.successor[node, letter], left[new + new_offset]
            value = work.label_value[parent] + sequences.step_value[node, letter]
            if letter:
                value += work.tour_value[day * types + today]
                value += switch_value(sequences, group, day, label[parent, _DUTY_TYPE], today)
            for cap in range(caps):
                use = rows.cap_use[work.tracked[cap + 1], day, today] if letter else 0
                own[cap] = min(
                    left[parent + offset, cap] - use, work.use_ahead[target - base, cap, 1]
                )

            rival = work.first_label[target - base, today]
            while rival >= 0:
                dominated = work.label_value[rival] >= value
                for cap in range(caps):
                    dominated &= left[rival + new_offset, cap] >= own[cap]
                if dominated:
                    break
                rival = label[rival, _SIBLING]
            if rival < 0:
                label[new, _NODE], label[new, _DUTY_TYPE] = target, today
                label[new, _PARENT] = parent
                label[new, _SIBLING] = work.first_label[target - base, today]
                work.first_label[target - base, today], work.label_value[new] = new, value
                new += 1
            work.effort[0] += 30
        if count > 0:
            bound = max(bound, work.promise[0])
        begin, end, offset = end, new, new_offset
        for index in range(begin, end):
            work.first_label[label[index, _NODE] - base, label[index, _DUTY_TYPE]] = -1

    if begin == end:
        return floor, bound
    # Nothing lies ahead of the last labels, so their promise is their value, and the first is best.
    best = begin
    value = (
        work.label_value[best] + work.completion[label[best, _NODE] - base, label[best, _DUTY_TYPE]]
    )
    for day in range(last - 1, first - 1, -1):
        duties[day], best = label[best, _DUTY_TYPE], label[best, _PARENT]
    return value, max(bound, value)


@inner
def _sift(key: Floats, item: Ints, index: int, count: int) -> None:
    """Move an entry down a max-heap to its place."""
    own_key, own_item = key[index], item[index]
    while 2 * index + 1 < count:
        child = 2 * index + 1
        if child + 1 < count and key[child + 1] > key[child]:
            child += 1
        if key[child] <= own_key:
            break
        key[index], item[index], index = key[child], item[child], child
    key[index], item[index] = own_key, own_item
