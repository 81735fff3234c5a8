"""Operations on one automaton that is unrolled over the days: product and minimisation.

In: automata that each hold one rule. Out: the smallest automaton that accepts the rosters which
all of them accept, at the sum of their costs. The product is the textbook one, built forwards so
that it has no unreachable node. Minimisation merges the nodes of a day that have the same arcs,
from the last day backwards (Revuz 1992, "Minimisation of acyclic deterministic automata in linear
time").
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.jit import lean_kernel
from heuristics.problem import NO_NODE, Ints

BARRED = -1
"""The class of a duty that no roster may have on that day."""


class TooManyNodesError(Exception):
    """A product has grown past the size that was allowed."""


class Automaton(NamedTuple):
    """Nodes are numbered from 0 on each day. The one node after the last day is not listed."""

    duty_class: Ints  # [D, K + 1] of each duty type, and last, of no tour, which is class 0
    layer: Ints  # [D + 1] the lines layer[d]..layer[d + 1] - 1 below are the nodes before day d
    successor: Ints  # [nodes, classes] a node of the next day, or NO_NODE
    cost: Ints  # [nodes, classes]


def intersect(one: Automaton, other: Automaton, most_nodes: float = np.inf) -> Automaton | None:
    """The minimal automaton for what both accept, or None if that is nothing.

    Raises `TooManyNodesError` if the product has over `most_nodes` nodes before it is minimised.
    """
    duty_class = np.empty_like(one.duty_class)
    pairs = np.empty((*duty_class.shape, 2), np.int64)
    classes = _pair_classes(one.duty_class, other.duty_class, duty_class, pairs)
    sizes = np.diff(one.layer) * np.diff(other.layer)
    room = int(min(sizes.sum(), most_nodes))
    successor, cost = np.empty((2, room, classes), np.int64)
    product = Automaton(duty_class, np.empty_like(one.layer), successor, cost)
    origin = np.empty((room + 1, 2), np.int64)
    if not _multiply(one, other, pairs, product, origin, np.full(sizes.max(), NO_NODE)):
        raise TooManyNodesError
    widest = int(np.diff(product.layer).max())
    renamed, table = np.empty((2, widest + 1), np.int64), np.empty(2 * widest + 1, np.int64)
    first, end = _minimise(product, renamed, table), int(product.layer[-1])
    if first < 0:
        return None
    layer = product.layer - first
    return Automaton(duty_class, layer, successor[first:end].copy(), cost[first:end].copy())


@lean_kernel
def _pair_classes(one: Ints, other: Ints, duty_class: Ints, pairs: Ints) -> int:
    """Number each day's distinct pairs of classes. Returns the most that a day has."""
    most, letters = 1, one.shape[1]
    for day in range(len(one)):
        count = 1
        for index in range(letters):
            pairs[day, index, 0] = pairs[day, index, 1] = BARRED if index else 0
        for duty in range(letters):
            a, b = one[day, duty], other[day, duty]
            found = 0
            while found < count and (pairs[day, found, 0] != a or pairs[day, found, 1] != b):
                found += 1
            if a == BARRED or b == BARRED:
                found = BARRED
            elif found == count:
                pairs[day, count, 0], pairs[day, count, 1] = a, b
                count += 1
            duty_class[day, duty] = found
        most = max(most, count)
    return most


@lean_kernel
def _multiply(
    one: Automaton, other: Automaton, pairs: Ints, product: Automaton, origin: Ints, name: Ints
) -> bool:
    """Fill `product`, whose node i is the pair `origin[i]`. Returns whether there was room."""
    days, layer = len(pairs), product.layer
    origin[0, 0] = origin[0, 1] = layer[0] = 0
    count = 1
    for day in range(days):
        layer[day + 1] = count
        if count > len(product.successor):
            return False
        width = other.layer[day + 2] - other.layer[day + 1] if day + 1 < days else 1
        for node in range(layer[day], layer[day + 1]):
            a, b = one.layer[day] + origin[node, 0], other.layer[day] + origin[node, 1]
            for letter in range(product.successor.shape[1]):
                x, y = pairs[day, letter, 0], pairs[day, letter, 1]
                product.successor[node, letter], product.cost[node, letter] = NO_NODE, 0
                if x == BARRED or min(one.successor[a, x], other.successor[b, y]) == NO_NODE:
                    continue
                key = one.successor[a, x] * width + other.successor[b, y]
                if name[key] == NO_NODE:
                    if count == len(origin):
                        return False
                    origin[count, 0], origin[count, 1] = one.successor[a, x], other.successor[b, y]
                    name[key] = count - layer[day + 1]
                    count += 1
                product.successor[node, letter] = name[key]
                product.cost[node, letter] = one.cost[a, x] + other.cost[b, y]
        for node in range(layer[day + 1], count):
            name[origin[node, 0] * width + origin[node, 1]] = NO_NODE
    return True


@lean_kernel
def _minimise(automaton: Automaton, renamed: Ints, table: Ints) -> int:
    """Drop dead ends and merge equal nodes, in place and towards the end of the arrays.

    Returns the first line that is left, or -1 if none is. `table` is room for a hash table.
    """
    layer, successor, cost = automaton.layer, automaton.successor, automaton.cost
    days, letters = len(layer) - 1, successor.shape[1]
    end = layer[days]
    renamed[days % 2, 0] = 0
    for day in range(days - 1, -1, -1):
        begin, count, size = layer[day], 0, 2 * (end - layer[day]) + 1
        for index in range(size):
            table[index] = NO_NODE
        for node in range(begin, end):
            line, digest, alive = begin + count, 0, False
            for letter in range(letters):
                target = successor[node, letter]
                if target != NO_NODE:
                    target = renamed[(day + 1) % 2, target]
                successor[line, letter] = target
                cost[line, letter] = 0 if target == NO_NODE else cost[node, letter]
                digest = (digest * 1_000_003 + target + 1 + 31 * cost[line, letter]) & 0xFFFFFFFF
                alive |= target != NO_NODE
            index = digest % size
            while alive and table[index] != NO_NODE:
                twin, same = begin + table[index], True
                for letter in range(letters):
                    same &= successor[twin, letter] == successor[line, letter]
                    same &= cost[twin, letter] == cost[line, letter]
                if same:
                    break
                index = (index + 1) % size
            if alive and table[index] == NO_NODE:
                table[index] = count
                count += 1
            renamed[day % 2, node - begin] = table[index] if alive else NO_NODE
        if count == 0:
            return -1
        end, layer[day] = begin, layer[day + 1] - count
        for index in range(count - 1, -1, -1):
            for letter in range(letters):
                successor[layer[day] + index, letter] = successor[begin + index, letter]
                cost[layer[day] + index, letter] = cost[begin + index, letter]
    return int(layer[0])
