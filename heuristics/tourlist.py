"""Lists of tours as tables [T, 3 + C]: group, day, duty type, and then the sections."""

from __future__ import annotations

import numpy as np

from heuristics.problem import (
    CONTROLS,
    MINUS_INF,
    NO_SECTION,
    NO_TOUR,
    VISITS,
    Flags,
    Floats,
    Ints,
    Part,
    Problem,
    Rosters,
)

GROUP, DAY, DUTY_TYPE = range(3)
ROUTE = slice(3, None)


def tours_of(rosters: Rosters, part: Part) -> Ints:
    """The tours of `rosters` that lie in `part`."""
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
    network, (group, day, duty_type), route = problem.network, tours[:, :3].T, tours[:, ROUTE]
    profit = np.where(
        route == NO_SECTION, 0, network.profit[_sites(problem, tours), *_controls(problem, tours)]
    )
    kept = (route == network.kept_route[group, day]).all(axis=1)
    kept &= duty_type == network.kept_type[group, day]
    duty_value = problem.sequences.duty_value[group, day, duty_type]
    return np.asarray(profit.sum(axis=1) + kept * network.kept_bonus + duty_value)


def tour_points(problem: Problem, tours: Ints) -> tuple[Ints, Ints]:
    """[T, C] the first point row that each control covers, and the row after its last.

    Both are 0 for a control that the tour does not have.
    """
    network, route, at = problem.network, tours[:, ROUTE], _controls(problem, tours)
    first = np.where(_changes(route), network.first_point[at], network.stay_point[at])
    offset, real = route * network.points, route != NO_SECTION
    return (offset + first) * real, (offset + network.end_point[at]) * real


def tour_tallies(problem: Problem, tours: Ints) -> tuple[Ints, Floats]:
    """[T, any] the tallies that each tour adds to, and how much.

    A tally may stand more than once in a line, and an amount may be 0.
    """
    tallies, route = problem.tallies, tours[:, ROUTE]
    pattern, real = tallies.pattern[_controls(problem, tours)], route != NO_SECTION
    counts = np.broadcast_to([CONTROLS, VISITS], (*route.shape, 2))
    tally = np.dstack([counts, tallies.measure[pattern]]) * problem.sections + route[..., None]
    amount = np.dstack(
        [
            real,
            _changes(problem.network.zone[route]),
            tallies.amount[_sites(problem, tours), pattern],
        ]
    )
    shape = len(tours), tally.shape[1] * tally.shape[2]
    return (tally * real[..., None]).reshape(shape), (amount * real[..., None]).reshape(shape)


def possible_tours(problem: Problem, rosters: Rosters) -> Ints:
    """Those tours of `rosters` that their groups may drive."""
    network, tours = problem.network, tours_of(rosters, Part.whole(problem))
    group, day, absent = tours[:, [GROUP]], tours[:, [DAY]], tours[:, ROUTE] == NO_SECTION
    same = network.area[group] == tours[:, ROUTE, None]  # [T, C, A]
    place = same.argmax(axis=2)
    is_open = same.any(axis=2) & network.open[group, day, np.arange(problem.controls), place]
    is_open[:, 1:] &= network.adjacent[group, place[:, :-1], place[:, 1:]]
    return np.asarray(
        tours[(is_open | absent).all(axis=1) & (tour_values(problem, tours) > MINUS_INF)]
    )


def count_tours(problem: Problem) -> float:
    """At least the number of tours that all groups may drive."""
    network = problem.network
    routes = [(np.arange(network.area.shape[1]) < network.area_size[:, None]).astype(float)]
    for _ in range(problem.controls - 1):
        routes.append(np.einsum("gab,gb->ga", network.adjacent, routes[-1]))
    by_type = np.sum(routes, axis=2)[network.controls - 1].T
    return float((by_type * np.isfinite(problem.sequences.duty_value).sum(axis=1)).sum())


def one_tour_a_slot(problem: Problem, group: int) -> Ints:
    """For each day and duty type that the group may drive, a tour on some route."""
    network, size = problem.network, problem.network.area_size[group]
    area, adjacent = network.area[group, :size], network.adjacent[group, :size, :size]
    day, duty_type = np.nonzero(problem.sequences.duty_value[group] > MINUS_INF)
    free = network.profit[area][..., day * problem.shape[2] + duty_type] > MINUS_INF
    usable = free.T & network.open[group][day, :, :size]  # [T, C, A]
    for control in range(1, problem.controls):
        usable[:, control] &= usable[:, control - 1] @ adjacent
    route, near = np.empty(usable.shape[:2], np.int64), np.ones_like(usable[:, 0])
    for control in range(problem.controls - 1, -1, -1):
        place, real = (
            (usable[:, control] & near).argmax(axis=1),
            control < network.controls[duty_type],
        )
        route[:, control] = np.where(real, area[place], NO_SECTION)
        near = adjacent[place] | ~real[:, None]
    return np.column_stack([np.full_like(day, group), day, duty_type, route])


def _controls(problem: Problem, tours: Ints) -> tuple[Ints, Ints]:
    """An index [T, C] into arrays [C, D * K]."""
    slot = tours[:, DAY] * problem.shape[2] + tours[:, DUTY_TYPE]
    return np.arange(problem.controls), slot[:, None]


def _sites(problem: Problem, tours: Ints) -> Ints:
    """[T, C] of each control."""
    network = problem.network
    return network.site[network.base[tours[:, GROUP], None], tours[:, ROUTE]]


def _changes(route: Ints) -> Flags:
    return np.asarray(np.diff(route, axis=1, prepend=NO_SECTION) != 0)
