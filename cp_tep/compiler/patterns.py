"""The rules that depend only on which days have a tour, as one automaton a group.

These are `work_days`, `days_off`, `week_hours` and `hours`, with the costs of isolated duties and
split weekends.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cp_tep.compiler.automata import Automaton, TooManyNodesError, counting, reduced
from cp_tep.compiler.members import Member, TourCount
from cp_tep.errors import InputError, quote
from cp_tep.model.month import SUNDAY
from heuristics.problem import NO_NODE, Flags

# Counting several members' hours multiplies the nodes. Past this many a day, the DP is faster with
# such a count as a cap.
_COUNTING_NODES_A_DAY = 120
_MOST_NODES_A_DAY = 20_000


class Streak(NamedTuple):
    """What matters of an inspector's past."""

    days: int = 0
    """Working days in a row; negative for too few days off so far; 0 if rested."""
    has_tour: bool = False
    """Whether that run of working days holds a tour."""
    ends_on_tour: bool = False
    """Whether the last working day was a tour."""
    week_tours: int = 0


class _Walker:
    """One inspector's streak from day to day."""

    def __init__(self, member: Member) -> None:
        self.month, self.fixed = member.month, member.fixed
        self.rules, self.costs = member.month.instance.rules, member.month.instance.costs
        self.weeks = member.week_hours()
        self.counts_weeks = [week.least > 0 or week.most < week.days.sum() for week in self.weeks]
        self.first_weekday = member.month.weekday(0)

    def before_horizon(self) -> Streak:
        streak = Streak()
        for day in range(self.month.reach.start, 0):
            streak = self._sequence(streak, day, tour=False) or streak
        return streak

    def step(self, streak: Streak, day: int, group_tours: bool) -> tuple[Streak, int] | None:
        """The streak after a day of the horizon and that day's cost, or None if a rule breaks."""
        tour = group_tours and day not in self.fixed
        after = self._sequence(streak, day, tour)
        week_tours = self._week_hours(streak.week_tours + tour, day)
        if after is None or week_tours is None:
            return None
        if day == self.month.days - 1 and not self._fits_after_horizon(after):
            return None
        cost = self._isolated_duty(streak, after, day) + self._split_weekend(streak, after, day)
        return Streak(after.days, after.has_tour, after.ends_on_tour, week_tours), cost

    def _sequence(self, streak: Streak, day: int, tour: bool) -> Streak | None:
        fixed = self.fixed.get(day)
        if tour or (fixed and fixed.span):
            if streak.days < 0 and (tour or streak.ends_on_tour):
                return None  # days_off
            run, has_tour = max(streak.days, 0) + 1, tour or streak.has_tour
            if run > self.rules.max_work_days and has_tour:
                return None  # work_days
            return Streak(min(run, self.rules.max_work_days + 1), has_tour, tour)
        days_off = 1 - min(streak.days, 0)
        on_leave = fixed is not None and fixed.entry.kind == "leave"
        if streak.days == 0 or days_off >= self.rules.min_days_off or on_leave:
            return Streak()
        return Streak(-days_off, False, streak.ends_on_tour)

    def _week_hours(self, tours: int, day: int) -> int | None:
        index, weekday = divmod(self.first_weekday + day, 7)
        if not self.counts_weeks[index]:
            return 0
        week = self.weeks[index]
        if tours > week.most or (weekday == SUNDAY and tours < week.least):
            return None
        return 0 if weekday == SUNDAY else tours

    def _fits_after_horizon(self, streak: Streak) -> bool:
        for day in range(self.month.days, self.month.reach.stop):
            if (after := self._sequence(streak, day, tour=False)) is None:
                return False
            if not (after.has_tour or after.ends_on_tour):
                break
            streak = after
        return True

    def _isolated_duty(self, before: Streak, after: Streak, day: int) -> int:
        alone = day > 1 and before.days == 1 and before.ends_on_tour and after.days <= 0
        return self.costs.isolated_duty * alone

    def _split_weekend(self, before: Streak, after: Streak, day: int) -> int:
        if day == 0 or (self.first_weekday + day) % 7 != SUNDAY:
            return 0
        worked = [streak for streak in (before, after) if streak.days > 0]
        return self.costs.split_weekend * (len(worked) == 1 and worked[0].ends_on_tour)


def pattern_automaton(
    members: Sequence[Member], letters: Flags
) -> tuple[Automaton | None, list[TourCount]]:
    """A group's automaton (None if no pattern is legal), and the counts that it leaves out.

    `letters` [D, 2] says whether a day may be without a tour, and with one.
    """
    automaton, left_out = _streaks(members, letters), []
    for count in _merged([member.hours() for member in members], letters[:, 1]):
        if automaton is None:
            break
        try:
            automaton = counting(automaton, count, _COUNTING_NODES_A_DAY * len(letters))
        except TooManyNodesError:
            left_out.append(count)
    return automaton, left_out


def _streaks(members: Sequence[Member], letters: Flags) -> Automaton | None:
    walkers = [_Walker(member) for member in members]
    states = [tuple(walker.before_horizon() for walker in walkers)]
    successors, costs = [], []
    for day, allowed in enumerate(letters.tolist()):
        names: dict[tuple[Streak, ...], int] = {}
        table = []
        for state in states:
            for tour in (False, True):
                steps = [
                    step
                    for walker, streak in zip(walkers, state, strict=True)
                    if allowed[tour] and (step := walker.step(streak, day, tour))
                ]
                if allowed[tour] and len(steps) == len(walkers):
                    target = names.setdefault(tuple([streak for streak, _ in steps]), len(names))
                    table.append((target, sum([cost for _, cost in steps])))
                else:
                    table.append((NO_NODE, 0))
        if not (states := list(names)):
            return None
        if len(states) > _MOST_NODES_A_DAY:
            raise InputError(
                f"group {quote(members[0].inspector.group)}: its members' rules and fixed days "
                f"combine in over {_MOST_NODES_A_DAY} ways on one day; split the group"
            )
        both = np.reshape(table, (-1, 2, 2))
        successors.append(both[..., 0])
        costs.append(both[..., 1])
    return reduced(successors, costs, len(states))


def _merged(counts: Sequence[TourCount], possible: Flags) -> list[TourCount]:
    """One count for all members who would be on the same tours."""
    merged: dict[bytes, TourCount] = {}
    for count in counts:
        days = count.days & possible
        other = merged.get(days.tobytes(), count)
        least, most = max(count.least, other.least), min(count.most, other.most)
        merged[days.tobytes()] = TourCount(days, least, most)
    return list(merged.values())
