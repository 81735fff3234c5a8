"""Simulated annealing on single tours whose crews are chosen.

The moves are those of `heuristics.annealing`, and the crew goes along: it keeps its tour when the
route or the duty type changes, and follows a tour that moves to a day on which the vehicle is free.
No move forms a new crew; that is left to the descents.
"""

from __future__ import annotations

from heuristics.annealing import Annealing, propose, settle, tour_gain
from heuristics.descent import draw
from heuristics.evaluation import sequence_value
from heuristics.jit import inner, lean_kernel
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_TOUR,
    Arrays,
    Floats,
    Ints,
    Network,
    Rosters,
    Seats,
    Sequences,
    Terms,
)

_PERSON, _DAY, _DUTY, _SEAT = range(4)
_ILLEGAL = -1


@lean_kernel
def anneal_crews(
    problem: Arrays, people: Arrays, seats: Seats, work: Annealing, plan: Rosters, changes: Ints
) -> int:
    """Change `plan`. `changes` [2 * largest crew, 4] is scratch. Returns the effort."""
    network, sequences, terms, effort = problem.network, people.sequences, people.terms, 0
    while effort < work.effort and not work.halt[0]:
        group = work.groups[int(draw(work.random) * len(work.groups))]
        duties, routes = plan.duty_type[group], plan.route[group]
        count = propose(network, work, group, duties, routes)
        changed = _follow(network, seats, work, plan, group, count, changes)
        effort += 80
        if changed == _ILLEGAL:
            continue
        gain, own = tour_gain(problem, work, plan, group, count), changes[:changed]
        if gain == MINUS_INF:
            continue
        for sign in (-1, 1):
            gain += sign * _crew_value(sequences, terms, problem.limit, seats, plan, own)
            effort += 40 * changed
            if sign < 0:
                _exchange(plan, own)
        accepted, rows = False, 0
        if gain > MINUS_INF:
            accepted, rows = settle(problem, work, plan, (group, count), gain, effort)
        if not accepted:
            _exchange(plan, own)
        effort += 3 * rows
    return effort


@inner
def _follow(
    network: Network,
    seats: Seats,
    work: Annealing,
    plan: Rosters,
    group: int,
    count: int,
    changes: Ints,
) -> int:
    """Fit the move's duty types to their crews, and list what changes for those.

    Returns the length of the list, or _ILLEGAL.
    """
    depot, duties, changed = seats.depot[group], plan.duty_type[group], 0
    for index in range(count):
        day, kind = work.days[index], work.duties[index]
        source = day if duties[day] != NO_TOUR else work.days[count - 1 - index]
        if duties[source] == NO_TOUR:
            return _ILLEGAL
        duty = NO_TOUR if kind == NO_TOUR else seats.duty[kind]
        work.duties[index] = seats.tour_type[duty, seats.size[duties[source]]]
        if kind != NO_TOUR and work.duties[index] == NO_TOUR:
            return _ILLEGAL
        for person in seats.present[depot, source]:
            if person == NO_GROUP or plan.seat[person, source] != group:
                continue
            if source != day and (
                seats.at[person, day] != depot or plan.seat[person, day] != NO_GROUP
            ):
                return _ILLEGAL
            for control in range(0 if kind == NO_TOUR else network.controls[kind]):
                if not seats.may_control[person, work.routes[index, control]]:
                    return _ILLEGAL
            # Who leaves a day takes over what they had on the other, such as office work.
            own = plan.duty[person, work.days[1 - index]] if kind == NO_TOUR and count > 1 else duty
            if own != plan.duty[person, day] or source != day or kind == NO_TOUR:
                change, changed = changes[changed], changed + 1
                change[_PERSON], change[_DAY], change[_DUTY] = person, day, own
                change[_SEAT] = NO_GROUP if kind == NO_TOUR else group
    return changed


@inner
def _crew_value(
    sequences: Sequences, terms: Terms, limit: Floats, seats: Seats, plan: Rosters, changes: Ints
) -> float:
    """What the listed inspectors' rosters, and their listed days, are worth in `plan`."""
    value, days = 0.0, plan.duty.shape[1]
    for index in range(len(changes)):
        person, day, first = changes[index, _PERSON], changes[index, _DAY], True
        duty, seat = plan.duty[person, day], plan.seat[person, day]
        value += 0.0 if duty == NO_TOUR else sequences.duty_value[person, day, duty]
        value += 0.0 if seat == NO_GROUP else seats.value[person, day, seats.position[seat]]
        for earlier in range(index):
            first &= changes[earlier, _PERSON] != person
        if first and value > MINUS_INF:
            value += sequence_value(sequences, terms, limit, person, 0, days, plan.duty[person])
    return value


@inner
def _exchange(plan: Rosters, changes: Ints) -> None:
    """Exchange the listed duties and seats with the plan's."""
    for index in range(len(changes)):
        change, person, day = changes[index], changes[index, _PERSON], changes[index, _DAY]
        plan.duty[person, day], change[_DUTY] = change[_DUTY], plan.duty[person, day]
        plan.seat[person, day], change[_SEAT] = change[_SEAT], plan.seat[person, day]
