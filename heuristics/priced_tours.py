"""One group's tours at given multipliers, as arrays: all of them, or the best of each duty.

In: a multiplier (a *price*) for each row. Out: for a tour,

    profit + duty value - the sum over the rows of price * what the tour loads

The routes are priced by module `routes`, as for the roster DP. Resources pay here too.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from heuristics.problem import MINUS_INF, NO_SECTION, Flags, Floats, Ints, Problem
from heuristics.routes import best_routes, value_listed_routes
from heuristics.workspace import Horizon, Routes


class TourTable(NamedTuple):
    """A group's tours on some days, by route, day and duty type."""

    group: int
    first: int  # its first day
    routes: Ints  # [N, C] sections
    value: Floats  # [N, days, K] or MINUS_INF where there is no such tour

    def tours(self, chosen: Flags) -> Ints:
        """Those `chosen` [N, days, K], as a list."""
        route, day, duty_type = np.nonzero(chosen)
        group = np.full_like(day, self.group)
        return np.column_stack([group, day + self.first, duty_type, self.routes[route]])


class PricedTours:
    """What tours are worth if they pay the rows' `price` [R] for their loads. For one thread."""

    def __init__(self, problem: Problem, price: Floats) -> None:
        self._problem, self._price, self._work = problem, price, Routes.sized_for(problem)
        tallies, terms = problem.tallies, problem.terms
        paid = price[tallies.row] * tallies.factor
        by_tally = np.bincount(problem.entry_tally, paid, len(tallies.unit))
        self._tally_price = by_tally.reshape(-1, problem.sections).T
        self._duty_value = problem.sequences.duty_value.copy()
        used = np.flatnonzero(price[terms.row])
        loads = terms.factor[used, :, None] * terms.tables[terms.table[used]]
        paid = price[terms.row[used], None, None] * loads
        np.subtract.at(self._duty_value, problem.term_group[used], paid)

    def best(self, group: int) -> tuple[Floats, Ints]:
        """[D, K] the best value of each duty, or MINUS_INF, and [D, K, 3 + C] its tour."""
        _, days, types = self._problem.shape
        routes = self._best_routes(Horizon(int(group), 0, days))
        duties = np.dstack([np.full((days, types), group), *np.indices((days, types))])
        return self._work.tour_value.reshape(days, types).copy(), np.dstack([duties, routes])

    def table(self, group: int, first: int, last: int) -> TourTable:
        """All the group's tours on the days first..last - 1."""
        network, horizon = self._problem.network, Horizon(int(group), first, last)
        self._best_routes(horizon)
        places = self._walks(group)
        value = np.empty((len(places), last - first, self._problem.shape[2]))
        value_listed_routes(network, self._work, horizon, places, value.reshape(len(places), -1))
        routes = np.where(places < 0, NO_SECTION, network.area[group, places])
        return TourTable(group, first, routes, value)

    def _best_routes(self, horizon: Horizon) -> Ints:
        problem, work, network = self._problem, self._work, self._problem.network
        work.tally_price[:] = self._tally_price[network.area[horizon.group]]
        work.duty_value[:] = self._duty_value[horizon.group].ravel()
        routes = np.full((*problem.shape[1:], problem.controls), NO_SECTION)
        best_routes(network, problem.tallies, work, self._price, horizon, routes)
        return routes

    def _walks(self, group: int) -> Ints:
        """[N, C] the routes of all lengths that some duty type has, as places and then -1."""
        network, controls = self._problem.network, self._problem.controls
        size, walks = network.area_size[group], []
        places, may_follow = np.arange(size)[:, None], network.adjacent[group, :size, :size].T
        for length in range(1, controls + 1):
            if length > 1:
                walk, place = np.nonzero(may_follow[places[:, -1]])
                places = np.column_stack([places[walk], place])
            if length in network.controls:
                walks.append(np.pad(places, ((0, 0), (0, controls - length)), constant_values=-1))
        return np.ascontiguousarray(np.vstack(walks))


def every_tour(problem: Problem, groups: Iterable[int]) -> Ints:
    """All tours that these groups may drive."""
    free = PricedTours(problem, np.zeros_like(problem.rows.limit))
    tables = (free.table(group, 0, problem.shape[1]) for group in groups)
    return np.vstack([table.tours(table.value > MINUS_INF) for table in tables])
