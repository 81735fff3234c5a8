"""The roster DP: one group's best days at given prices.

In: each slot's best tour (`routes`), and the roster at hand. Out: a better roster if one is found,
and a bound on the priced value of any. It is a longest path through the group's automaton under its
resources: `completions` runs backwards with the resources priced, and `labels` forwards with them
kept, in ever wider beams until the best roster meets the bound.
"""

from __future__ import annotations

from heuristics.completions import complete, complete_mover, open_window, track_resources
from heuristics.evaluation import follow_mover, movers_value, sequence_value
from heuristics.jit import pasted
from heuristics.labels import ROUNDING, search_labels
from heuristics.problem import MINUS_INF, NO_TOUR, Arrays, Floats, Rosters
from heuristics.routes import priced_tour, trace_route
from heuristics.workspace import Horizon, RosterGraph, Tracked, Workspace

PRICED = 0
"""As a beam's width: price the resources instead of keeping them."""
_WIDENING = 8


@pasted
def best_roster(
    problem: Arrays, work: Workspace, price: Floats, rosters: Rosters, horizon: Horizon, width: int
) -> tuple[bool, float]:
    """Improve the roster within the horizon. Returns whether it changed, and the bound.

    A bound of MINUS_INF proves that no roster is legal.
    """
    group, first, last, fee = horizon
    network, sequences, movers = problem.network, problem.sequences, problem.movers
    ahead, labels, tour_value = work.completions, work.labels, work.routes.tour_value
    duty_types, types = rosters.duty_type, len(network.controls)
    duties, routes, state = duty_types[group], rosters.route[group], labels.state[0]
    graph = RosterGraph(sequences, movers, ahead, labels, tour_value, duty_types, horizon)
    resources = track_resources(graph, problem.terms, problem.limit, price)

    floor, credit = MINUS_INF, 0.0
    if width == PRICED:
        for index in range(resources):
            credit += ahead.resource_price[index] * state[index]
        for slot in range(first * types, last * types):
            tour_value[slot], ahead.paid[slot] = tour_value[slot] - ahead.paid[slot], 0.0
        resources = 0
    else:
        floor = sequence_value(sequences, problem.terms, problem.limit, group, first, last, duties)
        for day in range(first, last):
            floor += priced_tour(network, work.routes, group, day, duties[day], routes[day])

    labels.value[0] = 0.0
    tracked = Tracked(resources, movers.start[group + 1] - movers.start[group] if fee > 0 else 0)
    for index in range(tracked.movers):
        mover = ahead.mover[index] = movers.member[movers.start[group] + index]
        complete_mover(movers, ahead.mover_ahead, duty_types, mover, horizon)
        state[resources + index], so_far = follow_mover(movers, duty_types, mover, first, fee)
        labels.value[0] += so_far
        layer = movers.automata.layer[mover]
        work.effort[0] += 3 * (layer[-1] - layer[first])
    floor += movers_value(movers, duty_types, group, fee) if fee > 0 else 0.0

    start = open_window(sequences, ahead, horizon, resources, duties)
    nodes = complete(sequences, ahead, horizon, resources, tour_value)
    work.effort[0] += nodes * (2 * types + resources)

    # The roster at hand, and then each narrow beam's, lets the next drop what cannot beat it.
    best, beam = floor, 1
    while True:
        best, bound, effort = search_labels(graph, tracked, start, beam, best)
        work.effort[0] += effort
        if beam >= width or bound <= best + ROUNDING:
            break
        beam = min(beam * _WIDENING, width)
    for day in range(first, last if best > floor else first):
        if duties[day] != NO_TOUR:
            trace_route(network, work.routes, group, day, duties[day], routes[day])
    return best > floor, bound + credit
