"""Simulated annealing on single tours, for months whose objective lies mostly in penalised rows.

In: a legal plan and a part of it. Out: a legal plan. One of the `moves` is kept if it breaks no
rule, and if

    gain >= temperature * log(u)

for a uniform u (Kirkpatrick, Gelatt and Vecchi 1983, "Optimization by simulated annealing"). The
roster DP sees rows only at their slope, while a move here sees their whole curve. Among plans that
are equally good, annealing also favours none, so that its plans are as irregular as can be.

Most moves fail on their tours or on the rows, so the rosters' rules are asked last.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from heuristics.evaluation import (
    begins_visit,
    movers_value,
    point_rows,
    sequence_value,
    site_of,
    term_load,
    tour_value,
)
from heuristics.jit import inlined, inner, lean_kernel
from heuristics.moves import Moves, below, propose
from heuristics.problem import (
    CONTROLS,
    HARD,
    MINUS_INF,
    NO_TOUR,
    VISITS,
    Arrays,
    Flags,
    Floats,
    Ints,
    Network,
    Problem,
    Rosters,
)

_DRAWS = 2**30
MOVE_EFFORT, ROSTER_EFFORT = 75, 200


class Annealing(NamedTuple):
    """How a part is annealed, and the arrays that it works in."""

    moves: Moves
    effort: float  # in table cells
    hottest: float  # the temperature of the first move
    coldest: float  # and of the last
    hope: float  # what new duty types are hoped to save in the rosters' costs
    cost: Floats  # [R] of the rows
    excess: Floats  # [R] of the plan; not kept up for resources
    changed: Ints  # [any] the rows that the move has changed, in turn
    before: Floats  # [any] and their excess before that
    halt: Flags  # [1]


def most_changes(problem: Problem) -> int:
    """How often one move can change a row's load."""
    network, tallies = problem.network, problem.tallies
    a_control = (tallies.measure.shape[1] + 2) * np.diff(tallies.start).max()
    a_control += (network.end_point - network.stay_point).max()
    return int(4 * (problem.controls * a_control + np.diff(problem.terms.start).max()))


@lean_kernel
def anneal(problem: Arrays, work: Annealing, plan: Rosters) -> int:
    """Change `plan`. Returns the effort."""
    effort, moves = 0, work.moves
    while effort < work.effort and not work.halt[0]:
        temperature = temperature_at(work, effort)
        for _ in range(64):
            count = propose(problem.network, moves, plan)
            margin, retyped, changes = try_tours(problem, work, plan, count, temperature)
            effort += MOVE_EFFORT + 2 * changes
            if retyped and margin + work.hope >= 0:
                margin += roster_gain(problem, moves, plan, count)
                effort += ROSTER_EFFORT * count
            settle(work, plan, count if margin >= 0 else 0, changes)
    return effort


@inlined
def temperature_at(work: Annealing, effort: int) -> float:
    """It falls geometrically."""
    return float(work.hottest * (work.coldest / work.hottest) ** (effort / work.effort))


@inlined
def try_tours(
    problem: Arrays, work: Annealing, plan: Rosters, count: int, temperature: float
) -> tuple[float, bool, int]:
    """Load the rows with the move's `count` tours in place of the plan's.

    Returns by how much the move is good enough, the rosters aside, or else MINUS_INF; whether it
    changes a duty type; and the number of changes to the rows.
    """
    network, values, moves = problem.network, problem.sequences.duty_value, work.moves
    gain, retyped, rerouted, changes = 0.0, False, False, 0
    for index in range(count):
        group, day, duty = moves.group[index], moves.day[index], moves.duty[index]
        new, old, was = moves.route[index], plan.route[group, day], plan.duty_type[group, day]
        gain += tour_value(network, values, group, day, duty, new)
        gain -= tour_value(network, values, group, day, was, old)
        retyped |= duty != was
        for control in range(0 if duty == NO_TOUR else network.controls[duty]):
            rerouted |= new[control] != old[control]
    if gain == MINUS_INF or not (retyped or rerouted):
        return MINUS_INF, False, 0
    for side in range(2 * count):
        changes, cost = _load_shared(problem, work, plan, side // 2, side % 2 == 1, changes)
        gain -= cost
    hope = work.hope * retyped
    if gain + hope < -12 * temperature:
        return MINUS_INF, False, changes
    gain -= temperature * math.log((below(moves.random, _DRAWS) + 1) / _DRAWS)
    if gain + hope < 0:
        return MINUS_INF, False, changes
    for side in range(2 * count):
        changes = _load_points(network, work, plan, side // 2, side % 2 == 1, changes)
    for index in range(changes):
        row = work.changed[index]
        if work.excess[row] > 0.5 and work.cost[row] == HARD:
            return MINUS_INF, False, changes
    return gain, retyped, changes


@inlined
def _tour(moves: Moves, plan: Rosters, index: int, new: bool) -> tuple[int, Ints]:
    """The duty type and the route of one of the move's days: the `new` ones, or the plan's."""
    if new:
        return moves.duty[index], moves.route[index]
    group, day = moves.group[index], moves.day[index]
    return plan.duty_type[group, day], plan.route[group, day]


@inlined
def _load_points(
    network: Network, work: Annealing, plan: Rosters, index: int, adds: bool, changes: int
) -> int:
    """Add the points of a new tour, or remove the old one's. Returns the changes so far."""
    duty, route = _tour(work.moves, plan, index, adds)
    slot = work.moves.day[index] * len(network.controls) + duty
    for control in range(0 if duty == NO_TOUR else network.controls[duty]):
        begin, end = point_rows(network, slot, route, control)
        for row in range(begin, end):
            _add(work, changes, row, 2.0 * adds - 1)
            changes += 1
    return changes


@inlined
def _load_shared(
    problem: Arrays, work: Annealing, plan: Rosters, index: int, adds: bool, changes: int
) -> tuple[int, float]:
    """The same for the shared rows, with the cost. What both tours have is left alone."""
    network, tallies, terms, moves = problem.network, problem.tallies, problem.terms, work.moves
    group, day, sign, cost = moves.group[index], moves.day[index], 2.0 * adds - 1, 0.0
    duty, route = _tour(moves, plan, index, adds)
    other_duty, other = _tour(moves, plan, index, not adds)
    slot = day * len(network.controls) + duty
    for control in range(0 if duty == NO_TOUR else network.controls[duty]):
        section, pattern = route[control], tallies.pattern[control, slot]
        site, moved = (
            site_of(network, group, section),
            duty != other_duty or section != other[control],
        )
        for number in range(-2, tallies.measure.shape[1] if moved else -1):
            if number >= 0:
                measure = tallies.measure[pattern, number]
                load = sign * tallies.amount[site, pattern, number]
            elif number == -1:
                measure, load = CONTROLS, sign
            else:
                measure, load = VISITS, sign * begins_visit(network, route, control)
            tally = measure * tallies.sections + section
            for entry in range(tallies.start[tally], tallies.start[tally + 1] if load else 0):
                cost += _add(work, changes, tallies.row[entry], load * tallies.factor[entry])
                changes += 1
    for term in range(terms.start[group], terms.first_resource[group] if duty != other_duty else 0):
        cost += _add(work, changes, terms.row[term], sign * term_load(terms, term, day, duty))
        changes += 1
    return changes, cost


@inlined
def _add(work: Annealing, change: int, row: int, load: float) -> float:
    """Add to a row's load. Returns what that costs, or 0 if the row is hard."""
    before, cost = work.excess[row], work.cost[row]
    work.changed[change], work.before[change], work.excess[row] = row, before, before + load
    return float((0.0 if cost == HARD else cost) * (max(before + load, 0.0) - max(before, 0.0)))


@inner
def roster_gain(problem: Arrays, moves: Moves, plan: Rosters, count: int) -> float:
    """What the move gains in its groups' sequences and movers, or MINUS_INF."""
    gain, days = 0.0, plan.duty_type.shape[1]
    for sign in (1, -1):
        _exchange(moves, plan, count)
        for index in range(1 if moves.group[0] == moves.group[count - 1] else 2):
            group = moves.group[index]
            if gain > MINUS_INF:
                own = plan.duty_type[group]
                value = sequence_value(
                    problem.sequences, problem.terms, problem.limit, group, 0, days, own
                )
                gain += sign * (value + movers_value(problem.movers, plan.duty_type, group, HARD))
    return gain


@inlined
def settle(work: Annealing, plan: Rosters, count: int, changes: int) -> None:
    """Make the move on its `count` days, or if that is 0, take back its `changes` to the rows."""
    _exchange(work.moves, plan, count)
    for index in range(-1 if count else changes - 1, -1, -1):
        work.excess[work.changed[index]] = work.before[index]


@inlined
def _exchange(moves: Moves, plan: Rosters, count: int) -> None:
    """Exchange the move's tours with the plan's."""
    for index in range(count):
        group, day, new = moves.group[index], moves.day[index], moves.route[index]
        old, duties = plan.route[group, day], plan.duty_type[group]
        duties[day], moves.duty[index] = moves.duty[index], duties[day]
        for control in range(len(new)):
            new[control], old[control] = old[control], new[control]
