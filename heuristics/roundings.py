"""A tighter bound where a row over all sections has room for only a few whole tours.

Under a limit of 7 hours a night, the LP drives 7/6 of a tour of 6 hours. With d for the most that
one tour adds to a row, and b for its limit, mixed-integer rounding (Nemhauser and Wolsey 1990, "A
recursive procedure to generate all cuts for 0-1 mixed integer programs") gives

    a maximum, b = q d + r:        sum over large tours of (load - r)        <= q (d - r) + excess
    a minimum, b = (q - 1) d + r:  r * large tours + the load of the others  >= q r - shortfall

Any tours may count as large; here they are those that add more than r on average. The cut misses
its limit by no more than the row does, so any *share* of the row's multiplier may go to the cut.
That comes to a bonus on the controls' profits, and the shares are stepped like multipliers.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from heuristics.problem import Flags, Floats, Ints, Problem


class Roundings:
    """The cuts of those rows that have a `price` [R], and room for at most `most_tours`."""

    def __init__(self, problem: Problem, price: Floats, most_tours: int) -> None:
        rows, constants, cells, values = [], [], [np.zeros(0, np.int64)], [np.zeros(0)]
        for row, load in _sums(problem, (price > 0) & (most_tours > 0)):
            if cut := _cut(load, float(problem.rows.limit[row]), most_tours):
                rows.append(row)
                constants.append(cut[1])
                cells.append(np.flatnonzero(cut[0]))
                values.append(cut[0].flat[cells[-1]])
        self.rows, self._constant = np.array(rows, np.int64), np.array(constants)
        self._cut = np.repeat(np.arange(len(rows)), [len(each) for each in cells[1:]])
        self._cell, self._value = np.concatenate(cells), np.concatenate(values)
        self._unit, self.effort = problem.rows.unit[self.rows], 4 * len(self._cell)

    def add_bonus(self, price: Floats, share: Floats, profit: Floats) -> None:
        """Add it to the controls' `profit` [sites, C, D * K]."""
        paid = (share * price[self.rows])[self._cut] * self._value
        profit += np.bincount(self._cell, paid, profit.size).reshape(profit.shape)

    def solve(
        self, price: Floats, share: Floats, used: Ints, excess: Floats
    ) -> tuple[float, Floats]:
        """What they add to the bound, and the shares' subgradient, for the controls `used`.

        The rows' `excess` [R] becomes the subgradient of their multipliers.
        """
        loads = np.bincount(self._cut, used.ravel()[self._cell] * self._value, len(share))
        excess[self.rows] -= share * (slack := loads + self._constant)
        return float(share * price[self.rows] @ self._constant), -slack / self._unit


def _sums(problem: Problem, wanted: Flags) -> Iterator[tuple[int, Floats]]:
    """The `wanted` rows that sum one measure over all sections, with the controls' loads."""
    tallies, count, sections = problem.tallies, len(wanted), problem.sections
    wanted = wanted & (np.bincount(tallies.row, minlength=count) == sections)
    for side in problem.sides:
        wanted[side.terms.row] = False
    exists = np.arange(problem.controls)[:, None] < np.tile(
        problem.network.controls, problem.shape[1]
    )
    for row in np.flatnonzero(wanted):
        own = tallies.row == row
        measure, factor = problem.entry_tally[own] // sections, tallies.factor[own]
        if np.ptp(measure) == 0 and np.ptp(factor) == 0 and measure[0] in tallies.measure:
            pattern, index = np.nonzero(tallies.measure == measure[0])
            amount = np.zeros(tallies.amount.shape[:2])
            amount[:, pattern] = factor[0] * tallies.amount[:, pattern, index]
            yield int(row), amount.take(tallies.pattern, axis=1) * exists


def _cut(load: Floats, limit: float, most_tours: int) -> tuple[Floats, float] | None:
    """The row's excess less the cut's: what each control adds to that, and its constant."""
    size, maximum = np.abs(load), load.max() > 0
    most, asked = size.max(axis=0).sum(axis=0).max(), limit if maximum else -limit
    if not 0 < asked < most_tours * most:
        return None
    tours, rest = divmod(asked, most)
    if not rest:
        return None
    large = size.mean(axis=0).sum(axis=0) > rest
    change = load * (large != maximum)
    change[:, 0] += rest * large
    return change, -rest * (tours + 1) + (0 if maximum else asked)
