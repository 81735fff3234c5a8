"""The vehicles' side of the Lagrangian bound for chosen crews.

In: the rows' prices, and a wage w[p, d, k] for each inspector, day and duty type. Out: for each
depot and day, the best tours with their crews if each seat costs its wage,

    max  sum over the vehicles of (best priced tour + its crew's seat values - its crew's wages)

where nobody sits in two vehicles. The inspectors' rosters earn the same wages, so they cancel in a
legal plan (Guignard and Kim 1987, "Lagrangean decomposition"). The maximum is taken by dynamic
programming over the vehicles and the subsets of those present. Since the crews are whole, the bound
knows that five people drive two tours for two, and not two and a half.

Two relaxations keep it quick: only the first few of those present are kept from sitting twice, and
an inspector's own sections do not limit the route.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.crews.fleet import DepotDays, Fleet, price_vehicles, value_twin, value_vehicle
from heuristics.jit import inlined, inner, lean_kernel
from heuristics.lagrangian import Lagrangian
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_TOUR,
    Arrays,
    Floats,
    Ints,
    Rosters,
    Seats,
)
from heuristics.routes import trace_route, value_routes
from heuristics.workspace import Horizon

_UNUSED = -1


class Subsets(NamedTuple):
    """Scratch arrays for one depot's day. A *mask* is one of the M subsets of those tracked."""

    crew: Ints  # [largest crew] positions among those present
    wages: Floats  # [K] of that crew
    listed: Ints  # [V] masks that have a tour
    masks: Ints  # [V, M] which they are
    value: Floats  # [V, M] of the best tour whose tracked members are that mask
    duty_type: Ints  # [V, M] its type
    members: Ints  # [V, M, largest crew] its crew
    best: Floats  # [V + 1, M] of the vehicles before, if they take just that mask
    took: Ints  # [V, M] the vehicle's own mask in that, or _UNUSED

    @classmethod
    def sized_for(cls, seats: Seats, tracked: int) -> Subsets:
        """Room to keep that many of a depot's inspectors from sitting twice."""
        vehicles, largest = seats.fleet.shape[1], seats.tour_type.shape[1] - 1
        shape = vehicles, 2 ** min(tracked, seats.present.shape[2])
        return cls(
            crew=np.zeros(largest, np.int64),
            wages=np.zeros(len(seats.size)),
            listed=np.zeros(vehicles, np.int64),
            masks=np.zeros(shape, np.int64),
            value=np.full(shape, MINUS_INF),
            duty_type=np.zeros(shape, np.int64),
            members=np.zeros((*shape, largest), np.int64),
            best=np.zeros((vehicles + 1, shape[1])),
            took=np.zeros(shape, np.int64),
        )


@lean_kernel
def best_tours(
    problem: Arrays,
    seats: Seats,
    rows: Lagrangian,
    work: tuple[Fleet, Subsets, Floats],
    rosters: Rosters,
    wage: Floats,
    taken: Floats,
) -> float:
    """Write the best tours into `rosters`, and count their seats in `taken` [P, D, K].

    The fleet must have the tallies' prices.
    """
    fleet, subsets, effort = work
    network, total, valued = problem.network, 0.0, NO_GROUP
    days, types = fleet.offer.shape[1:]
    for depot in range(len(seats.fleet)):
        groups, window = seats.fleet[depot], DepotDays(depot, 0, days)
        price_vehicles(problem, rows, fleet, groups, window, rosters.duty_type)
        vehicles = 0
        while vehicles < len(groups) and groups[vehicles] != NO_GROUP:
            vehicles += 1
        for tracing in (False, True):
            for vehicle in range(vehicles):
                group, routes = groups[vehicle], fleet.routes
                horizon = Horizon(group, 0, days, 0.0)
                if fleet.twin[group] == valued:
                    value_twin(network, fleet, vehicle, horizon)
                else:
                    value_vehicle(network, problem.tallies, fleet, rows.price, vehicle, horizon)
                    value_routes(network, routes, horizon)
                    effort[0] += days * types * network.area_size[group] * 5
                valued = fleet.twin[group]
                for day in range(days):
                    for duty in range(types):
                        fleet.offer[vehicle, day, duty] = routes.tour_value[day * types + duty]
                    chosen, route = rosters.duty_type[group, day], rosters.route[group, day]
                    if tracing and chosen != NO_TOUR:
                        trace_route(network, routes, group, day, chosen, route)
            for day in range(0 if tracing else days):
                one_day = DepotDays(depot, day, day + 1)
                effort[0] += _list_tours(seats, subsets, fleet.offer[:vehicles], wage, one_day)
                value, steps = _choose(seats, subsets, vehicles, one_day, rosters.duty_type, taken)
                total, effort[0] = total + value, effort[0] + steps
    return total


@inner
def _list_tours(seats: Seats, work: Subsets, offer: Floats, wage: Floats, window: DepotDays) -> int:
    """For each vehicle and mask, the best tour that gains. Returns the effort."""
    depot, day, _ = window
    present, crew, size, effort = seats.present[depot, day], work.crew, 1, 0
    for vehicle in range(len(offer)):
        for index in range(work.listed[vehicle]):
            work.value[vehicle, work.masks[vehicle, index]] = MINUS_INF
        work.listed[vehicle] = 0
    crew[0] = -1
    while size:  # Depth first through the crews, whose positions rise.
        crew[size - 1] += 1
        if crew[size - 1] == len(present) or present[crew[size - 1]] == NO_GROUP:
            size -= 1
            continue
        last, agree = present[crew[size - 1]], True
        for member in range(size - 1):
            agree &= not seats.apart[last, present[crew[member]]]
        if agree and (size > 1 or seats.alone[last]):
            _list_crew(seats, work, offer, wage, window, size)
            effort += offer.shape[2] * (len(offer) + size)
        if agree and size < len(crew):
            crew[size], size = crew[size - 1], size + 1
    return effort


@inlined
def _list_crew(
    seats: Seats, work: Subsets, offer: Floats, wage: Floats, window: DepotDays, size: int
) -> None:
    depot, day, _ = window
    present, crew, mask = seats.present[depot, day], work.crew, 0
    for member in range(size):
        mask |= (1 << min(crew[member], 62)) & (work.value.shape[1] - 1)
    for kind in range(len(work.wages)):
        work.wages[kind] = 0.0 if seats.size[kind] == size else -MINUS_INF
        for member in range(size if seats.size[kind] == size else 0):
            work.wages[kind] += wage[present[crew[member]], day, seats.duty[kind]]
    for vehicle in range(len(offer)):
        best, chosen = MINUS_INF, NO_TOUR
        for kind in range(len(work.wages)):
            if offer[vehicle, day, kind] - work.wages[kind] > best:
                best, chosen = offer[vehicle, day, kind] - work.wages[kind], kind
        for member in range(size):
            best += seats.value[present[crew[member]], day, vehicle]
        wanted = best > 0 or seats.required[seats.fleet[depot, vehicle], day]
        if wanted and best > work.value[vehicle, mask]:
            if work.value[vehicle, mask] == MINUS_INF:
                work.masks[vehicle, work.listed[vehicle]] = mask
                work.listed[vehicle] += 1
            work.value[vehicle, mask], work.duty_type[vehicle, mask] = best, chosen
            for member in range(size):
                work.members[vehicle, mask, member] = present[crew[member]]


@inner
def _choose(
    seats: Seats, work: Subsets, vehicles: int, window: DepotDays, duty_types: Ints, taken: Floats
) -> tuple[float, int]:
    """The value of the best listed tours with disjoint masks, and the effort."""
    depot, day, _ = window
    best, masks, effort = work.best, 1, 0
    for person in seats.present[depot, day]:
        masks = min(masks * (1 + (person != NO_GROUP)), best.shape[1])
    for mask in range(masks):
        best[0, mask] = MINUS_INF if mask else 0.0
    for vehicle in range(vehicles):
        required = seats.required[seats.fleet[depot, vehicle], day]
        for mask in range(masks):
            best[vehicle + 1, mask] = MINUS_INF if required else best[vehicle, mask]
            work.took[vehicle, mask] = _UNUSED
        for mask in range(masks):
            listed = work.listed[vehicle] if best[vehicle, mask] > MINUS_INF else 0
            for own in work.masks[vehicle, :listed]:
                value = best[vehicle, mask] + work.value[vehicle, own]
                if not mask & own and value > best[vehicle + 1, mask | own]:
                    best[vehicle + 1, mask | own], work.took[vehicle, mask | own] = value, own
            effort += 2 + listed // 2
    used = 0
    for mask in range(masks):
        used = mask if best[vehicles, mask] > best[vehicles, used] else used
    total = best[vehicles, used]
    for vehicle in range(vehicles - 1, -1, -1):
        own, kind = work.took[vehicle, used], NO_TOUR
        if own != _UNUSED:
            kind, used = work.duty_type[vehicle, own], used ^ own
            for member in range(seats.size[kind]):
                taken[work.members[vehicle, own, member], day, seats.duty[kind]] += 1
        duty_types[seats.fleet[depot, vehicle], day] = kind
    return float(total), effort
