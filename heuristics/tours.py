"""What given tours are worth, and which rows they load."""

from __future__ import annotations

from heuristics.completions import follow, switch_value
from heuristics.jit import inner, lean_kernel
from heuristics.problem import NEVER, NO_TOUR, Floats, Ints, Network, Problem, Rosters, Rows
from heuristics.routes import route_profit
from heuristics.workspace import Tally


@inner
def list_rows(
    network: Network, rows: Rows, tally: Tally, crew: int, day: int, duty_type: int, route: Ints
) -> int:
    """List in `tally` the rows that a tour loads, caps aside; returns their number."""
    if duty_type == NO_TOUR:
        return 0
    slot, count = day * rows.mix.shape[1] + duty_type, 0
    for control in range(len(route)):
        section = route[control]
        stays = control > 0 and section == route[control - 1]
        since = network.stay_point[control, slot] if stays else network.first_point[control, slot]
        for point in range(since, network.end_point[control, slot]):
            tally.row[count], tally.load[count] = section * rows.points + point, 1.0
            count += 1
        tally.row[count], tally.load[count] = rows.first_quota + section, -1.0
        tally.row[count + 1], tally.load[count + 1] = rows.first_visit + section, -1.0
        count += 1 if stays else 2
    for row in range(len(rows.mix)):
        tally.row[count], tally.load[count] = rows.first_mix + row, crew * rows.mix[row, duty_type]
        count += 1
    return count


@inner
def window_value(
    problem: Problem, group: int, first: int, last: int, duties: Ints, routes: Ints
) -> float:
    """The part of a roster's objective that its days first..last - 1 can change.

    NEVER if the roster breaks one of the group's own rules.
    """
    network, sequences, rows = problem.network, problem.sequences, problem.rows
    days, types = len(duties), sequences.duty_value.shape[2]
    start = follow(sequences, sequences.layer[group, 0], duties, 0, first)[0]
    value = follow(sequences, start, duties, first, days)[1]
    for day in range(max(first, 1), min(last + 1, days)):
        value += switch_value(sequences, group, day, duties[day - 1], duties[day])
    for day in range(first, last):
        duty_type = duties[day]
        if duty_type != NO_TOUR:
            value += sequences.duty_value[group, day, duty_type]
            value += route_profit(network, group, day, day * types + duty_type, routes[day])
            kept = duty_type == network.kept_type[group, day]
            for control in range(routes.shape[1]):
                kept &= routes[day, control] == network.kept_route[group, day, control]
            value += kept * network.kept_bonus[group, day]
    for cap in range(rows.group_caps[group], rows.group_caps[group + 1]):
        use = 0
        for day in range(days):
            use += (duties[day] != NO_TOUR) * rows.cap_use[cap, day, duties[day]]
        if use > rows.limit[rows.first_cap + cap]:
            return NEVER
    return value


@lean_kernel
def measure(problem: Problem, tally: Tally, rosters: Rosters, load: Floats, value: Floats) -> None:
    """Add to each row's `load`, and fill each group's `value`: NEVER if it breaks its own rules."""
    rows, days = problem.rows, rosters.duty_type.shape[1]
    for group in range(len(value)):
        duties, routes = rosters.duty_type[group], rosters.route[group]
        value[group] = window_value(problem, group, 0, days, duties, routes)
        for day in range(days):
            crew, duty_type = problem.sequences.crew[group, day], duties[day]
            for index in range(
                list_rows(problem.network, rows, tally, crew, day, duty_type, routes[day])
            ):
                load[tally.row[index]] += tally.load[index]
            for cap in range(rows.group_caps[group], rows.group_caps[group + 1]):
                load[rows.first_cap + cap] += (duty_type != NO_TOUR) * rows.cap_use[
                    cap, day, duty_type
                ]
