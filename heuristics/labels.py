"""The third pass of the roster DP: a beam of partial rosters that keep the resources exactly.

In: the completions. Out: the best roster found, and a bound on any roster. It is the labelling
algorithm for a resource-constrained longest path (Irnich and Desaulniers 2005, "Shortest path
problems with resource constraints"), with at most `width` labels a day. A label is ranked by

    promise = its value + its best completion + the price of what it leaves of the resources

No roster that continues the label is worth more. So the best promise that the beam drops bounds
whatever the search has missed.
"""

from __future__ import annotations

from heuristics.evaluation import mover_class, mover_step, switch_value
from heuristics.jit import inlined, inner
from heuristics.problem import NEVER, NO_NODE, NO_TOUR, Floats, Ints, Movers, Sequences
from heuristics.workspace import Completions, Labels

_NODE, _DUTY_TYPE, _PARENT, _SIBLING, _STATE = range(5)
ROUNDING = 1e-6
"""Priced values closer than this count as equal."""


@inner
def search_labels(
    sequences: Sequences,
    movers: Movers,
    ahead: Completions,
    work: Labels,
    tour_value: Floats,
    duty_types: Ints,
    group: int,
    first: int,
    last: int,
    start: int,
    width: int,
    floor: float,
    fee: float,
) -> tuple[float, float, int]:
    """Put the best roster found that is worth more than `floor` into `duty_types` [G, D].

    The first label's value and state are set. Returns the roster's value (or `floor`), an upper
    bound on the value of any roster, and the effort.
    """
    label, base, duties = work.label, sequences.automata.layer[group, 0], duty_types[group]
    label[0, _NODE], label[0, _DUTY_TYPE] = start, duties[first - 1] if first else NO_TOUR
    label[0, _STATE] = 0
    begin, end, bound, effort = 0, 1, floor, 0
    for day in range(first, last):
        tours, count = tour_value[day * len(ahead.entry) :], 0
        for parent in range(begin, end):
            count = _extend(
                sequences,
                movers,
                ahead,
                work,
                tours,
                duty_types,
                group,
                day,
                parent,
                count,
                floor,
                fee,
            )
        effort += (end - begin) * len(ahead.entry) + (4 + ahead.tracked[0]) * count
        for index in range(count // 2 - 1, -1, -1):
            _sift(work.promise, work.candidate, index, count)
        begin = end
        while count > 0 and end < begin + width:
            candidate, count = work.candidate[0], count - 1
            work.promise[0], work.candidate[0] = work.promise[count], work.candidate[count]
            _sift(work.promise, work.candidate, 0, count)
            # Line 0 of the states is the first label's; odd and even days take the others in turn.
            label[end, _STATE] = 1 + (day - first) % 2 * width + end - begin
            _make(
                sequences, movers, ahead, work, tours, duty_types, group, day, candidate, end, fee
            )
            end += _admit(ahead, work, base, end)
            effort += 30
        if count > 0:
            bound = max(bound, work.promise[0])
        for index in range(begin, end):
            work.first_on_node[label[index, _NODE] - base, label[index, _DUTY_TYPE]] = -1

    if begin == end:
        return floor, bound, effort
    # Nothing lies ahead of the last labels, so their promise is their value, and the first is best.
    best = begin
    value = work.value[best] + ahead.value[label[best, _NODE] - base, label[best, _DUTY_TYPE]]
    for index in range(ahead.tracked[1]):
        value += ahead.mover_ahead[work.state[label[best, _STATE], ahead.tracked[0] + index]]
    for day in range(last - 1, first - 1, -1):
        duties[day], best = label[best, _DUTY_TYPE], label[best, _PARENT]
    return value, max(bound, value), effort


@inlined
def _extend(
    sequences: Sequences,
    movers: Movers,
    ahead: Completions,
    work: Labels,
    tours: Floats,
    duty_types: Ints,
    group: int,
    day: int,
    parent: int,
    count: int,
    floor: float,
    fee: float,
) -> int:
    """List after the `count` candidates each next day of a label that promises over `floor`."""
    automata, types, resources = sequences.automata, len(ahead.entry), ahead.tracked[0]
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
        promise, charge = work.value[parent] + automata.step_value[node, letter], 0.0
        promise += ahead.value[target - base, today]
        if today != NO_TOUR:
            promise, charge = promise + tours[today], ahead.charge[day * types + today]
        if not promise + credit - charge > wanted:
            continue
        promise += switch_value(sequences, group, day, yesterday, today)
        use, range_ahead = ahead.use[day, today], ahead.use_ahead[target - base]
        for index in range(resources):
            rest = state[index] - use[index]
            promise += ahead.resource_price[index] * min(rest, range_ahead[index, 1])
            promise = NEVER if rest < range_ahead[index, 0] else promise
        for index in range(ahead.tracked[1]):
            letter = _class_of(movers, duty_types, ahead.mover[index], group, day, today)
            target, step = mover_step(movers.automata, state[resources + index], letter, fee)
            promise += step + ahead.mover_ahead[target]
        if promise > wanted:
            work.promise[count], work.candidate[count] = promise, parent * (types + 1) + today + 1
            count += 1
    return count


@inlined
def _make(
    sequences: Sequences,
    movers: Movers,
    ahead: Completions,
    work: Labels,
    tours: Floats,
    duty_types: Ints,
    group: int,
    day: int,
    candidate: int,
    new: int,
    fee: float,
) -> None:
    """Make `candidate` the label `new`."""
    label, automata, resources = work.label, sequences.automata, ahead.tracked[0]
    parent, today = candidate // (len(ahead.entry) + 1), candidate % (len(ahead.entry) + 1) - 1
    node, letter = label[parent, _NODE], automata.duty_class[group, day, today]
    target = automata.successor[node, letter]
    value = work.value[parent] + automata.step_value[node, letter]
    if today != NO_TOUR:
        value += tours[today]
        value += switch_value(sequences, group, day, label[parent, _DUTY_TYPE], today)
    before, state = work.state[label[parent, _STATE]], work.state[label[new, _STATE]]
    range_ahead = ahead.use_ahead[target - automata.layer[group, 0]]
    for index in range(resources):
        state[index] = min(before[index] - ahead.use[day, today, index], range_ahead[index, 1])
    for index in range(resources, resources + ahead.tracked[1]):
        letter = _class_of(movers, duty_types, ahead.mover[index - resources], group, day, today)
        state[index], step = mover_step(movers.automata, before[index], letter, fee)
        value += step
    label[new, _NODE], label[new, _DUTY_TYPE], label[new, _PARENT] = target, today, parent
    work.value[new] = value


@inlined
def _admit(ahead: Completions, work: Labels, base: int, new: int) -> int:
    """Keep the label `new` unless one on its node dominates it. Returns 1 or 0."""
    label, resources = work.label, ahead.tracked[0]
    node, today, state = label[new, _NODE] - base, label[new, _DUTY_TYPE], label[new, _STATE]
    rival = work.first_on_node[node, today]
    while rival >= 0:
        if work.value[rival] >= work.value[new]:
            dominated, other = True, label[rival, _STATE]
            for index in range(resources):
                dominated &= work.state[other, index] >= work.state[state, index]
            for index in range(resources, resources + ahead.tracked[1]):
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
