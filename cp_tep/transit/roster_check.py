"""The rules and the measures of a roster row, without a solver: one function a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from cp_tep.transit.clock import DAY, SATURDAY, SUNDAY, WEEK, WEEKDAYS, clock, sunday_touched
from cp_tep.transit.duty_check import TimedDuty
from cp_tep.transit.model import Week
from cp_tep.transit.rules import RosterMeasure, RosterRules, minutes_of
from cp_tep.transit.weekly_rests import RestPeriod, needed_rest, weekly_rests


@dataclass(frozen=True)
class TimedRow:
    """A row with its duties' times."""

    id: str
    shifts: tuple[TimedDuty | None, ...]  # [day of the horizon]
    timetable: Week

    @property
    def weeks(self) -> range:
        return range(len(self.shifts) // 7)

    def worked(self) -> list[tuple[int, TimedDuty]]:
        return [(day, shift) for day, shift in enumerate(self.shifts) if shift]

    def paid(self, week: int) -> int:
        return sum(shift.paid for shift in self.shifts[7 * week : 7 * week + 7] if shift)

    def driving(self, week: int) -> int:
        return sum(shift.driving for shift in self.shifts[7 * week : 7 * week + 7] if shift)

    def successions(self) -> list[tuple[tuple[int, TimedDuty], tuple[int, TimedDuty]]]:
        """Each duty with the next, and their days. In a cycle the first follows the last."""
        worked = self.worked()
        if worked and self.timetable.roster_rules.cyclic:
            worked.append((worked[0][0] + len(self.shifts), worked[0][1]))
        return list(pairwise(worked))

    @cached_property
    def weekly_rests(self) -> tuple[int, ...]:
        """The minutes of the rest that counts for each week."""
        rules, worked, days = self.timetable.roster_rules, self.worked(), len(self.shifts)
        if not worked:
            return (WEEK,) * rules.weeks
        rests = [
            RestPeriod(range(day + 1, later), DAY * day + before.end, DAY * later + after.start)
            for (day, before), (later, after) in self.successions()
        ]
        if not rules.cyclic:
            (first, opening), (last, closing) = worked[0], worked[-1]
            # Whatever roster comes next, the last rest runs on through the days without service.
            resumed = DAY * (days + self.timetable.idle_days)
            rests.append(RestPeriod(range(first), 0, DAY * first + opening.start))
            rests.append(RestPeriod(range(last + 1, days), DAY * last + closing.end, resumed))
        return weekly_rests((rest for rest in rests if rest.days), rules)


def day_name(day: int) -> str:
    return f"{WEEKDAYS[day % 7]} of week {day // 7 + 1}"


def daily_rest(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    needed = minutes_of(rules.daily_rest_hours)
    for (day, before), (later, after) in line.successions():
        if (rest := DAY * (later - day) + after.start - before.end) < needed:
            name = day_name(later % len(line.shifts))
            yield f"rests {clock(rest)} h before {name}, but needs {clock(needed)}"


def weekly_rest(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    for week, rest in enumerate(line.weekly_rests):
        if rest < (needed := needed_rest(line.weekly_rests, week, rules)):
            yield f"has a rest of {clock(rest)} h in week {week + 1}, but needs {clock(needed)}"


def week_hours(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    for week in line.weeks:
        yield from _at_most(line.paid(week), rules.max_week_hours, f"in week {week + 1}")


def week_driving(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    for week in line.weeks:
        words = f"of driving in week {week + 1}"
        yield from _at_most(line.driving(week), rules.max_week_driving_hours, words)


def fortnight_driving(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    for week, following in pairwise([*line.weeks, 0] if rules.cyclic else line.weeks):
        driving = line.driving(week) + line.driving(following)
        words = f"of driving in week {week + 1} and the next"
        yield from _at_most(driving, rules.max_fortnight_driving_hours, words)


def days_in_a_row(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    most, days = rules.max_days_in_a_row, list(range(len(line.shifts)))
    if most is None:
        return
    if rules.cyclic:
        if all(line.shifts):
            yield f"has no day off; at most {most} days in a row are allowed"
            return
        day_off = line.shifts.index(None)
        days = days[day_off:] + days[:day_off]
    for works, group in groupby(days, lambda day: bool(line.shifts[day])):
        if works and len(run := list(group)) > most:
            since = day_name(run[0])
            yield f"works {len(run)} days in a row from {since}; at most {most} are allowed"


def free_sundays(line: TimedRow, rules: RosterRules) -> Iterator[str]:
    """A Sunday is free if no minute of a duty lies on it, not even of Saturday's or Monday's."""
    weeks = (sunday_touched(DAY * day + s.start, DAY * day + s.end) for day, s in line.worked())
    touched = {week % rules.weeks if rules.cyclic else week for week in weeks if week is not None}
    if (free := len(set(line.weeks) - touched)) < rules.free_sundays:
        needed = f"{rules.free_sundays} for {rules.min_free_sundays_a_year} a year"
        yield f"has {free} of {rules.weeks} Sundays free, but needs {needed}"


ROSTER_RULES: Sequence[Callable[[TimedRow, RosterRules], Iterator[str]]] = (
    daily_rest, weekly_rest, week_hours, week_driving, fortnight_driving, days_in_a_row,
    free_sundays,
)  # fmt: skip


def measures(lines: Sequence[TimedRow], rules: RosterRules) -> dict[RosterMeasure, float]:
    """Sums over the rows that have a duty. `week_hours` is that of the fullest week."""
    lines = [line for line in lines if line.worked()]
    weeks = [(line, week) for line in lines for week in line.weeks]
    excess = [line.paid(week) - minutes_of(rules.target_week_hours) for line, week in weeks]
    full_rest = minutes_of(rules.weekly_rest_hours)
    return {
        "rows": len(lines),
        "week_hours": max(sum(line.paid(w) for line in lines) for w in range(rules.weeks)) / 60,
        "hours_under": sum(max(0, -minutes) for minutes in excess) / 60,
        "hours_over": sum(max(0, minutes) for minutes in excess) / 60,
        "isolated_duties": sum(_isolated_duties(line, rules) for line in lines),
        "split_weekends": sum(_split_weekend(line, week) for line, week in weeks),
        "reduced_rests": sum(line.weekly_rests[week] < full_rest for line, week in weeks),
        "jump_hours": sum(_jumps(line, rules) for line in lines) / 60,
    }


def _at_most(minutes: int, hours: float | None, words: str) -> Iterator[str]:
    if hours is not None and minutes > (most := minutes_of(hours)):
        yield f"has {clock(minutes)} h {words}; at most {clock(most)} are allowed"


def _jumps(line: TimedRow, rules: RosterRules) -> int:
    """The minutes by which the start moves from one day to the next, beyond the free ones."""
    return sum(
        max(0, abs(after.start - before.start) - rules.free_jump_minutes)
        for (day, before), (later, after) in line.successions()
        if later == day + 1
    )


def _isolated_duties(line: TimedRow, rules: RosterRules) -> int:
    """The days beyond an open roster are unknown, so its first and last day never count."""
    shifts = (line.shifts[-1], *line.shifts, line.shifts[0]) if rules.cyclic else line.shifts
    days = zip(shifts, shifts[1:], shifts[2:], strict=False)
    return sum(bool(today and not before and not after) for before, today, after in days)


def _split_weekend(line: TimedRow, week: int) -> bool:
    return bool(line.shifts[7 * week + SATURDAY]) != bool(line.shifts[7 * week + SUNDAY])
