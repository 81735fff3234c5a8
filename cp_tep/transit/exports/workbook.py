"""A plan as a workbook: its figures, duties, tasks and roster, and a sheet for each driver."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cp_tep.files.atomic import StrPath
from cp_tep.files.tables.writing import fit_to_page
from cp_tep.files.xlsx import DATE_FORMAT, new_workbook
from cp_tep.transit.checker import Verdict, check, unfold
from cp_tep.transit.clock import WEEKDAYS, clock
from cp_tep.transit.duty_check import TimedDuty
from cp_tep.transit.exports.events import DriverDay, date_of, driver_sheets, place, vehicle_names
from cp_tep.transit.model import Plan, Week
from cp_tep.transit.roster_check import TimedRow
from cp_tep.transit.summary import values

Rows = Iterator[Sequence[object]]
_WIDTHS = 11, 90


def write_workbook(week: Week, plan: Plan, path: StrPath) -> None:
    shifts, lines = unfold(week, plan)
    with new_workbook(path) as book:
        _sheet(book, "Summary", _summary(week, check(week, plan)))
        _sheet(book, "Duties", _duties(week, shifts))
        _sheet(book, "Tasks", _tasks(week, shifts))
        _sheet(book, "Roster", _roster(week, lines))
        for number, (row, days) in enumerate(driver_sheets(week, lines).items(), 1):
            _sheet(book, _sheet_name(book, row, number), _driver(row, days))


def _summary(week: Week, verdict: Verdict) -> Rows:
    yield "figure", "value"
    yield "week", week.name
    yield "legal", "yes" if verdict.legal else "no"
    yield from ((name, round(value, 2)) for name, value in values(verdict).items())
    yield from verdict.violations


def _duties(week: Week, shifts: Sequence[TimedDuty]) -> Rows:
    lengths = "span", "driving", "work", "breaks", "paid"
    yield "duty", "day", "start", "end", *lengths, "tasks", "changes", "splits", "cost"
    for s in shifts:
        times = (_time(getattr(s, name)) for name in ("start", "end", *lengths))
        yield (
            s.id,
            s.day.id,
            *times,
            len(s.tasks),
            s.changes,
            s.splits,
            round(s.cost(week.costs), 4),
        )


def _tasks(week: Week, shifts: Sequence[TimedDuty]) -> Rows:
    yield "duty", "day", "task", "line", "vehicle", "start", "origin", "end", "destination", "block"
    vehicles = {day.id: vehicle_names(day) for day in week.days}
    for shift in shifts:
        for t in shift.tasks:
            way = _time(t.start), place(week, t.origin), _time(t.end), place(week, t.destination)
            vehicle = vehicles[shift.day.id][t.vehicle]
            yield shift.id, shift.day.id, t.id, t.line, vehicle, *way, t.vehicle


def _roster(timetable: Week, lines: Sequence[TimedRow]) -> Rows:
    yield "row", "week", *WEEKDAYS, "paid", "weekly rest", "from"
    for line in lines:
        for week in line.weeks:
            duties = (shift.id if shift else "" for shift in line.shifts[7 * week : 7 * week + 7])
            times = _time(line.paid(week)), _time(line.weekly_rests[week])
            yield line.id, week + 1, *duties, *times, date_of(timetable, 7 * week)


def _driver(row: str, days: Sequence[DriverDay]) -> Rows:
    yield f"driver {row}", "weekday", "duty", "start", "end", "paid", "what to do"
    for day, (date, shift, steps) in enumerate(days):
        times = map(_time, (shift.start, shift.end, shift.paid)) if shift else [""] * 3
        yield date, WEEKDAYS[day % 7], shift.id if shift else "off", *times, "\n".join(steps)


def _sheet_name(book: Any, row: str, number: int) -> str:
    """The row's id, if a spreadsheet takes that as the name of one more sheet."""
    taken = {"history", *(name.lower() for name in book.sheetnames)}
    return (
        row if re.fullmatch(r"\w[\w .-]{0,30}", row) and row.lower() not in taken else f"({number})"
    )


def _time(minutes: int) -> dt.timedelta | str:
    """A spreadsheet cannot show a time before midnight."""
    return dt.timedelta(minutes=minutes) if minutes >= 0 else clock(minutes)


def _sheet(book: Any, name: str, table: Iterable[Sequence[object]]) -> None:
    sheet, rows = book.add_worksheet(name), list(table)
    styles = {
        dt.timedelta: book.add_format({"num_format": "[h]:mm", "valign": "top"}),
        dt.date: book.add_format({"num_format": DATE_FORMAT, "valign": "top", "align": "left"}),
        str: book.add_format({"text_wrap": True, "valign": "top"}),
    }
    sheet.write_row(0, 0, rows[0], book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows[1:], 1):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, styles.get(type(cell)))
    for column, cells in enumerate(zip(*rows, strict=True)):
        longest = max(len(t) for cell in cells if isinstance(cell, str) for t in cell.split("\n"))
        sheet.set_column(column, column, min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1]))
    fit_to_page(sheet)
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
