"""The best rosters of two inspectors together, by a beam search over pairs of labels.

In: for each day, what the pair gains from the seats that go with any two duties. Out: better
rosters for a window of days, if the beam finds some. Each inspector's completions are those of the
roster DP, with that joint gain split between the two so that

    joint[d, a, b] <= split[first, d, a] + split[second, d, b]

Their sum is then an upper bound on what a label can still reach, and ranks the labels.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.completions import complete, open_window, track_resources
from heuristics.evaluation import sequence_value, switch_value
from heuristics.jit import inlined, inner
from heuristics.labels import ROUNDING, sift
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_NODE,
    NO_TOUR,
    Arrays,
    Floats,
    Ints,
    Problem,
    Sequences,
)
from heuristics.workspace import LEAST, MOST, Completions, Horizon, Labels, RosterGraph, Workspace

_NODE, _DUTY, _LEFT = range(3)


class PairBeam(NamedTuple):
    """Scratch arrays. K counts the inspectors' duties, W is the width, and L = (D + 1) * W."""

    ahead: tuple[Completions, Completions]
    first_label: Labels  # takes the room of the resources
    own: Floats  # [2, D * K] each one's value of a duty, seats aside
    split: Floats  # [2, D * K] that plus their part of the joint gain
    joint: Floats  # [D, K + 1, K + 1]
    tracked: Ints  # [2] resources
    state: Ints  # [L, 2, 2 + r] each one's node, duty, and what is left of the resources
    parent: Ints  # [L]
    value: Floats  # [L]
    key: Ints  # [L] a hash of the state
    step: Floats  # [W, 2, K + 1] the value of one label's next duty
    reach: Floats  # [2, K + 1] that plus its completion
    candidate: Ints  # [W * (K + 1) ** 2] a heap
    upper: Floats  # [W * (K + 1) ** 2] its keys

    @classmethod
    def sized_for(cls, people: Problem, width: int) -> PairBeam:
        """Room for any two inspectors, and for a beam of that width."""
        one, other = (Workspace.sized_for(people, 1, np.zeros(1, bool)) for _ in range(2))
        (_, days, types), resources = people.shape, len(one.completions.resource_price)
        labels, candidates = (days + 1) * width + 1, width * (types + 1) ** 2
        return cls(
            ahead=(one.completions, other.completions),
            first_label=one.labels,
            own=np.zeros((2, days * types)),
            split=np.zeros((2, days * types)),
            joint=np.zeros((days, types + 1, types + 1)),
            tracked=np.zeros(2, np.int64),
            state=np.zeros((labels, 2, _LEFT + resources), np.int64),
            parent=np.zeros(labels, np.int64),
            value=np.zeros(labels),
            key=np.zeros(labels, np.int64),
            step=np.zeros((width, 2, types + 1)),
            reach=np.zeros((2, types + 1)),
            candidate=np.zeros(candidates, np.int64),
            upper=np.zeros(candidates),
        )


@inner
def best_pair(
    people: Arrays,
    work: PairBeam,
    price: Floats,
    duties: Ints,
    pair: tuple[int, int],
    days: tuple[int, int],
) -> int:
    """Improve the pair's `duties` [P, D] on those days. Returns the effort."""
    sequences, (first, last), types = people.sequences, days, work.joint.shape[1] - 1
    sides, floor, effort = 1 + (pair[1] != NO_GROUP), ROUNDING, 0
    for field in range(work.state.shape[2]):
        work.state[0, 1, field] = 0
    for side in range(sides):
        person, ahead, split = pair[side], work.ahead[side], work.split[side]
        horizon, own = Horizon(person, first, last, 0.0), duties[person]
        graph = RosterGraph(
            sequences, people.movers, ahead, work.first_label, split, duties, horizon
        )
        count = work.tracked[side] = track_resources(graph, people.terms, people.limit, price)
        work.state[0, side, _NODE] = open_window(sequences, ahead, horizon, count, own)
        work.state[0, side, _DUTY] = own[first - 1] if first else NO_TOUR
        for index in range(count):
            work.state[0, side, _LEFT + index] = work.first_label.state[0, index]
        effort += complete(sequences, ahead, horizon, count, split) * (2 * types + 2 * count)
        floor += sequence_value(sequences, people.terms, people.limit, person, first, last, own)
        for day in range(first, last):
            floor += 0.0 if own[day] == NO_TOUR else work.own[side, day * types + own[day]]
    for day in range(first, last):
        floor += work.joint[
            day, duties[pair[0], day], duties[pair[1], day] if sides > 1 else NO_TOUR
        ]

    begin, end, work.value[0] = 0, 1, 0.0
    for day in range(first, last):
        count = 0
        for label in range(begin, end):
            count = _extend(sequences, work, pair, day, label, label - begin, count, floor)
        effort += (end - begin) * (types + 1) * (types + 12) + 6 * count
        begin, end = end, _select(sequences, work, pair, day, begin, end, count)
    for day in range(last - 1, first - 1 if end > begin else last, -1):
        for side in range(sides):
            duties[pair[side], day] = work.state[begin, side, _DUTY]
        begin = work.parent[begin]
    return effort


@inlined
def _extend(
    sequences: Sequences,
    work: PairBeam,
    pair: tuple[int, int],
    day: int,
    label: int,
    line: int,
    count: int,
    floor: float,
) -> int:
    """List after the `count` candidates each next day of a label that may reach over `floor`."""
    automata, letters = sequences.automata, work.joint.shape[1]
    for side in range(2):
        person, ahead, state = pair[side], work.ahead[side], work.state[label, side]
        steps, reach = work.step[line, side], work.reach[side]
        for duty in range(NO_TOUR, letters - 1):
            steps[duty], reach[duty] = 0.0, MINUS_INF
            if person == NO_GROUP:
                reach[duty] = 0.0 if duty == NO_TOUR else MINUS_INF
                continue
            letter = automata.duty_class[person, day, duty]
            target = automata.successor[state[_NODE], letter]
            if target == NO_NODE:
                continue
            step = automata.step_value[state[_NODE], letter]
            if duty != NO_TOUR:
                step += work.own[side, day * (letters - 1) + duty]
                step += switch_value(sequences, person, day, state[_DUTY], duty)
            target -= automata.layer[person, 0]
            value = step + ahead.value[target, duty]
            for index in range(work.tracked[side] if value > MINUS_INF else 0):
                rest = state[_LEFT + index] - ahead.use[day, duty, index]
                value += ahead.resource_price[index] * min(
                    rest, ahead.use_ahead[target, index, MOST]
                )
                value = MINUS_INF if rest < ahead.use_ahead[target, index, LEAST] else value
            steps[duty], reach[duty] = step, value
    for one in range(letters):
        so_far = work.value[label] + work.reach[0, one]
        for other in range(letters if so_far > MINUS_INF else 0):
            upper = so_far + work.reach[1, other] + work.joint[day, one, other]
            if upper > floor:
                work.upper[count] = upper
                work.candidate[count] = (line * letters + one) * letters + other
                count += 1
    return count


@inlined
def _select(
    sequences: Sequences,
    work: PairBeam,
    pair: tuple[int, int],
    day: int,
    begin: int,
    end: int,
    count: int,
) -> int:
    """Make labels of the best candidates with different states. Returns the end of the labels."""
    automata, letters, new = sequences.automata, work.joint.shape[1], end
    for index in range(count // 2 - 1, -1, -1):
        sift(work.upper, work.candidate, index, count)
    while count > 0 and new < end + len(work.step):
        code, count = work.candidate[0], count - 1
        work.upper[0], work.candidate[0] = work.upper[count], work.candidate[count]
        sift(work.upper, work.candidate, 0, count)
        line, one, other = code // letters**2, code // letters % letters, code % letters
        parent, key = begin + line, 0
        work.parent[new], work.value[new] = parent, work.value[parent] + work.joint[day, one, other]
        for side in range(1 + (pair[1] != NO_GROUP)):
            duty, person, ahead = other if side else one, pair[side], work.ahead[side]
            before, state = work.state[parent, side], work.state[new, side]
            work.value[new] += work.step[line, side, duty]
            node = automata.successor[before[_NODE], automata.duty_class[person, day, duty]]
            state[_NODE], state[_DUTY] = node, NO_TOUR if duty == letters - 1 else duty
            for index in range(work.tracked[side]):
                most = ahead.use_ahead[node - automata.layer[person, 0], index, MOST]
                state[_LEFT + index] = min(
                    before[_LEFT + index] - ahead.use[day, duty, index], most
                )
            for field in range(_LEFT + work.tracked[side]):
                key = key * 1_000_003 + state[field]
        twin, work.key[new] = end, key
        while work.key[twin] != key:
            twin += 1
        new += twin == new
    return new
