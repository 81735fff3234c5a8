"""The augmented Lagrangian over the point rows and the shared rows.

In: a multiplier m and a penalty parameter s for each row. Out: what it costs to change a row's
load, and linear prices for the roster DP. A row that is x over its limit has the marginal cost

    clip(m + s * x, 0, cost of the row)

and its penalty is the integral of that. With s = 0 this is a plain price, and with a large s it is
the row itself, hard or penalised. In between, a group may take another's section for a while, and
that other one moves on. See Bertsekas 1982, "Constrained optimization and Lagrange multiplier
methods".
"""

from __future__ import annotations

from typing import NamedTuple

from heuristics.evaluation import movers_value, point_rows, term_load
from heuristics.jit import inlined, inner
from heuristics.problem import (
    HARD,
    MINUS_INF,
    NO_TOUR,
    VISITS,
    Arrays,
    Floats,
    Ints,
    Network,
    Rosters,
    Tallies,
    Terms,
)
from heuristics.workspace import Horizon, Routes


class Lagrangian(NamedTuple):
    """Arrays over the rows."""

    multiplier: Floats
    parameter: Floats  # the penalty parameter
    cost: Floats  # the highest marginal cost
    excess: Floats  # load minus limit; not kept up for resources
    jump: Floats  # added to any excess, so that missing a row by a hair still hurts
    price: Floats  # of one more control on a point; of a resource, to guide the labels


@inlined
def penalty(rows: Lagrangian, row: int, start: float, added: float) -> float:
    """What it costs to add load to a row whose excess is `start`."""
    multiplier, parameter, cost = rows.multiplier[row], rows.parameter[row], rows.cost[row]
    before, after = multiplier + parameter * start, multiplier + parameter * (start + added)
    fee = 0.5 * parameter * rows.jump[row] ** 2 * (int(start + added > 0.0) - int(start > 0.0))
    low, high = min(max(before, 0.0), cost), min(max(after, 0.0), cost)
    if low == high or (low == before and high == after):
        return float(fee + 0.5 * (low + high) * added)
    capped = high * (after - high) - low * (before - low)
    return float(fee + (0.5 * (high * high - low * low) + capped) / parameter)


@inlined
def add_load(rows: Lagrangian, row: int, added: float) -> float:
    """Change a row's load. Returns what that costs."""
    cost = penalty(rows, row, rows.excess[row], added)
    rows.excess[row] += added
    return cost


@inner
def load_points(
    network: Network, rows: Lagrangian, horizon: Horizon, duties: Ints, routes: Ints, sign: float
) -> float:
    """Add (`sign` 1) or remove (-1) the points within the horizon. Returns what that costs."""
    cost = 0.0
    for day in range(horizon.first, horizon.last):
        slot = day * len(network.controls) + duties[day]
        for control in range(0 if duties[day] == NO_TOUR else network.controls[duties[day]]):
            begin, end = point_rows(network, slot, routes[day], control)
            for row in range(begin, end):
                cost += add_load(rows, row, sign)
                rows.price[row] = penalty(rows, row, rows.excess[row], 1.0)
    return cost


@inner
def load_tallies(tallies: Tallies, rows: Lagrangian, change: Floats, area: Ints) -> float:
    """Move the `change` [tallies] on the sections of `area` into the rows. Returns its cost."""
    cost = 0.0
    for section in area:
        for tally in range(section, len(change), tallies.sections):
            amount, change[tally] = change[tally], 0.0
            for entry in range(tallies.start[tally], tallies.start[tally + 1] if amount else 0):
                cost += add_load(rows, tallies.row[entry], amount * tallies.factor[entry])
    return cost


@inner
def load_terms(terms: Terms, rows: Lagrangian, horizon: Horizon, old: Ints, new: Ints) -> float:
    """Load the shared rows with the duties `new` in place of `old`. Returns what that costs."""
    group, first, last, _ = horizon
    cost = 0.0
    for term in range(terms.start[group], terms.first_resource[group]):
        added = 0.0
        for day in range(first, last):
            added += term_load(terms, term, day, new[day]) - term_load(terms, term, day, old[day])
        cost += add_load(rows, terms.row[term], added)
    return cost


@inner
def price_tallies(
    tallies: Tallies, rows: Lagrangian, work: Routes, area: Ints, day_by_day: bool
) -> int:
    """Price the tallies, which one roster can add to many times over. Returns the effort.

    The DP needs them linear. The slope at the present load lets a roster shift controls between
    days for free, but also add or drop too many. Priced `day_by_day`, each day pays what changing
    that day alone would cost: more for a new control than it gets back for an old one.
    """
    effort = 0
    for place in range(len(area)):
        for measure in range(work.tally_price.shape[1]):
            tally, apart = (
                measure * tallies.sections + area[place],
                day_by_day and measure != VISITS,
            )
            price, rebate = price_tally(tallies, rows, tally, apart)
            work.tally_price[place, measure], work.tally_rebate[place, measure] = price, rebate
            effort += tallies.start[tally + 1] - tallies.start[tally]
    return effort


@inlined
def price_tally(tallies: Tallies, rows: Lagrangian, tally: int, apart: bool) -> tuple[float, float]:
    """The price of a unit, and if adding and dropping are priced `apart`, the rebate."""
    unit, more, less = tallies.unit[tally], 0.0, 0.0
    for entry in range(tallies.start[tally], tallies.start[tally + 1]):
        row, load = tallies.row[entry], tallies.factor[entry] * unit
        more += penalty(rows, row, rows.excess[row] - (0 if apart else load / 2), load)
        less += penalty(rows, row, rows.excess[row] - load, load) if apart else 0.0
    return more / unit, (more - less) / unit if apart else 0.0


@inner
def price_duties(
    terms: Terms, rows: Lagrangian, value: Floats, horizon: Horizon, duties: Ints, day_by_day: bool
) -> None:
    """Take from each duty's `value` [D * K] what its terms cost, in the same two ways."""
    group, first, last, _ = horizon
    types = terms.tables.shape[2]
    for term in range(terms.start[group], terms.first_resource[group]):
        row, table = terms.row[term], terms.tables[terms.table[term]]
        slope = rows.multiplier[row] + rows.parameter[row] * rows.excess[row]
        slope = min(max(slope, 0.0), rows.cost[row])
        for day in range(first, last if day_by_day or slope else first):
            factor = terms.factor[term, day]
            others = rows.excess[row] - term_load(terms, term, day, duties[day])
            for duty in range(types if factor else 0):
                load = float(factor * table[day, duty])
                cost = penalty(rows, row, others, load) if day_by_day else slope * load
                value[day * types + duty] -= cost


@inner
def in_conflict(problem: Arrays, rows: Lagrangian, rosters: Rosters, group: int) -> bool:
    """Whether another roster for the group could lower an exceeded hard row, or mend a mover's."""
    network, tallies, terms = problem.network, problem.tallies, problem.terms
    found = movers_value(problem.movers, rosters.duty_type, group, HARD) == MINUS_INF
    for term in range(terms.start[group], terms.first_resource[group]):
        found |= _broken(rows, terms.row[term])
    for section in network.area[group, : network.area_size[group]]:
        for tally in range(section, len(tallies.unit), tallies.sections):
            for entry in range(tallies.start[tally], tallies.start[tally + 1]):
                found |= _broken(rows, tallies.row[entry])
    for day in range(rosters.duty_type.shape[1]):
        duty, route = rosters.duty_type[group, day], rosters.route[group, day]
        for control in range(0 if duty == NO_TOUR else network.controls[duty]):
            begin, end = point_rows(network, day * len(network.controls) + duty, route, control)
            for row in range(begin, end):
                found |= _broken(rows, row)
    return found


@inner
def update(rows: Lagrangian, some: Ints, weight: Floats, parameter: float, step: float) -> int:
    """Set the penalty parameter of `some` rows and move their multipliers.

    Returns how many hard ones are exceeded.
    """
    exceeded = 0
    for row in some:
        excess = rows.excess[row]
        exceeded += _broken(rows, row)
        rows.parameter[row] = parameter * weight[row]
        moved = rows.multiplier[row] + step * weight[row] * (excess + rows.jump[row] * (excess > 0))
        rows.multiplier[row] = min(max(moved, 0.0), rows.cost[row])
        rows.price[row] = penalty(rows, row, excess, 1.0)
    return exceeded


@inlined
def _broken(rows: Lagrangian, row: int) -> bool:
    return bool(rows.excess[row] > 0.5 and rows.cost[row] == HARD)
