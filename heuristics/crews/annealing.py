"""Simulated annealing on single tours whose crews are chosen.

The moves are those of `heuristics.annealing`, and the crew goes along: it keeps its tour when the
route or the duty type changes, and follows a tour that moves to a day on which the vehicle is free.
No move forms a new crew; that is left to the descents.
"""

from __future__ import annotations

from heuristics.annealing import (
    MOVE_EFFORT,
    ROSTER_EFFORT,
    Annealing,
    roster_gain,
    settle,
    temperature_at,
    try_tours,
)
from heuristics.evaluation import sequence_value
from heuristics.jit import inlined, inner, lean_kernel
from heuristics.moves import Moves, propose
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
    moves = work.moves
    while effort < work.effort and not work.halt[0]:
        temperature = temperature_at(work, effort)
        for _ in range(64):
            count = _fit(seats, moves, plan, propose(network, moves, plan))
            margin, retyped, loads = try_tours(problem, work, plan, count, temperature)
            effort += MOVE_EFFORT + 2 * loads
            promising = margin + work.hope * retyped >= 0
            changed = (
                _follow(network, seats, moves, plan, count, changes) if promising else _ILLEGAL
            )
            if changed == _ILLEGAL:
                margin = MINUS_INF
            elif changed:
                own = changes[:changed]
                _exchange(plan, own)
                margin += _crew_value(sequences, terms, problem.limit, seats, plan, own)
                _exchange(plan, own)
                effort += ROSTER_EFFORT * changed
                if margin > MINUS_INF:
                    margin -= _crew_value(sequences, terms, problem.limit, seats, plan, own)
                    margin += roster_gain(problem, moves, plan, count)
                if margin >= 0:
                    _exchange(plan, own)
            settle(work, plan, count if margin >= 0 else 0, loads)
    return effort


@inlined
def _source(moves: Moves, plan: Rosters, count: int, index: int) -> int:
    """The day whose crew gets that tour of the move: its own, or else the move's other one."""
    group, day, other = moves.group[index], moves.day[index], count - 1 - index
    free = plan.duty_type[group, day] == NO_TOUR and moves.group[other] == group
    return int(moves.day[other] if free else day)


@inlined
def _fit(seats: Seats, moves: Moves, plan: Rosters, count: int) -> int:
    """Fit the move's duty types to the sizes of their crews. Returns `count`, or 0 if none fit."""
    for index in range(count):
        kind = moves.duty[index]
        was = plan.duty_type[moves.group[index], _source(moves, plan, count, index)]
        if was == NO_TOUR:
            return 0
        if kind != NO_TOUR:
            moves.duty[index] = seats.tour_type[seats.duty[kind], seats.size[was]]
            if moves.duty[index] == NO_TOUR:
                return 0
    return count


@inner
def _follow(
    network: Network, seats: Seats, moves: Moves, plan: Rosters, count: int, changes: Ints
) -> int:
    """List what changes for the move's crews. Returns the length of the list, or _ILLEGAL."""
    changed = 0
    for index in range(count):
        group, day, kind = moves.group[index], moves.day[index], moves.duty[index]
        depot, source = seats.depot[group], _source(moves, plan, count, index)
        duty = NO_TOUR if kind == NO_TOUR else seats.duty[kind]
        for person in seats.present[depot, source]:
            if person == NO_GROUP or plan.seat[person, source] != group:
                continue
            if source != day and (
                seats.at[person, day] != depot or plan.seat[person, day] != NO_GROUP
            ):
                return _ILLEGAL
            for control in range(0 if kind == NO_TOUR else network.controls[kind]):
                if not seats.may_control[person, moves.route[index, control]]:
                    return _ILLEGAL
            # Who leaves a day takes over what they had on the other, such as office work.
            own = plan.duty[person, moves.day[1 - index]] if kind == NO_TOUR and count > 1 else duty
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
