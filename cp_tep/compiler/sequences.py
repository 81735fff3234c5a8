"""Rules on an inspector's sequence of working days, as tables and as steps of automata.

Fixed duties alone never break one of them: each step asks whether a tour is involved.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.unrolling import Day, Rule, Step, Work
from cp_tep.model import DAY, minutes
from heuristics.problem import Flags, Ints


def rules(member: Member, days: list[Day]) -> Iterator[Rule]:
    """The rules that the inspector's automaton holds."""
    own = member.rules
    yield WorkDays(own.max_work_days)
    yield DaysOff(own.min_days_off)
    if own.max_nights_in_row is not None:
        yield NightsInRow(own.max_nights_in_row)
    if own.rest_after_nights_hours:
        yield RestAfterNights(minutes(own.rest_after_nights_hours))
    if any(day.hands_over or day.short_rest for day in days):
        yield Rest(least_rest(member))


@dataclass(frozen=True)
class WorkDays(Rule):
    """The state is the working days in a row, and whether a tour is among them."""

    most: int
    start = 0, False

    def step(self, state: tuple[int, bool], day: Day, work: Work | None) -> Step:
        if work is None:
            return self.start, 0
        run, has_tour = state[0] + 1, state[1] or work.tour
        return None if run > self.most and has_tour else ((min(run, self.most), has_tour), 0)


class NightsInRow(WorkDays):
    """The same for nights."""

    def view(self, day: Day, work: Work) -> Hashable:
        return work.night

    def step(self, state: tuple[int, bool], day: Day, work: Work | None) -> Step:
        return super().step(state, day, work if work and work.night else None)


@dataclass(frozen=True)
class DaysOff(Rule):
    """The state is the days off since work, and whether that was a tour; or None once rested."""

    least: int

    def step(self, state: tuple[int, bool] | None, day: Day, work: Work | None) -> Step:
        if work:
            too_few = state and state[0] > 0 and (state[1] or work.tour)
            return None if too_few else ((0, work.tour), 0)
        if state is None or day.excused or state[0] + 1 >= self.least:
            return None, 0
        return (state[0] + 1, state[1]), 0


@dataclass(frozen=True)
class Rest(Rule):
    """The rests that `may_follow` does not see: from group to group, and over a free day.

    The state is the last working day that is still to be rested from, and how many days ago it was.
    """

    least: int

    def watches(self, day: Day, work: Work) -> bool:
        """Whether the rest after that work is this rule's concern."""
        return day.hands_over or day.short_rest

    def waived(self, days_ago: int, work: Work) -> bool:
        """Whether that work may follow without the rest."""
        return False

    def view(self, day: Day, work: Work) -> Hashable:
        return work

    def step(self, state: tuple[Work, int] | None, day: Day, work: Work | None) -> Step:
        if state and not day.elsewhere:
            last, ago = state
            if work is None:
                far = (ago + 1) * DAY - last.end >= self.least + _LARGEST_CLOCK_CHANGE
                return None if far else (last, ago + 1), 0
            rest = rest_between(last.end, last.end_shift, work.begin + ago * DAY, work.begin_shift)
            if (last.tour or work.tour) and rest < self.least and not self.waived(ago, work):
                return None
        return (work, 1) if work and self.watches(day, work) else None, 0


class RestAfterNights(Rest):
    """The longer rest after the last of a run of nights."""

    def watches(self, day: Day, work: Work) -> bool:
        return work.night

    def waived(self, days_ago: int, work: Work) -> bool:
        return days_ago == 1 and work.night


_LARGEST_CLOCK_CHANGE = 180


def least_rest(member: Member) -> int:
    """The minutes between two working days."""
    return minutes(member.rules.min_rest_hours)


def rest_between(
    end: Ints | int, end_shift: Ints | int, begin: Ints | int, begin_shift: Ints | int
) -> Ints:
    """The rest on the clock or in elapsed time, whichever is shorter."""
    return np.asarray(begin - end - np.maximum(0, begin_shift - end_shift))


def may_follow(table: Timetable, least: int, days_apart: int) -> Flags:
    """[D - days_apart, K, K] enough rest, by the earlier tour's day and type, and the later's."""
    earlier, later = np.s_[:-days_apart, :, None], np.s_[days_apart:, None, :]
    ends, begins = (table.end, table.end_shift), (table.begin, table.begin_shift)
    return rest_between(*(a[earlier] for a in ends), *(a[later] for a in begins)) >= least


def short_rests(table: Timetable, least: int) -> list[int]:
    """The days whose tours can clash with those two days later, since the clocks go forward."""
    return [int(day) for day in np.flatnonzero(~may_follow(table, least, 2).all(axis=(1, 2)))]


def rest_around_fixed_duties(member: Member) -> Flags:
    """[D, K] enough rest after the fixed duty before, and before the fixed duty after."""
    table, shift = member.timetable, member.month.clock_shift
    spans = {day: fixed.span for day, fixed in sorted(member.fixed.items()) if fixed.span}
    days, far = list(spans), 10**9
    ends = np.array([(-far, 0), *((end, shift(end)) for _, end in spans.values())])
    begins = np.array([*((begin, shift(begin)) for begin, _ in spans.values()), (far, 0)])
    passed = [bisect(days, day) for day in range(member.month.days)]
    before, after = ends[passed], begins[passed]
    since = rest_between(before[:, :1], before[:, 1:], table.begin, table.begin_shift)
    until = rest_between(table.end, table.end_shift, after[:, :1], after[:, 1:])
    return np.asarray(np.minimum(since, until) >= least_rest(member))
