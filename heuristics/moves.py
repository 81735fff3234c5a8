"""Drawing the moves of simulated annealing. A move gives one or two group-days another tour.

| move | days | what changes |
|---|---|---|
| reroute | one | one section, or the whole route |
| retype | one | the duty type, which adds or drops a tour too |
| swap days | two of one group | the whole tours |
| trade | two of groups that share sections | one section, the routes, the duty types, or both |

A trade keeps each section's controls, so it gets past quotas and past the bends of a penalty.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.jit import inlined
from heuristics.problem import NO_SECTION, NO_TOUR, Floats, Ints, Network, Part, Problem, Rosters

_ONE_SECTION, _ROUTE, _RETYPE, _DAYS, _TRADE_SECTION, _TRADE_ROUTES, _TRADE_TYPES = range(7)
_TRIES, _LISTED = 12, 64


class MoveMix(NamedTuple):
    """How often annealing draws each kind of move."""

    one_section: float = 3
    route: float = 1
    retype: float = 1
    swap_days: float = 1
    trade_section: float = 2
    trade_routes: float = 1
    trade_types: float = 1
    trade_tours: float = 0.3


class Moves(NamedTuple):
    """What moves are drawn from, and the last one. N is the number of the part's groups."""

    groups: Ints  # [N]
    first: int  # the days first..last - 1
    last: int
    partners: Ints  # [N, _LISTED] groups, as often as they share sections
    kinds: Ints  # [_LISTED] as often as they are drawn
    random: Ints  # [1]
    group: Ints  # [2] this and the rest are the move's
    day: Ints  # [2]
    duty: Ints  # [2]
    route: Ints  # [2, C]

    @classmethod
    def within(cls, problem: Problem, part: Part, mix: MoveMix, rng: np.random.Generator) -> Moves:
        """The moves that change only that part."""
        covers = problem.covers[part.groups].astype(np.float32)
        partners = part.groups[np.array([_in_proportion(each) for each in covers @ covers.T])]
        kinds, random = _in_proportion(np.array(mix)), rng.integers(2**62, size=1)
        move = *np.zeros((3, 2), np.int64), np.zeros((2, problem.controls), np.int64)
        return cls(part.groups, part.first, part.last, partners, kinds, random, *move)


def _in_proportion(weights: Floats) -> Ints:
    """[_LISTED] indices, each about as often as its share of the `weights`."""
    marks = (np.arange(_LISTED) + 0.5) / _LISTED * weights.sum()
    return np.asarray(weights.cumsum().searchsorted(marks))


@inlined
def below(random: Ints, count: int) -> int:
    """Uniform in 0..count - 1, from the high bits of Knuth's linear congruential generator."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return int(((random[0] >> 33) & 0x7FFFFFFF) * count >> 31)


@inlined
def propose(network: Network, moves: Moves, plan: Rosters) -> int:
    """Draw a move into `moves`. Returns the number of its days, or 0 if none was found."""
    random, days, route = moves.random, moves.last - moves.first, moves.route
    kind, index = moves.kinds[below(random, _LISTED)], below(random, len(moves.groups))
    group, day = moves.groups[index], moves.first + below(random, days)
    for _ in range(3):
        day = moves.first + below(random, days) if plan.duty_type[group, day] == NO_TOUR else day
    _take(moves, 0, plan, group, day)
    duty = moves.duty[0]
    if kind == _DAYS:
        _take(moves, 1, plan, group, moves.first + below(random, days))
        moves.day[0], moves.day[1] = moves.day[1], day
        return 0 if moves.day[0] == day else 2
    if kind == _RETYPE:
        moves.duty[0] = below(random, len(network.controls) + 1) - 1
        if duty == NO_TOUR or below(random, 4) == 0:
            _clear(route[0], 0)
    elif duty == NO_TOUR:
        return 0
    elif kind == _ONE_SECTION:
        route[0, below(random, network.controls[duty])] = NO_SECTION
    elif kind == _ROUTE:
        _clear(route[0], 0)
    else:
        found = False
        for _ in range(_TRIES):
            partner = moves.partners[index, below(random, _LISTED)]
            other = moves.first + below(random, days)
            other = day if kind > _TRADE_ROUTES and below(random, 2) else other
            if plan.duty_type[partner, other] != NO_TOUR or kind > _TRADE_TYPES:
                _take(moves, 0, plan, group, day)
                _take(moves, 1, plan, partner, other)
                found = (partner != group or other != day) and _trade(network, moves, kind)
                if found:
                    break
        if not found:
            return 0
    count = 2 if kind > _DAYS else 1
    for each in range(count):
        _fill_route(network, random, moves.group[each], moves.duty[each], route[each])
    return count


@inlined
def _take(moves: Moves, index: int, plan: Rosters, group: int, day: int) -> None:
    moves.group[index], moves.day[index], moves.duty[index] = group, day, plan.duty_type[group, day]
    for control in range(moves.route.shape[1]):
        moves.route[index, control] = plan.route[group, day, control]


@inlined
def _clear(route: Ints, first: int) -> None:
    for control in range(first, len(route)):
        route[control] = NO_SECTION


@inlined
def _trade(network: Network, moves: Moves, kind: int) -> bool:
    """Let the move's two tours trade. Returns whether their routes can be driven."""
    route, duty = moves.route, moves.duty
    if kind == _TRADE_SECTION:
        one = below(moves.random, network.controls[duty[0]])
        other = below(moves.random, network.controls[duty[1]])
        route[0, one], route[1, other] = route[1, other], route[0, one]
    elif kind != _TRADE_TYPES:
        for control in range(route.shape[1]):
            route[0, control], route[1, control] = route[1, control], route[0, control]
        for each in range(2 * (kind == _TRADE_ROUTES)):
            if below(moves.random, 2):
                route[each, 0], route[each, -1] = route[each, -1], route[each, 0]
    if kind >= _TRADE_TYPES:
        duty[0], duty[1] = duty[1], duty[0]
    for each in range(2):
        group, before = moves.group[each], -1
        for control in range(0 if duty[each] == NO_TOUR else network.controls[duty[each]]):
            section = route[each, control]
            place = network.place[group, section]
            if section != NO_SECTION and place < 0:
                return False
            if min(place, before) >= 0 and not network.adjacent[group, place, before]:
                return False
            before = place
    return True


@inlined
def _fill_route(network: Network, random: Ints, group: int, duty: int, route: Ints) -> None:
    """Draw a section for each control that lacks one, if possible next to those around it."""
    controls, places = 0 if duty == NO_TOUR else network.controls[duty], network.area_size[group]
    _clear(route, controls)
    for control in range(controls):
        if route[control] != NO_SECTION:
            continue
        near = network.place[group, route[control - 1 if control else min(1, controls - 1)]]
        place = below(random, places)
        for _ in range(0 if near < 0 else 4 * places):
            if network.adjacent[group, near, place]:
                break
            place = below(random, places)
        route[control] = network.area[group, place]
