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

Module `packing` solves them, and where controls cross from one to the next, a section's together.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from heuristics.packing import NO_CLASS, Packing, pack
from heuristics.problem import HARD, Flags, Floats, Ints, Problem


@dataclass(frozen=True)
class KnapsackParams:
    """How `Knapsacks` are solved and stepped."""

    nodes: int = 300
    """Of a knapsack's search in a subgradient step, which leaves the chains out."""
    thorough: int = 30_000
    """Of a knapsack's search, and of a chain's, where the bound counts more than the time."""
    together: float = 0.5
    """How far a step moves all prices of a knapsack, against one class's."""


class Knapsacks:
    """For rows that keep their `price` [R] from now on; without `params`, for none.

    A class's *price*, at least 0, is its bonus plus what the rows pay for it. It is stepped as the
    sum of two parameters, its own and its knapsack's, so that a knapsack's prices move together.
    """

    def __init__(self, problem: Problem, price: Floats, params: KnapsackParams | None) -> None:
        tallies, rows = problem.tallies, problem.rows
        row, factor, of_row = own_rows(problem)
        cell, amount, of_amount = _amounts(problem, of_row if params else of_row[:0])
        params = params or KnapsackParams()
        new = (np.diff(of_amount, prepend=-1) != 0) | (np.diff(amount, prepend=0) != 0)
        tally, self._knapsack = np.unique(of_amount[new], return_inverse=True)
        amount, kept = amount[new], np.isin(of_row, tally)
        row, factor, of_row = row[kept], -factor[kept], of_row[kept]
        self.rows: Flags = np.isin(np.arange(len(price)), row)
        """[R] whether the row is in a knapsack."""
        self._class: Ints = np.full(tallies.amount.shape if len(cell) else (0, 1), NO_CLASS)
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
        first_row = of_row.searchsorted(np.arange(len(tally) + 1))
        chains = _chains(self._class, self._knapsack)
        self._packing = Packing(
            first_class, self._knapsack, amount, first_row, hinge, cost, *chains
        )
        self._params = params
        self.effort = 0.0
        """Table cells that the last `add_bonus` and `solve` have visited."""

    def add_bonus(self, parameters: Floats, profit: Floats) -> None:
        """Add it to the controls' `profit` [sites, C, D * K]."""
        if len(parameters):
            sites, patterns = self._class.shape[:2]
            bonus = (self._prices(parameters) - self._paid)[self._listed]
            bonus = np.bincount(self._cell, bonus, sites * patterns).reshape(sites, patterns)
            profit += bonus.take(self._pattern, axis=1)

    def solve(
        self, parameters: Floats, sites: Ints, patterns: Ints, thorough: bool
    ) -> tuple[float, Floats]:
        """What they add to the bound, and the subgradient if the plan has these controls."""
        if not len(parameters):
            return 0.0, parameters
        params = self._params
        limits = (params.thorough, params.thorough) if thorough else (params.nodes, 0)
        value, taken, effort = pack(self._packing, self._prices(parameters), *limits)
        self.effort = effort + 2 * len(self._listed)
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


def _chains(classes: Ints, knapsack: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The last four fields of `Packing`, for controls that are in these `classes` [..., W]."""
    count = knapsack.max(initial=-1) + 1
    item = np.unique(-np.sort(-classes[(classes != NO_CLASS).any(axis=-1)], axis=1), axis=0)
    of_item = np.where(item == NO_CLASS, knapsack[item[:, :1]], knapsack[item])
    chain = np.arange(count)
    while (chain[of_item] != (lowest := chain[of_item].min(axis=1, initial=count))[:, None]).any():
        np.minimum.at(chain, of_item, lowest[:, None])
    linked = np.bincount(chain)[chain] > 1
    link, heads = np.flatnonzero(linked), np.append(np.unique(chain[linked]), count)
    link = link[np.argsort(chain[link], kind="stable")]
    order = np.lexsort([of_item.max(axis=1, initial=0), of_item.min(axis=1, initial=count), lowest])
    order = order[linked[lowest[order]]]
    return chain[link].searchsorted(heads), link, lowest[order].searchsorted(heads), item[order]
