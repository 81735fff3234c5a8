"""What tightens the Lagrangian bound beyond the rows' multipliers, with one vector of parameters.

Modules `knapsacks` and `roundings` each pay the controls a bonus and add a term to the bound, in
such a way that no legal plan loses by the two together.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from heuristics.knapsacks import KnapsackParams, Knapsacks
from heuristics.problem import NO_TOUR, Floats, Problem, Rosters
from heuristics.roundings import Roundings
from heuristics.subgradient import Iterate


@dataclass(frozen=True)
class TighteningParams:
    """Which devices are used, and the scales of their parameters."""

    knapsacks: KnapsackParams | None = KnapsackParams()
    knapsack_scale: float = 0.25
    rounded_tours: int = 8
    """A row with room for that many tours or more gets no rounding cut."""
    share_scale: float = 2.0


NO_TIGHTENING = TighteningParams(None, rounded_tours=0)


class Tightening:
    """For the rows as they are at this `price` [R], where a good control has that `worth`."""

    def __init__(
        self, problem: Problem, price: Floats, worth: float, params: TighteningParams
    ) -> None:
        self._problem = problem
        self.knapsacks = knapsacks = Knapsacks(problem, price, params.knapsacks)
        self.roundings = Roundings(problem, price * ~knapsacks.rows, params.rounded_tours)
        self._split, cuts = [len(knapsacks.dearest)], np.ones(len(self.roundings.rows))
        scale = params.knapsack_scale * np.minimum(worth, knapsacks.dearest)
        free = np.full_like(scale, math.inf)
        self.iterate = Iterate.from_zero(
            np.ones(len(scale) + len(cuts)),
            np.append(scale, params.share_scale * cuts),
            np.append(-free, 0 * cuts),
            np.append(free, cuts),
        )
        """The parameters: the knapsacks', and then the cuts' shares."""
        self.size, self.effort = len(self.iterate.price), 0.0

    def profit(self, price: Floats, parameters: Floats) -> Floats:
        """[sites, C, D * K] the controls' profits with the bonus."""
        if not self.size:
            return self._problem.network.profit
        (classes, shares), profit = np.split(parameters, self._split), self._problem.network.profit
        self.knapsacks.add_bonus(classes, profit := profit.copy())
        self.roundings.add_bonus(price, shares, profit)
        return profit

    def solve(
        self, price: Floats, parameters: Floats, rosters: Rosters, excess: Floats, thorough: bool
    ) -> tuple[float, Floats]:
        """What they add to the bound, and the subgradient in the `parameters`.

        The `excess` [R] of the `rosters` becomes the subgradient of the rows' multipliers.
        """
        if not self.size:
            return 0.0, parameters
        problem, network = self._problem, self._problem.network
        group, day = np.nonzero(rosters.duty_type != NO_TOUR)
        duty = rosters.duty_type[group, day]
        tour, control = np.nonzero(np.arange(problem.controls) < network.controls[duty, None])
        site = network.site[network.base[group[tour]], rosters.route[group, day][tour, control]]
        slot, used = (day * problem.shape[2] + duty)[tour], np.zeros(network.profit.shape, np.int64)
        np.add.at(used, (site, control, slot), 1)
        classes, shares = np.split(parameters, self._split)
        packed, missing = self.knapsacks.solve(
            classes, site, problem.tallies.pattern[control, slot], thorough
        )
        rounded, slack = self.roundings.solve(price, shares, used, excess)
        excess[self.knapsacks.rows] = 0
        self.effort = self.knapsacks.effort + self.roundings.effort + 3 * used.size
        return packed + rounded, np.append(missing, slack)
