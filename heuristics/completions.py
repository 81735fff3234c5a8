"""The second pass of the roster DP: the best way to finish a roster from each automaton node.

In: each slot's best tour. Out: by node and yesterday's duty type, from the last day backwards,

    value[node, y] = max over k of (switch[y, k] + tour[k] + step[node, k] + value[next, k])

Resources are only priced here. That makes each completion an upper bound for the labels, which keep
them. The arrays of a group's nodes are indexed by `node - layer[group, 0]`.
"""

from __future__ import annotations

from heuristics.evaluation import follow, mover_class, mover_step, switch_value, term_load
from heuristics.jit import inlined, inner
from heuristics.problem import (
    MINUS_INF,
    NO_NODE,
    NO_TOUR,
    Automata,
    Floats,
    Ints,
    Movers,
    Sequences,
    Terms,
)
from heuristics.workspace import LEAST, MOST, Completions, Horizon, RosterGraph

_FAR = 2**40


@inner
def track_resources(graph: RosterGraph, terms: Terms, limit: Floats, price: Floats) -> int:
    """Note the resources that can bind, and give the first label their room. Returns how many."""
    sequences, _, work, labels, tour_value, duty_types, (group, first, last, _) = graph
    duty_class, duties = sequences.automata.duty_class[group], duty_types[group]
    types, count = len(work.entry), 0
    for slot in range(first * types, last * types):
        work.paid[slot] = 0.0
    for term in range(terms.first_resource[group], terms.start[group + 1]):
        room, demand = int(limit[terms.row[term]]), 0
        for day in range(len(duties)):
            if not first <= day < last:
                room -= term_load(terms, term, day, duties[day])
                continue
            by_class, most = work.class_use[day, :, count], 0
            for letter in range(len(by_class)):
                by_class[letter, LEAST], by_class[letter, MOST] = (
                    (_FAR, -_FAR) if letter else (0, 0)
                )
            for duty in range(types):
                use = work.use[day, duty, count] = term_load(terms, term, day, duty)
                if tour_value[day * types + duty] > MINUS_INF:
                    letter, most = duty_class[day, duty], max(most, use)
                    by_class[letter, LEAST] = min(by_class[letter, LEAST], use)
                    by_class[letter, MOST] = max(by_class[letter, MOST], use)
            demand += most
        if demand > room:
            own_price = work.resource_price[count] = price[terms.row[term]]
            for day in range(first, last):
                for duty in range(types):
                    work.paid[day * types + duty] += own_price * work.use[day, duty, count]
            labels.state[0, count] = room
            count += 1
    return count


@inner
def complete_mover(
    movers: Movers, ahead: Floats, duty_types: Ints, mover: int, horizon: Horizon
) -> None:
    """The best rest of the mover's month from each node, if only the horizon may change."""
    group, first, last, fee = horizon
    automata, layer = movers.automata, movers.automata.layer[mover]
    for day in range(duty_types.shape[1] - 1, first - 1, -1):
        lowest = highest = mover_class(movers, duty_types, mover, day)
        if day < last and movers.group[mover, day] == group:
            lowest, highest = 0, 0
            for duty in range(automata.duty_class.shape[2]):
                highest = max(highest, automata.duty_class[mover, day, duty])
        for node in range(layer[day], layer[day + 1]):
            best = MINUS_INF
            for letter in range(lowest, highest + 1):
                target, step = mover_step(automata, node, letter, fee)
                best = max(best, step + ahead[target])
            ahead[node] = best


@inner
def open_window(
    sequences: Sequences, work: Completions, horizon: Horizon, resources: int, duties: Ints
) -> int:
    """Mark what the days before `first` can lead to, and value the days from `last` on.

    Returns the node that the window starts from.
    """
    group, first, last, _ = horizon
    automata, days = sequences.automata, len(duties)
    layer, base = automata.layer[group], automata.layer[group, 0]
    start = follow(automata, group, base, duties, 0, first)[0]
    for node in range(layer[first], layer[last + 1]):
        work.reachable[node - base] = node == start or first == 0
    for node in range(start, layer[last] if first else start):
        for letter in range(automata.successor.shape[1] if work.reachable[node - base] else 0):
            if automata.successor[node, letter] != NO_NODE:
                work.reachable[automata.successor[node, letter] - base] = True

    today = duties[last] if last < days else NO_TOUR
    for node in range(layer[last], layer[last + 1]):
        if work.reachable[node - base]:
            value = follow(automata, group, node, duties, last, days)[1]
            for yesterday in range(NO_TOUR, len(work.entry)):
                switch = switch_value(sequences, group, last, yesterday, today)
                work.value[node - base, yesterday] = value + switch
            for index in range(resources):
                work.use_ahead[node - base, index, LEAST] = 0
                work.use_ahead[node - base, index, MOST] = 0
    return start


@inner
def complete(
    sequences: Sequences, work: Completions, horizon: Horizon, resources: int, tour_value: Floats
) -> int:
    """Fill `work.value` and `work.use_ahead` for an open window. Returns the nodes visited."""
    group, first, last, _ = horizon
    automata, types, entry = sequences.automata, len(work.entry), work.entry
    layer, base, visited = automata.layer[group], automata.layer[group, 0], 0
    for day in range(last - 1, first - 1, -1):
        stayers, table = sequences.stayers[group, day], sequences.switch_table[group, day]
        tour, paid = tour_value[day * types :], work.paid[day * types :]
        letters = automata.duty_class[group, day]
        switch, earliest = sequences.switch[table, day], sequences.earliest[table, day]
        for node in range(layer[day], layer[day + 1]):
            if not work.reachable[node - base]:
                continue
            successor, step = automata.successor[node], automata.step_value[node]
            best_off = best_on = MINUS_INF
            if successor[0] != NO_NODE:
                best_off = work.value[successor[0] - base, types] + step[0]
            for today in range(types):
                value, target = MINUS_INF, successor[letters[today]]
                if target != NO_NODE:
                    value = work.value[target - base, today] + step[letters[today]]
                entry[today] = value = value + tour[today] - paid[today]
                best_on = value if value > best_on else best_on

            own = work.value[node - base]
            for yesterday in range(types + 1):
                own[yesterday] = best_on if best_on > best_off else best_off
            if best_on > best_off and stayers > 0 and automata.after_tour[node]:
                forward = sequences.forward[table, day]
                _switch_into(switch, earliest, forward, stayers, entry, best_off, own)
            if resources:
                _look_ahead(automata, work, resources, day, base, node)
            visited += 1
    return visited


@inlined
def _switch_into(
    switch: Floats,
    earliest: Ints,
    forward: Ints,
    stayers: int,
    entry: Floats,
    best_off: float,
    value: Floats,
) -> None:
    """For each of yesterday's types, the best of a day off and of the tours that may follow."""
    # The latest types all cost the same, so a running maximum stands for them.
    best_later, seen = MINUS_INF, len(entry)
    for yesterday in range(len(entry) - 1, -1, -1):
        switches, best = switch[yesterday], best_off
        while seen > forward[yesterday]:
            seen -= 1
            best_later = entry[seen] if entry[seen] > best_later else best_later
        if seen < len(entry):
            later = best_later + stayers * switches[seen]
            best = later if later > best else best
        for today in range(earliest[yesterday], seen):
            near = entry[today] + stayers * switches[today]
            best = near if near > best else best
        value[yesterday] = best


@inlined
def _look_ahead(
    automata: Automata, work: Completions, resources: int, day: int, base: int, node: int
) -> None:
    """The least and the most that can still be used of each resource from that node on."""
    ahead = work.use_ahead
    for index in range(resources):
        ahead[node - base, index, LEAST], ahead[node - base, index, MOST] = _FAR, -_FAR
    for letter in range(automata.successor.shape[1]):
        target = automata.successor[node, letter]
        if target != NO_NODE and work.value[target - base, NO_TOUR] > MINUS_INF:
            for index in range(resources):
                least = (
                    ahead[target - base, index, LEAST] + work.class_use[day, letter, index, LEAST]
                )
                most = ahead[target - base, index, MOST] + work.class_use[day, letter, index, MOST]
                ahead[node - base, index, LEAST] = min(ahead[node - base, index, LEAST], least)
                ahead[node - base, index, MOST] = max(ahead[node - base, index, MOST], most)
