"""The backward pass of the roster DP: the best way to finish a roster from each pattern node.

Caps are only priced here. That makes each completion an upper bound for the labels that keep them.
Arrays of the workspace are indexed by `node - layer[group, 0]`.
"""

from __future__ import annotations

from heuristics.jit import inlined, inner
from heuristics.problem import NEVER, NO_NODE, NO_TOUR, Floats, Ints, Rows, Sequences
from heuristics.workspace import Workspace

_FAR = 2**40


@inner
def track_caps(
    rows: Rows,
    work: Workspace,
    price: Floats,
    group: int,
    first: int,
    last: int,
    duties: Ints,
    priced: bool,
) -> float:
    """Note the caps that can bind on days first..last - 1, and what the other days leave of them.

    If they are only `priced`, charge the tours at once instead, and return the caps' worth.
    """
    days, types = rows.cap_use.shape[1], rows.cap_use.shape[2]
    count, credit = 0, 0.0
    for slot in range(first * types, last * types):
        work.cap_charge[slot] = 0.0
    for cap in range(rows.group_caps[group], rows.group_caps[group + 1]):
        left, demand = int(rows.limit[rows.first_cap + cap]), 0
        for day in range(days):
            if first <= day < last:
                least, most = _FAR, -_FAR
                for duty_type in range(types):
                    if work.tour_value[day * types + duty_type] > NEVER:
                        use = int(rows.cap_use[cap, day, duty_type])
                        least, most = min(least, use), max(most, use)
                work.day_use[day, count, 0], work.day_use[day, count, 1] = least, most
                demand += max(most, 0)
            elif duties[day] != NO_TOUR:
                left -= rows.cap_use[cap, day, duties[day]]
        if demand > left:
            cap_price = work.cap_price[count] = price[rows.first_cap + cap]
            work.label_left[0, count] = left
            credit += cap_price * left
            count += 1
            work.tracked[count] = cap
            for day in range(first, last):
                for duty_type in range(types):
                    charge = cap_price * rows.cap_use[cap, day, duty_type]
                    work.cap_charge[day * types + duty_type] += charge
    work.tracked[0] = 0 if priced else count
    if not priced:
        return 0.0
    for slot in range(first * types, last * types):
        work.tour_value[slot] -= work.cap_charge[slot]
        work.cap_charge[slot] = 0.0
    return credit


@inner
def follow(
    sequences: Sequences, node: int, duties: Ints, first: int, last: int
) -> tuple[int, float]:
    """The node that the days first..last - 1 of `duties` lead to, and the value of those steps."""
    value = 0.0
    for day in range(first, last):
        if node == NO_NODE:
            break
        letter = 0 if duties[day] == NO_TOUR else 1
        value += sequences.step_value[node, letter]
        node = sequences.successor[node, letter]
    return node, NEVER if node == NO_NODE else value


@inner
def switch_value(sequences: Sequences, group: int, day: int, yesterday: int, today: int) -> float:
    """Rest and rotation, once for each inspector who is on both tours."""
    if yesterday == NO_TOUR or today == NO_TOUR or sequences.stayers[group, day] == 0:
        return 0.0
    value: float = sequences.stayers[group, day] * sequences.switch[day, yesterday, today]
    return value


@inner
def open_window(
    sequences: Sequences, work: Workspace, group: int, first: int, last: int, duties: Ints
) -> int:
    """Mark what the days before `first` can lead to, and value the days from `last` on.

    Returns the node that the window starts from.
    """
    layer, base = sequences.layer[group], sequences.layer[group, 0]
    days, types = len(duties), sequences.duty_value.shape[2]
    start = follow(sequences, base, duties, 0, first)[0]
    for node in range(layer[first], layer[last + 1]):
        work.reachable[node - base] = node == start
    for node in range(start, layer[last]):
        for letter in range(2):
            if work.reachable[node - base] and sequences.successor[node, letter] != NO_NODE:
                work.reachable[sequences.successor[node, letter] - base] = True

    today = duties[last] if last < days else NO_TOUR
    for node in range(layer[last], layer[last + 1]):
        if work.reachable[node - base]:
            value = follow(sequences, node, duties, last, days)[1]
            for yesterday in range(NO_TOUR, types):
                switch = switch_value(sequences, group, last, yesterday, today)
                work.completion[node - base, yesterday] = value + switch
            for cap in range(work.tracked[0]):
                work.use_ahead[node - base, cap, 0] = work.use_ahead[node - base, cap, 1] = 0
    return start


@inner
def complete(sequences: Sequences, work: Workspace, group: int, first: int, last: int) -> None:
    """Fill `work.completion` and `work.use_ahead` for the reachable nodes of an open window."""
    layer, base = sequences.layer[group], sequences.layer[group, 0]
    types, entry = len(work.entry), work.entry
    for day in range(last - 1, first - 1, -1):
        stayers = sequences.stayers[group, day]
        tour_value, cap_charge = work.tour_value[day * types :], work.cap_charge[day * types :]
        for node in range(layer[day], layer[day + 1]):
            if not work.reachable[node - base]:
                continue
            off, on = sequences.successor[node, 0], sequences.successor[node, 1]
            best_off = best_on = NEVER
            if off != NO_NODE:
                best_off = work.completion[off - base, NO_TOUR] + sequences.step_value[node, 0]
            if on != NO_NODE and work.completion[on - base, NO_TOUR] > NEVER:
                after, step = work.completion[on - base], sequences.step_value[node, 1]
                for today in range(types):
                    entry[today] = tour_value[today] - cap_charge[today] + after[today] + step
                    best_on = entry[today] if entry[today] > best_on else best_on

            completion = work.completion[node - base]
            for yesterday in range(types + 1):
                completion[yesterday] = best_on if best_on > best_off else best_off
            if best_on > best_off and stayers > 0 and sequences.after_tour[node]:
                _switch_into(sequences, day, stayers, entry, best_off, completion)
            off, on = off if best_off > NEVER else NO_NODE, on if best_on > NEVER else NO_NODE
            _look_ahead(work, day, base, node, off, on)
            work.effort[0] += 2 * types + work.tracked[0]


@inlined
def _switch_into(
    sequences: Sequences, day: int, stayers: int, entry: Floats, best_off: float, completion: Floats
) -> None:
    """For each of yesterday's types, the best of a day off and of the tours that may follow."""
    # Forward rotations all cost the same, so a running maximum stands for them.
    best_later, seen = NEVER, len(entry)
    for yesterday in range(len(entry) - 1, -1, -1):
        switches, best = sequences.switch[day, yesterday], best_off
        while seen > sequences.forward[day, yesterday]:
            seen -= 1
            best_later = entry[seen] if entry[seen] > best_later else best_later
        if seen < len(entry):
            later = best_later + stayers * switches[seen]
            best = later if later > best else best
        for today in range(sequences.earliest[day, yesterday], seen):
            near = entry[today] + stayers * switches[today]
            best = near if near > best else best
        completion[yesterday] = best


@inlined
def _look_ahead(work: Workspace, day: int, base: int, node: int, off: int, on: int) -> None:
    """The least and the most that can still be used of each cap, through `off` or `on`."""
    ahead = work.use_ahead
    for cap in range(work.tracked[0]):
        least, most = _FAR, -_FAR
        if off != NO_NODE:
            least, most = ahead[off - base, cap, 0], ahead[off - base, cap, 1]
        if on != NO_NODE:
            least = min(least, ahead[on - base, cap, 0] + work.day_use[day, cap, 0])
            most = max(most, ahead[on - base, cap, 1] + work.day_use[day, cap, 1])
        ahead[node - base, cap, 0], ahead[node - base, cap, 1] = least, most
