"""Taking inspectors off a depot's tours on one day, and finding them the best seats again.

Crews are legal at all times. Somebody who has a duty type but no seat is *stranded*, and earns
their wage less a fee. An inspector can join a tour, or open one in a free vehicle, alone or with
some who are stranded. All values are gains over the plan without those who are being planned.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.crews.fleet import Fleet, value_twin, value_vehicle
from heuristics.jit import inlined, inner
from heuristics.lagrangian import Lagrangian, load_points
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_TOUR,
    ChosenCrews,
    Floats,
    Ints,
    Network,
    Rosters,
    Seats,
    Tallies,
)
from heuristics.routes import priced_tour, rebate_tour, trace_route, value_routes
from heuristics.workspace import Horizon

FIRST, SECOND, BOTH = 0, 1, 2
"""Who of a pair takes a seat."""
CHOICES = 3
"""Kept for each of these and each duty: the two best vehicles, and last, staying stranded."""
_VEHICLE, _FIRST_MATE, _MATES = range(3)


class Pair(NamedTuple):
    """Two inspectors at a depot, and the fee for being stranded. `second` may be NO_GROUP."""

    depot: int
    first: int
    second: int
    fee: float


class Choices(NamedTuple):
    """The best seats for a pair. K counts the inspectors' duties; the last line is for none."""

    wage: Floats  # [P, D, K]
    gain: Floats  # [D, 3, K + 1, CHOICES]
    seat: Ints  # [D, 3, K + 1, CHOICES, 3] the vehicle, and the run of `stranded` that comes along
    stranded: Ints  # [D, K, N] those who have that duty and no seat
    crew: Ints  # [N + 2]

    @classmethod
    def sized_for(cls, crews: ChosenCrews) -> Choices:
        """Room for any depot."""
        (_, days, duties), most = crews.people.shape, crews.seats.present.shape[2]
        shape = days, 3, duties + 1, CHOICES
        seat = np.zeros((*shape, 3), np.int64)
        seat[..., _VEHICLE] = NO_GROUP
        stranded, crew = np.zeros((days, duties, most), np.int64), np.zeros(most + 2, np.int64)
        return cls(np.zeros(crews.people.shape), np.zeros(shape), seat, stranded, crew)


class Roads(NamedTuple):
    """What it takes to give a tour its best route."""

    network: Network
    tallies: Tallies
    rows: Lagrangian
    fleet: Fleet
    before: Rosters  # the plan whose tours get the rebate


@inner
def lift(roads: Roads, seats: Seats, plan: Rosters, person: int, day: int) -> float:
    """Give the inspector a day off. A crew that is then illegal is stranded. Returns the cost."""
    group, duty = plan.seat[person, day], plan.duty[person, day]
    plan.seat[person, day], plan.duty[person, day] = NO_GROUP, NO_TOUR
    if group == NO_GROUP:
        return 0.0
    present, size = seats.present[seats.depot[group], day], seats.size[plan.duty_type[group, day]]
    smaller, duty_value = seats.tour_type[duty, size - 1], roads.fleet.duty_value
    slot = day * len(seats.size) + smaller
    stays = smaller != NO_TOUR and duty_value[seats.position[group], slot] > MINUS_INF
    for other in present:
        if other != NO_GROUP and plan.seat[other, day] == group:
            stays &= size > 2 or seats.alone[other]
            plan.seat[other, day] = group if stays else NO_GROUP
    cost = 0.0 if stays else load_tour(roads.network, roads.rows, plan, group, day, -1.0)
    plan.duty_type[group, day] = smaller if stays else NO_TOUR
    return cost


@inner
def load_tour(
    network: Network, rows: Lagrangian, plan: Rosters, group: int, day: int, sign: float
) -> float:
    """As `load_points`, for one tour."""
    horizon = Horizon(group, day, day + 1, 0.0)
    return load_points(network, rows, horizon, plan.duty_type[group], plan.route[group], sign)


@inner
def make_offers(roads: Roads, seats: Seats, plan: Rosters, pair: Pair, day: int) -> int:
    """Fill the fleet's `offer` for that day. Returns the effort."""
    network, fleet, types, effort = roads.network, roads.fleet, len(seats.size), 0
    valued = NO_GROUP  # The twin whose routes are at hand, without any rebate.
    for vehicle in range(seats.fleet.shape[1]):
        group, offer = seats.fleet[pair.depot, vehicle], fleet.offer[vehicle, day]
        for kind in range(types):
            offer[kind] = MINUS_INF
        own = NO_TOUR if group == NO_GROUP else plan.duty_type[group, day]
        if group == NO_GROUP or (
            own != NO_TOUR and seats.size[own] == seats.tour_type.shape[1] - 1
        ):
            continue
        work, route = fleet.routes, plan.route[group, day]
        plain = own == NO_TOUR and roads.before.duty_type[group, day] == NO_TOUR
        horizon, known = Horizon(group, day, day + 1, 0.0), plain and fleet.twin[group] == valued
        valued = fleet.twin[group] if plain else NO_GROUP
        if known:
            value_twin(network, fleet, vehicle, horizon)
        else:
            _value_controls(roads, vehicle, group, day)
            effort += 4 * types * network.area_size[group]
        if own == NO_TOUR:
            if not known:
                value_routes(network, work, horizon)
            for kind in range(types):
                offer[kind] = work.tour_value[day * types + kind]
                offer[kind] += required_fee(seats, pair, group, day)
            continue
        now = priced_tour(network, work, group, day, own, route)
        for kind in range(own + 1, types):
            if seats.duty[kind] == seats.duty[own]:
                offer[kind] = priced_tour(network, work, group, day, kind, route) - now
    return effort


@inlined
def required_fee(seats: Seats, pair: Pair, group: int, day: int) -> float:
    """What it costs to leave that vehicle without a tour: more than to strand a whole crew."""
    return float(seats.required[group, day] * pair.fee * seats.tour_type.shape[1])


@inner
def list_choices(
    roads: Roads, seats: Seats, plan: Rosters, work: Choices, pair: Pair, day: int
) -> None:
    """Fill `work` for that day from the fleet's offers."""
    present, duties = seats.present[pair.depot, day], work.stranded.shape[1]
    for duty in range(duties):
        waiting = 0
        for other in present:
            idle = other != NO_GROUP and other != pair.first and plan.seat[other, day] == NO_GROUP
            if idle and plan.duty[other, day] == duty:
                work.stranded[day, duty, waiting], waiting = other, waiting + 1
        for who in (FIRST, SECOND, BOTH):
            movers = _movers(work.crew, pair, who)
            here, alone = movers > 0, 0.0
            for person in work.crew[:movers]:
                here &= person != NO_GROUP and seats.at[person, day] == pair.depot
                alone += work.wage[person, day, duty] - pair.fee
            here &= seats.drives[duty]
            for choice in range(CHOICES):
                work.gain[day, who, duty, choice] = MINUS_INF if who == BOTH else alone * here
                work.seat[day, who, duty, choice, _VEHICLE] = NO_GROUP
                work.seat[day, who, duty, choice, _MATES] = 0
            for vehicle in range(seats.fleet.shape[1] if here else 0):
                _try_vehicle(roads, seats, plan, work, pair, (day, who, duty, vehicle), waiting)


@inlined
def _try_vehicle(
    roads: Roads,
    seats: Seats,
    plan: Rosters,
    work: Choices,
    pair: Pair,
    where: tuple[int, int, int, int],
    waiting: int,
) -> None:
    """Enter the best way into one vehicle among the choices, if it is one of the two best."""
    day, who, duty, vehicle = where
    group, crew = seats.fleet[pair.depot, vehicle], work.crew
    own = NO_TOUR if group == NO_GROUP else plan.duty_type[group, day]
    if group == NO_GROUP or (own != NO_TOUR and seats.duty[own] != duty):
        return
    movers, aboard = _movers(crew, pair, who), 0 if own == NO_TOUR else seats.size[own]
    best, first_mate, mates = MINUS_INF, 0, 0
    for count in range(min(waiting + 1, seats.tour_type.shape[1] - aboard - movers)):
        kind = seats.tour_type[duty, aboard + movers + count]
        offer = MINUS_INF if kind == NO_TOUR else roads.fleet.offer[vehicle, day, kind]
        for start in range((waiting - count + 1 if count else 1) * (offer > MINUS_INF)):
            gain = offer if aboard + movers + count > 1 or seats.alone[crew[0]] else MINUS_INF
            for index in range(count):
                mate = crew[movers + index] = work.stranded[day, duty, start + index]
                gain -= work.wage[mate, day, duty] - pair.fee
            for index in range(movers + count):
                gain += seats.value[crew[index], day, vehicle]
                for other in crew[:index]:
                    gain = MINUS_INF if seats.apart[crew[index], other] else gain
                if aboard and not _may_join(roads.network, seats, plan, crew[index], group, day):
                    gain = MINUS_INF
            if gain > best:
                best, first_mate, mates = gain, start, count
    gains, chosen = work.gain[day, who, duty], work.seat[day, who, duty]
    for choice in range(CHOICES - 1):
        if best > gains[choice]:
            gains[choice], best = best, gains[choice]
            chosen[choice, _VEHICLE], vehicle = vehicle, chosen[choice, _VEHICLE]
            chosen[choice, _FIRST_MATE], first_mate = first_mate, chosen[choice, _FIRST_MATE]
            chosen[choice, _MATES], mates = mates, chosen[choice, _MATES]


@inlined
def best_choices(work: Choices, day: int, one: int, other: int) -> tuple[float, int, int]:
    """The pair's gain from these two duties, and each one's choice; -1 if they sit together."""
    best = work.gain[day, BOTH, one, 0] if one == other != NO_TOUR else MINUS_INF
    first = second = -1
    for a in range(CHOICES):
        mine = work.seat[day, FIRST, one, a]
        for b in range(CHOICES):
            gain = work.gain[day, FIRST, one, a] + work.gain[day, SECOND, other, b]
            if gain <= best:
                break
            theirs = work.seat[day, SECOND, other, b]
            clash = mine[_VEHICLE] == theirs[_VEHICLE] != NO_GROUP
            if one == other and mine[_MATES] and theirs[_MATES]:
                apart = mine[_FIRST_MATE] - theirs[_FIRST_MATE]
                clash |= -mine[_MATES] < apart < theirs[_MATES]
            if not clash:
                best, first, second = gain, a, b
    return best, first, second


@inner
def board(
    roads: Roads,
    seats: Seats,
    plan: Rosters,
    work: Choices,
    pair: Pair,
    choice: tuple[int, int, int, int],
) -> float:
    """Take the `choice` of (day, who, duty, number). Returns the cost of its points."""
    day, who, duty, number = choice
    chosen, crew, network = work.seat[day, who, duty, number], work.crew, roads.network
    if chosen[_VEHICLE] == NO_GROUP:
        return 0.0
    vehicle, size = chosen[_VEHICLE], _movers(crew, pair, who)
    for index in range(chosen[_MATES]):
        crew[size], size = work.stranded[day, duty, chosen[_FIRST_MATE] + index], size + 1
    group = seats.fleet[pair.depot, vehicle]
    own = plan.duty_type[group, day]
    kind = seats.tour_type[duty, size + (0 if own == NO_TOUR else seats.size[own])]
    if own == NO_TOUR:
        routes, slot = roads.fleet.routes, day * len(seats.size) + kind
        _value_controls(roads, vehicle, group, day)
        for place in range(network.area_size[group]):
            for person in crew[:size]:
                barred = not seats.may_control[person, network.area[group, place]]
                for control in range(len(routes.control_value) * barred):
                    routes.control_value[control, place, slot] = MINUS_INF
        value_routes(network, routes, Horizon(group, day, day + 1, 0.0))
        if routes.tour_value[slot] == MINUS_INF:
            return 0.0
        trace_route(network, routes, group, day, kind, plan.route[group, day])
    plan.duty_type[group, day] = kind
    for person in crew[:size]:
        plan.seat[person, day] = group
    return load_tour(network, roads.rows, plan, group, day, 1.0) if own == NO_TOUR else 0.0


@inner
def _value_controls(roads: Roads, vehicle: int, group: int, day: int) -> None:
    network, tallies, rows, fleet, _ = roads
    value_vehicle(network, tallies, fleet, rows.price, vehicle, Horizon(group, day, day + 1, 0.0))
    kind, route = roads.before.duty_type[group, day], roads.before.route[group, day]
    rebate_tour(network, tallies, fleet.routes, group, day, kind, route)


@inlined
def _movers(crew: Ints, pair: Pair, who: int) -> int:
    """Put them at the head of `crew`, and count them."""
    crew[0], crew[1] = pair.second if who == SECOND else pair.first, pair.second
    return 1 + (who == BOTH)


@inlined
def _may_join(
    network: Network, seats: Seats, plan: Rosters, person: int, group: int, day: int
) -> bool:
    may = True
    for other in seats.present[seats.depot[group], day]:
        may &= other == NO_GROUP or plan.seat[other, day] != group or not seats.apart[person, other]
    for control in range(network.controls[plan.duty_type[group, day]]):
        may &= seats.may_control[person, plan.route[group, day, control]]
    return may
