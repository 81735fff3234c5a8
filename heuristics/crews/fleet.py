"""What the tours of a depot's vehicles are worth at the rows' marginal costs.

The routes are priced by module `routes`. This one only holds the prices of several vehicles.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.evaluation import place_of
from heuristics.jit import inlined, inner
from heuristics.lagrangian import Lagrangian, price_duties, price_tallies
from heuristics.problem import NO_GROUP, Arrays, Floats, Ints, Network, Problem, Tallies
from heuristics.workspace import Horizon, Routes


class DepotDays(NamedTuple):
    """A depot's days first..last - 1."""

    depot: int
    first: int
    last: int


class Fleet(NamedTuple):
    """Scratch arrays for the V vehicles of one depot. They are as in `Routes`."""

    routes: Routes
    tally_price: Floats  # [V, A, M]
    tally_rebate: Floats  # [V, A, M]
    duty_value: Floats  # [V, D * K]
    offer: Floats  # [V, D, K] what is gained if the vehicle's tour becomes one of that type

    @classmethod
    def sized_for(cls, problem: Problem) -> Fleet:
        """Room for any depot."""
        assert problem.crews is not None
        routes, vehicles = Routes.sized_for(problem), problem.crews.seats.fleet.shape[1]
        stacked = (routes.tally_price, routes.tally_rebate, routes.duty_value)
        price, rebate, duty_value = (np.zeros((vehicles, *each.shape)) for each in stacked)
        return cls(routes, price, rebate, duty_value, np.zeros((vehicles, *problem.shape[1:])))


@inlined
def routes_of(fleet: Fleet, vehicle: int, place: int) -> Routes:
    """The workspace for routes, with that vehicle's prices from that place of its area on."""
    shared = fleet.routes
    return Routes(
        fleet.tally_price[vehicle][place:],
        fleet.tally_rebate[vehicle][place:],
        shared.paid,
        shared.control_value,
        shared.route_value,
        fleet.duty_value[vehicle],
        shared.tour_value,
        shared.keeps,
    )


@inner
def price_fleet(
    problem: Arrays,
    rows: Lagrangian,
    fleet: Fleet,
    groups: Ints,
    window: DepotDays,
    duty_types: Ints,
    day_by_day: bool,
) -> int:
    """Price the tallies and duties of the vehicles `groups` [V]. Returns the effort."""
    network, effort, types = problem.network, 0, len(problem.network.controls)
    for vehicle in range(len(groups)):
        group, work = groups[vehicle], routes_of(fleet, vehicle, 0)
        if group == NO_GROUP:
            break
        places = network.area_size[group]
        if vehicle and _same_area(network, group, groups[vehicle - 1]):
            for place in range(places):
                for measure in range(work.tally_price.shape[1]):
                    work.tally_price[place, measure] = fleet.tally_price[
                        vehicle - 1, place, measure
                    ]
                    work.tally_rebate[place, measure] = fleet.tally_rebate[
                        vehicle - 1, place, measure
                    ]
        else:
            area = network.area[group, :places]
            effort += (2 + 2 * day_by_day) * price_tallies(
                problem.tallies, rows, work, area, day_by_day
            )
        for day in range(window.first, window.last):
            for duty in range(types):
                work.duty_value[day * types + duty] = problem.sequences.duty_value[group, day, duty]
        horizon = Horizon(group, window.first, window.last, 0.0)
        price_duties(problem.terms, rows, work.duty_value, horizon, duty_types[group], day_by_day)
        effort += places * work.tally_price.shape[1]
    return effort


@inner
def reprice(
    network: Network, tallies: Tallies, rows: Lagrangian, fleet: Fleet, groups: Ints, section: int
) -> int:
    """Price one section's tallies again, day by day, for all vehicles. Returns the effort."""
    effort, first, source = 0, NO_GROUP, 0
    for vehicle in range(len(groups)):
        place = -1 if groups[vehicle] == NO_GROUP else place_of(network, groups[vehicle], section)
        if place >= 0 and first == NO_GROUP:
            area, first, source = network.area[groups[vehicle]][place : place + 1], vehicle, place
            effort = 4 * price_tallies(tallies, rows, routes_of(fleet, vehicle, place), area, True)
        for measure in range(fleet.tally_price.shape[2] if place >= 0 else 0):
            fleet.tally_price[vehicle, place, measure] = fleet.tally_price[first, source, measure]
            fleet.tally_rebate[vehicle, place, measure] = fleet.tally_rebate[first, source, measure]
    return effort


@inlined
def _same_area(network: Network, one: int, other: int) -> bool:
    same = network.area_size[one] == network.area_size[other]
    for place in range(network.area_size[one]):
        same &= network.area[one, place] == network.area[other, place]
    return bool(same)
