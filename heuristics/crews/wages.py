"""The multipliers that tie the inspectors' rosters to the vehicles' seats.

In: a vector of parameters. Out: a wage for each inspector, day and duty type,

    wage[p, d, j] = 0.3 own[p, d, j] + 0.5 (person[p] + duty[depot, d, j] + day[depot, d])

and the subgradient in those parameters. The last three add no freedom, but they precondition the
steps: the wages of a person, or of a day, mostly have to move together, while the subgradient of
each alone is mostly noise.
"""

from __future__ import annotations

import numpy as np

from heuristics.crews.fleet import Fleet
from heuristics.crews.seating import Subsets, best_tours
from heuristics.lagrangian import Lagrangian
from heuristics.problem import Floats, Problem, Rosters

_WEIGHTS = np.array([0.3, 0.5, 0.5, 0.5])


class Wages:
    """Stands in for `Links`. At most `tracked` of a depot's inspectors are seated exactly."""

    def __init__(self, problem: Problem, tracked: int) -> None:
        assert problem.crews is not None
        self._problem, self._seats = problem, (seats := problem.crews.seats)
        self._duty_value = problem.crews.people.sequences.duty_value
        self._paid = np.isfinite(self._duty_value) & seats.drives[:-1]
        (_, days, duties), (person, day, duty) = self._paid.shape, np.nonzero(self._paid)
        place = seats.at[person, day] * days + day
        keys = np.array([np.arange(len(day)), person, place * duties + duty, place])
        sizes = keys.max(axis=1, initial=0) + 1
        self._index, self.size = keys + (sizes.cumsum() - sizes)[:, None], int(sizes.sum())
        self._zeros, self._effort = np.zeros_like(problem.rows.limit), np.zeros(1)
        self._work = Fleet.sized_for(problem), Subsets.sized_for(seats, tracked), self._effort

    def duty_value(self, parameters: Floats) -> Floats:
        """[P, D, J] the values of the inspectors' duties with their wages."""
        return self._duty_value + self._wages(parameters, 0)

    def best_paths(
        self, parameters: Floats, rosters: Rosters, price: Floats, profit: Floats
    ) -> tuple[float, Floats]:
        """Give `rosters` the best tours. Returns their value, and their seats less its duties."""
        problem, seats, zeros = self._problem, self._seats, self._zeros
        rows = Lagrangian(price, zeros, problem.rows.cost, zeros, zeros, price)
        wage, taken = self._wages(parameters, np.inf), np.zeros(self._paid.shape)
        tallies, (fleet, *_) = problem.tallies, self._work
        paid = np.bincount(
            problem.entry_tally, price[tallies.row] * tallies.factor, len(tallies.unit)
        )
        fleet.tally_price[:] = paid.reshape(-1, problem.sections).T
        arrays = problem.arrays._replace(network=problem.network._replace(profit=profit))
        value = best_tours(arrays, seats, rows, self._work, rosters, wage, taken)
        person, day = np.nonzero(seats.drives[rosters.duty])
        taken[person, day, rosters.duty[person, day]] -= 1
        self._effort += 20 * self._index.size + 2 * len(tallies.row)
        surplus = np.tile(taken[self._paid], len(_WEIGHTS))
        # Pins that cannot all be crewed give minus infinity, of which no margin could be taken.
        return max(value, -1e18), np.bincount(self._index.ravel(), surplus, self.size).astype(float)

    def take_effort(self) -> float:
        """The table cells visited since the last call."""
        effort, self._effort[0] = float(self._effort[0]), 0.0
        return effort

    def _wages(self, parameters: Floats, otherwise: float) -> Floats:
        wages = np.full(self._paid.shape, otherwise, float)
        wages[self._paid] = np.einsum("k,kn->n", _WEIGHTS, parameters[self._index])
        return wages
