"""The row of days at the head of a leave calendar, and the dates that it stands for.

A heading may be a whole date, a day and a month, or only a day's number, each with or without its
weekday. What it leaves open comes from the titles above it, or else from the month being planned.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from cp_tep.files import limits
from cp_tep.files.tables.calendar import MONTHS, is_day_first, read_date
from cp_tep.files.tables.sheet import Cell, column_letters, fold
from cp_tep.files.tables.words import DAY_NUMBERS

Month = tuple[int, int]
"""A year, or 0 if it is not known, and a month."""

_LEAST_DAYS = 3
_SURE_DAYS = 5
_LONGEST_STEP = 5
"""A calendar may leave out weekends and the public holidays beside them."""
_LONGEST_HEADING = 40
_WORD = re.compile(r"[^\W\d_]+")
_DAY = re.compile(r"(\d\d?)(?:\.0|\.(?:(\d\d?)\.?)?|st|nd|rd|th)?")
_NAMED_MONTH = re.compile(r"(?<![\d.] )(?<![\d.])\b([^\W\d_]{3,9})\b[.,]?[ _/'-]?(20\d\d|\d\d)?\b")
_NUMBERED_MONTH = re.compile(
    r"(?<![\d./-])(?:(20\d\d)[-_/.](\d\d?)|(\d\d?)[-_/.](20\d\d))(?![-/.]?\d)"
)


@dataclass(frozen=True)
class Heading:
    """What a column's heading says of its date; 0 and None for what it does not say."""

    day: int
    month: int = 0
    year: int = 0
    weekday: int | None = None


def day_headings(cells: Sequence[Cell]) -> dict[int, Heading]:
    """The headings by column if a row is a run of days; else nothing.

    A long run counts even if a typing error follows it, so that the error can be named.
    """
    cells = cells[: limits.TITLE_COLUMNS]
    readings = []
    for day_first in [True, False] if (order := is_day_first(cells)) is None else [order]:
        found = {at: h for at, cell in enumerate(cells) if (h := _heading(cell, day_first))}
        runs = ([found.get(at + n) for n in range(_LEAST_DAYS)] for at in found)
        starts = (at for at, run in zip(found, runs, strict=True) if _in_order(run) == len(run))
        first = next(starts, len(cells))
        # Weeks and hours are numbered too.
        if not {"0", "32", 0, 32} & set(cells[max(first - 1, 0) :]):
            readings.append({at: heading for at, heading in found.items() if at >= first})
    best = max(readings, key=lambda reading: _in_order([*reading.values()]), default={})
    return best if _in_order([*best.values()]) >= min(len(best), _SURE_DAYS) else {}


def with_weekdays(headings: dict[int, Heading], cells: Sequence[Cell]) -> dict[int, Heading]:
    """The headings, with the weekdays of the row above or below if that row holds nothing else."""
    texts = {at: fold(str(cells[at])) for at in headings if at < len(cells) and cells[at] != ""}
    if len(set(texts.values())) < _LEAST_DAYS or set(texts.values()) - {*DAY_NUMBERS}:
        return headings
    return headings | {at: replace(headings[at], weekday=DAY_NUMBERS[t]) for at, t in texts.items()}


def named_months(cells: Iterable[Cell]) -> list[Month]:
    """The months that titles name, those with a year first. A date such as 3 May names none."""
    months: list[Month] = []
    years: list[int] = []
    for cell in cells:
        if isinstance(cell, dt.date) and cell.day == 1:
            months.append((cell.year, cell.month))
        text = str(cell)[:200].replace("_", " ") if isinstance(cell, str) else ""
        years += map(int, re.findall(r"(?<![\d./-])20\d\d(?![-/.]?\d)", text))
        for name, year in _NAMED_MONTH.findall(text):
            if month := MONTHS.get(fold(name)):
                months.append((2000 + int(year) % 100 if year else 0, month))
        for year, month, other_month, other_year in _NUMBERED_MONTH.findall(text):
            if 1 <= (month := int(month or other_month)) <= 12:
                months.append((int(year or other_year), month))
    months.sort(key=lambda month: not month[0])
    return [(year or next(iter(years), 0), month) for year, month in months]


def dates_of(
    headings: dict[int, Heading], named: list[Month], planned: Sequence[dt.date]
) -> dict[int, dt.date]:
    """The date of each column that has one. A `ValueError` if its weekdays fit no such month."""
    if (count := _in_order([*headings.values()])) < len(headings):
        column = column_letters([*headings][count])
        raise ValueError(f"the day in column {column} does not follow the one before; correct it")
    first = next(iter(headings.values()))
    if first.month:
        named = [(first.year or max((year for year, _ in named), default=0), first.month)]
    months = [(year or _likely_year(month, planned[0]), month) for year, month in named[:1]]
    months = months or sorted({(date.year, date.month) for date in planned})
    starts = list(months)
    if not first.month and min(heading.day for heading in headings.values()) < first.day:
        # A calendar of May can begin with the last days of April.
        starts += [(year - (month == 1), (month - 2) % 12 + 1) for year, month in months]

    def fit(dates: dict[int, dt.date]) -> tuple[int, int, int]:
        """Fewest days lost or skipped, then most in the month, then most in the plan."""
        steps = pairwise(dates.values())
        skipped = sum((b - a).days > 1 and (a.weekday(), b.weekday()) != (4, 0) for a, b in steps)
        in_month = sum((date.year, date.month) in months for date in dates.values())
        return len(dates) - skipped, in_month, len({*dates.values()} & {*planned})

    readings = (dict(_dated(headings, *start)) for start in starts)
    fitting = [
        dates
        for dates in readings
        if all(headings[at].weekday in (None, date.weekday()) for at, date in dates.items())
    ]
    if not named:
        fitting = [dates for dates in fitting if {*dates.values()} & {*planned}]
    if not (best := max(fitting, key=fit, default={})):
        month = "{}-{:02d}".format(*months[0]) if named else "the days being planned"
        remedy = 'correct them, or put the month above them, like "May 2027"'
        raise ValueError(f"the days and weekdays do not fit {month}; {remedy}")
    return best


def _likely_year(month: int, planned: dt.date) -> int:
    """The plan's own year, unless the month is near the plan across New Year."""
    return planned.year + (planned.month - month >= 10) - (month - planned.month >= 10)


def _dated(headings: dict[int, Heading], year: int, month: int) -> Iterator[tuple[int, dt.date]]:
    day = 0
    for at, heading in headings.items():
        if heading.day < day:
            year, month = year + month // 12, month % 12 + 1
        year, month, day = heading.year or year, heading.month or month, heading.day
        with suppress(ValueError):  # A form has a column 31 in every month.
            yield at, dt.date(year, month, day)


def _in_order(headings: Sequence[Heading | None]) -> int:
    """How many of the headings, from the first, follow each other."""
    breaks = (
        n for n, (a, b) in enumerate(pairwise(headings), 1) if not (a and b and _follows(a, b))
    )
    return next(breaks, len(headings))


def _follows(one: Heading, other: Heading) -> bool:
    if other.day > one.day:
        return other.day - one.day <= _LONGEST_STEP and other.month == one.month
    next_month = one.month and one.month % 12 + 1
    return max(28, one.day) - one.day + other.day <= _LONGEST_STEP and other.month == next_month


def _heading(cell: Cell, day_first: bool) -> Heading | None:
    if cell == "" or isinstance(cell, bool) or len(text := str(cell)) > _LONGEST_HEADING:
        return None
    if not any(map(str.isdigit, text)):
        return None
    with suppress(ValueError):
        date = dt.date.fromisoformat(read_date(cell, day_first))
        return Heading(date.day, date.month, date.year) if 2000 <= date.year < 2100 else None
    words = [fold(word) for word in _WORD.findall(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))]
    weekday = next((DAY_NUMBERS[word] for word in words if word in DAY_NUMBERS), None)
    month = next((MONTHS[word] for word in words if word in MONTHS), 0)
    found = _DAY.fullmatch(_WORD.sub("", text).strip(" \n\r,()-").lstrip(". ,"))
    if not found or len(words) > (weekday is not None) + bool(month):
        return None
    day, month = int(found[1]), month or int(found[2] or 0)
    return Heading(day, month, 0, weekday) if 1 <= day <= 31 and month <= 12 else None
