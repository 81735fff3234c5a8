"""The third pass of the roster DP: a beam of partial rosters that keep the resources exactly.

In: the completions. Out: the best roster found, and a bound on any roster. It is the labelling
algorithm for a resource-constrained longest path (Irnich and Desaulniers 2005, "Shortest path
problems with resource constraints"), with at most `width` labels a day. A label is ranked by

    upper bound = its value + its best completion + the price of what it leaves of the resources

No roster that continues the label is worth more. So the best upper bound that the beam drops bounds
whatever the search has missed.
"""

from __future__ import annotations

from heuristics.evaluation import mover_class, mover_step, switch_value
from heuristics.jit import inlined, inner
from heuristics.problem import MINUS_INF, NO_NODE, NO_TOUR, Floats, Ints, Movers
from heuristics.workspace import LEAST, MOST, Labels, RosterGraph, Tracked

_NODE, _DUTY_TYPE, _PARENT, _SIBLING, _STATE = range(5)
ROUNDING = 1e-6
"""Priced values closer than this count as equal."""


@inner
def search_labels(
    graph: RosterGraph, tracked: Tracked, start: int, width: int, floor: float
) -> tuple[float, float, int]:
    """Put the best roster found that is worth more than `floor` into `graph.duty_types`.

    The first label's value and state are set. Returns the roster's value (or `floor`), an upper
    bound on the value of any roster, and the effort.
    """
    sequences, _, ahead, work, _, duty_types, (group, first, last, _) = graph
    label, base, duties = work.label, sequences.automata.layer[group, 0], duty_types[group]
    label[0, _NODE], label[0, _DUTY_TYPE] = start, duties[first - 1] if first else NO_TOUR
    label[0, _STATE] = 0
    begin, end, bound, effort = 0, 1, floor, 0
    for day in range(first, last):
        count = 0
        for parent in range(begin, end):
            count = _extend(graph, tracked, day, parent, count, floor)
        effort += (end - begin) * len(ahead.entry) + (4 + tracked.resources) * count
        for index in range(count // 2 - 1, -1, -1):
            sift(work.upper, work.candidate, index, count)
        begin = end
        while count > 0 and end < begin + width:
            candidate, count = work.candidate[0], count - 1
            work.upper[0], work.candidate[0] = work.upper[count], work.candidate[count]
            sift(work.upper, work.candidate, 0, count)
            # Line 0 of the states is the first label's; odd and even days take the others in turn.
            label[end, _STATE] = 1 + (day - first) % 2 * width + end - begin
            _make(graph, tracked, day, candidate, end)
            end += _admit(work, tracked, base, end)
            effort += 30
        if count > 0:
            bound = max(bound, work.upper[0])
        for index in range(begin, end):
            work.first_on_node[label[index, _NODE] - base, label[index, _DUTY_TYPE]] = -1

    if begin == end:
        return floor, bound, effort
    # Nothing lies ahead of the last labels, so they are ranked by value, and the first is best.
    best = begin
    value = work.value[best] + ahead.value[label[best, _NODE] - base, label[best, _DUTY_TYPE]]
    for index in range(tracked.movers):
        value += ahead.mover_ahead[work.state[label[best, _STATE], tracked.resources + index]]
    for day in range(last - 1, first - 1, -1):
        duties[day], best = label[best, _DUTY_TYPE], label[best, _PARENT]
    return value, max(bound, value), effort


@inlined
def _extend(
    graph: RosterGraph, tracked: Tracked, day: int, parent: int, count: int, floor: float
) -> int:
    """List after the `count` candidates each next day of a label that may exceed `floor`."""
    sequences, movers, ahead, work, tour_value, duty_types, (group, _, _, fee) = graph
    automata, types, resources = sequences.automata, len(ahead.entry), tracked.resources
    node, yesterday = work.label[parent, _NODE], work.label[parent, _DUTY_TYPE]
    state, base = work.state[work.label[parent, _STATE]], automata.layer[group, 0]
    credit, wanted = 0.0, floor + ROUNDING
    for index in range(resources):
        credit += ahead.resource_price[index] * state[index]
    for today in range(NO_TOUR, types):
        letter = automata.duty_class[group, day, today]
        target = automata.successor[node, letter]
        if target == NO_NODE:
            continue
        upper, paid = work.value[parent] + automata.step_value[node, letter], 0.0
        upper += ahead.value[target - base, today]
        if today != NO_TOUR:
            upper, paid = upper + tour_value[day * types + today], ahead.paid[day * types + today]
        if not upper + credit - paid > wanted:
            continue
        upper += switch_value(sequences, group, day, yesterday, today)
        use, range_ahead = ahead.use[day, today], ahead.use_ahead[target - base]
        for index in range(resources):
            rest = state[index] - use[index]
            upper += ahead.resource_price[index] * min(rest, range_ahead[index, MOST])
            upper = MINUS_INF if rest < range_ahead[index, LEAST] else upper
        for index in range(tracked.movers):
            letter = _class_of(movers, duty_types, ahead.mover[index], group, day, today)
            target, step = mover_step(movers.automata, state[resources + index], letter, fee)
            upper += step + ahead.mover_ahead[target]
        if upper > wanted:
            work.upper[count], work.candidate[count] = upper, parent * (types + 1) + today + 1
            count += 1
    return count


@inlined
def _make(graph: RosterGraph, tracked: Tracked, day: int, candidate: int, new: int) -> None:
    """Make `candidate` the label `new`."""
    sequences, movers, ahead, work, tour_value, duty_types, (group, _, _, fee) = graph
    label, automata, resources = work.label, sequences.automata, tracked.resources
    parent, today = candidate // (len(ahead.entry) + 1), candidate % (len(ahead.entry) + 1) - 1
    node, letter = label[parent, _NODE], automata.duty_class[group, day, today]
    target = automata.successor[node, letter]
    value = work.value[parent] + automata.step_value[node, letter]
    if today != NO_TOUR:
        value += tour_value[day * len(ahead.entry) + today]
        value += switch_value(sequences, group, day, label[parent, _DUTY_TYPE], today)
    before, state = work.state[label[parent, _STATE]], work.state[label[new, _STATE]]
    range_ahead = ahead.use_ahead[target - automata.layer[group, 0]]
    for index in range(resources):
        state[index] = min(before[index] - ahead.use[day, today, index], range_ahead[index, MOST])
    for index in range(resources, resources + tracked.movers):
        letter = _class_of(movers, duty_types, ahead.mover[index - resources], group, day, today)
        state[index], step = mover_step(movers.automata, before[index], letter, fee)
        value += step
    label[new, _NODE], label[new, _DUTY_TYPE], label[new, _PARENT] = target, today, parent
    work.value[new] = value


@inlined
def _admit(work: Labels, tracked: Tracked, base: int, new: int) -> int:
    """Keep the label `new` unless one on its node dominates it. Returns 1 or 0."""
    label, resources = work.label, tracked.resources
    node, today, state = label[new, _NODE] - base, label[new, _DUTY_TYPE], label[new, _STATE]
    rival = work.first_on_node[node, today]
    while rival >= 0:
        if work.value[rival] >= work.value[new]:
            dominated, other = True, label[rival, _STATE]
            for index in range(resources):
                dominated &= work.state[other, index] >= work.state[state, index]
            for index in range(resources, resources + tracked.movers):
                dominated &= work.state[other, index] == work.state[state, index]
            if dominated:
                return 0
        rival = label[rival, _SIBLING]
    label[new, _SIBLING], work.first_on_node[node, today] = work.first_on_node[node, today], new
    return 1


@inlined
def _class_of(movers: Movers, duty_types: Ints, mover: int, group: int, day: int, duty: int) -> int:
    """What the mover's automaton reads if `group` has that duty."""
    if movers.group[mover, day] == group:
        return int(movers.automata.duty_class[mover, day, duty])
    return mover_class(movers, duty_types, mover, day)


@inner
def sift(key: Floats, item: Ints, index: int, count: int) -> None:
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
