"""The sheets Traffic and Evasion: a row of 24 hours for a section and some of its weekdays."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from cp_tep.errors import quote
from cp_tep.faults import Location
from cp_tep.files.tables.places import Places
from cp_tep.files.tables.table import TableRow
from cp_tep.files.tables.words import write_weekdays
from cp_tep.files.workbook.layout import HOUR_COLUMNS
from cp_tep.language import _
from cp_tep.model import WEEKDAYS

_HOURS = [column.key for column in HOUR_COLUMNS]


def read_hourly(rows: list[TableRow], at: Location, places: Places) -> list[float] | None:
    """A section's 24 or 168 numbers, which lie `at` that location; None after a fault."""
    if any(row.faulty for row in rows):
        return None
    days = rows if len(rows) == 1 and "weekdays" not in rows[0].values else _week(rows, places)
    if days is None:
        return None
    cells = [(row, key) for row in days for key in _HOURS]
    for hour, (row, key) in enumerate(cells):
        places.note((*at, hour), row, key)
    return [row.values[key] for row, key in cells]


def hourly_entries(section: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    """One entry for a day's 24 numbers; for a week's, one for each run of equal days."""
    numbers = section[key] if isinstance(section.get(key), list) else []
    days = [numbers[hour : hour + 24] for hour in range(0, len(numbers), 24)]
    for hours, run in groupby(range(len(days)), days.__getitem__):
        weekdays = [WEEKDAYS[day] for day in run] if len(days) > 1 else None
        yield {"section": section["id"], "weekdays": weekdays} | dict(
            zip(_HOURS, hours, strict=True)
        )


def _week(rows: list[TableRow], places: Places) -> list[TableRow] | None:
    name = quote(rows[0].values["section"])
    by_day: dict[str, TableRow] = {}
    for row in rows:
        for day in row.values.get("weekdays", WEEKDAYS):
            if (first := by_day.setdefault(day, row)) is not row:
                message = _(
                    "{name} has {day} in row {row} too; keep one",
                    name=name,
                    day=write_weekdays([day]),
                    row=first.row,
                )
                row.refuse("weekdays", message, places.faults)
                return None
    if missing := [day for day in WEEKDAYS if day not in by_day]:
        message = _(
            "{name} has no row for {days}; add one for each day",
            name=name,
            days=write_weekdays([*missing]),
        )
        rows[-1].refuse("weekdays", message, places.faults)
        return None
    return [by_day[day] for day in WEEKDAYS]
