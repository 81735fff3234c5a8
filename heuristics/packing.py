"""The searches that solve the knapsacks of module `knapsacks`, at given prices of their classes.

A knapsack costs the prices of its controls, and what its rows then still miss. With s for the
lowest price of a unit of amount, that is

    s * load + the rows' cost at that load + the controls' reduced costs

of which the first two are convex, and least at the load that is *wanted*. Each knapsack is solved
by branch and bound, and filled up with its cheapest class (Gilmore and Gomory 1966, "The theory and
computation of knapsack functions").

A control that crosses from one band of time into the next is in a class of each. That links a
section's knapsacks into a *chain*, and such a pair of classes is an *item*. A chain is searched by
iterative deepening, with each knapsack's own optimum as the bound on it. Any search that is cut
short gives the bound of what it has left out.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from heuristics.jit import inlined, inner, lean_kernel
from heuristics.problem import Floats, Ints

NO_CLASS = -1
_DEEPEST = 24
_SLOPE, _WANTED, _LEAST, _LOAD, _SPENT, _OPEN, _CLOSED = range(7)


class Packing(NamedTuple):
    """Knapsacks side by side. Each has the classes and the rows from its first to the next's."""

    first_class: Ints  # [knapsacks + 1]
    knapsack: Ints  # [classes]
    amount: Floats  # [classes] of one control
    first_row: Ints  # [knapsacks + 1]
    hinge: Floats  # [rows] the amount that a row asks for
    cost: Floats  # [rows] of missing one unit of it
    first_link: Ints  # [chains + 1] a chain's knapsacks are link[first_link[c]:first_link[c + 1]]
    link: Ints
    first_item: Ints  # [chains + 1]
    item: Ints  # [items, W] classes, then NO_CLASS; in the order of their first knapsacks


class _Scratch(NamedTuple):
    reduced: Floats  # [classes]
    order: Ints  # [classes + items] those that a search may take
    path: Ints  # [2, _DEEPEST] positions in `order`, of the node at hand and of the best
    state: Floats  # [knapsacks, 7]
    last: Ints  # [knapsacks] the last position in `order` that adds to it


def pack(packing: Packing, price: Floats, nodes: int, tries: int) -> tuple[float, Floats, int]:
    """A bound on what all knapsacks cost, their best controls [classes], and the effort.

    The search for a knapsack ends after that many `nodes`, and that for a chain after `tries`.
    """
    taken, count = np.zeros(len(price)), len(packing.first_class) - 1
    order = np.empty(len(price) + len(packing.item), np.int64)
    path, last = np.empty((2, _DEEPEST), np.int64), np.empty(count, np.int64)
    work = _Scratch(np.empty_like(price), order, path, np.empty((count, 7)), last)
    value, effort = _pack(packing, work, price, taken, nodes, tries)
    return value, taken, effort


@lean_kernel
def _pack(
    packing: Packing, work: _Scratch, price: Floats, taken: Floats, nodes: int, tries: int
) -> tuple[float, int]:
    total, effort = 0.0, 10 * len(price)
    for knapsack in range(len(work.state)):
        effort += 10 * _fill(packing, work, price, taken, knapsack, nodes)
        total += work.state[knapsack, _LEAST]
    for chain in range(len(packing.first_link) - 1 if tries else 0):
        links, left = packing.link[packing.first_link[chain] : packing.first_link[chain + 1]], tries
        apart, limit, proven, found = 0.0, 0.0, 0.0, False
        for knapsack in links:
            apart += work.state[knapsack, _LEAST]
            limit += 0.002 * price[packing.first_class[knapsack + 1] - 1]
        while left > 0 and not found:
            limit = 2 * max(limit, proven, 1e-9)
            bound, found, left = _fill_chain(packing, work, taken, chain, apart + limit, left)
            proven = max(proven, bound - apart)
        total, effort = total + proven, effort + 10 * (tries - left)
    return total, effort


@inlined
def _cost(packing: Packing, knapsack: int, slope: float, load: float) -> float:
    """Of the knapsack's rows at that `load`, if each unit of it costs `slope`."""
    cost = slope * load
    for row in range(packing.first_row[knapsack], packing.first_row[knapsack + 1]):
        cost += packing.cost[row] * max(packing.hinge[row] - load, 0.0)
    return cost


@inner
def _fill(
    packing: Packing, work: _Scratch, price: Floats, taken: Floats, knapsack: int, most_nodes: int
) -> int:
    """Solve one knapsack, depth first through the sets of its dearer classes. Returns the nodes."""
    amount, order, reduced, path = packing.amount, work.order, work.reduced, work.path
    base, end = packing.first_class[knapsack], packing.first_class[knapsack + 1]
    for each in range(base, end):
        if price[each] * amount[base] <= price[base] * amount[each]:
            base = each
    slope, listed = price[base] / amount[base], 0
    for each in range(packing.first_class[knapsack], end):
        reduced[each] = max(price[each] - slope * amount[each], 0.0)
        if each != base:
            index, listed = listed, listed + 1
            while index and reduced[order[index - 1]] > reduced[each]:
                order[index], index = order[index - 1], index - 1
            order[index] = each
    wanted, floor = 0.0, _cost(packing, knapsack, slope, 0.0)
    for row in range(packing.first_row[knapsack], packing.first_row[knapsack + 1]):
        hinge = max(packing.hinge[row], 0.0)
        there = _cost(packing, knapsack, slope, hinge)
        if there < floor:
            wanted, floor = hinge, there

    best, left_out, length, bases = np.inf, np.inf, 0, 0
    depth, following, load, spent, nodes = 0, 0, 0.0, 0.0, 0
    while depth >= 0:
        nodes += 1
        fitting = max(math.floor((wanted - load) / amount[base]), 0)
        for count in range(fitting, fitting + 1 + (load < wanted)):
            cost = spent + _cost(packing, knapsack, slope, load + count * amount[base])
            if cost < best:
                best, length, bases = cost, depth, count
                for index in range(depth):
                    path[1, index] = path[0, index]
        while depth >= 0:
            if following < listed and load < wanted:
                each = order[following]
                if floor + spent + reduced[each] < best:
                    if nodes < most_nodes and depth < _DEEPEST:
                        path[0, depth], depth = following, depth + 1
                        load += amount[each]
                        spent += reduced[each]
                        break
                    left_out = min(left_out, floor + spent + reduced[each])
            depth -= 1
            if depth >= 0:
                back, following = order[path[0, depth]], path[0, depth] + 1
                load -= amount[back]
                spent -= reduced[back]
    taken[base] += bases
    for index in range(length):
        taken[order[path[1, index]]] += 1.0
    state = work.state[knapsack]
    state[_SLOPE], state[_WANTED], state[_LEAST] = slope, wanted, min(best, left_out)
    return nodes


@inner
def _fill_chain(
    packing: Packing, work: _Scratch, taken: Floats, chain: int, limit: float, left: int
) -> tuple[float, bool, int]:
    """Look for the chain's best items that cost less than `limit`, with the tries that are `left`.

    Returns a bound on its cost, whether such items are now in `taken`, and the tries left then.
    """
    links = packing.link[packing.first_link[chain] : packing.first_link[chain + 1]]
    state, order, path, last = work.state, work.order, work.path, work.last
    for knapsack in links:
        state[knapsack, _LOAD], state[knapsack, _SPENT], last[knapsack] = 0.0, 0.0, -1
        _value(packing, state, knapsack)
    listed, best, left_out, length = 0, limit, np.inf, -1
    apart = _bound(work, links, -1)
    for item in range(packing.first_item[chain], packing.first_item[chain + 1]):
        alone = apart + _rise(packing, work, item)
        if alone < limit:
            for each in packing.item[item]:
                if each != NO_CLASS:
                    last[packing.knapsack[each]] = listed
            order[listed], listed = item, listed + 1
        else:
            left_out = min(left_out, alone)

    depth, following = 0, 0
    while depth >= 0:
        left -= 1
        bound = _bound(work, links, following)
        if bound < best and following == listed:
            best, length = bound, depth
            for index in range(depth):
                path[1, index] = path[0, index]
        elif bound < best and left > 0 and depth < _DEEPEST:
            item = order[following]
            bound += _rise(packing, work, item)
            if bound < best:
                path[0, depth], depth = following, depth + 1
                _add(packing, work, item, 1.0)
            else:
                following, left_out = following + 1, min(left_out, bound)
            continue
        left_out, depth = min(left_out, bound), depth - 1
        if depth >= 0:
            _add(packing, work, order[path[0, depth]], -1.0)
            following = path[0, depth] + 1

    for knapsack in links[: len(links) * (length >= 0)]:
        for each in range(packing.first_class[knapsack], packing.first_class[knapsack + 1]):
            taken[each] = 0.0
    for index in range(length):
        for each in packing.item[order[path[1, index]]]:
            taken[each] += each != NO_CLASS
    return left_out, length >= 0, left


@inlined
def _bound(work: _Scratch, links: Ints, position: int) -> float:
    """On the chain's cost, if only the items from that `position` on may be added."""
    bound = 0.0
    for knapsack in links:
        bound += work.state[knapsack, _CLOSED if work.last[knapsack] < position else _OPEN]
    return bound


@inlined
def _rise(packing: Packing, work: _Scratch, item: int) -> float:
    """By how much the item raises the bound. It is infinite if none of its knapsacks wants more."""
    rise, wanted = 0.0, False
    for each in packing.item[item]:
        if each != NO_CLASS:
            knapsack = packing.knapsack[each]
            state = work.state[knapsack]
            wanted |= state[_LOAD] < state[_WANTED]
            load = max(state[_LOAD] + packing.amount[each], state[_WANTED])
            cost = (
                state[_SPENT] + work.reduced[each] + _cost(packing, knapsack, state[_SLOPE], load)
            )
            rise += max(cost - state[_OPEN], 0.0)
    return rise if wanted else np.inf


@inlined
def _add(packing: Packing, work: _Scratch, item: int, sign: float) -> None:
    for each in packing.item[item]:
        if each != NO_CLASS:
            knapsack = packing.knapsack[each]
            work.state[knapsack, _LOAD] += sign * packing.amount[each]
            work.state[knapsack, _SPENT] += sign * work.reduced[each]
            _value(packing, work.state, knapsack)


@inlined
def _value(packing: Packing, states: Floats, knapsack: int) -> None:
    """What the knapsack costs as it is (closed), and at least if more may be added (open)."""
    state = states[knapsack]
    slope, load, spent = state[_SLOPE], state[_LOAD], state[_SPENT]
    state[_CLOSED] = max(spent + _cost(packing, knapsack, slope, load), state[_LEAST])
    filled = _cost(packing, knapsack, slope, max(load, state[_WANTED]))
    state[_OPEN] = max(spent + filled, state[_LEAST])
