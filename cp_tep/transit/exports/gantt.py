"""Gantt charts of the duties and of the roster, and a sheet for each driver, as one HTML page."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.language import day_text
from cp_tep.report.page import render
from cp_tep.transit.checker import check, unfold
from cp_tep.transit.clock import DAY, WEEK, clock
from cp_tep.transit.duty_check import TimedDuty
from cp_tep.transit.exports.events import date_of, driver_sheets, events, place, vehicle_names
from cp_tep.transit.model import OperatingDay, Plan, Week
from cp_tep.transit.roster_check import TimedRow
from cp_tep.transit.summary import figures

_TEMPLATE = Path(__file__).with_name("gantt.html")
_LATE = 11 * 60
"""A duty that starts at this time or after is drawn as a late one."""


class Bar(NamedTuple):
    start: int
    end: int
    style: str
    label: str = ""
    title: str = ""


class Lane(NamedTuple):
    name: str
    bars: list[Bar]
    cells: list[str]


class GanttChart(NamedTuple):
    title: str
    start: int
    end: int
    step: int
    ticks: list[str]
    headings: list[str]
    lanes: list[Lane]


def write_charts(week: Week, plan: Plan, path: StrPath) -> None:
    shifts, lines = unfold(week, plan)
    verdict = check(week, plan)
    by_day = ((day, [shift for shift in shifts if shift.day is day]) for day in week.days)
    page = render(
        _TEMPLATE,
        title=f"Duties and roster: {week.name}" if week.name else "Duties and roster",
        figures=figures(verdict)
        | ({"rows, at least": plan.driver_bound} if plan.driver_bound else {}),
        violations=verdict.violations,
        duty_charts=[_duty_chart(week, day, duties) for day, duties in by_day if duties],
        roster_charts=[_roster_chart(week, lines, n) for n in range(week.roster_rules.weeks)],
        sheets=driver_sheets(week, lines),
        clock=clock,
        day_text=_day_text,
    )
    write_atomically(path, page)


def _duty_chart(week: Week, day: OperatingDay, shifts: Sequence[TimedDuty]) -> GanttChart:
    first, last = min(s.start for s in shifts) // 60, -(-max(s.end for s in shifts) // 60)
    vehicles = vehicle_names(day)
    lanes = [
        Lane(
            s.id, list(_duty_bars(week, s, vehicles)), [clock(m) for m in (s.start, s.end, s.paid)]
        )
        for s in shifts
    ]
    ticks = [str(hour) for hour in range(first, last)]
    span = 60 * first, 60 * max(last, first + 1)
    return GanttChart(f"Duties {day.id}", *span, 60, ticks, ["start", "end", "paid"], lanes)


def _duty_bars(week: Week, shift: TimedDuty, vehicles: dict[str, str]) -> Iterator[Bar]:
    yield Bar(shift.start, shift.end, "work")
    for kind, start, end, _, destination, _ in events(week, shift):
        if kind == "Break":
            yield Bar(start, end, "break", title=f"break of {end - start} min")
        elif kind == "Travel":
            yield Bar(
                start, end, "travel", title=f"{end - start} min to {place(week, destination)}"
            )
    changes = 0
    for task, changed in zip(shift.tasks, (False, *(g.change for g in shift.gaps)), strict=True):
        changes += changed
        title = f"{task.id}, vehicle {vehicles[task.vehicle]}: {clock(task.start)} "
        title += f"{place(week, task.origin)} to {clock(task.end)} {place(week, task.destination)}"
        yield Bar(task.start, task.end, "other" if changes % 2 else "drive", task.line, title)


def _roster_chart(timetable: Week, lines: Sequence[TimedRow], week: int) -> GanttChart:
    lanes, end = [], WEEK
    for line in lines:
        days = enumerate(line.shifts[7 * week : 7 * week + 7])
        bars = [_roster_bar(DAY * day, shift) for day, shift in days if shift]
        lanes.append(Lane(line.id, bars, [clock(line.paid(week)), clock(line.weekly_rests[week])]))
        end = max([end, *(bar.end for bar in bars)])
    ticks = [_day_text(date_of(timetable, 7 * week + day)) for day in range(7)]
    return GanttChart(
        f"Roster, week {week + 1}", 0, end, DAY, ticks, ["paid", "weekly rest"], lanes
    )


def _day_text(date: dt.date | str) -> str:
    return date if isinstance(date, str) else day_text(date)


def _roster_bar(midnight: int, shift: TimedDuty) -> Bar:
    style = "split" if shift.splits else "other" if shift.start >= _LATE else "drive"
    title = f"{shift.id}: {clock(shift.start)} to {clock(shift.end)}, {clock(shift.paid)} h paid"
    return Bar(midnight + shift.start, midnight + shift.end, style, shift.id, title)
