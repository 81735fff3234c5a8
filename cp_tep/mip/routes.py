"""The best route of each duty at given prices, by dynamic programming over its controls.

In: prices of the rows. Out: for each day and duty type of a group, the tour with the highest

    profit + duty value - the sum over the rows of price * what the tour loads
"""

from __future__ import annotations

import numpy as np

from heuristics.priced_tours import PricedTours
from heuristics.problem import (
    NEVER,
    NO_SECTION,
    Floats,
    Ints,
    Part,
    Problem,
    Rosters,
)
from heuristics.tourlist import (
    DAY,
    DUTY_TYPE,
    GROUP,
    ROUTE,
    tour_values,
    tours_of,
)


class PricedRoutes(PricedTours):
    """It finds the best tours without listing all."""

    def best(self, group: int) -> tuple[Floats, Ints]:
        """[D, K] the best priced value of each duty, or NEVER, and [D, K, 3 + C] its tour."""
        network, (_, days, types) = self._problem.network, self._problem.shape
        size, slots = network.area_size[group], np.arange(days * types)
        area, stays = network.area[group, :size], np.eye(size, dtype=bool)[..., None]
        barred = np.where(network.adjacent[group, :size, :size, None], 0, NEVER)
        visit, stay, rebate = self._control_values(group, area)
        best, before = visit.copy(), np.zeros(visit.shape, np.int64)  # [C, A, D * K]
        for control in range(1, len(best)):
            moved = visit[control, :, None] + rebate[..., None]
            options = np.where(stays, stay[control, :, None], moved)
            options += best[control - 1] + barred
            best[control], before[control] = options.max(axis=1), options.argmax(axis=1)

        last = np.tile(network.controls - 1, days)
        value, place = best[last, :, slots].max(axis=1), best[last, :, slots].argmax(axis=1)
        route = np.full((len(slots), len(best)), NO_SECTION)
        for control in reversed(range(len(best))):
            has = control <= last
            route[has, control] = area[place[has]]
            place = np.where(has, before[control, place, slots], place)
        duties = np.column_stack([np.full(len(slots), group), *np.divmod(slots, types)])
        tours = np.column_stack([duties, route]).reshape(days, types, -1)
        value = value.reshape(days, types) - self._duty_price[group]
        value += self._problem.sequences.duty_value[group]
        if network.kept_bonus:
            self._prefer_kept(group, value, tours)
        return value, tours

    def _prefer_kept(self, group: int, value: Floats, tours: Ints) -> None:
        """A kept tour that may still be driven takes its duty's place if its bonus pays."""
        network = self._problem.network
        kept = possible_tours(self._problem, Rosters(network.kept_type, network.kept_route))
        kept = kept[kept[:, GROUP] == group]
        kept = kept[self.values(kept) > value[kept[:, DAY], kept[:, DUTY_TYPE]]]
        value[kept[:, DAY], kept[:, DUTY_TYPE]] = self.values(kept)
        tours[kept[:, DAY], kept[:, DUTY_TYPE]] = kept


def possible_tours(problem: Problem, rosters: Rosters) -> Ints:
    """Those tours of `rosters` that their groups may drive."""
    network, tours = problem.network, tours_of(rosters, Part.whole(problem))
    group, day, absent = tours[:, [GROUP]], tours[:, [DAY]], tours[:, ROUTE] == NO_SECTION
    same = network.area[group] == tours[:, ROUTE, None]  # [T, C, A]
    place = same.argmax(axis=2)
    is_open = same.any(axis=2) & network.open[group, day, np.arange(problem.controls), place]
    is_open[:, 1:] &= network.adjacent[group, place[:, :-1], place[:, 1:]]
    return np.asarray(tours[(is_open | absent).all(axis=1) & (tour_values(problem, tours) > NEVER)])
