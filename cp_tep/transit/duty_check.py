"""The rules and the cost of duties, without a solver: one function a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from cp_tep.errors import quote
from cp_tep.transit.clock import clock
from cp_tep.transit.model import Duty, OperatingDay, Task, Week
from cp_tep.transit.rules import CostWeights, DutyMix, DutyRules

_TOLERANCE = 1e-9


class TaskGap(NamedTuple):
    """The time between two tasks of a duty."""

    before: Task
    after: Task
    change: bool
    travel: int | None
    free: int
    """Minutes left after the travel and the change."""

    @property
    def minutes(self) -> int:
        return self.after.start - self.before.end


@dataclass(frozen=True)
class TimedDuty:
    """A duty with its times, in minutes."""

    id: str
    day: OperatingDay
    tasks: tuple[Task, ...]
    gaps: tuple[TaskGap, ...]
    home: str | None
    """Where it begins and ends, if it must return."""
    way_home: int | None
    """None if no travel time leads there."""
    start: int
    end: int
    driving: int
    breaks: int
    paid: int
    changes: int
    splits: int

    @property
    def span(self) -> int:
        return self.end - self.start

    @property
    def work(self) -> int:
        return self.span - self.breaks

    def cost(self, costs: CostWeights) -> float:
        time = (costs.paid_hour * self.paid + costs.span_hour * self.span) / 60
        return costs.duty + time + costs.split * self.splits + costs.change * self.changes


def shift_of(week: Week, day: OperatingDay, duty: Duty) -> TimedDuty:
    rules, tasks = week.duty_rules, tuple(day.task[name] for name in duty.tasks)
    gaps = tuple(_gap(week, day, before, after) for before, after in pairwise(tasks))
    start, end = tasks[0].start - rules.sign_on_minutes, tasks[-1].end + rules.sign_off_minutes
    home = week.home_of(tasks[0].origin)
    way_home = week.travel(tasks[-1].destination, home) if home else 0
    if home:
        start -= week.travel(home, tasks[0].origin) or 0
        end += way_home or 0
    breaks = sum(gap.free for gap in gaps if gap.free >= rules.min_break_minutes)
    return TimedDuty(
        duty.id, day, tasks, gaps, home, way_home, start, end,
        driving=sum(task.minutes for task in tasks),
        breaks=breaks,
        paid=max(end - start - breaks, rules.min_paid_minutes),
        changes=sum(gap.change for gap in gaps),
        splits=sum(gap.free >= rules.split_minutes for gap in gaps),
    )  # fmt: skip


def _gap(week: Week, day: OperatingDay, before: Task, after: Task) -> TaskGap:
    change = day.next_on_vehicle.get(before.id) != after.id
    travel = week.travel(before.destination, after.origin)
    busy = (travel or 0) + week.duty_rules.change_minutes * change
    return TaskGap(before, after, change, travel, after.start - before.end - busy)


def connection(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    for gap in shift.gaps:
        pair = f"from {quote(gap.before.id)} to {quote(gap.after.id)}"
        least = 0 if gap.after.continues(gap.before) else rules.min_gap_minutes
        needed = max(gap.minutes - gap.free, least)
        if gap.travel is None:
            yield f"cannot get {pair}: their relief points have no travel time"
        elif gap.travel > rules.max_travel_minutes:
            yield f"travels {gap.travel} min {pair}; at most {rules.max_travel_minutes} are allowed"
        elif gap.minutes < needed:
            yield f"has {gap.minutes} min {pair}, but needs {needed}"
        elif gap.minutes > rules.max_gap_minutes:
            yield f"waits {gap.minutes} min {pair}; at most {rules.max_gap_minutes} are allowed"


def way_home(shift: TimedDuty, _: DutyRules) -> Iterator[str]:
    if shift.way_home is None:
        way = f"from {quote(shift.tasks[-1].destination)} to {quote(shift.home)}"
        yield f"cannot get back {way}: these relief points have no travel time"


def span(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    if not rules.min_span_minutes <= shift.span <= rules.max_span_minutes:
        allowed = f"{rules.min_span_minutes} to {rules.max_span_minutes}"
        yield f"spans {shift.span} min; {allowed} are allowed"


def driving(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    return _at_most(shift.driving, rules.max_driving_minutes, "min of driving")


def work(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    return _at_most(shift.work, rules.max_work_minutes, "min of work")


def changes(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    return _at_most(shift.changes, rules.max_changes, "changes of vehicle")


def splits(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    return _at_most(shift.splits, rules.max_splits, "splits")


def driving_breaks(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    late = _overlong_stint(shift, rules)
    if late and not (rules.one_sixth_rule and _meets_one_sixth(shift, rules)):
        yield f"drives over {rules.max_stint_minutes} min by {clock(late.end)} without its break"


def full_stint_break(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    """On a line with close stops, a whole stint of unbroken driving needs a longer break."""
    needed, driven = rules.full_stint_break_minutes or 0, 0
    for gap in shift.gaps:
        driven += gap.before.minutes
        full = driven >= rules.max_stint_minutes and _has_close_stops(gap.before, rules)
        if full and 0 <= gap.free < needed:
            when = f"after {driven} min of unbroken driving until {clock(gap.before.end)}"
            yield f"rests {gap.free} min {when}, but needs {needed}"
            return
        if gap.free >= rules.one_sixth_minutes:
            driven = 0


def work_breaks(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    due = [step.minutes for step in rules.work_breaks if shift.work > step.above_minutes]
    if shift.breaks < max(due, default=0):
        yield f"has {shift.breaks} min of breaks in {shift.work} min of work, but needs {max(due)}"


def stretch(shift: TimedDuty, rules: DutyRules) -> Iterator[str]:
    """A break ends when the next task begins: travel and change come before it."""
    breaks = [gap for gap in shift.gaps if gap.free >= rules.min_break_minutes]
    starts = [shift.start, *(gap.after.start for gap in breaks)]
    ends = [*(gap.after.start - gap.free for gap in breaks), shift.end]
    longest = max(end - start for start, end in zip(starts, ends, strict=True))
    return _at_most(longest, rules.max_stretch_minutes, "min of work without a break")


DUTY_RULES: Sequence[Callable[[TimedDuty, DutyRules], Iterator[str]]] = (
    connection, way_home, span, driving, work, changes, splits, driving_breaks,
    full_stint_break, work_breaks, stretch,
)  # fmt: skip


def duty_mix(shifts: Sequence[TimedDuty], row: DutyMix) -> Iterator[str]:
    count, total = sum(_counted(shift, row) for shift in shifts), len(shifts)
    paid = sum(shift.paid for shift in shifts)
    counted = f"counts {count} of {total} duties"
    average = f"finds {paid / max(1, total):.1f} paid min a duty"
    for name, value, scale, words in (
        ("", count, 1, counted),
        ("_share", count, total, counted),
        ("_average_paid_minutes", paid, total, average),
    ):
        for key, sign in ((f"min{name}", -1), (f"max{name}", 1)):
            limit = getattr(row, key)
            if limit is not None and sign * (value - limit * scale) > _TOLERANCE:
                yield f"{words}, but {key} is {limit}"


def _counted(shift: TimedDuty, row: DutyMix) -> bool:
    return (
        (row.split is None or row.split == bool(shift.splits))
        and (row.start_from is None or shift.start >= row.start_from)
        and (row.start_before is None or shift.start < row.start_before)
        and (row.end_from is None or shift.end >= row.end_from)
        and (row.end_before is None or shift.end < row.end_before)
    )


def _overlong_stint(shift: TimedDuty, rules: DutyRules) -> Task | None:
    """The first task that drives too long. The count starts anew once a break is complete."""
    driven, pauses = 0, []
    for task, free in zip(shift.tasks, (0, *(gap.free for gap in shift.gaps)), strict=True):
        pauses.append(free)
        ways = rules.driving_breaks
        if any(sum(pause >= way.minutes for pause in pauses) >= way.parts for way in ways):
            driven, pauses = 0, []
        driven += task.minutes
        if driven > rules.max_stint_minutes:
            return task
    return None


def _has_close_stops(task: Task, rules: DutyRules) -> bool:
    most = rules.one_sixth_spacing_km
    return most is None or (task.stop_spacing_km or 0) <= most


def _meets_one_sixth(shift: TimedDuty, rules: DutyRules) -> bool:
    if not all(_has_close_stops(task, rules) for task in shift.tasks):
        return False
    driven = rested = 0
    for task, free in zip(shift.tasks, (0, *(gap.free for gap in shift.gaps)), strict=True):
        if free >= rules.one_sixth_minutes:
            driven, rested = 0, rested + free * (free < rules.split_minutes)
        driven += task.minutes
        if driven >= rules.max_stint_minutes:
            return False
    return 6 * rested >= shift.driving


def _at_most(value: int, most: int | None, what: str) -> Iterator[str]:
    if most is not None and value > most:
        yield f"has {value} {what}; at most {most} are allowed"
