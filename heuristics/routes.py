"""The best route for each day and duty type: Viterbi over the sections of a group's area."""

from __future__ import annotations

from heuristics.jit import inner
from heuristics.problem import NEVER, Floats, Ints, Network, Rows
from heuristics.workspace import Workspace


@inner
def value_routes(
    network: Network,
    rows: Rows,
    work: Workspace,
    price: Floats,
    group: int,
    first: int,
    last: int,
    routes: Ints,
) -> None:
    """Fill `work.route_value` for days first..last - 1, and `work.tour_value` with the best."""
    types, places, controls = rows.mix.shape[1], network.area_size[group], routes.shape[1]
    begin, end = first * types, last * types
    for place in range(places):
        prices, paid = price[network.area[group, place] * rows.points :], work.paid[place]
        total = 0.0
        for point in range(network.first_point[0, begin], network.end_point[-1, end - 1]):
            paid[point] = total
            total += prices[point]
        paid[network.end_point[-1, end - 1]] = total

    for slot in range(begin, end):
        work.tour_value[slot] = NEVER
    for control in range(controls):
        since, until = network.first_point[control, begin:], network.end_point[control, begin:]
        stay = network.stay_point[control, begin:]
        for place in range(places):
            section, paid = network.area[group, place], work.paid[place]
            value = work.route_value[control, place, begin:end]
            profit, visit = (
                network.profit[section, control, begin:],
                price[rows.first_visit + section],
            )
            reward = price[rows.first_quota + section] + visit
            if control == 0:
                for slot in range(len(value)):
                    value[slot] = 0.0
            else:
                stayed = work.route_value[control - 1, place, begin:]
                for slot in range(len(value)):
                    value[slot] = stayed[slot] - visit - paid[since[slot]] + paid[stay[slot]]
                for before in range(places):
                    if before != place and network.adjacent[group, place, before]:
                        _raise_to(value, work.route_value[control - 1, before, begin:])
            for slot in range(len(value)):
                value[slot] += profit[slot] + reward - paid[until[slot]] + paid[since[slot]]
            for day in range(first, last):
                bonus = work.hold[day, control] if routes[day, control] == section else 0.0
                if not network.open[group, day, control, place]:
                    bonus = NEVER
                if bonus != 0.0:
                    for slot in range(day * types, (day + 1) * types):
                        work.route_value[control, place, slot] += bonus
            if control == controls - 1:
                _raise_to(work.tour_value[begin:end], value)
    work.effort[0] += (end - begin) * places * (controls + 1)


@inner
def trace_route(
    network: Network,
    rows: Rows,
    work: Workspace,
    price: Floats,
    group: int,
    slot: int,
    route: Ints,
) -> None:
    """Write the sections of that slot's best route into `route` [C]."""
    after = -1
    for control in range(len(route) - 1, -1, -1):
        best, chosen = NEVER, 0
        for place in range(network.area_size[group]):
            value = work.route_value[control, place, slot]
            if place == after:
                value -= price[rows.first_visit + network.area[group, place]]
                value -= work.paid[place, network.first_point[control + 1, slot]]
                value += work.paid[place, network.stay_point[control + 1, slot]]
            if value > best and (after < 0 or network.adjacent[group, after, place]):
                best, chosen = value, place
        route[control], after = network.area[group, chosen], chosen


@inner
def route_profit(network: Network, group: int, day: int, slot: int, route: Ints) -> float:
    """What `route` [C] earns in that slot; NEVER if the group may not drive it."""
    profit, before = 0.0, 0
    for control in range(len(route)):
        place, places = 0, network.area_size[group]
        while place < places and network.area[group, place] != route[control]:
            place += 1
        if place == places or not network.open[group, day, control, place]:
            return NEVER
        if control > 0 and not network.adjacent[group, place, before]:
            return NEVER
        profit += network.profit[route[control], control, slot]
        before = place
    return profit


@inner
def _raise_to(values: Floats, others: Floats) -> None:
    for index in range(len(values)):
        own, other = values[index], others[index]
        values[index] = other if other > own else own
