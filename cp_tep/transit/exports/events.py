"""A duty as its driver sees it, from signing on to signing off, and a row by its dates."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from cp_tep.transit.clock import WEEKDAYS, clock
from cp_tep.transit.duty_check import TimedDuty
from cp_tep.transit.model import OperatingDay, Task, Week
from cp_tep.transit.roster_check import TimedRow

_READABLE_LENGTH = 8


class DutyEvent(NamedTuple):
    kind: str
    start: int
    end: int
    origin: str
    destination: str
    task: Task | None = None


class DriverDay(NamedTuple):
    """A line of a driver's sheet."""

    date: dt.date | str
    shift: TimedDuty | None
    steps: list[str]


def events(week: Week, shift: TimedDuty) -> Iterator[DutyEvent]:
    rules, first, last = week.duty_rules, shift.tasks[0], shift.tasks[-1]
    begins, ends = shift.home or first.origin, shift.home or last.destination
    signed_on, signs_off = shift.start + rules.sign_on_minutes, shift.end - rules.sign_off_minutes
    yield DutyEvent("Sign-on", shift.start, signed_on, begins, begins)
    if begins != first.origin:
        yield DutyEvent("Travel", signed_on, first.start, begins, first.origin)
    for task, gap in zip(shift.tasks, (None, *shift.gaps), strict=True):
        if gap and gap.before.destination != task.origin:
            arrives = gap.before.end + (gap.travel or 0)
            yield DutyEvent("Travel", gap.before.end, arrives, gap.before.destination, task.origin)
        if gap and gap.free >= rules.min_break_minutes:
            yield DutyEvent("Break", task.start - gap.free, task.start, task.origin, task.origin)
        kind = "Deadhead" if task.empty else "Trip"
        yield DutyEvent(kind, task.start, task.end, task.origin, task.destination, task)
    if ends != last.destination:
        yield DutyEvent("Travel", last.end, signs_off, last.destination, ends)
    yield DutyEvent("Sign-off", signs_off, shift.end, ends, ends)


def place(week: Week, point: str) -> str:
    return week.point[point].name or point


def date_of(week: Week, day: int) -> dt.date | str:
    """A day of the horizon: its date, or words if the week has none."""
    if week.monday is None:
        return f"{WEEKDAYS[day % 7].title()}, week {day // 7 + 1}"
    return week.monday + dt.timedelta(day)


def vehicle_names(day: OperatingDay) -> dict[str, str]:
    """Short ids stay. Other vehicles are named by their main line and their turn: `7/2`."""
    lines: dict[str, Counter[str]] = {}
    for task in sorted(day.tasks, key=lambda task: task.start):
        lines.setdefault(task.vehicle, Counter()).update([task.line] if task.line else [])
    if all(len(name) <= _READABLE_LENGTH and not name.startswith("chain-") for name in lines):
        return {name: name for name in lines}
    names, turns = {}, Counter[str]()
    for vehicle, counts in lines.items():
        line = counts.most_common(1)[0][0] if counts else "vehicle"
        turns[line] += 1
        names[vehicle] = f"{line}/{turns[line]}"
    return names


def driver_sheets(week: Week, lines: list[TimedRow]) -> dict[str, list[DriverDay]]:
    """For each row, its days with what to do on them."""
    names = {day.id: vehicle_names(day) for day in week.days}
    shifts = {shift.id: shift for line in lines for _, shift in line.worked()}
    steps = {name: list(_steps(week, s, names[s.day.id])) for name, s in shifts.items()}
    return {
        line.id: [
            DriverDay(date_of(week, day), shift, steps[shift.id] if shift else [])
            for day, shift in enumerate(line.shifts)
        ]
        for line in lines
    }


def _steps(week: Week, shift: TimedDuty, vehicles: dict[str, str]) -> Iterator[str]:
    """The tasks in a row on one vehicle are one step."""

    def doing(event: DutyEvent) -> str:
        return f"drive {vehicles[event.task.vehicle]}" if event.task else event.kind.lower()

    for what, group in groupby(list(events(week, shift))[1:-1], doing):
        first, last = (step := list(group))[0], step[-1]
        way = f"{place(week, first.origin)} to {place(week, last.destination)}"
        text = f"{clock(first.start)}-{clock(last.end)} {what}"
        if lines := dict.fromkeys(e.task.line for e in step if e.task and e.task.line):
            text += f" on line {' and '.join(lines)}"
        yield text if what == "break" else f"{text}, {way}"
