"""A start for the multipliers of many penalised rows that compete for few controls.

All groups rush to the dearest of such rows, so subgradient steps lower only a few multipliers at a
time, and take hundreds of steps to bring their common level down. At the optimum, a control earns
about the same on every section. So the steps start from the best point of one family,

    each tally's rows together pay `level` for a control, or their full cost if that is less,

where the rows that ask for the most are paid first (water-filling).
"""

from __future__ import annotations

import numpy as np

from heuristics.knapsacks import own_rows
from heuristics.problem import Floats, Problem


class Levels:
    """For the penalised `rows` that ask for enough of one tally alone."""

    def __init__(self, problem: Problem) -> None:
        rows, (row, factor, tally) = problem.rows, own_rows(problem)
        order = np.lexsort([-rows.limit[row] / factor, tally])
        self.rows, factor, tally = row[order], -factor[order], tally[order]
        self.tallies = len(np.unique(tally))
        self._count, self._factor = len(rows.limit), factor
        self._cost, first = rows.cost[self.rows] * factor, tally.searchsorted(tally)
        before = self._cost.cumsum() - self._cost
        self._before, self._unit = before - before[first], (rows.unit[self.rows] / factor)[first]

    def price(self, level: float) -> Floats:
        """[R] the multipliers at that level; those of other rows are 0."""
        price, paid = (
            np.zeros(self._count),
            np.clip(level / self._unit - self._before, 0, self._cost),
        )
        price[self.rows] = paid / self._factor * (1 - 1e-12)  # Rounding must not exceed the cost.
        return price
