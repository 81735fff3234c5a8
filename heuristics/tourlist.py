"""Lists of tours as tables [T, 3 + C]: group, day, duty type, and then the sections."""

from __future__ import annotations

import numpy as np

from heuristics.problem import NEVER, NO_TOUR, Floats, Ints, Part, Problem, Rosters

GROUP, DAY, DUTY_TYPE = range(3)
ROUTE = slice(3, None)


def tours_of(rosters: Rosters, part: Part) -> Ints:
    index, day = np.nonzero(rosters.duty_type[part.cells] != NO_TOUR)
    group, day = part.groups[index], day + part.first
    return np.column_stack([group, day, rosters.duty_type[group, day], rosters.route[group, day]])


def first_occurrences(tours: Ints) -> Ints:
    """Where each distinct tour first stands, in the sorted order of the tours."""
    order = np.lexsort(tours.T[::-1])
    return np.asarray(order[np.diff(tours[order], axis=0, prepend=-1).any(axis=1)])


def with_tours(rosters: Rosters, part: Part, tours: Ints) -> Rosters:
    """`rosters` with these tours in place of those in `part`."""
    rosters = rosters.copy()
    rosters.duty_type[part.cells] = NO_TOUR
    rosters.duty_type[tours[:, GROUP], tours[:, DAY]] = tours[:, DUTY_TYPE]
    rosters.route[tours[:, GROUP], tours[:, DAY]] = tours[:, ROUTE]
    return rosters


def tour_values(problem: Problem, tours: Ints) -> Floats:
    """[T] each tour's profit, less the costs that do not depend on other tours."""
    network = problem.network
    group, day, duty_type, route = (
        tours[:, GROUP],
        tours[:, DAY],
        tours[:, DUTY_TYPE],
        tours[:, ROUTE],
    )
    slot = (day * problem.shape[2] + duty_type)[:, None]
    profit = network.profit[route, np.arange(problem.controls), slot].sum(axis=1)
    same_route = (route == network.kept_route[group, day]).all(axis=1)
    bonus = (same_route & (duty_type == network.kept_type[group, day])) * network.kept_bonus[
        group, day
    ]
    return np.asarray(profit + bonus + problem.sequences.duty_value[group, day, duty_type])


def tour_points(problem: Problem, tours: Ints) -> tuple[Ints, Ints, Ints]:
    """[T, C] each control's first overlap row, its end row, and whether it is a visit."""
    network, route = problem.network, tours[:, ROUTE]
    at = (
        np.arange(problem.controls),
        (tours[:, DAY] * problem.shape[2] + tours[:, DUTY_TYPE])[:, None],
    )
    visit = np.diff(route, axis=1, prepend=-1) != 0
    first = np.where(visit, network.first_point[at], network.stay_point[at])
    offset = route * problem.rows.points
    return offset + first, offset + network.end_point[at], visit.astype(np.int64)


def count_tours(problem: Problem) -> float:
    """At least the number of tours that `group_tours` lists over all groups."""
    network = problem.network
    routes = np.ones(network.area.shape)
    for _ in range(problem.controls - 1):
        routes = np.einsum("gab,gb->ga", network.adjacent, routes)
    inside = np.arange(network.area.shape[1]) < network.area_size[:, None]
    slots = np.isfinite(problem.sequences.duty_value).sum(axis=(1, 2))
    return float(((routes * inside).sum(axis=1) * slots).sum())


def group_tours(problem: Problem, group: int) -> Ints:
    """Every tour that the group may drive."""
    network = problem.network
    places = np.arange(network.area_size[group])[:, None]
    for _ in range(problem.controls - 1):
        route, following = np.nonzero(network.adjacent[group, places[:, -1]])
        places = np.column_stack([places[route], following])
    is_open = network.open[group][:, np.arange(problem.controls), places].all(axis=2)  # [D, routes]
    allowed = problem.sequences.duty_value[group] > NEVER
    day, duty_type, route = np.nonzero(allowed[:, :, None] & is_open[:, None, :])
    tours = np.column_stack(
        [np.full_like(day, group), day, duty_type, network.area[group, places[route]]]
    )
    return np.asarray(tours[tour_values(problem, tours) > NEVER])


def one_tour_a_slot(problem: Problem, group: int) -> Ints:
    """For each day and duty type that the group may drive, a tour on some route."""
    network, (_, days, types) = problem.network, problem.shape
    size, (day, duty_type) = network.area_size[group], np.divmod(np.arange(days * types), types)
    area, adjacent = network.area[group, :size], network.adjacent[group, :size, :size]
    usable = (network.profit[area] > NEVER).T & network.open[group][day, :, :size]  # [slot, C, A]
    for control in range(1, problem.controls):
        usable[:, control] &= usable[:, control - 1] @ adjacent
    places = [usable[:, -1].argmax(axis=1)]
    for control in range(problem.controls - 2, -1, -1):
        places.insert(0, (usable[:, control] & adjacent[places[0]]).argmax(axis=1))
    tours = np.column_stack([np.full_like(day, group), day, duty_type, *area[places]])
    return np.asarray(tours[problem.sequences.duty_value[group].ravel() > NEVER])
