"""The row of days at the head of a leave calendar, and the dates that it stands for.

A heading may be a whole date, a day and a month, or only a day's number, each with or without its
weekday. What it leaves open comes from the titles above it, or else from the month being planned.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, product

from cp_tep.files import limits
from cp_tep.files.leave.titles import Title, YearMonth
from cp_tep.files.tables.calendar import MONTHS, is_day_first, read_date
from cp_tep.files.tables.sheet import Cell, column_letters, fold
from cp_tep.files.tables.words import DAY_NUMBERS
from cp_tep.language import _, month_text

_LEAST_DAYS = 3
_SURE_DAYS = 5
_LONGEST_STEP = 5
"""A calendar may leave out weekends and the public holidays beside them."""
_LONGEST_HEADING = 40
_WORD = re.compile(r"[^\W\d_]+")
_DAY = re.compile(r"(\d\d?)(?:\.0|\.(?:(\d\d?)\.?)?|st|nd|rd|th)?")


@dataclass(frozen=True)
class DayHeading:
    """What a column's heading says of its date; 0 and None for what it does not say."""

    day: int
    month: int = 0
    year: int = 0
    weekday: int | None = None


def day_headings(cells: Sequence[Cell]) -> dict[int, DayHeading]:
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


def with_weekdays(headings: dict[int, DayHeading], cells: Sequence[Cell]) -> dict[int, DayHeading]:
    """The headings, with the weekdays of the row above or below if that row holds nothing else."""
    texts = {at: fold(str(cells[at])) for at in headings if at < len(cells) and cells[at] != ""}
    if len(set(texts.values())) < _LEAST_DAYS or set(texts.values()) - {*DAY_NUMBERS}:
        return headings
    return headings | {at: replace(headings[at], weekday=DAY_NUMBERS[t]) for at, t in texts.items()}


def dates_of(
    headings: dict[int, DayHeading], titles: Sequence[Title], unnamed: Sequence[YearMonth]
) -> dict[int, dt.date]:
    """The date of each column that has one, or a `ValueError` if they fit no month named.

    The `titles` come nearest first. If none names a month, it is one of the `unnamed`.
    """
    if (count := _in_order([*headings.values()])) < len(headings):
        fault = _("the day in column {column} does not follow the one before; correct it")
        raise ValueError(fault.format(column=column_letters([*headings][count])))
    first = next(iter(headings.values()))
    years = next(filter(None, map(_years, titles)), [])
    if first.month:
        starts = _with_years((first.year, first.month), years, unnamed[0])
        return _best(headings, starts, [starts], [] if first.year else years)
    # A title may be that of the whole year, above a sheet that holds one month of it.
    for title in (titles_with_months := [t for t in titles if _months(t, first, years, unnamed)]):
        months = _months(title, first, years, unnamed)
        named = [_with_years(month, years, unnamed[0]) for month in months]
        starts = [(year, month) for options in named for year, month in options]
        try:
            return _best(headings, starts + list(map(_before, starts)), named, years)
        except ValueError:
            if len(months) == 1 or title is titles_with_months[-1]:
                raise
    turns = sum(b.day < a.day for a, b in pairwise(headings.values()))
    months = [
        each for _year, month in unnamed for each in _with_years((0, month), years, unnamed[0])
    ]
    months = months if years else list(unnamed)
    if turns == 11:
        return _best(headings, [(months[0][0], 1)], [months], years)
    if turns > 1:
        raise ValueError(
            _('the days run over several months; name them above, like "May - July 2027"')
        )
    return _best(headings, months + list(map(_before, months)), [months], years)


def _years(title: Title) -> list[int]:
    years = title.years or [year for year, _month in title.months if year]
    return sorted({*years, *(date.year for date in title.dates if len(title.dates) > 1)})


def _months(
    title: Title, first: DayHeading, years: list[int], unnamed: Sequence[YearMonth]
) -> list[YearMonth]:
    """The months that a title names. A lone date or a week does so only if the days begin there."""
    dates = list(title.dates)
    for week, year in product(title.weeks[:1], years or [unnamed[0][0]]):
        with suppress(ValueError):
            dates += [dt.date.fromisocalendar(year, week, day) for day in range(1, 8)]
    if len(title.dates) != 2:
        dates = [date for date in dates if date.day == first.day][:1]
    return title.months or list(dict.fromkeys((date.year, date.month) for date in dates[:2]))


def _with_years(month: YearMonth, years: list[int], planned: YearMonth) -> list[YearMonth]:
    """A month in each year that it may have; in "December - January 2027" it is the one before.

    Without a year in any title it has the plan's own, unless it is near the plan across New Year.
    """
    (year, number), (planned_year, planned_number) = month, planned
    if year or years:
        return [(each, number) for each in ([year] if year else [*years, years[0] - 1])]
    near = (planned_number - number >= 10) - (number - planned_number >= 10)
    return [(planned_year + near, number)]


def _before(month: YearMonth) -> YearMonth:
    """A calendar of May can begin with the last days of April."""
    return month[0] - (month[1] == 1), (month[1] - 2) % 12 + 1


def _best(
    headings: dict[int, DayHeading],
    starts: list[YearMonth],
    named: list[list[YearMonth]],
    years: list[int],
) -> dict[int, dt.date]:
    """Of the readings from these `starts`, the best that has one of each of the `named`."""
    wanted = {month for options in named for month in options}

    def fits(dates: dict[int, dt.date]) -> bool:
        months = {(date.year, date.month) for date in dates.values()}
        return (
            all(headings[at].weekday in (None, date.weekday()) for at, date in dates.items())
            and all(months.intersection(options) for options in named)
            and any(year in years or not years for year, _month in months)
        )

    def fit(dates: dict[int, dt.date]) -> tuple[int, int]:
        """Fewest days lost or skipped, then most in the months named."""
        steps = pairwise(dates.values())
        skipped = sum((b - a).days > 1 and (a.weekday(), b.weekday()) != (4, 0) for a, b in steps)
        return len(dates) - skipped, sum((d.year, d.month) in wanted for d in dates.values())

    readings = (dict(_dated(headings, *start)) for start in dict.fromkeys(starts))
    if not (best := max(filter(fits, readings), key=fit, default={})):
        months = [month_text(dt.date(*options[0], 1)) for options in named]
        fault = _(
            "the days and weekdays do not fit {months}; correct them, or put their month above "
            'them, like "May 2027"'
        )
        raise ValueError(fault.format(months=", ".join(months)))
    return best


def _dated(headings: dict[int, DayHeading], year: int, month: int) -> Iterator[tuple[int, dt.date]]:
    day = 0
    for at, heading in headings.items():
        if heading.day < day:
            year, month = year + month // 12, month % 12 + 1
        year, month, day = heading.year or year, heading.month or month, heading.day
        with suppress(ValueError):  # A form has a column 31 in every month.
            yield at, dt.date(year, month, day)


def _in_order(headings: Sequence[DayHeading | None]) -> int:
    """How many of the headings, from the first, follow each other."""
    breaks = (
        n for n, (a, b) in enumerate(pairwise(headings), 1) if not (a and b and _follows(a, b))
    )
    return next(breaks, len(headings))


def _follows(one: DayHeading, other: DayHeading) -> bool:
    if other.day > one.day:
        return other.day - one.day <= _LONGEST_STEP and other.month == one.month
    next_month = one.month and one.month % 12 + 1
    return max(28, one.day) - one.day + other.day <= _LONGEST_STEP and other.month == next_month


def _heading(cell: Cell, day_first: bool) -> DayHeading | None:
    if cell == "" or isinstance(cell, bool) or len(text := str(cell)) > _LONGEST_HEADING:
        return None
    if not any(map(str.isdigit, text)):
        return None
    with suppress(ValueError):
        date = dt.date.fromisoformat(read_date(cell, day_first))
        return DayHeading(date.day, date.month, date.year) if 2000 <= date.year < 2100 else None
    words = [fold(word) for word in _WORD.findall(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))]
    weekday = next((DAY_NUMBERS[word] for word in words if word in DAY_NUMBERS), None)
    month = next((MONTHS[word] for word in words if word in MONTHS), 0)
    found = _DAY.fullmatch(_WORD.sub("", text).strip(" \n\r,()-").lstrip(". ,"))
    if not found or len(words) > (weekday is not None) + bool(month):
        return None
    day, month = int(found[1]), month or int(found[2] or 0)
    return DayHeading(day, month, 0, weekday) if 1 <= day <= 31 and month <= 12 else None
