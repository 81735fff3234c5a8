"""Block coordinate descent on the augmented Lagrangian. A block is some days of one group.

In: rosters that keep their groups' own rules, and multipliers. Out: rosters that also keep the hard
rows, if the schedule was long enough.

    for each round:
        raise the penalty parameter, and move the multipliers along the excess
        for each group, in random order, and each window of days:
            solve the roster DP at the marginal costs
            keep its roster unless that is worse after the true penalties

With a penalty parameter of 0, one round solves the Lagrangian subproblems at the multipliers. The
scheme is the method of multipliers (Bertsekas 1982) with one Gauss-Seidel sweep for each update.
"""

from __future__ import annotations

from typing import NamedTuple

from heuristics.evaluation import add_tallies, movers_value, sequence_value, tour_value
from heuristics.jit import inlined, inner, lean_kernel, pasted
from heuristics.labels import ROUNDING
from heuristics.lagrangian import (
    Lagrangian,
    in_conflict,
    load_points,
    load_tallies,
    load_terms,
    price_duties,
    price_tallies,
    update,
)
from heuristics.problem import HARD, MINUS_INF, Arrays, Floats, Ints, Rosters
from heuristics.roster import best_roster
from heuristics.routes import rebate_tour, value_controls, value_routes
from heuristics.workspace import Horizon, Workspace


class Sweeps(NamedTuple):
    """Which blocks are stepped, and how. In a *round*, each group's days are planned once."""

    groups: Ints
    first: int  # the days first..last - 1
    last: int
    rows: Ints  # the rows that these groups can load on these days
    weight: Floats  # [R] scales the penalty parameter and the step
    parameter: Floats  # [rounds] the penalty parameter
    step: Floats  # [rounds] of the multipliers
    width: int  # of the beam
    fee: float = 0.0  # times the penalty parameter: the cost of a mover's broken rule
    earliest_end: int = 1  # from this round on, stop once nothing is broken and nothing changes
    tries: int = 1  # at one window of days
    short_days: int = 1  # the length of a short window
    short_share: float = 0.0  # how often a group's days are taken in short windows
    day_by_day_share: float = 0.0  # how often a window's first try is priced day by day
    full_rounds: int = 1  # after these, only the groups in a conflict are stepped


@lean_kernel
def descend(
    problem: Arrays,
    work: Workspace,
    rows: Lagrangian,
    rosters: Rosters,
    sweeps: Sweeps,
    bound: Floats,
) -> bool:
    """Change `rosters` and `rows`. `bound` [G] takes the DP's last bound for each group.

    Returns whether the last round left every row it updated unbroken, and changed nothing.
    """
    groups, changed, broken = sweeps.groups, True, 0
    for number in range(len(sweeps.parameter)):
        parameter, step = sweeps.parameter[number], sweeps.step[number]
        broken = update(rows, sweeps.rows, sweeps.weight, parameter, step)
        work.effort[0] += len(sweeps.rows)
        if number >= sweeps.earliest_end and not broken and not changed:
            break
        changed, everyone = False, number < sweeps.full_rounds
        for turn in range(len(groups)):
            if work.halt[0]:
                return True
            other = turn + int(draw(work.random) * (len(groups) - turn))
            groups[turn], groups[other] = groups[other], groups[turn]
            group = groups[turn]
            if everyone or in_conflict(problem, rows, rosters, group):
                changed |= _step_group(
                    problem, work, rows, rosters, sweeps, group, parameter, bound
                )
                changed |= movers_value(problem.movers, rosters.duty_type, group, HARD) == MINUS_INF
    return not broken and not changed


@pasted
def _step_group(
    problem: Arrays,
    work: Workspace,
    rows: Lagrangian,
    rosters: Rosters,
    sweeps: Sweeps,
    group: int,
    parameter: float,
    bound: Floats,
) -> bool:
    """Plan one group's days anew, at once or window by window. Returns whether it gained."""
    length, begin, gained = sweeps.last - sweeps.first, sweeps.first, False
    if sweeps.short_days < length and draw(work.random) < sweeps.short_share:
        length = sweeps.short_days
        begin -= int(draw(work.random) * length)
    width, fee = sweeps.width, sweeps.fee * parameter
    for window in range(begin, sweeps.last, length):
        first, last = max(window, sweeps.first), min(window + length, sweeps.last)
        day_by_day = draw(work.random) < sweeps.day_by_day_share
        # A step that is refused is tried again: priced day by day, and then on ever fewer days.
        for _ in range(sweeps.tries):
            horizon = Horizon(group, first, last, fee)
            gain, bound[group] = _step(problem, work, rows, rosters, horizon, width, day_by_day)
            gained |= gain > ROUNDING
            if not gain < -ROUNDING:
                break
            if day_by_day:
                shorter = (last - first + 2) // 3
                first += int(draw(work.random) * (last - first - shorter + 1))
                last = first + shorter
            day_by_day = True
    return gained


@pasted
def _step(
    problem: Arrays,
    work: Workspace,
    rows: Lagrangian,
    rosters: Rosters,
    horizon: Horizon,
    width: int,
    day_by_day: bool,
) -> tuple[float, float]:
    """Plan one block anew. Returns the gain net of penalties, and the DP's bound."""
    group, fee = horizon.group, horizon.fee
    network, duties, routes = problem.network, rosters.duty_type[group], rosters.route[group]
    penalised, gain = fee > 0, 0.0
    if penalised:
        _copy_days(horizon, duties, routes, work.old_duties, work.old_routes)
        gain -= load_points(network, rows, horizon, duties, routes, -1.0)
    _price_tours(problem, work, rows, rosters, horizon, day_by_day)
    changed, bound = best_roster(problem, work, rows.price, rosters, horizon, width)
    if not penalised:
        return 0.0, bound
    gain -= load_points(network, rows, horizon, duties, routes, 1.0)
    if not changed:
        return 0.0, bound
    gain += _block_value(problem, rosters, horizon)
    gain -= _load_change(problem, work, rows, rosters, horizon)
    _swap_days(horizon, duties, routes, work.old_duties, work.old_routes)
    gain -= _block_value(problem, rosters, horizon)
    if gain < -ROUNDING:
        _load_change(problem, work, rows, rosters, horizon)
        load_points(network, rows, horizon, work.old_duties, work.old_routes, -1.0)
        load_points(network, rows, horizon, duties, routes, 1.0)
    else:
        _swap_days(horizon, duties, routes, work.old_duties, work.old_routes)
    return gain, bound


@pasted
def _price_tours(
    problem: Arrays,
    work: Workspace,
    rows: Lagrangian,
    rosters: Rosters,
    horizon: Horizon,
    day_by_day: bool,
) -> None:
    """Fill `work.routes` for the block, at the marginal costs."""
    group, first, last, _ = horizon
    network, tallies, tours = problem.network, problem.tallies, work.routes
    area, types = network.area[group, : network.area_size[group]], len(network.controls)
    duties, routes = rosters.duty_type[group], rosters.route[group]
    work.effort[0] += 4 * price_tallies(tallies, rows, tours, area, day_by_day)
    for day in range(first, last):
        for duty in range(types):
            tours.duty_value[day * types + duty] = problem.sequences.duty_value[group, day, duty]
    price_duties(problem.terms, rows, tours.duty_value, horizon, duties, day_by_day)
    value_controls(network, tallies, tours, rows.price, horizon)
    for day in range(first, last if day_by_day else first):
        rebate_tour(network, tallies, tours, group, day, duties[day], routes[day])
    value_routes(network, tours, horizon)
    work.effort[0] += (last - first) * types * len(area) * (routes.shape[1] + 1)


@inner
def _block_value(problem: Arrays, rosters: Rosters, horizon: Horizon) -> float:
    """The part of the objective that the block can change, rows aside."""
    group, first, last, fee = horizon
    sequences, duties, routes = problem.sequences, rosters.duty_type[group], rosters.route[group]
    value = sequence_value(sequences, problem.terms, problem.limit, group, first, last, duties)
    for day in range(first, last):
        value += tour_value(
            problem.network, sequences.duty_value, group, day, duties[day], routes[day]
        )
    return value + movers_value(problem.movers, rosters.duty_type, group, fee)


@inner
def _load_change(
    problem: Arrays, work: Workspace, rows: Lagrangian, rosters: Rosters, horizon: Horizon
) -> float:
    """Load the shared rows with the block in place of the workspace's old one. Returns the cost."""
    group, first, last, _ = horizon
    network, tallies = problem.network, problem.tallies
    new, old = rosters.duty_type[group], work.old_duties
    for day in range(first, last):
        add_tallies(
            network, tallies, work.tally, (group, day, old[day]), work.old_routes[day], -1.0
        )
        add_tallies(
            network, tallies, work.tally, (group, day, new[day]), rosters.route[group, day], 1.0
        )
    cost = load_tallies(tallies, rows, work.tally, network.area[group, : network.area_size[group]])
    return cost + load_terms(problem.terms, rows, horizon, old, new)


@inner
def _copy_days(horizon: Horizon, duties: Ints, routes: Ints, to_duties: Ints, to: Ints) -> None:
    for day in range(horizon.first, horizon.last):
        to_duties[day] = duties[day]
        for control in range(routes.shape[1]):
            to[day, control] = routes[day, control]


@inner
def _swap_days(horizon: Horizon, duties: Ints, routes: Ints, others: Ints, ways: Ints) -> None:
    for day in range(horizon.first, horizon.last):
        duties[day], others[day] = others[day], duties[day]
        for control in range(routes.shape[1]):
            routes[day, control], ways[day, control] = ways[day, control], routes[day, control]


@inlined
def draw(state: Ints) -> float:
    """Uniform in [0, 1), by the minimal standard generator: numba's own is per thread."""
    state[0] = state[0] * 48_271 % 2_147_483_647
    return float(state[0] / 2_147_483_647)
