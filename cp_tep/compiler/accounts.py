"""Limits on what an inspector's tours add up to, as resources, and free Sundays and weekends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cp_tep.compiler.member import Member
from cp_tep.compiler.options import Entry
from cp_tep.compiler.resources import Limit, Resource
from cp_tep.compiler.unrolling import Day, Rule, Step, Work
from cp_tep.model import DAY, minutes
from heuristics.problem import Flags, Ints


def resources(member: Member) -> Iterator[Resource]:
    """The inspector's resources, those first that gain most from being held by an automaton."""
    for rule in (week_hours, hours, balance, nights, max_per_week, other_work, unsocial_hours):
        yield from rule(member)


def week_hours(member: Member) -> Iterator[Resource]:
    inspector = member.inspector
    if inspector.min_week_hours is None and inspector.max_week_hours is None:
        return
    for week in member.month.weeks():
        least, most = member.month.week_minimum(inspector, week), _minutes(inspector.max_week_hours)
        yield _paid_time(member, "week_hours", "week_hours", week, 0, least, most)


def hours(member: Member) -> Iterator[Resource]:
    inspector, days = member.inspector, range(member.month.days)
    least, most = _minutes(inspector.min_hours), _minutes(inspector.max_hours)
    yield _paid_time(member, "hours", "hours", days, minutes(inspector.account_hours), least, most)


def balance(member: Member) -> Iterator[Resource]:
    inspector, days = member.inspector, range(member.month.days)
    if inspector.contract_hours is not None:
        owed = sum(member.month.owed(inspector, day) for day in days)
        limits = minutes(member.rules.min_balance_hours), minutes(member.rules.max_balance_hours)
        start = minutes(inspector.account_hours) - owed
        yield _paid_time(member, "balance", "balance_hours", days, start, *limits)


def nights(member: Member) -> Iterator[Resource]:
    if (most := member.rules.max_nights) is not None:
        left = most - sum(map(member.month.is_night, _fixed_duties(member)))
        upper = _upper(Entry("max_nights", member.inspector.id), left)
        yield Resource("nights", member.timetable.night, member.in_crew, upper=upper)


def max_per_week(member: Member) -> Iterator[Resource]:
    for kind in sorted(member.month.instance.duty_types, key=lambda each: each.start):
        for week in member.month.weeks() if kind.max_per_week is not None else ():
            carried = [member.fixed[day].entry.duty_type for day in week if day in member.fixed]
            left = (kind.max_per_week or 0) - carried.count(kind.id)
            upper, table = (
                _upper(Entry("max_per_week", kind.id), left),
                member.timetable.is_type(kind.id),
            )
            yield Resource("max_per_week", table, _crew_days(member, week), upper=upper)


def other_work(member: Member) -> Iterator[Resource]:
    for work in member.month.instance.other_work:
        if work.max_days is not None:
            upper, table = (
                _upper(Entry("max_days", work.id), work.max_days),
                member.timetable.is_type(work.id),
            )
            yield Resource("other_work", table, member.in_crew, upper=upper)


def unsocial_hours(member: Member) -> Iterator[Resource]:
    if (most := member.month.contracts[member.inspector.id].max_unsocial_hours) is not None:
        days = range(member.month.days)
        left = minutes(most) - sum(f.unsocial for day, f in member.fixed.items() if day in days)
        upper = _upper(Entry("max_unsocial_hours", member.inspector.id), left)
        yield _time(member, "unsocial_hours", member.timetable.unsocial, member.in_crew, upper)


def rules(member: Member, days: list[Day]) -> Iterator[Rule]:
    """Free Sundays and weekends. Several days can spoil the same one, so they are no resources."""
    own = member.rules
    for length, least in ((1, own.min_free_sundays), (2, own.min_free_weekends)):
        if least:
            counter = FreeDays(length, most_worked=len(days))
            state, spans = counter.start, sum(counter.ends(day) for day in days)
            for day in days:
                state = counter.count(state, day, day.options.work[-1])
            yield replace(counter, most_worked=max(spans - least, state[0]))


@dataclass(frozen=True)
class FreeDays(Rule):
    """Of the spans of `length` days that end on a Sunday, work touches at most `most_worked`.

    The state is how many it has touched, and whether the coming one is among them.
    """

    length: int
    most_worked: int
    start = 0, False

    def ends(self, day: Day) -> bool:
        """Whether a span ends with that day."""
        return day.to_sunday == 0 and self._inside(day)

    def view(self, day: Day, work: Work) -> bool:
        """Whether the work touches the coming span."""
        return self._inside(day) and work.end > ((day.to_sunday or 0) + 1 - self.length) * DAY

    def count(self, state: tuple[int, bool], day: Day, work: Work | None) -> tuple[int, bool]:
        """The state after a day."""
        worked, touched = state
        if work and not touched and self.view(day, work):
            worked, touched = worked + 1, True
        return worked, touched and not self.ends(day)

    def step(self, state: tuple[int, bool], day: Day, work: Work | None) -> Step:
        state = self.count(state, day, work)
        return None if state[0] > self.most_worked else (state, 0)

    def _inside(self, day: Day) -> bool:
        return day.whole_weekend if self.length == 2 else day.to_sunday is not None


def _paid_time(
    member: Member,
    rule: str,
    key: str,
    days: range,
    start: int,
    least: int | None,
    most: int | None,
) -> Resource:
    """`start`, the credits of the fixed entries and the tours' paid time, between two limits."""
    who = member.inspector.id
    start += sum(fixed.credit for day, fixed in member.fixed.items() if day in days)
    lower = None if least is None else Limit(least - start, Entry(f"min_{key}", who))
    upper = None if most is None else _upper(Entry(f"max_{key}", who), most - start)
    return _time(member, rule, member.timetable.paid, _crew_days(member, days), upper, lower)


def _time(
    member: Member,
    rule: str,
    table: Ints,
    days: Flags,
    upper: Limit | None,
    lower: Limit | None = None,
) -> Resource:
    """A resource in minutes, whose limits are stated in hours."""
    return Resource(rule, table, days, lower, upper, int(member.timetable.paid[0].max()), 60)


def _upper(entry: Entry, left: int) -> Limit:
    """An upper limit that fixed entries alone exceed only forbids adding to it."""
    return Limit(max(0, left), entry)


def _crew_days(member: Member, days: range) -> Flags:
    horizon = np.arange(member.month.days)
    return np.asarray(member.in_crew & (horizon >= days.start) & (horizon < days.stop))


def _fixed_duties(member: Member) -> list[tuple[int, int]]:
    return [f.span for day, f in member.fixed.items() if f.span and 0 <= day < member.month.days]


def _minutes(hours: float | None) -> int | None:
    return None if hours is None else minutes(hours)
