"""What tours are worth at given prices: some tours, or all of one group."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from heuristics.problem import (
    CONTROLS,
    NEVER,
    NO_SECTION,
    NO_TOUR,
    VISITS,
    Flags,
    Floats,
    Ints,
    Problem,
)
from heuristics.tourlist import tour_points, tour_tallies, tour_values


class TourTable(NamedTuple):
    """A group's tours on some days, by route, day and duty type."""

    group: int
    first: int  # its first day
    routes: Ints  # [N, C] sections
    value: Floats  # [N, days, K] or NEVER where there is no such tour

    def tours(self, chosen: Flags) -> Ints:
        """Those `chosen` [N, days, K], as a list."""
        route, day, duty_type = np.nonzero(chosen)
        group = np.full_like(day, self.group)
        return np.column_stack([group, day + self.first, duty_type, self.routes[route]])


class PricedTours:
    """What tours are worth if they pay the rows' `price` [R] for their loads."""

    def __init__(self, problem: Problem, price: Floats) -> None:
        self._problem, tallies, terms = problem, problem.tallies, problem.terms
        self._paid = np.append(0, price[: problem.rows.first_shared].cumsum())
        charges = price[tallies.row] * tallies.factor
        self._tally_price = np.bincount(problem.entry_tally, charges, len(tallies.unit))
        self._duty_price = np.zeros(problem.shape)
        used = np.flatnonzero(price[terms.row])
        loads = terms.factor[used, :, None] * terms.tables[terms.table[used]]
        charges = price[terms.row[used], None, None] * loads
        np.add.at(self._duty_price, problem.term_group[used], charges)

    def values(self, tours: Ints) -> Floats:
        """[T] the priced values of these tours."""
        problem = self._problem
        (first, end), (tally, amount) = tour_points(problem, tours), tour_tallies(problem, tours)
        price = (self._paid[end] - self._paid[first]).sum(axis=1)
        price += (self._tally_price[tally] * amount).sum(axis=1)
        price += self._duty_price[tuple(tours[:, :3].T)]
        return np.asarray(tour_values(problem, tours) - price)

    def table(self, group: int, first: int, last: int) -> TourTable:
        """All the group's tours on the days first..last - 1."""
        network, (_, _, types) = self._problem.network, self._problem.shape
        area = network.area[group, : network.area_size[group]]
        slots = slice(first * types, last * types)
        visit, stay, rebate = self._control_values(group, area)
        places, value, routes, values = np.arange(len(area))[:, None], visit[0, :, slots], [], []
        for control in range(self._problem.controls):
            if control:
                route, place = np.nonzero(network.adjacent[group, places[:, -1]])
                before, places = places[route, -1], np.column_stack([places[route], place])
                moved = visit[control, place, slots] + rebate[place, before, None]
                stayed = stay[control, place, slots]
                value = value[route] + np.where((place == before)[:, None], stayed, moved)
            if (ends := network.controls == control + 1).any():
                unused = (0, 0), (0, self._problem.controls - control - 1)
                routes.append(np.pad(area[places], unused, constant_values=NO_SECTION))
                values.append(np.where(ends, value.reshape(len(places), -1, types), NEVER))
        table = TourTable(group, first, np.vstack(routes), np.vstack(values))
        duty_value = self._problem.sequences.duty_value[group] - self._duty_price[group]
        table.value[:] += duty_value[first:last]
        kept_type = network.kept_type[group, first:last]
        for day in np.flatnonzero(kept_type != NO_TOUR):
            kept = (table.routes == network.kept_route[group, first + day]).all(axis=1)
            table.value[kept, day, kept_type[day]] += network.kept_bonus
        return table

    def _control_values(self, group: int, area: Ints) -> tuple[Floats, Floats, Floats]:
        """[C, A, D * K] of a control that begins a visit, and of one that stays on its section.

        The third array, [A, A], is what one at a place gains from following one at another.
        """
        network, tallies = self._problem.network, self._problem.tallies
        sections = area[:, None, None]
        price, offset = self._tally_price.reshape(-1, len(network.zone)), sections * network.points
        by_time = (price[tallies.measure, sections] * tallies.amount[area]).sum(axis=2)
        value = network.profit[area] - price[CONTROLS, sections] - by_time[:, tallies.pattern]
        value -= self._paid[offset + network.end_point]
        is_open = network.open[group, ..., : len(area)].T.repeat(len(network.controls), axis=2)
        value[~is_open] = NEVER
        visit = value + self._paid[offset + network.first_point] - price[VISITS, sections]
        stay = value + self._paid[offset + network.stay_point]
        rebate = (network.zone[area, None] == network.zone[area]) * price[VISITS, area, None]
        return visit.swapaxes(0, 1), stay.swapaxes(0, 1), rebate


def every_tour(problem: Problem, groups: Iterable[int]) -> Ints:
    """All tours that these groups may drive."""
    free = PricedTours(problem, np.zeros_like(problem.rows.limit))
    tables = (free.table(group, 0, problem.shape[1]) for group in groups)
    return np.vstack([table.tours(table.value > NEVER) for table in tables])
