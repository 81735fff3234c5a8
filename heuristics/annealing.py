"""Simulated annealing on single tours, for months whose objective lies mostly in penalised rows.

In: a legal plan and a part of it. Out: a legal plan. A move changes one tour's route or duty type,
adds or drops a tour, or swaps two days of a group. It is kept if it breaks no rule, and if

    gain >= temperature * log(u)

for a uniform u (Kirkpatrick, Gelatt and Vecchi 1983, "Optimization by simulated annealing"). The
roster DP sees rows only at their slope, while a move here sees their whole curve. Among plans that
are equally good, annealing also favours none, so that its plans are as irregular as can be.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from heuristics.descent import draw
from heuristics.evaluation import (
    add_tallies,
    movers_value,
    place_of,
    point_rows,
    sequence_value,
    term_load,
    tour_value,
)
from heuristics.jit import inlined, inner, lean_kernel, pasted
from heuristics.problem import (
    HARD,
    MINUS_INF,
    NO_SECTION,
    NO_TOUR,
    Arrays,
    Flags,
    Floats,
    Ints,
    Network,
    Rosters,
)


class Annealing(NamedTuple):
    """What is annealed, and the arrays that it works in."""

    groups: Ints
    first: int  # the days first..last - 1
    last: int
    effort: float  # in table cells
    hottest: float  # the temperature of the first move
    coldest: float  # and of the last
    swap_share: float  # of the moves: those that swap days
    retype_share: float  # and those that change a duty type
    cost: Floats  # [R] of the rows
    excess: Floats  # [R] of the plan; not kept up for resources
    change: Floats  # [R] the move's; 0 between moves
    changed: Ints  # [R + 1] the rows that it changes
    tally: Floats  # [tallies] the move's change; 0 between moves
    days: Ints  # [2] the move's days
    duties: Ints  # [2] their duty types, in exchange for those in the plan
    routes: Ints  # [2, C]
    random: Ints  # [1]
    halt: Flags  # [1]


@lean_kernel
def anneal(problem: Arrays, work: Annealing, rosters: Rosters) -> int:
    """Change `rosters`. Returns the effort."""
    effort = 0
    while effort < work.effort and not work.halt[0]:
        group = work.groups[int(draw(work.random) * len(work.groups))]
        count = propose(
            problem.network, work, group, rosters.duty_type[group], rosters.route[group]
        )
        effort += 60
        gain = tour_gain(problem, work, rosters, group, count)
        if gain > MINUS_INF:
            effort += 3 * settle(problem, work, rosters, (group, count), gain, effort)[1]
    return effort


@pasted
def settle(
    problem: Arrays,
    work: Annealing,
    rosters: Rosters,
    move: tuple[int, int],
    gain: float,
    effort: int,
) -> tuple[bool, int]:
    """Make or drop the `move` of a group on some days, which has that `gain` before the rows.

    Returns whether it is made, and how many rows it changes.
    """
    group, count = move
    duties, routes = rosters.duty_type[group], rosters.route[group]
    rows, cost = _row_changes(problem, work, group, duties, routes, count)
    temperature = work.hottest * (work.coldest / work.hottest) ** (effort / work.effort)
    accepted = gain - cost >= temperature * math.log(draw(work.random))
    for index in range(rows):
        row = work.changed[index]
        work.excess[row] += work.change[row] * accepted
        work.change[row] = 0.0
    if accepted:
        _exchange(work, duties, routes, count)
    return accepted, rows


@pasted
def propose(network: Network, work: Annealing, group: int, duties: Ints, routes: Ints) -> int:
    """Draw a move into `work`. Returns the number of its days."""
    kind, controls = draw(work.random), routes.shape[1]
    for index in range(2):
        work.days[index] = work.first + int(draw(work.random) * (work.last - work.first))
    day, other = work.days[0], work.days[1]
    swaps = kind < work.swap_share and day != other
    for index in range(1 + swaps):
        source = work.days[1 - index] if swaps else day
        work.duties[index] = duties[source]
        for control in range(controls):
            work.routes[index, control] = routes[source, control]
    if swaps:
        return 2
    fresh = duties[day] == NO_TOUR or draw(work.random) < 0.5
    if duties[day] == NO_TOUR or kind > 1 - work.retype_share:
        work.duties[0] = int(draw(work.random) * (len(network.controls) + 1)) - 1
    elif not fresh:
        work.routes[0, int(draw(work.random) * network.controls[duties[day]])] = NO_SECTION
    if work.duties[0] != NO_TOUR:
        _fill_route(network, work.random, group, work.duties[0], work.routes[0], fresh)
    return 1


@inner
def _fill_route(
    network: Network, random: Ints, group: int, duty: int, route: Ints, fresh: bool
) -> None:
    """Draw a section for each control that lacks one, or if `fresh`, for all."""
    controls, places = network.controls[duty], network.area_size[group]
    for control in range(len(route)):
        if fresh or control >= controls:
            route[control] = NO_SECTION
    for control in range(controls):
        if route[control] != NO_SECTION:
            continue
        before = place_of(network, group, route[control - 1]) if control else -1
        after = place_of(network, group, route[control + 1]) if control + 1 < controls else -1
        route[control], seen = network.area[group, max(before, 0)], 0
        for place in range(places):
            near = network.adjacent[group, place]
            if (before < 0 or near[before]) and (after < 0 or near[after]):
                seen += 1
                if draw(random) * seen < 1:
                    route[control] = network.area[group, place]


@pasted
def tour_gain(problem: Arrays, work: Annealing, rosters: Rosters, group: int, count: int) -> float:
    """What the move gains, rows aside. It is MINUS_INF if it breaks a rule or changes nothing."""
    network, sequences, gain = problem.network, problem.sequences, 0.0
    duties, routes, retyped, rerouted = rosters.duty_type[group], rosters.route[group], False, False
    for index in range(count):
        day, duty, route = work.days[index], work.duties[index], work.routes[index]
        gain += tour_value(network, sequences.duty_value, group, day, duty, route)
        gain -= tour_value(network, sequences.duty_value, group, day, duties[day], routes[day])
        retyped |= duty != duties[day]
        for control in range(0 if duty == NO_TOUR else len(route)):
            rerouted |= route[control] != routes[day, control]
    for side in range(2 if retyped and gain > MINUS_INF else 0):
        _exchange(work, duties, routes, count)
        if gain > MINUS_INF:
            value = sequence_value(
                sequences, problem.terms, problem.limit, group, 0, len(duties), duties
            )
            value += movers_value(problem.movers, rosters.duty_type, group, HARD)
            gain += -value if side else value
    return gain if retyped or rerouted else MINUS_INF


@pasted
def _row_changes(
    problem: Arrays, work: Annealing, group: int, duties: Ints, routes: Ints, count: int
) -> tuple[int, float]:
    """Fill `work.change` and `work.changed`. Returns the latter's length, and the rows' cost."""
    network, tallies, terms, rows = problem.network, problem.tallies, problem.terms, 0
    for side in range(2 * count):
        index, sign = side // 2, 2.0 * (side % 2) - 1
        day = work.days[index]
        duty = work.duties[index] if sign > 0 else duties[day]
        route = work.routes[index] if sign > 0 else routes[day]
        if duty == NO_TOUR:
            continue
        slot = day * len(network.controls) + duty
        add_tallies(network, tallies, work.tally, (group, day, duty), route, sign)
        for control in range(network.controls[duty]):
            begin, end = point_rows(network, slot, route, control)
            for row in range(begin, end):
                rows = _add(work, rows, row, sign)
        for term in range(terms.start[group], terms.first_resource[group]):
            rows = _add(work, rows, terms.row[term], sign * term_load(terms, term, day, duty))
    clashes = False
    for index in range(rows):
        row = work.changed[index]
        clashes |= work.cost[row] == HARD and work.excess[row] + work.change[row] > 0.5
    for side in range(2 * count):
        index, day = side // 2, work.days[side // 2]
        duty = work.duties[index] if side % 2 else duties[day]
        route = work.routes[index] if side % 2 else routes[day]
        for control in range(0 if duty == NO_TOUR else network.controls[duty]):
            timed = tallies.measure[tallies.pattern[control, day * len(network.controls) + duty]]
            for number in range(2 + len(timed)):  # CONTROLS, VISITS, and those of its time
                measure = number if number < 2 else timed[number - 2]
                tally = measure * tallies.sections + route[control]
                amount, work.tally[tally] = work.tally[tally], 0.0
                if abs(amount) > 1e-9 and not clashes:
                    for entry in range(tallies.start[tally], tallies.start[tally + 1]):
                        rows = _add(work, rows, tallies.row[entry], amount * tallies.factor[entry])
    cost = 0.0
    for index in range(rows):
        row = work.changed[index]
        more = max(work.excess[row] + work.change[row], 0.0) - max(work.excess[row], 0.0)
        cost += min(work.cost[row], 1e30) * more
    return rows, cost


@inlined
def _add(work: Annealing, rows: int, row: int, load: float) -> int:
    """Add to a row's change, and list the row if it is new. Returns the list's length."""
    before = work.change[row]
    # A change that has come back to 0 is kept apart from none, so that no row is listed twice.
    work.change[row], work.changed[rows] = before + load + 1e-300, row
    return rows + int(before == 0.0)


@inner
def _exchange(work: Annealing, duties: Ints, routes: Ints, count: int) -> None:
    """Exchange the move's tours with the plan's."""
    for index in range(count):
        day = work.days[index]
        duties[day], work.duties[index] = work.duties[index], duties[day]
        for control in range(routes.shape[1]):
            new = work.routes[index, control]
            work.routes[index, control], routes[day, control] = routes[day, control], new
