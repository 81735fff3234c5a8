"""A tighter bound where a section's own rows ask for an amount that comes in whole controls.

A target of 8 hours cannot be met by 2.3 controls of 3.5 hours, and a control that takes a section's
risk far past a bend of the curve cannot be shared with another section. The rows' multipliers see
neither. So each tally with such rows gets an integer knapsack, and its controls are sorted into
classes by their amount. With n controls of each class, whose amounts add up to L, and a bonus b,

    loss(L) = sum over the tally's rows of (cost * max(excess, 0) - multiplier * excess)  >= 0
    bound   = the Lagrangian bound if each control earns its class's b
              - sum over the tallies of the least loss(L) + b @ n for any whole n

holds for any b. At b = 0 it is at most the plain bound, and the best b gives that of the knapsacks'
convex hulls. This is Lagrangian decomposition, as in module `links`.

A knapsack is solved by branch and bound on the reduced costs of its classes, against the class that
is cheapest for its amount (Gilmore and Gomory 1966, "The theory and computation of knapsack
functions"). A search that is cut short gives the bound of what it has left out.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heuristics.jit import inlined, inner, lean_kernel
from heuristics.problem import HARD, Flags, Floats, Ints, Problem


@dataclass(frozen=True)
class KnapsackParams:
    """How `Knapsacks` are solved and stepped."""

    most_nodes: int = 300
    deepest: int = 12
    """The most controls in a node, besides those of the cheapest class."""
    together: float = 0.5
    """How far a step moves all prices of a knapsack, against one class's."""


class _Tables(NamedTuple):
    """Knapsacks side by side. Each has the classes and the rows from its start to the next's."""

    first_class: Ints  # [knapsacks + 1]
    amount: Floats  # [classes] of one control
    first_row: Ints  # [knapsacks + 1]
    hinge: Floats  # [rows] the amount that a row asks for
    cost: Floats  # [rows] of missing one unit of it
    most_nodes: int
    reduced: Floats  # [classes] this and the rest are scratch
    order: Ints  # [classes]
    path: Ints  # [2, deepest] positions in `order`, of the node at hand and of the best


class Knapsacks:
    """For rows that keep their `price` [R] from now on; without `params`, for none.

    A class's *price*, at least 0, is its bonus plus what the rows pay for it. It is stepped as the
    sum of two parameters, its own and its knapsack's, so that a knapsack's prices move together.
    """

    def __init__(self, problem: Problem, price: Floats, params: KnapsackParams | None) -> None:
        tallies, rows = problem.tallies, problem.rows
        row, factor, of_row = (each[: None if params else 0] for each in own_rows(problem))
        params = params or KnapsackParams()
        cell, amount, of_amount = _amounts(problem, of_row)
        new = (np.diff(of_amount, prepend=-1) != 0) | (np.diff(amount, prepend=0) != 0)
        amount, (tally, self._knapsack) = amount[new], np.unique(of_amount[new], return_inverse=True)
        row, factor, of_row = (each[np.isin(of_row, tally)] for each in (row, -factor, of_row))
        self.rows: Flags = np.isin(np.arange(len(price)), row)
        """[R] whether the row is in a knapsack."""
        self._class = np.full(tallies.amount.shape if len(cell) else 0, -1)
        self._class.flat[cell] = new.cumsum() - 1
        self._cell, self._listed = cell // max(1, tallies.amount.shape[2]), self._class.flat[cell]
        self._pattern = tallies.pattern

        first_class = self._knapsack.searchsorted(np.arange(len(tally) + 1))
        of_row, hinge = tally.searchsorted(of_row), -rows.limit[row] / factor
        paid, cost = factor * price[row], factor * rows.cost[row]
        self._paid, self._owed = np.bincount(of_row, paid)[self._knapsack] * amount, paid @ hinge
        largest = amount[first_class[1:] - 1]
        self._share, self._weight = amount / largest[self._knapsack], params.together
        dearest = np.bincount(of_row, cost)
        self.dearest = np.append(dearest[self._knapsack] * amount, dearest * largest)
        """[parameters] about the most that a control can save."""
        self._tables = _Tables(
            first_class,
            amount,
            of_row.searchsorted(np.arange(len(tally) + 1)),
            hinge,
            cost,
            params.most_nodes,
            np.empty_like(amount),
            np.empty(len(amount), np.int64),
            np.empty((2, params.deepest), np.int64),
        )
        self.effort = 0.0
        """Table cells that the last `add_bonus` and `solve` have visited."""

    def add_bonus(self, parameters: Floats, profit: Floats) -> None:
        """Add it to the controls' `profit` [sites, C, D * K]."""
        if len(parameters):
            sites, patterns = self._class.shape[:2]
            bonus = (self._prices(parameters) - self._paid)[self._listed]
            bonus = np.bincount(self._cell, bonus, sites * patterns).reshape(sites, patterns)
            profit += bonus.take(self._pattern, axis=1)

    def solve(self, parameters: Floats, sites: Ints, patterns: Ints) -> tuple[float, Floats]:
        """What they add to the bound, and the subgradient if the plan has these controls."""
        if not len(parameters):
            return 0.0, parameters
        taken = np.zeros(len(self._paid))
        value, nodes = _fill(self._tables, self._prices(parameters), taken)
        self.effort = 10 * nodes + 10 * len(taken) + 2 * len(self._listed)
        taken -= np.bincount(self._class[sites, patterns].ravel() + 1, None, len(taken) + 1)[1:]
        together = np.bincount(self._knapsack, taken * self._share)
        return float(self._owed - value), np.append(taken, together)

    def _prices(self, parameters: Floats) -> Floats:
        own, common = np.split(parameters, [len(self._paid)])
        price = self._paid + own + self._weight * self._share * common[self._knapsack]
        return np.asarray(np.maximum(price, 0))


def own_rows(problem: Problem) -> tuple[Ints, Floats, Ints]:
    """The penalised rows that ask for enough of one tally alone, their factors, and the tallies."""
    tallies, rows = problem.tallies, problem.rows
    loading = np.concatenate([tallies.row, *(side.terms.row for side in problem.sides)])
    own = (np.bincount(loading, minlength=len(rows.cost)) == 1) & (rows.cost != HARD)
    kept = own[tallies.row] & (tallies.factor < 0)
    return tallies.row[kept], tallies.factor[kept], problem.entry_tally[kept]


def _amounts(problem: Problem, wanted: Ints) -> tuple[Ints, Floats, Ints]:
    """What controls add to the `wanted` tallies, sorted: flat indices, amounts and tallies."""
    network, tallies = problem.network, problem.tallies
    (group, section), of_site = np.nonzero(problem.covers), np.full(len(tallies.amount), -1)
    of_site[network.site[network.base[group], section]] = section
    cell = np.flatnonzero(
        (tallies.amount > 0) & np.isin(of_site, wanted % problem.sections)[:, None, None]
    )
    site, pattern, index = np.unravel_index(cell, tallies.amount.shape)
    tally = tallies.measure[pattern, index] * problem.sections + of_site[site]
    order = np.lexsort([amount := tallies.amount[site, pattern, index], tally])
    order = order[np.isin(tally[order], wanted)]
    return cell[order], amount[order], tally[order]


@lean_kernel
def _fill(tables: _Tables, price: Floats, taken: Floats) -> tuple[float, int]:
    """Count each knapsack's best controls in `taken`.

    Returns a bound on what all their rows and controls cost, and the number of nodes.
    """
    total, nodes, amount, order, reduced = 0.0, 0, tables.amount, tables.order, tables.reduced
    for knapsack in range(len(tables.first_class) - 1):
        first, end = tables.first_class[knapsack], tables.first_class[knapsack + 1]
        base = first
        for item in range(first, end):
            base = item if price[item] * amount[base] <= price[base] * amount[item] else base
        slope, listed = price[base] / amount[base], 0
        for item in range(first, end):
            reduced[item] = max(price[item] - slope * amount[item], 0.0)
            if item != base:
                index, listed = listed, listed + 1
                while index and reduced[order[index - 1]] > reduced[item]:
                    order[index], index = order[index - 1], index - 1
                order[index] = item
        bound, visited = _search(tables, knapsack, base, slope, listed, taken)
        total, nodes = total + bound, nodes + visited
    return total, nodes


@inner
def _search(
    tables: _Tables, knapsack: int, base: int, slope: float, listed: int, taken: Floats
) -> tuple[float, int]:
    """Depth first through the sets of the `listed` classes, each filled up with the `base`."""
    amount, order, reduced, path = tables.amount, tables.order, tables.reduced, tables.path
    wanted, floor = 0.0, _cost(tables, knapsack, slope, 0.0)
    for row in range(tables.first_row[knapsack], tables.first_row[knapsack + 1]):
        cost = _cost(tables, knapsack, slope, max(tables.hinge[row], 0.0))
        if cost < floor:
            wanted, floor = max(tables.hinge[row], 0.0), cost
    best, left_out, length, bases = np.inf, np.inf, 0, 0.0
    depth, following, load, spent, nodes = 0, 0, 0.0, 0.0, 0
    while True:
        nodes += 1
        fitting = max(math.floor((wanted - load) / amount[base]), 0)
        for count in range(fitting, fitting + 1 + (load < wanted)):
            cost = spent + _cost(tables, knapsack, slope, load + count * amount[base])
            if cost < best:
                best, length, bases = cost, depth, count
                for index in range(depth):
                    path[1, index] = path[0, index]
        while depth >= 0:
            if following < listed and load < wanted:
                promise = floor + spent + reduced[order[following]]
                if promise < best:
                    if nodes < tables.most_nodes and depth < path.shape[1]:
                        break
                    left_out = min(left_out, promise)
            depth -= 1
            if depth >= 0:
                item, following = order[path[0, depth]], path[0, depth] + 1
                load, spent = load - amount[item], spent - reduced[item]
        if depth < 0:
            break
        path[0, depth], depth = following, depth + 1
        load, spent = load + amount[order[following]], spent + reduced[order[following]]
    taken[base] += bases
    for index in range(length):
        taken[order[path[1, index]]] += 1.0
    return min(best, left_out), nodes


@inlined
def _cost(tables: _Tables, knapsack: int, slope: float, load: float) -> float:
    """Of the knapsack's rows at that `load`, if each unit of it costs `slope`."""
    cost = slope * load
    for row in range(tables.first_row[knapsack], tables.first_row[knapsack + 1]):
        cost += tables.cost[row] * max(tables.hinge[row] - load, 0.0)
    return cost
