"""What given rosters are worth, and how they load the rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.jit import inlined, inner, lean_kernel
from heuristics.problem import (
    CONTROLS,
    HARD,
    MINUS_INF,
    NO_GROUP,
    NO_NODE,
    NO_SECTION,
    NO_TOUR,
    VISITS,
    Arrays,
    Automata,
    Floats,
    Ints,
    Movers,
    Network,
    Problem,
    Rosters,
    Seats,
    Sequences,
    Tallies,
    Terms,
)


class Evaluation(NamedTuple):
    """Rosters as the problem sees them."""

    value: Floats  # [G + movers + inspectors] MINUS_INF where their own rules are broken
    excess: Floats  # [R] load minus limit
    objective: float  # MINUS_INF unless the rosters are legal


def evaluate(problem: Problem, rosters: Rosters) -> Evaluation:
    """Judge and score `rosters`."""
    rows, value = problem.rows, np.empty(problem.shape[0] + len(problem.movers.group))
    excess = -rows.limit
    _evaluate(problem.arrays, rosters, np.zeros_like(problem.tallies.unit), excess, value)
    if problem.crews:
        people, own = problem.crews.people, np.empty(len(rosters.duty))
        _evaluate(people.arrays, rosters.of_people(), np.zeros(2), excess, own)
        value = np.append(value, own)
    if (rows.cost[excess > 0] == HARD).any():
        return Evaluation(value, excess, MINUS_INF)
    objective = float(value.sum()) - rows.charges(excess)
    if problem.crews:
        seats = problem.crews.seats
        stranded = seats.drives[rosters.duty] != (rosters.seat != NO_GROUP)
        objective += MINUS_INF if stranded.any() else crew_values(seats, rosters).sum()
    return Evaluation(value, excess, objective)


def crew_values(seats: Seats, rosters: Rosters) -> Floats:
    """[G, D] the value of the seats in each vehicle, or MINUS_INF if its crew is not legal."""
    person, day = np.nonzero(rosters.seat != NO_GROUP)
    cell = group, _ = rosters.seat[person, day], day
    kind, route, at = rosters.duty_type[cell], rosters.route[cell], seats.at[person, day]
    legal = (at == seats.depot[group]) & (seats.duty[kind] == rosters.duty[person, day])
    legal &= (seats.size[kind] > 1) | seats.alone[person]
    legal &= (seats.may_control[person[:, None], route] | (route == NO_SECTION)).all(axis=1)
    colleagues = seats.present[at, day]
    aboard = (rosters.seat[colleagues, day[:, None]] == group[:, None]) & (colleagues != NO_GROUP)
    legal &= ~(aboard & seats.apart[person[:, None], colleagues]).any(axis=1)
    value, size = np.zeros((2, *rosters.duty_type.shape))
    np.add.at(
        value, cell, np.where(legal, seats.value[person, day, seats.position[group]], MINUS_INF)
    )
    np.add.at(size, cell, 1)
    return np.where(size == np.append(seats.size, 0)[rosters.duty_type], value, MINUS_INF)


@lean_kernel
def _evaluate(
    problem: Arrays, rosters: Rosters, tally: Floats, load: Floats, value: Floats
) -> None:
    network, sequences, tallies, terms = (
        problem.network,
        problem.sequences,
        problem.tallies,
        problem.terms,
    )
    groups, days, types = sequences.duty_value.shape
    for group in range(groups):
        duties, routes = rosters.duty_type[group], rosters.route[group]
        value[group] = sequence_value(sequences, terms, problem.limit, group, 0, days, duties)
        for day in range(days):
            duty, route = duties[day], routes[day]
            if duty == NO_TOUR:
                continue
            value[group] += tour_value(network, sequences.duty_value, group, day, duty, route)
            add_tallies(network, tallies, tally, (group, day, duty), route, 1.0)
            for control in range(network.controls[duty]):
                first, end = point_rows(network, day * types + duty, route, control)
                for row in range(first, end):
                    load[row] += 1.0
            for term in range(terms.start[group], terms.start[group + 1]):
                load[terms.row[term]] += term_load(terms, term, day, duty)
    for index in range(len(tally)):
        for entry in range(tallies.start[index], tallies.start[index + 1]):
            load[tallies.row[entry]] += tallies.factor[entry] * tally[index]
    for mover in range(len(value) - groups):
        value[groups + mover] = follow_mover(problem.movers, rosters.duty_type, mover, days, HARD)[
            1
        ]


@inlined
def point_rows(network: Network, slot: int, route: Ints, control: int) -> tuple[int, int]:
    """The first point row that a control covers, and the one after its last."""
    stays = control > 0 and route[control] == route[control - 1]
    first = network.stay_point[control, slot] if stays else network.first_point[control, slot]
    offset = route[control] * network.points
    return offset + first, offset + network.end_point[control, slot]


@inner
def add_tallies(
    network: Network,
    tallies: Tallies,
    tally: Floats,
    tour: tuple[int, int, int],
    route: Ints,
    sign: float,
) -> None:
    """Add the controls of a `tour` (group, day, duty type) to `tally`; with `sign` -1, remove."""
    group, day, duty = tour
    sections, slot = tallies.sections, day * len(network.controls) + duty
    for control in range(0 if duty == NO_TOUR else network.controls[duty]):
        section, pattern = route[control], tallies.pattern[control, slot]
        tally[CONTROLS * sections + section] += sign
        tally[VISITS * sections + section] += sign * begins_visit(network, route, control)
        for index in range(tallies.measure.shape[1]):
            amount = tallies.amount[site_of(network, group, section), pattern, index]
            tally[tallies.measure[pattern, index] * sections + section] += sign * amount


@inlined
def term_load(terms: Terms, term: int, day: int, duty: int) -> int:
    """What that duty adds to the term's row."""
    if duty == NO_TOUR:
        return 0
    return int(terms.factor[term, day] * terms.tables[terms.table[term], day, duty])


@inlined
def site_of(network: Network, group: int, section: int) -> int:
    """The section with that group's travel to it."""
    return int(network.site[network.base[group], section])


@inlined
def begins_visit(network: Network, route: Ints, control: int) -> bool:
    """Whether that control does not follow one in the same zone."""
    return bool(control == 0 or network.zone[route[control]] != network.zone[route[control - 1]])


@inlined
def tour_value(
    network: Network, duty_value: Floats, group: int, day: int, duty: int, route: Ints
) -> float:
    """A tour's profit and duty value. It is MINUS_INF if the group may not drive it."""
    if duty == NO_TOUR:
        return 0.0
    value, before = duty_value[group, day, duty], 0
    kept, slot = duty == network.kept_type[group, day], day * duty_value.shape[2] + duty
    for control in range(network.controls[duty]):
        place = network.place[group, route[control]]
        if place < 0 or not network.open[group, day, control, place]:
            return MINUS_INF
        if control > 0 and not network.adjacent[group, place, before]:
            return MINUS_INF
        value += network.profit[site_of(network, group, route[control]), control, slot]
        kept &= route[control] == network.kept_route[group, day, control]
        before = place
    return float(value + kept * network.kept_bonus)


@inner
def sequence_value(
    sequences: Sequences,
    terms: Terms,
    limit: Floats,
    group: int,
    first: int,
    last: int,
    duties: Ints,
) -> float:
    """The values of the steps and switches that the days first..last - 1 can change.

    It is MINUS_INF if the group's automaton or one of its resources rules the duties out.
    """
    automata, days = sequences.automata, len(duties)
    start = follow(automata, group, automata.layer[group, 0], duties, 0, first)[0]
    value = follow(automata, group, start, duties, first, days)[1]
    for day in range(max(first, 1), min(last + 1, days)):
        value += switch_value(sequences, group, day, duties[day - 1], duties[day])
    for term in range(terms.first_resource[group], terms.start[group + 1]):
        load = 0
        for day in range(days):
            load += term_load(terms, term, day, duties[day])
        if load > limit[terms.row[term]]:
            return MINUS_INF
    return value


@inner
def follow(
    automata: Automata, index: int, node: int, duties: Ints, first: int, last: int
) -> tuple[int, float]:
    """The node that the days first..last - 1 of `duties` lead to, and the value of those steps."""
    value = 0.0
    for day in range(first, last):
        if node == NO_NODE:
            break
        letter = automata.duty_class[index, day, duties[day]]
        value += automata.step_value[node, letter]
        node = automata.successor[node, letter]
    return node, MINUS_INF if node == NO_NODE else value


@inlined
def switch_value(sequences: Sequences, group: int, day: int, yesterday: int, today: int) -> float:
    """The value of two tours in a row, once for each inspector who is on both."""
    if yesterday == NO_TOUR or today == NO_TOUR or sequences.stayers[group, day] == 0:
        return 0.0
    table = sequences.switch_table[group, day]
    return float(sequences.stayers[group, day] * sequences.switch[table, day, yesterday, today])


@inlined
def mover_step(automata: Automata, node: int, letter: int, fee: float) -> tuple[int, float]:
    """The next node, and the step's value. In place of a missing arc, another costs `fee`."""
    if automata.successor[node, letter] != NO_NODE:
        return automata.successor[node, letter], automata.step_value[node, letter]
    letter = 0
    while automata.successor[node, letter] == NO_NODE:
        letter += 1
    return automata.successor[node, letter], -fee


@inlined
def mover_class(movers: Movers, duty_types: Ints, mover: int, day: int) -> int:
    """The class that a mover's automaton reads on that day of `duty_types` [G, D]."""
    group = movers.group[mover, day]
    duty = NO_TOUR if group == NO_GROUP else duty_types[group, day]
    return int(movers.automata.duty_class[mover, day, duty])


@inner
def follow_mover(
    movers: Movers, duty_types: Ints, mover: int, last: int, fee: float
) -> tuple[int, float]:
    """The mover's node before day `last`, and the value of the steps up to there."""
    node, value = movers.automata.layer[mover, 0], 0.0
    for day in range(last):
        letter = mover_class(movers, duty_types, mover, day)
        node, step = mover_step(movers.automata, node, letter, fee)
        value += step
    return node, value


@inner
def movers_value(movers: Movers, duty_types: Ints, group: int, fee: float) -> float:
    """The value of the steps of all the group's movers, with `fee` for each broken rule."""
    value = 0.0
    for index in range(movers.start[group], movers.start[group + 1]):
        value += follow_mover(movers, duty_types, movers.member[index], duty_types.shape[1], fee)[1]
    return value
