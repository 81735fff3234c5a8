"""A CSV file of tasks as a timetable."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.csv_text import Line, find_delimiter, parse_csv
from cp_tep.files.text import read_text
from cp_tep.limits import FAULTS_LISTED
from cp_tep.transit import limits
from cp_tep.transit.clock import DAY, WEEKDAYS, clock, nearest_minute, seconds_of
from cp_tep.transit.imports.entries import TableLine, heading
from cp_tep.transit.imports.places import require_few_points
from cp_tep.transit.imports.timetable import BusTimetable, require_few
from cp_tep.transit.imports.vehicles import BusTrip
from cp_tep.transit.model import ReliefPoint

_NAMES = "id", "days", "vehicle", "start", "end", "start_min", "end_min", "origin", "destination"
_COLUMNS = {name: name for name in (*_NAMES, "line", "stop_spacing_km")} | {
    "from": "origin", "to": "destination", "block": "vehicle", "day": "days", "weekdays": "days",
}  # fmt: skip
_TOTALS = "total", "totals", "sum", "summe", "gesamt"
_WORKDAYS = "mon-fri"
_NOWHERE = "terminus"


def read_task_table(path: Path, depots: Sequence[str]) -> BusTimetable:
    text = read_text(path)
    if max(text.count("\n", 0, -1), text.count("\r", 0, -2)) > limits.TASK_TABLE_LINES:
        most = f"{limits.TASK_TABLE_LINES:,} lines"
        raise InputError(f"has more than the limit of {most}; remove those without a task", path)
    lines = parse_csv(text, path, find_delimiter(text, lambda cell: heading(cell) in _COLUMNS))
    notes: list[str] = []
    header, columns = _header(lines, path, notes)
    by_weekday: list[dict[str, BusTrip]] = [{} for _ in WEEKDAYS]
    faults: list[str] = []
    for line, cells in lines:
        if _is_total(cells):
            notes.append(f"line {line} is taken for a row of totals, and ignored")
            continue
        if any(cells[len(header) :]):
            faults.append(f"line {line}: has more cells than the header; remove or name them")
        try:
            _enter(TableLine(str(path), line, columns, [_plain(c) for c in cells]), by_weekday)
        except InputError as error:
            faults.extend(error.faults)
        for weekday, trips in enumerate(by_weekday):
            require_few(len(trips), weekday, path)
        if len(faults) >= FAULTS_LISTED:
            break
    if faults or not any(by_weekday):
        raise InputError(faults or "has no tasks; add a line for each", path)
    if "days" not in columns:
        notes.append(f"there is no column days, so every task runs {_WORKDAYS}")
    days = [list(trips.values()) for trips in by_weekday]
    every = [trip for trips in days for trip in trips]
    if pair := _lookalikes(dict.fromkeys(trip.vehicle for trip in every)):
        notes.append(f"took {pair} for two vehicles")
    if "stop_spacing_km" not in columns:
        notes.append("there is no column stop_spacing_km, so the one-sixth rule may hold anywhere")
    points = _points(every, path)
    places = [point.id for point in points]
    for depot in depots:
        if depot not in places:
            raise InputError(f"has no place {quote(depot)}; {suggest(depot, places)}", path)
    return BusTimetable(days, points, notes, depots=list(dict.fromkeys(depots)))


def _is_total(cells: list[str]) -> bool:
    named = cells[0].casefold().rstrip(":") in _TOTALS
    return named and sum(seconds_of(cell) is not None for cell in cells) < 2


def _plain(cell: str) -> str:
    """With single spaces and composed accents, so that names which look alike are alike."""
    return " ".join(unicodedata.normalize("NFC", cell).split())


def _header(
    lines: Iterator[Line], path: Path, notes: list[str]
) -> tuple[list[str], dict[str, int]]:
    """The first row that names the times; rows above it are taken for a title."""
    for line, cells in lines:
        names = [_COLUMNS.get(heading(cell)) for cell in cells]
        columns = {name: place for place, name in enumerate(names) if name}
        if not {"start", "end"} <= {name.removesuffix("_min") for name in columns}:
            continue
        if twice := [name for name in columns if names.count(name) > 1]:
            raise InputError(f"line {line}: has two columns for {twice[0]}; keep one", path)
        if ("origin" in columns) != ("destination" in columns):
            raise InputError(f"line {line}: needs both origin and destination, or neither", path)
        for cell, name in zip(cells, names, strict=True):
            if cell and not name:
                notes.append(f"the column {quote(cell)} is ignored; {suggest(cell, _COLUMNS)}")
        return cells, columns
    raise InputError("has no header with the columns start and end; add one", path)


def _enter(entry: TableLine, by_weekday: list[dict[str, BusTrip]]) -> None:
    for column in entry.columns:
        entry.require_short(column)
    (_, start), (column, end) = _time(entry, "start"), _time(entry, "end")
    if end <= start:
        raise entry.error(column, "is not after the start; after midnight, count on: 24:10")
    name = entry.text("id") if "id" in entry.columns else f"line-{entry.line}"
    origin, destination = (
        entry.text(key) if key in entry.columns else _NOWHERE for key in ("origin", "destination")
    )
    trip = BusTrip(
        name,
        entry.get("vehicle"),
        start,
        end,
        origin,
        destination,
        entry.get("line"),
        _spacing(entry),
    )
    for weekday in _weekdays(entry):
        if by_weekday[weekday].setdefault(name, trip) is not trip:
            raise entry.error("id", f"is used twice on {WEEKDAYS[weekday]}; rename one")


def _spacing(entry: TableLine) -> float | None:
    if not (text := entry.get("stop_spacing_km")):
        return None
    if not re.fullmatch(r"\d{1,4}([.,]\d+)?", text, re.ASCII):
        raise entry.error("stop_spacing_km", "must be kilometres, like 0.4")
    return float(text.replace(",", "."))


def _time(entry: TableLine, name: str) -> tuple[str, int]:
    """The column that holds a time, and its minutes; those given as a number come first."""
    if (column := f"{name}_min") in entry.columns:
        minutes = entry.whole(column)
    elif (seconds := seconds_of(entry.text(column := name))) is not None:
        minutes = nearest_minute(seconds)
    else:
        raise entry.error(column, "is not a time; write it like 06:30, or 25:10 after midnight")
    if minutes > limits.CLOCK_MINUTES:
        raise entry.error(column, f"is past {clock(limits.CLOCK_MINUTES)}; move it to the next day")
    return column, minutes


def _weekdays(entry: TableLine) -> set[int]:
    text = entry.text("days") if "days" in entry.columns else _WORKDAYS
    number: dict[str, int] = {name: place for place, name in enumerate(WEEKDAYS)}
    found: set[int] = set()
    for part in re.split(r"[\s,;+]+", re.sub(r"\s*[-\u2013]\s*", "-", text.lower())):
        ends = part.split("-")
        if len(ends) > 2 or not all(end in number for end in ends):
            raise entry.error("days", 'must name weekdays, like "mon-fri" or "sat sun"')
        first, last = number[ends[0]], number[ends[-1]]
        found.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return found


def _lookalikes(names: Iterable[str]) -> str | None:
    """The first two names that differ only in case, the form of their letters, or a full stop."""
    spelling: dict[str, str] = {}
    for name in names:
        other = spelling.setdefault(
            unicodedata.normalize("NFKC", name).casefold().rstrip("."), name
        )
        if other != name:
            return f"{quote(other)} and {quote(name)}"
    return None


def _points(trips: list[BusTrip], path: Path) -> list[ReliefPoint]:
    """Travel between two places takes as long as the fastest tasks that lead there, either way."""
    names = list(dict.fromkeys(name for trip in trips for name in (trip.origin, trip.destination)))
    require_few_points(len(names), path)
    if pair := _lookalikes(names):
        raise InputError(f"has the places {pair}; spell them alike", path)
    number = {name: place for place, name in enumerate(sorted(names))}
    minutes = np.full((len(names), len(names)), DAY + 1)
    for trip in trips:
        a, b = number[trip.origin], number[trip.destination]
        minutes[a, b] = minutes[b, a] = min(minutes[a, b], trip.end - trip.start)
    for via in range(len(names)):
        minutes = np.minimum(minutes, minutes[:, [via]] + minutes[via])
    return [
        ReliefPoint(
            id=a, travel={b: m for b, m in zip(number, row, strict=True) if m <= DAY and b != a}
        )
        for a, row in zip(number, minutes.tolist(), strict=True)
    ]
