"""A plan as a workbook: its figures, duties, tasks and roster."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cp_tep.files.atomic import StrPath
from cp_tep.files.xlsx import new_workbook
from cp_tep.transit.checker import Verdict, check, unfold
from cp_tep.transit.clock import WEEKDAYS, clock
from cp_tep.transit.duty_check import Shift
from cp_tep.transit.model import Plan, Week
from cp_tep.transit.roster_check import Line
from cp_tep.transit.summary import values

Rows = Iterator[Sequence[object]]
_WIDTHS = 8, 50


def write_workbook(week: Week, plan: Plan, path: StrPath) -> None:
    shifts, lines = unfold(week, plan)
    with new_workbook(path) as book:
        _sheet(book, "Summary", _summary(week, check(week, plan)))
        _sheet(book, "Duties", _duties(week, shifts))
        _sheet(book, "Tasks", _tasks(week, shifts))
        _sheet(book, "Roster", _roster(lines))


def _summary(week: Week, verdict: Verdict) -> Rows:
    yield "figure", "value"
    yield "week", week.name
    yield "legal", "yes" if verdict.legal else "no"
    yield from ((name, round(value, 2)) for name, value in values(verdict).items())
    yield from verdict.violations


def _duties(week: Week, shifts: Sequence[Shift]) -> Rows:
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


def _tasks(week: Week, shifts: Sequence[Shift]) -> Rows:
    yield "duty", "day", "task", "line", "vehicle", "start", "origin", "end", "destination"
    for shift in shifts:
        for t in shift.tasks:
            origin, destination = (week.point[p].name or p for p in (t.origin, t.destination))
            way = _time(t.start), origin, _time(t.end), destination
            yield shift.id, shift.day.id, t.id, t.line, t.vehicle, *way


def _roster(lines: Sequence[Line]) -> Rows:
    yield "row", "week", *WEEKDAYS, "paid", "weekly rest"
    for line in lines:
        for week in line.weeks:
            duties = (shift.id if shift else "" for shift in line.shifts[7 * week : 7 * week + 7])
            yield (
                line.id,
                week + 1,
                *duties,
                _time(line.paid(week)),
                _time(line.weekly_rests[week]),
            )


def _time(minutes: int) -> dt.timedelta | str:
    """A spreadsheet cannot show a time before midnight."""
    return dt.timedelta(minutes=minutes) if minutes >= 0 else clock(minutes)


def _sheet(book: Any, name: str, table: Iterable[Sequence[object]]) -> None:
    sheet, rows = book.add_worksheet(name), list(table)
    hours = book.add_format({"num_format": "[h]:mm"})
    sheet.write_row(0, 0, rows[0], book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows[1:], 1):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, hours if isinstance(cell, dt.timedelta) else None)
    for column, cells in enumerate(zip(*rows, strict=True)):
        longest = max(len(cell) for cell in cells if isinstance(cell, str))
        sheet.set_column(column, column, min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1]))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
