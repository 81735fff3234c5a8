"""Block coordinate descent for chosen crews. A block is some days of two inspectors of a depot.

In: rosters that keep each inspector's own rules, legal crews, the rows' multipliers and the wages.
Out: rosters in which also nobody is stranded and no hard row is exceeded, if there was time.

    for each round:
        raise the penalty parameter, and with it the fee for being stranded
        move the multipliers along the excess
        for each depot, each of its inspectors, and each window of days:
            pick a colleague, and take both off their tours
            find the best seats for any two duties, and then the pair's best rosters
            seat them, and keep that unless it is worse after the true penalties

While the fee is low, one can leave a crew for a better duty, and the other follows or finds
somebody else. It is the method of `heuristics.descent`, with an exact penalty on the seats.
"""

from __future__ import annotations

from typing import NamedTuple

from heuristics.crews.boarding import (
    BOTH,
    FIRST,
    SECOND,
    Choices,
    Pair,
    Roads,
    best_choices,
    board,
    lift,
    list_choices,
    load_tour,
    make_offers,
    required_fee,
)
from heuristics.crews.fleet import DepotDays, price_areas, price_vehicles, reprice
from heuristics.crews.pairs import PairBeam, best_pair
from heuristics.descent import Sweeps, draw
from heuristics.evaluation import add_tallies, sequence_value, tour_value
from heuristics.jit import inlined, inner, lean_kernel
from heuristics.labels import ROUNDING
from heuristics.lagrangian import (
    Lagrangian,
    add_load,
    in_conflict,
    load_terms,
    price_duties,
    update,
)
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_TOUR,
    Arrays,
    Flags,
    Floats,
    Ints,
    Rosters,
    Seats,
    Terms,
)
from heuristics.workspace import Horizon


class PairWorkspace(NamedTuple):
    """One thread's scratch arrays. `roads.before` is the plan as it was before the present step."""

    roads: Roads
    choices: Choices
    beam: PairBeam
    staff: Ints  # [depots, any] all who are there on some day; NO_GROUP fills up
    mate_share: float  # how often the colleague is one from the same tours
    noise: float  # the most by which a duty's value is disturbed
    tally: Floats  # [tallies] changes that the rows do not show yet; 0 between steps
    random: Ints  # [1]
    halt: Flags  # [1]
    effort: Floats  # [1]


@lean_kernel
def descend_pairs(
    problem: Arrays,
    people: Arrays,
    seats: Seats,
    work: PairWorkspace,
    plan: Rosters,
    sweeps: Sweeps,
) -> bool:
    """Change `plan` and the rows. `work.roads.before` must be a copy of `plan`.

    Each of the sweeps' groups stands for its depot. Returns whether nothing is left broken.
    """
    groups, random, rows, settled = sweeps.groups, work.random, work.roads.rows, False
    for number in range(len(sweeps.parameter)):
        parameter = sweeps.parameter[number]
        broken = update(rows, sweeps.rows, sweeps.weight, parameter, sweeps.step[number])
        work.effort[0] += len(sweeps.rows)
        if number >= sweeps.earliest_end and settled and not broken:
            break
        settled = not broken
        for turn in range(len(groups)):
            other = turn + int(draw(random) * (len(groups) - turn))
            groups[turn], groups[other] = groups[other], groups[turn]
            depot = seats.depot[groups[turn]]
            days, staff = DepotDays(depot, sweeps.first, sweeps.last), work.staff[depot]
            leader, stale_at = int(draw(random) * len(staff)), 0.0
            for index in range(len(staff) + 1):
                done = index == len(staff)
                if done or number >= sweeps.full_rounds:
                    conflict = _in_conflict(problem, seats, rows, plan, days)
                    if done or not conflict:
                        settled &= not conflict
                        break
                person = staff[(leader + index) % len(staff)]
                length = int(sweeps.short_days * (1 + 1.5 * draw(random)))
                begin = days.first - int(draw(random) * length) * (length < days.last - days.first)
                for first in range(begin, begin if person == NO_GROUP else days.last, length):
                    window = DepotDays(
                        depot, max(first, days.first), min(first + length, days.last)
                    )
                    mate, window = _colleague(seats, plan, person, window, random, work.mate_share)
                    if work.halt[0]:
                        return True
                    # A step prices what it changes. The rest is renewed in a third of the time.
                    if work.effort[0] >= stale_at:
                        fleet, vehicles = work.roads.fleet, seats.fleet[depot]
                        effort = price_areas(
                            problem.network, problem.tallies, rows, fleet, vehicles
                        )
                        work.effort[0] += effort
                        stale_at = work.effort[0] + 2 * effort
                    pair = Pair(depot, person, mate, sweeps.fee * parameter)
                    # A step that is refused is tried again on a third of its days.
                    for _ in range(sweeps.tries if window.first < window.last else 0):
                        if _step(problem, people, seats, work, plan, pair, window):
                            break
                        shorter = (window.last - window.first + 2) // 3
                        since = window.first + int(
                            draw(random) * (window.last - window.first - shorter + 1)
                        )
                        window = DepotDays(depot, since, since + shorter)
    return settled


@inner
def _in_conflict(
    problem: Arrays, seats: Seats, rows: Lagrangian, plan: Rosters, days: DepotDays
) -> bool:
    """Whether somebody is stranded there, a pinned tour is missing, or a hard row is exceeded."""
    found = False
    for day in range(days.first, days.last):
        for person in seats.present[days.depot, day]:
            if person != NO_GROUP:
                found |= seats.drives[plan.duty[person, day]] and plan.seat[person, day] == NO_GROUP
        for group in seats.fleet[days.depot]:
            if group != NO_GROUP:
                found |= seats.required[group, day] and plan.duty_type[group, day] == NO_TOUR
    for group in seats.fleet[days.depot]:
        found = found or (group != NO_GROUP and in_conflict(problem, rows, plan, group))
    return found


@inner
def _colleague(
    seats: Seats, plan: Rosters, person: int, window: DepotDays, random: Ints, mate_share: float
) -> tuple[int, DepotDays]:
    """Somebody to plan with, and the days of the window on which neither is at another depot."""
    day, mate = window.first + int(draw(random) * (window.last - window.first)), NO_GROUP
    wants_mate, seen = draw(random) < mate_share, 0
    for only_mates in (True, False):
        for today in range(
            window.first, window.last if seen == 0 and wants_mate >= only_mates else 0
        ):
            for other in seats.present[window.depot, today]:
                shared = plan.seat[other, today] == plan.seat[person, today] != NO_GROUP
                if other != NO_GROUP and other != person and (shared or not only_mates):
                    seen += 1
                    mate = other if draw(random) * seen < 1 else mate
    first = last = day
    while last < window.last and _stays(seats, person, mate, window.depot, last):
        last += 1
    while (
        last > day and first > window.first and _stays(seats, person, mate, window.depot, first - 1)
    ):
        first -= 1
    return mate, DepotDays(window.depot, first, last)


@inlined
def _stays(seats: Seats, person: int, mate: int, depot: int, day: int) -> bool:
    stays = True
    for each in (person, mate):
        stays &= each == NO_GROUP or seats.at[each, day] == NO_GROUP or seats.at[each, day] == depot
    return stays


@inner
def _step(
    problem: Arrays,
    people: Arrays,
    seats: Seats,
    work: PairWorkspace,
    plan: Rosters,
    pair: Pair,
    window: DepotDays,
) -> bool:
    """Plan one block anew. Returns whether the result is kept."""
    roads, beam, before, choices = work.roads, work.beam, work.roads.before, work.choices
    rows, groups, (_, first, last) = roads.rows, seats.fleet[pair.depot], window
    both, types = (pair.first, pair.second), beam.joint.shape[1] - 1
    sides, gain, effort = 1 + (pair.second != NO_GROUP), 0.0, 0
    price_vehicles(problem, rows, roads.fleet, groups, window, plan.duty_type)
    for side in range(sides):
        for slot in range(first * types, last * types):
            beam.own[side, slot] = people.sequences.duty_value[
                both[side], slot // types, slot % types
            ]
            beam.own[side, slot] += work.noise * (draw(work.random) - 0.5)
        horizon = Horizon(both[side], first, last, 0.0)
        price_duties(people.terms, rows, beam.own[side], horizon, plan.duty[both[side]], True)
        for day in range(first, last):
            gain -= lift(roads, seats, plan, both[side], day)
    for day in range(first, last):
        effort += make_offers(roads, seats, plan, pair, day)
        list_choices(roads, seats, plan, choices, pair, day)
        _split_gains(choices, beam, day)
        effort += types * (20 * len(groups) + 6 * types)
        for side in range(sides):
            plan.duty[both[side], day] = before.duty[both[side], day]
    effort += best_pair(people, beam, rows.price, plan.duty, both, (first, last))
    for day in range(first, last):
        gain -= _seat_all(roads, seats, plan, choices, pair, day)
        cost, steps = _load_day(roads, work.tally, groups, day, plan, 1.0)
        gain, effort = gain - cost, effort + steps + 1500
    work.effort[0] += effort

    gain += _block_value(problem, people, seats, choices.wage, plan, pair, window)
    gain -= _block_value(problem, people, seats, choices.wage, before, pair, window)
    gain -= _load_terms(problem.terms, people.terms, rows, groups, pair, window, before, plan)
    if gain >= -ROUNDING:
        _copy_block(seats, window, plan, before)
        return True
    _load_terms(problem.terms, people.terms, rows, groups, pair, window, plan, before)
    for day in range(first, last):
        work.effort[0] += _load_day(roads, work.tally, groups, day, plan, -1.0)[1]
        for group in groups:
            if group != NO_GROUP:
                load_tour(roads.network, rows, plan, group, day, -1.0)
                load_tour(roads.network, rows, before, group, day, 1.0)
    _copy_block(seats, window, before, plan)
    return False


@inner
def _split_gains(choices: Choices, beam: PairBeam, day: int) -> None:
    """Fill the beam's `joint` and `split` for that day."""
    types, gain = beam.joint.shape[1] - 1, choices.gain[day]
    for one in range(NO_TOUR, types):
        for other in range(NO_TOUR, types):
            beam.joint[day, one, other] = best_choices(choices, day, one, other)[0]
    for duty in range(types):
        slot = day * types + duty
        bonus = gain[BOTH, duty, 0] - gain[FIRST, duty, 0] - gain[SECOND, duty, 0]
        possible = min(beam.own[FIRST, slot], beam.own[SECOND, slot]) > MINUS_INF
        for side in (FIRST, SECOND):
            share = gain[side, duty, 0] + (bonus / 2 if possible and bonus > 0 else 0.0)
            beam.split[side, slot] = beam.own[side, slot] + share


@inner
def _seat_all(
    roads: Roads, seats: Seats, plan: Rosters, choices: Choices, pair: Pair, day: int
) -> float:
    """Seat the pair, and then those whom it has stranded. Returns the cost of the points."""
    one, cost = plan.duty[pair.first, day], 0.0
    other = NO_TOUR if pair.second == NO_GROUP else plan.duty[pair.second, day]
    _, first, second = best_choices(choices, day, one, other)
    if first < 0:
        cost += board(roads, seats, plan, choices, pair, (day, BOTH, one, 0))
    else:
        cost += board(roads, seats, plan, choices, pair, (day, FIRST, one, first))
        cost += board(roads, seats, plan, choices, pair, (day, SECOND, other, second))
    for person in seats.present[pair.depot, day]:
        if person == NO_GROUP or plan.seat[person, day] != NO_GROUP:
            continue
        if roads.before.seat[person, day] != NO_GROUP and seats.drives[plan.duty[person, day]]:
            single = Pair(pair.depot, person, NO_GROUP, pair.fee)
            make_offers(roads, seats, plan, single, day)
            list_choices(roads, seats, plan, choices, single, day)
            cost += board(
                roads, seats, plan, choices, single, (day, FIRST, plan.duty[person, day], 0)
            )
    return cost


@inner
def _block_value(
    problem: Arrays,
    people: Arrays,
    seats: Seats,
    wage: Floats,
    plan: Rosters,
    pair: Pair,
    window: DepotDays,
) -> float:
    """The part of the objective that the block can change, rows aside."""
    sequences, (depot, first, last), value = people.sequences, window, 0.0
    for person in (pair.first, pair.second):
        if person != NO_GROUP:
            duties = plan.duty[person]
            value += sequence_value(
                sequences, people.terms, people.limit, person, first, last, duties
            )
            for day in range(first, last):
                value += (
                    0.0
                    if duties[day] == NO_TOUR
                    else sequences.duty_value[person, day, duties[day]]
                )
    for day in range(first, last):
        for group in seats.fleet[depot]:
            if group != NO_GROUP:
                kind, route = plan.duty_type[group, day], plan.route[group, day]
                value += tour_value(
                    problem.network, problem.sequences.duty_value, group, day, kind, route
                )
                value -= required_fee(seats, pair, group, day) * (kind == NO_TOUR)
        for person in seats.present[depot, day]:
            if person != NO_GROUP and plan.seat[person, day] != NO_GROUP:
                value += seats.value[person, day, seats.position[plan.seat[person, day]]]
            elif person != NO_GROUP and seats.drives[plan.duty[person, day]]:
                value += wage[person, day, plan.duty[person, day]] - pair.fee
    return value


@inner
def _load_day(
    roads: Roads, tally: Floats, groups: Ints, day: int, plan: Rosters, sign: float
) -> tuple[float, int]:
    """Load the tallies with the day's tours in place of those before; with `sign` -1, undo that.

    The tallies that change are priced again, so that the next day does not overshoot on them.
    Returns the cost and the effort.
    """
    network, tallies, rows, fleet, before = roads
    cost, effort = 0.0, 0
    for group in groups:
        if group == NO_GROUP:
            break
        was, kind = before.duty_type[group, day], plan.duty_type[group, day]
        old, new, changed = before.route[group, day], plan.route[group, day], was != kind
        for control in range(0 if changed or kind == NO_TOUR else network.controls[kind]):
            changed |= old[control] != new[control]
        if not changed or not len(tallies.row):
            continue
        add_tallies(network, tallies, tally, (group, day, was), old, -sign)
        add_tallies(network, tallies, tally, (group, day, kind), new, sign)
        for side in range(2):
            duty, route = (kind, new) if side else (was, old)
            for control in range(0 if duty == NO_TOUR else network.controls[duty]):
                timed = tallies.measure[
                    tallies.pattern[control, day * len(network.controls) + duty]
                ]
                for number in range(2 + len(timed)):  # CONTROLS, VISITS, and those of its time
                    measure = number if number < 2 else timed[number - 2]
                    index = measure * tallies.sections + route[control]
                    amount, tally[index] = tally[index], 0.0
                    if abs(amount) > 1e-9:
                        for entry in range(tallies.start[index], tallies.start[index + 1]):
                            cost += add_load(
                                rows, tallies.row[entry], amount * tallies.factor[entry]
                            )
                        effort += 2 * reprice(tallies, rows, fleet, route[control], measure)
    return cost, effort


@inner
def _load_terms(
    of_vehicles: Terms,
    of_people: Terms,
    rows: Lagrangian,
    groups: Ints,
    pair: Pair,
    window: DepotDays,
    old: Rosters,
    new: Rosters,
) -> float:
    """Load the shared rows with the duties of `new` in place of those of `old`, at some cost."""
    cost = 0.0
    for group in groups:
        if group != NO_GROUP:
            horizon = Horizon(group, window.first, window.last, 0.0)
            cost += load_terms(
                of_vehicles, rows, horizon, old.duty_type[group], new.duty_type[group]
            )
    for person in (pair.first, pair.second):
        if person != NO_GROUP:
            horizon = Horizon(person, window.first, window.last, 0.0)
            cost += load_terms(of_people, rows, horizon, old.duty[person], new.duty[person])
    return cost


@inner
def _copy_block(seats: Seats, window: DepotDays, source: Rosters, target: Rosters) -> None:
    for day in range(window.first, window.last):
        for group in seats.fleet[window.depot]:
            if group != NO_GROUP:
                target.duty_type[group, day] = source.duty_type[group, day]
                for control in range(source.route.shape[2]):
                    target.route[group, day, control] = source.route[group, day, control]
        for person in seats.present[window.depot, day]:
            if person != NO_GROUP:
                target.duty[person, day] = source.duty[person, day]
                target.seat[person, day] = source.seat[person, day]
