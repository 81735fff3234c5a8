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
from heuristics.problem import NEVER, NO_TOUR, Arrays, Floats, Rosters
from heuristics.routes import priced_tour, trace_route
from heuristics.workspace import Workspace

PRICED = 0
"""As a beam's width: charge for the resources instead of keeping them."""
_WIDENING = 8


@pasted
def best_roster(
    problem: Arrays,
    work: Workspace,
    price: Floats,
    rosters: Rosters,
    group: int,
    first: int,
    last: int,
    width: int,
    fee: float,
) -> tuple[bool, float]:
    """Improve the group's days first..last - 1. Returns whether they changed, and the bound.

    A bound of NEVER proves that no roster is legal. With a `fee` above 0, the group's movers are
    heeded too, and each of their broken rules costs that much.
    """
    network, sequences, movers = problem.network, problem.sequences, problem.movers
    ahead, labels, tour_value = work.completions, work.labels, work.routes.tour_value
    duty_types, types = rosters.duty_type, len(network.controls)
    duties, routes, state = duty_types[group], rosters.route[group], labels.state[0]
    classes = sequences.automata.duty_class[group]
    terms, limit = problem.terms, problem.limit
    track_resources(
        terms, limit, price, ahead, tour_value, classes, state, group, first, last, duties
    )

    floor, credit = NEVER, 0.0
    if width == PRICED:
        for index in range(ahead.tracked[0]):
            credit += ahead.resource_price[index] * state[index]
        for slot in range(first * types, last * types):
            tour_value[slot], ahead.charge[slot] = tour_value[slot] - ahead.charge[slot], 0.0
        ahead.tracked[0] = 0
    else:
        floor = sequence_value(sequences, terms, limit, group, first, last, duties)
        for day in range(first, last):
            floor += priced_tour(network, work.routes, group, day, duties[day], routes[day])

    labels.value[0] = 0.0
    ahead.tracked[1] = movers.start[group + 1] - movers.start[group] if fee > 0 else 0
    for index in range(ahead.tracked[1]):
        mover = ahead.mover[index] = movers.member[movers.start[group] + index]
        complete_mover(movers, ahead.mover_ahead, duty_types, mover, group, first, last, fee)
        state[ahead.tracked[0] + index], so_far = follow_mover(
            movers, duty_types, mover, first, fee
        )
        labels.value[0] += so_far
        work.effort[0] += 3 * (
            movers.automata.layer[mover, -1] - movers.automata.layer[mover, first]
        )
    floor += movers_value(movers, duty_types, group, fee) if fee > 0 else 0.0

    start = open_window(sequences, ahead, group, first, last, duties)
    nodes = complete(sequences, ahead, tour_value, group, first, last)
    work.effort[0] += nodes * (2 * types + ahead.tracked[0])

    # The roster at hand, and then each narrow beam's, lets the next drop what cannot beat it.
    best, beam = floor, 1
    while True:
        best, bound, effort = search_labels(
            sequences,
            movers,
            ahead,
            labels,
            tour_value,
            duty_types,
            group,
            first,
            last,
            start,
            beam,
            best,
            fee,
        )
        work.effort[0] += effort
        if beam >= width or bound <= best + ROUNDING:
            break
        beam = min(beam * _WIDENING, width)
    for day in range(first, last if best > floor else first):
        if duties[day] != NO_TOUR:
            trace_route(network, work.routes, group, day, duties[day], routes[day])
    return best > floor, bound + credit
