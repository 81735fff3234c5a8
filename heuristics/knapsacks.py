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

The knapsack is a DP over amounts rounded to whole units. A sum of units stands for an interval of
amounts and takes the least loss on it, so rounding can only weaken the bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.jit import lean_kernel
from heuristics.problem import HARD, NO_TOUR, Floats, Ints, Problem, Rosters


class _Tables(NamedTuple):
    """Knapsacks side by side. Each has the classes and the sums from its start to the next's."""

    first_class: Ints  # [knapsacks + 1]
    units: Ints  # [classes] of one control
    first_sum: Ints  # [knapsacks + 1]
    loss: Floats  # [sums] the least for that many units
    paid: Floats  # [sums] room for the least bonus that adds up to them
    last: Ints  # [sums] and for a class that it takes


class Knapsacks:
    """For rows that keep their `price` [R] from now on.

    The largest control has at most `most_units`; a tally with over `most_sums` gets no knapsack.
    A class's *price*, at least 0, is its bonus plus what the rows pay for its smallest control.
    """

    def __init__(self, problem: Problem, price: Floats, most_units: int, most_sums: int) -> None:
        self._problem, tallies, rows = problem, problem.tallies, problem.rows
        row, factor, of_row = own_rows(problem)
        cell, amount, of_amount = _amounts(problem, of_row if most_sums else of_row[:0])
        self.rows = np.zeros(len(price), bool)
        """[R] whether the row is in a knapsack."""
        self._class = np.full(tallies.amount.shape if len(cell) else 0, -1)
        units: list[int] = []
        losses, first_class, prices = [], [0], [np.zeros((2, 0))]
        for tally in np.unique(of_amount):
            own, items = (
                slice(*each.searchsorted([tally, tally + 1])) for each in (of_row, of_amount)
            )
            hinge, largest = rows.limit[row[own]] / factor[own], amount[items].max()
            # Past the last hinge another control gains nothing, and its price is not negative.
            reach = max(hinge.max(), 0) + largest
            fitting = int(np.clip(0.9 * most_sums * largest / reach, 1, most_units))
            whole, (low, high) = _rounded(amount[items], fitting)
            sums = int(reach / low) + 2
            if sums > most_sums:
                continue
            cost, paid = -factor[own] * rows.cost[row[own]], -factor[own] * price[row[own]]
            best = hinge[_loss(hinge, hinge, cost, paid).argmin()]
            nearest = np.clip(best, np.arange(sums) * low, np.arange(sums) * high)
            sizes, first, line = np.unique(whole, return_index=True, return_inverse=True)
            self._class.flat[cell[items]], self.rows[row[own]] = len(units) + line, True
            units += sizes.tolist()
            first_class.append(len(units))
            losses.append(_loss(nearest, hinge, cost, paid))
            prices.append(np.outer([paid.sum(), cost.sum()], amount[items][first]))
        self.start, self.dearest = np.hstack(prices)
        """[classes] the prices without a bonus, and about the most that a control can save."""
        loss, first_sum = np.concatenate([np.zeros(0), *losses]), np.cumsum([0, *map(len, losses)])
        self._tables = _Tables(
            np.array(first_class),
            np.array(units, np.int64),
            first_sum,
            loss,
            paid=np.empty_like(loss),
            last=np.empty(len(loss), np.int64),
        )
        cells = float(np.diff(first_class) @ np.diff(first_sum))
        self.effort = cells and cells + 3 * problem.network.profit.size
        """Table cells that `profit` and `solve` visit."""

    def profit(self, price: Floats) -> Floats:
        """[sites, C, D * K] the controls' profits with the bonus."""
        profit = self._problem.network.profit
        if not len(price):
            return profit
        bonus = np.append(price - self.start, 0)[self._class].sum(axis=2)
        return np.ascontiguousarray(profit + bonus[:, self._problem.tallies.pattern])

    def solve(self, price: Floats, rosters: Rosters) -> tuple[float, Floats]:
        """What they add to the bound, and how many more controls they take than `rosters`."""
        problem, network, taken = self._problem, self._problem.network, np.zeros(len(price))
        value = _fill(self._tables, price - self.start, taken)
        if len(price):
            group, day = np.nonzero(rosters.duty_type != NO_TOUR)
            duty = rosters.duty_type[group, day]
            tour, control = np.nonzero(np.arange(problem.controls) < network.controls[duty, None])
            site = network.site[network.base[group[tour]], rosters.route[group, day][tour, control]]
            pattern = problem.tallies.pattern[control, (day * problem.shape[2] + duty)[tour]]
            taken -= np.bincount(self._class[site, pattern].ravel() + 1, None, len(price) + 1)[1:]
        return -value, taken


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


def _rounded(amount: Floats, most_units: int) -> tuple[Ints, tuple[float, float]]:
    """The amounts in the units that fit best, and the least and the most that a unit stands for."""
    units = np.maximum(1, np.outer(np.arange(1, most_units + 1), amount / amount.max()).round())
    low, high = (amount / units).min(axis=1), (amount / units).max(axis=1)
    best = (high / low).round(6).argmin()
    return units[best].astype(np.int64), (low[best], high[best])


def _loss(load: Floats, hinge: Floats, cost: Floats, paid: Floats) -> Floats:
    """For each `load`, of rows that ask for `hinge`, with that `cost` and multiplier a unit."""
    short = hinge - load[:, None]
    return np.asarray(np.maximum(short, 0) @ cost - short @ paid)


@lean_kernel
def _fill(tables: _Tables, bonus: Floats, taken: Floats) -> float:
    """Count each knapsack's best controls in `taken`. Returns all their losses and bonuses."""
    total, paid, last = 0.0, tables.paid, tables.last
    for knapsack in range(len(tables.first_class) - 1):
        empty = best = tables.first_sum[knapsack]
        paid[empty] = 0.0
        for here in range(empty + 1, tables.first_sum[knapsack + 1]):
            paid[here] = np.inf
            for item in range(tables.first_class[knapsack], tables.first_class[knapsack + 1]):
                before = here - tables.units[item]
                if before >= empty and paid[before] + bonus[item] < paid[here]:
                    paid[here], last[here] = paid[before] + bonus[item], item
            if paid[here] + tables.loss[here] < paid[best] + tables.loss[best]:
                best = here
        total += paid[best] + tables.loss[best]
        while best > empty:
            taken[last[best]] += 1.0
            best -= tables.units[last[best]]
    return total
