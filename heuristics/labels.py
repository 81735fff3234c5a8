"""The forward pass of the roster DP: a beam of partial rosters that keep the caps exactly.

A label's *promise* is its value, its best completion, and the price of what it leaves of the caps.
No roster that continues the label is worth more, so the best promise that the beam drops bounds
whatever the search missed.
"""

from __future__ import annotations

from heuristics.completions import switch_value
from heuristics.jit import inlined, inner
from heuristics.problem import NEVER, NO_NODE, NO_TOUR, Floats, Ints, Rows, Sequences
from heuristics.workspace import Workspace

_NODE, _DUTY_TYPE, _PARENT, _SIBLING, _LEFT = range(5)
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
    label, base = work.label, sequences.layer[group, 0]
    label[0, _NODE], label[0, _DUTY_TYPE] = start, duties[first - 1] if first else NO_TOUR
    label[0, _LEFT], work.label_value[0] = 0, 0.0
    begin, end, bound = 0, 1, floor
    for day in range(first, last):
        count = _extend(sequences, rows, work, group, day, begin, end, floor + ROUNDING)
        for index in range(count // 2 - 1, -1, -1):
            _sift(work.promise, work.candidate, index, count)
        begin = end
        while count > 0 and end < begin + width:
            candidate, count = work.candidate[0], count - 1
            work.promise[0], work.candidate[0] = work.promise[count], work.candidate[count]
            _sift(work.promise, work.candidate, 0, count)
            # Row 0 of `label_left` is the start's; odd and even days take the others in turn.
            label[end, _LEFT] = 1 + (day - first) % 2 * width + end - begin
            end += _admit(sequences, rows, work, group, day, candidate, end)
        if count > 0:
            bound = max(bound, work.promise[0])
        for index in range(begin, end):
            work.first_label[label[index, _NODE] - base, label[index, _DUTY_TYPE]] = -1

    if begin == end:
        return floor, bound
    # Nothing lies ahead of the last labels, so their promise is their value, and the first is best.
    best = begin
    value = work.label_value[best]
    value += work.completion[label[best, _NODE] - base, label[best, _DUTY_TYPE]]
    for day in range(last - 1, first - 1, -1):
        duties[day], best = label[best, _DUTY_TYPE], label[best, _PARENT]
    return value, max(bound, value)


@inlined
def _extend(
    sequences: Sequences,
    rows: Rows,
    work: Workspace,
    group: int,
    day: int,
    begin: int,
    end: int,
    wanted: float,
) -> int:
    """List each next day of the labels begin..end - 1 that promises more than `wanted`."""
    types, caps, base = len(work.entry), work.tracked[0], sequences.layer[group, 0]
    count = 0
    for parent in range(begin, end):
        node, yesterday = work.label[parent, _NODE], work.label[parent, _DUTY_TYPE]
        left, credit = work.label_left[work.label[parent, _LEFT]], 0.0
        for cap in range(caps):
            credit += work.cap_price[cap] * left[cap]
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
                    rest = left[cap] - letter * rows.cap_use[work.tracked[cap + 1], day, today]
                    promise += work.cap_price[cap] * min(rest, ahead[cap, 1])
                    if rest < ahead[cap, 0]:
                        promise = NEVER
                if promise > wanted:
                    work.promise[count] = promise
                    work.candidate[count] = parent * (types + 1) + today + 1
                    count += 1
    work.effort[0] += (end - begin) * (types + 1) + 4 * count
    return count


@inlined
def _admit(
    sequences: Sequences,
    rows: Rows,
    work: Workspace,
    group: int,
    day: int,
    candidate: int,
    new: int,
) -> int:
    """Make `candidate` the label `new`, unless one on its node dominates it. Returns 1 or 0."""
    label, types, caps = work.label, len(work.entry), work.tracked[0]
    parent, today = candidate // (types + 1), candidate % (types + 1) - 1
    node, letter = label[parent, _NODE], 0 if today == NO_TOUR else 1
    target = sequences.successor[node, letter]
    local, left = target - sequences.layer[group, 0], work.label_left[label[new, _LEFT]]
    value = work.label_value[parent] + sequences.step_value[node, letter]
    if letter:
        value += work.tour_value[day * types + today]
        value += switch_value(sequences, group, day, label[parent, _DUTY_TYPE], today)
    for cap in range(caps):
        use = letter * rows.cap_use[work.tracked[cap + 1], day, today]
        rest = work.label_left[label[parent, _LEFT], cap] - use
        left[cap] = min(rest, work.use_ahead[local, cap, 1])
    work.effort[0] += 30

    rival = work.first_label[local, today]
    while rival >= 0:
        dominated = work.label_value[rival] >= value
        for cap in range(caps):
            dominated &= work.label_left[label[rival, _LEFT], cap] >= left[cap]
        if dominated:
            return 0
        rival = label[rival, _SIBLING]
    label[new, _NODE], label[new, _DUTY_TYPE], label[new, _PARENT] = target, today, parent
    label[new, _SIBLING], work.label_value[new] = work.first_label[local, today], value
    work.first_label[local, today] = new
    return 1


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
