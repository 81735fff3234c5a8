"""The first pass of the roster DP: one group's best tour for each day and duty type.

In: prices on the points and tallies. Out: each slot's best priced tour. It is a longest path over
the controls and the places of the area, by Viterbi's recursion:

    route[c, p] = control[c, p] + max(route[c - 1, q] + follow[c, q, p] for q at or next to p)

where `follow` gives back the price of a visit within a zone, and pays for holding a section over
the break. No other module prices routes: `control_value` and `_follow` hold all that one earns and
pays.
"""

from __future__ import annotations

from heuristics.evaluation import site_of
from heuristics.jit import inlined, inner, lean_kernel
from heuristics.problem import (
    CONTROLS,
    MINUS_INF,
    NO_SECTION,
    NO_TOUR,
    VISITS,
    Floats,
    Ints,
    Network,
    Tallies,
)
from heuristics.workspace import Horizon, Routes


@lean_kernel
def best_routes(
    network: Network, tallies: Tallies, work: Routes, price: Floats, horizon: Horizon, routes: Ints
) -> None:
    """Given `work.tally_price` and `work.duty_value`, put the best into `routes` [D, K, C]."""
    value_controls(network, tallies, work, price, horizon)
    value_routes(network, work, horizon)
    for day in range(horizon.first, horizon.last):
        for duty in range(len(network.controls)):
            trace_route(network, work, horizon.group, day, duty, routes[day, duty])


@lean_kernel
def value_listed_routes(
    network: Network, work: Routes, horizon: Horizon, places: Ints, values: Floats
) -> None:
    """After `best_routes`: the `values` [N, slots] of the routes over `places` [N, C]."""
    group, first, last, _ = horizon
    types = len(network.controls)
    begin = first * types
    for index in range(len(places)):
        value, length = values[index], 0
        for slot in range(len(value)):
            value[slot] = work.duty_value[begin + slot]
        while length < places.shape[1] and places[index, length] >= 0:
            before, place = places[index, length - 1], places[index, length]
            own = work.control_value[length, place, begin:]
            for slot in range(len(value)):
                value[slot] += own[slot]
            for slot in range(len(value) if length else 0):
                value[slot] += _follow(network, work, group, length, before, place, begin + slot)
            length += 1
        for day in range(first, last):
            kept = network.kept_type[group, day]
            for control in range(0 if kept == NO_TOUR else length):
                section = network.area[group, places[index, control]]
                kept = kept if section == network.kept_route[group, day, control] else NO_TOUR
            if kept != NO_TOUR:
                value[(day - first) * types + kept] += network.kept_bonus
        for duty in range(types):
            for slot in range(duty, 0 if network.controls[duty] == length else len(value), types):
                value[slot] = MINUS_INF


@inner
def value_controls(
    network: Network, tallies: Tallies, work: Routes, price: Floats, horizon: Horizon
) -> None:
    """Fill `work.paid` and `work.control_value` within the horizon."""
    group, first, last, _ = horizon
    types = len(network.controls)
    begin, end = first * types, last * types
    for place in range(network.area_size[group]):
        section, paid, total = network.area[group, place], work.paid[place], 0.0
        prices, tally_price = price[section * network.points :], work.tally_price[place]
        for point in range(network.day_points[first, 0], network.day_points[last - 1, 1]):
            paid[point] = total
            total += prices[point]
        paid[network.day_points[last - 1, 1]] = total
        counted, site = (
            tally_price[CONTROLS] + tally_price[VISITS],
            site_of(network, group, section),
        )
        for control in range(len(work.control_value)):
            since, until = network.first_point[control, begin:], network.end_point[control, begin:]
            value = work.control_value[control, place, begin:end]
            profit = network.profit[site, control, begin:]
            for slot in range(len(value)):
                value[slot] = profit[slot] - counted - paid[until[slot]] + paid[since[slot]]
            patterns = tallies.pattern[control, begin:]
            for index in range(tallies.measure.shape[1]):
                for slot in range(len(value)):
                    amount = tallies.amount[site, patterns[slot], index]
                    value[slot] -= amount * tally_price[tallies.measure[patterns[slot], index]]
            for day in range(first, last):
                for slot in range(0 if network.open[group, day, control, place] else types):
                    value[(day - first) * types + slot] = MINUS_INF


@inner
def rebate_tour(
    network: Network, tallies: Tallies, work: Routes, group: int, day: int, duty: int, route: Ints
) -> None:
    """Give each control of that day the rebate on what it shares with the one at hand."""
    types, width = len(network.controls), tallies.measure.shape[1]
    for control in range(0 if duty == NO_TOUR else network.controls[duty]):
        section, own = route[control], tallies.pattern[control, day * types + duty]
        place = network.place[group, section]
        rebate, amount = work.tally_rebate[place], tallies.amount[site_of(network, group, section)]
        for slot in range(day * types, (day + 1) * types):
            bonus, pattern = rebate[CONTROLS], tallies.pattern[control, slot]
            for old in range(width):
                for new in range(width):
                    if tallies.measure[own, old] == tallies.measure[pattern, new]:
                        shared = min(amount[own, old], amount[pattern, new])
                        bonus += shared * rebate[tallies.measure[own, old]]
            work.control_value[control, place, slot] += bonus


@inner
def value_routes(network: Network, work: Routes, horizon: Horizon) -> None:
    """Fill `work.route_value` within the horizon, and then call `value_tours`."""
    group, first, last, _ = horizon
    types, places = len(network.controls), network.area_size[group]
    begin, end = first * types, last * types
    for control in range(len(work.route_value)):
        since, stay = network.first_point[control, begin:], network.stay_point[control, begin:]
        for place in range(places):
            value, paid = work.route_value[control, place, begin:end], work.paid[place]
            own, visit = work.control_value[control, place, begin:], work.tally_price[place, VISITS]
            if control == 0:
                for slot in range(len(value)):
                    value[slot] = own[slot]
                continue
            stayed = work.route_value[control - 1, place, begin:]
            for slot in range(len(value)):
                value[slot] = stayed[slot] + visit - paid[since[slot]] + paid[stay[slot]]
            for before in range(places):
                if before != place and network.adjacent[group, place, before]:
                    moved = work.route_value[control - 1, before, begin:]
                    bonus = _follow(network, work, group, control, before, place, begin)
                    for slot in range(len(value)):
                        best = moved[slot] + bonus
                        value[slot] = best if best > value[slot] else value[slot]
            for slot in range(len(value)):
                value[slot] += own[slot]
    value_tours(network, work, horizon)


@inner
def value_tours(network: Network, work: Routes, horizon: Horizon) -> None:
    """Fill `work.tour_value` and `work.keeps` within the horizon."""
    group, first, last, _ = horizon
    types, places = len(network.controls), network.area_size[group]
    for day in range(first, last):
        for duty in range(types):
            slot, best = day * types + duty, MINUS_INF
            for place in range(places):
                ending = work.route_value[network.controls[duty] - 1, place, slot]
                best = ending if ending > best else best
            work.tour_value[slot] = best + work.duty_value[slot]
        kept = network.kept_type[group, day]
        work.keeps[day] = NO_TOUR
        if kept != NO_TOUR:
            worth = priced_tour(network, work, group, day, kept, network.kept_route[group, day])
            if worth >= work.tour_value[day * types + kept]:
                work.tour_value[day * types + kept], work.keeps[day] = worth, kept


@inner
def priced_tour(
    network: Network, work: Routes, group: int, day: int, duty: int, route: Ints
) -> float:
    """A given tour's value at the prices. It is MINUS_INF if the group may not drive it."""
    if duty == NO_TOUR:
        return 0.0
    slot, before = day * len(network.controls) + duty, -1
    value, kept = work.duty_value[slot], duty == network.kept_type[group, day]
    for control in range(network.controls[duty]):
        place = network.place[group, route[control]]
        if place < 0 or (control > 0 and not network.adjacent[group, place, before]):
            return MINUS_INF
        value += work.control_value[control, place, slot]
        value += _follow(network, work, group, control, before, place, slot) if control else 0.0
        kept &= route[control] == network.kept_route[group, day, control]
        before = place
    return float(value + kept * network.kept_bonus)


@inner
def trace_route(
    network: Network, work: Routes, group: int, day: int, duty: int, route: Ints
) -> None:
    """Write the sections of that duty's best tour into `route` [C]."""
    slot, after = day * len(network.controls) + duty, -1
    for control in range(len(route) - 1, -1, -1):
        if duty == work.keeps[day]:
            route[control] = network.kept_route[group, day, control]
        elif control >= network.controls[duty]:
            route[control] = NO_SECTION
        else:
            best, chosen = MINUS_INF, 0
            for place in range(network.area_size[group]):
                value = work.route_value[control, place, slot]
                if after >= 0:
                    value += _follow(network, work, group, control + 1, place, after, slot)
                if value > best and (after < 0 or network.adjacent[group, after, place]):
                    best, chosen = value, place
            route[control], after = network.area[group, chosen], chosen


@inlined
def _follow(
    network: Network, work: Routes, group: int, control: int, before: int, place: int, slot: int
) -> float:
    """What a control at `place` gains from following one at the place `before`."""
    if network.zone[network.area[group, before]] != network.zone[network.area[group, place]]:
        return 0.0
    held = work.paid[place, network.first_point[control, slot]]
    held -= work.paid[place, network.stay_point[control, slot]]
    return float(work.tally_price[place, VISITS] - held * (before == place))
