"""One group's best roster at given prices: a longest path through its pattern automaton."""

from __future__ import annotations

from heuristics.completions import complete, open_window, track_caps
from heuristics.jit import inlined, inner
from heuristics.labels import ROUNDING, search_labels
from heuristics.problem import NEVER, NO_TOUR, Floats, Ints, Network, Problem, Rows
from heuristics.routes import route_profit, trace_route, value_routes
from heuristics.tours import list_rows
from heuristics.workspace import Tally, Workspace

PRICED_CAPS = 0
"""As a beam's width: charge for the caps instead of keeping them."""

_WIDENING = 8


@inlined
def best_roster(
    problem: Problem,
    work: Workspace,
    price: Floats,
    group: int,
    first: int,
    last: int,
    duties: Ints,
    routes: Ints,
    width: int,
    value: float,
) -> float:
    """Improve days first..last - 1 of `duties` [D] and `routes` [D, C].

    `value` is their `window_value`. Returns a bound on that value net of prices, for any roster;
    NEVER proves that none is legal.
    """
    network, sequences, rows = problem.network, problem.sequences, problem.rows
    types = rows.mix.shape[1]
    value_routes(network, rows, work, price, group, first, last, routes)
    floor = value + _value_tours(problem, work, price, group, first, last, duties, routes)
    credit = track_caps(rows, work, price, group, first, last, duties, width == PRICED_CAPS)
    if width == PRICED_CAPS:
        floor = NEVER
    start = open_window(sequences, work, group, first, last, duties)
    complete(sequences, work, group, first, last)

    # The roster at hand, and then each narrow beam's, lets the next drop what cannot beat it.
    best, beam = floor, 1
    while True:
        best, bound = search_labels(
            sequences, rows, work, group, first, last, duties, start, beam, best
        )
        if beam >= width or bound <= best + ROUNDING:
            break
        beam = min(beam * _WIDENING, width)
    for day in range(first, last if best > floor else first):
        if duties[day] == NO_TOUR:
            continue
        if duties[day] == work.keeps[day]:
            for control in range(routes.shape[1]):
                routes[day, control] = network.kept_route[group, day, control]
        else:
            trace_route(network, rows, work, price, group, day * types + duties[day], routes[day])
    return bound + credit


@inner
def _value_tours(
    problem: Problem,
    work: Workspace,
    price: Floats,
    group: int,
    first: int,
    last: int,
    duties: Ints,
    routes: Ints,
) -> float:
    """Add to `work.tour_value` all that does not depend on the route, and the kept tours' bonus.

    Returns what prices and bonuses add to the tours at hand.
    """
    network, sequences, rows = problem.network, problem.sequences, problem.rows
    types, at_hand = rows.mix.shape[1], 0.0
    for day in range(first, last):
        kept, route = network.kept_type[group, day], network.kept_route[group, day]
        work.keeps[day] = NO_TOUR
        if kept != NO_TOUR:
            value = route_profit(network, group, day, day * types + kept, route)
            value += network.kept_bonus[group, day]
            value -= _charge(network, rows, work.tally, price, 0, day, kept, route)
            for control in range(len(route)):
                value += work.hold[day, control] * (route[control] == routes[day, control])
            if value >= work.tour_value[day * types + kept]:
                work.tour_value[day * types + kept], work.keeps[day] = value, kept
        if duties[day] != NO_TOUR:
            crew = sequences.crew[group, day]
            at_hand -= _charge(
                network, rows, work.tally, price, crew, day, duties[day], routes[day]
            )
            at_hand += work.bias[day * types + duties[day]]
            for control in range(len(route)):
                at_hand += work.hold[day, control]
    for duty_type in range(types):
        mix_price = 0.0
        for row in range(len(rows.mix)):
            mix_price += price[rows.first_mix + row] * rows.mix[row, duty_type]
        for day in range(first, last):
            own = (
                sequences.duty_value[group, day, duty_type] - sequences.crew[group, day] * mix_price
            )
            work.tour_value[day * types + duty_type] += own + work.bias[day * types + duty_type]
    return at_hand


@inner
def _charge(
    network: Network,
    rows: Rows,
    tally: Tally,
    price: Floats,
    crew: int,
    day: int,
    duty_type: int,
    route: Ints,
) -> float:
    charge = 0.0
    for index in range(list_rows(network, rows, tally, crew, day, duty_type, route)):
        charge += price[tally.row[index]] * tally.load[index]
    return charge
