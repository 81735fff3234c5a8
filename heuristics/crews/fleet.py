"""What the tours of a depot's vehicles are worth at the rows' marginal costs.

The routes are priced by module `routes`. This one only holds the prices of several vehicles.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.jit import inlined, inner
from heuristics.lagrangian import Lagrangian, price_duties, price_tally
from heuristics.problem import NO_GROUP, VISITS, Arrays, Floats, Ints, Network, Problem, Tallies
from heuristics.routes import value_controls, value_tours
from heuristics.workspace import Horizon, Routes


class DepotDays(NamedTuple):
    """A depot's days first..last - 1."""

    depot: int
    first: int
    last: int


class Fleet(NamedTuple):
    """Scratch arrays for the V vehicles of one depot. M is the number of measures."""

    routes: Routes
    tally_price: Floats  # [S, M] this and the next are as in `Routes`, but by section
    tally_rebate: Floats  # [S, M]
    duty_value: Floats  # [V, D * K] as in `Routes`
    offer: Floats  # [V, D, K] what is gained if the vehicle's tour becomes one of that type
    twin: Ints  # [G] the first vehicle that has the same routes at the same prices

    @classmethod
    def sized_for(cls, problem: Problem) -> Fleet:
        """Room for any depot."""
        assert problem.crews is not None
        routes, vehicles = Routes.sized_for(problem), problem.crews.seats.fleet.shape[1]
        price, rebate = np.zeros((2, problem.sections, routes.tally_price.shape[1]))
        offer = np.zeros((vehicles, *problem.shape[1:]))
        network, first = problem.network, dict[bytes, int]()
        own = zip(network.base, network.place, network.adjacent, network.open, strict=True)
        twin = [
            first.setdefault(b"".join(x.tobytes() for x in each), g) for g, each in enumerate(own)
        ]
        duty_value = np.zeros((vehicles, offer[0].size))
        return cls(routes, price, rebate, duty_value, offer, np.array(twin))


@inner
def value_vehicle(
    network: Network, tallies: Tallies, fleet: Fleet, price: Floats, vehicle: int, horizon: Horizon
) -> None:
    """As `value_controls`, into the fleet's `routes`, for the vehicle at that position."""
    work, group, types = fleet.routes, horizon.group, len(network.controls)
    first, end = horizon.first * types, horizon.last * types
    _take_duties(fleet, vehicle, first, end)
    # Few measures count on one day, so only those are copied.
    for control in range(len(tallies.pattern)):
        for slot in range(first, end):
            timed = tallies.measure[tallies.pattern[control, slot]]
            for number in range(0 if slot == first else 2, 2 + len(timed)):
                measure = number if number < 2 else timed[number - 2]
                if number < 2 or not _repeats(tallies, control, slot, first, number - 2):
                    for place in range(network.area_size[group]):
                        section = network.area[group, place]
                        work.tally_price[place, measure] = fleet.tally_price[section, measure]
                        work.tally_rebate[place, measure] = fleet.tally_rebate[section, measure]
    value_controls(network, tallies, work, price, horizon)


@inner
def value_twin(network: Network, fleet: Fleet, vehicle: int, horizon: Horizon) -> None:
    """In place of `value_vehicle` and `value_routes`, if those were last called for a twin."""
    types = len(network.controls)
    _take_duties(fleet, vehicle, horizon.first * types, horizon.last * types)
    value_tours(network, fleet.routes, horizon)


@inlined
def _take_duties(fleet: Fleet, vehicle: int, first: int, end: int) -> None:
    for slot in range(first, end):
        fleet.routes.duty_value[slot] = fleet.duty_value[vehicle, slot]


@inlined
def _repeats(tallies: Tallies, control: int, slot: int, first: int, index: int) -> bool:
    """Whether the slot before has the same measure at that index."""
    own, earlier = tallies.pattern[control, slot], tallies.pattern[control, max(slot - 1, 0)]
    return slot > first and tallies.measure[own, index] == tallies.measure[earlier, index]


@inner
def price_vehicles(
    problem: Arrays,
    rows: Lagrangian,
    fleet: Fleet,
    groups: Ints,
    window: DepotDays,
    duty_types: Ints,
) -> None:
    """Fill the `duty_value` of the vehicles `groups` [V]."""
    types = len(problem.network.controls)
    for vehicle in range(len(groups)):
        group, value = groups[vehicle], fleet.duty_value[vehicle]
        if group == NO_GROUP:
            break
        for day in range(window.first, window.last):
            for duty in range(types):
                value[day * types + duty] = problem.sequences.duty_value[group, day, duty]
        horizon = Horizon(group, window.first, window.last, 0.0)
        price_duties(problem.terms, rows, value, horizon, duty_types[group], True)


@inner
def price_areas(
    network: Network, tallies: Tallies, rows: Lagrangian, fleet: Fleet, groups: Ints
) -> int:
    """Price all tallies on the sections of the vehicles `groups` [V]. Returns the effort."""
    effort = 0
    for vehicle in range(len(groups)):
        group = groups[vehicle]
        for place in range(0 if group == NO_GROUP else network.area_size[group]):
            section = network.area[group, place]
            if vehicle == 0 or network.place[groups[vehicle - 1], section] < 0:
                for measure in range(fleet.tally_price.shape[1]):
                    effort += reprice(tallies, rows, fleet, section, measure)
    return effort


@inner
def reprice(tallies: Tallies, rows: Lagrangian, fleet: Fleet, section: int, measure: int) -> int:
    """Price one tally day by day, as `price_tallies` does. Returns the effort."""
    tally = measure * tallies.sections + section
    price, rebate = price_tally(tallies, rows, tally, measure != VISITS)
    fleet.tally_price[section, measure], fleet.tally_rebate[section, measure] = price, rebate
    return int(2 + 2 * (tallies.start[tally + 1] - tallies.start[tally]))
