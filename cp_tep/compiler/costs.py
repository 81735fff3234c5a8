"""An inspector's costs, as tables and as steps of automata."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.unrolling import Day, Rule, Step, Work
from cp_tep.model import Costs
from cp_tep.model.month import Month
from heuristics.problem import Ints


def rules(member: Member) -> Iterator[Rule]:
    """The costs that the inspector's automaton holds."""
    costs = member.month.instance.costs
    if costs.isolated_duty:
        yield IsolatedDuty(costs.isolated_duty)
    if costs.split_weekend:
        yield SplitWeekend(costs.split_weekend)
    if member.is_mover and (costs.forward_rotation or costs.backward_rotation):
        yield RotationBetweenGroups(costs)


def duty_costs(member: Member) -> Ints:
    """[D, K] the duty's cost, wishes, and the rotation after a tour carried in as a fixed duty.

    A wish for a duty is always paid, in `wished_for`, and the duty earns it back.
    """
    timetable, month, instance = member.timetable, member.month, member.month.instance
    cost = timetable.cost.copy()
    for wish in member.inspector.wishes:
        if (day := instance.day_of(wish.date)) in month.open_days:
            kind = timetable.type_index[wish.duty_type] if wish.duty_type else slice(None)
            cost[day, kind] += -month.wish_cost(wish) if wish.wanted else month.wish_cost(wish)
    for day, fixed in member.fixed.items():
        if 0 <= day + 1 < instance.days and (start := fixed.rotation_start) is not None:
            cost[day + 1] += rotation(instance.costs, timetable.starts - start)
    return cost


def wished_for(month: Month) -> int:
    """What all wishes for a duty would cost if none were granted."""
    wishes = (wish for each in month.instance.inspectors for wish in each.wishes if wish.wanted)
    return sum(
        month.wish_cost(wish)
        for wish in wishes
        if month.instance.day_of(wish.date) in month.open_days
    )


def rotations(timetable: Timetable) -> Ints:
    """[K, K] one inspector's cost, by yesterday's duty type and today's."""
    return rotation(timetable.month.instance.costs, timetable.starts - timetable.starts[:, None])


def rotation(costs: Costs, later: Ints | int) -> Ints:
    """The cost of starting that many minutes later than on the day before."""
    return np.asarray((later > 0) * costs.forward_rotation + (later < 0) * costs.backward_rotation)


@dataclass(frozen=True)
class RotationBetweenGroups(Rule):
    """The state is the start of yesterday's tour, if that was with another group."""

    costs: Costs

    def view(self, day: Day, work: Work) -> Hashable:
        return work.begin

    def step(self, state: int | None, day: Day, work: Work | None) -> Step:
        if work is None:
            return None, 0
        cost = 0 if state is None else int(rotation(self.costs, work.begin - state))
        return work.begin if day.hands_over else None, cost


@dataclass(frozen=True)
class IsolatedDuty(Rule):
    """The state is whether yesterday was a working day, and whether it was a tour on its own."""

    cost: int
    start = False, False

    def step(self, state: tuple[bool, bool], day: Day, work: Work | None) -> Step:
        worked, alone = state
        if work is None:
            return self.start, self.cost * alone
        return (True, work.tour and day.interior and not worked), 0


@dataclass(frozen=True)
class SplitWeekend(Rule):
    """The state is None, or after work on a Saturday, whether that was a tour."""

    cost: int

    def step(self, state: bool | None, day: Day, work: Work | None) -> Step:
        today = work.tour if work else None
        if day.whole_weekend and day.to_sunday == 0:
            return None, self.cost * ({state, today} == {True, None})
        return today if day.whole_weekend and day.to_sunday == 1 else None, 0
