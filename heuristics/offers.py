"""What the best tour of each day and duty type is worth to a group, at the market's prices."""

from __future__ import annotations

from heuristics.jit import inner
from heuristics.problem import NO_TOUR, Floats, Ints, Network, Problem, Rows
from heuristics.routes import route_profit
from heuristics.tours import list_rows
from heuristics.workspace import Tally, Workspace


@inner
def value_tours(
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
