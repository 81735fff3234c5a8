"""A leave calendar: a row for each person, a column for each day, and codes in the cells.

A sheet may hold several, one below the other, each under its own row of days.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce

from cp_tep.errors import quote
from cp_tep.files import limits
from cp_tep.files.leave.codes import IGNORE, Codes
from cp_tep.files.leave.days import (
    Heading,
    Month,
    dates_of,
    day_headings,
    named_months,
    with_weekdays,
)
from cp_tep.files.leave.lists import is_list
from cp_tep.files.leave.people import Staff
from cp_tep.files.leave.records import PERSON_COLUMNS, Record, Who
from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.sheet import Cell, NoValue, Row, Sheet, fold, is_comment
from cp_tep.files.tables.table import Faults, is_figure
from cp_tep.files.tables.words import DAY_NUMBERS, read_word

PEOPLE = Table("people", "Personen", PERSON_COLUMNS)
_LEAST_DAYS_BELOW = 5
"""In a later header. Counts of those who are absent may run 1, 2, 3 by chance."""
_OTHER_ROWS = re.compile(r"(kw|cw|woche|kalenderwoche|week|feiertage?|(schul)?ferien)\d*")
_TITLE_ROWS = 4
_WEEKDAY_MARKS = {*DAY_NUMBERS, *"mtwfsd"}
_LEGENDS = ("legende", "legend", "key", "zeichenerklaerung", "abkuerzungen")
_ENGLISH_TITLES = ("employee", "staff", "inspector", "leave", "holiday", "vacation", "absence")
_ENGLISH_DAYS = ("tu", "tue", "we", "wed", "th", "thu", "su", "sun")


@dataclass
class _Grid:
    above: list[Row]
    header: Row
    headings: dict[int, Heading]
    rows: list[Row]


def is_grid(sheet: Sheet) -> bool:
    """Whether a row of days stands at the head of a sheet. A list's dates may look like one."""
    head = sheet.rows[: limits.TITLE_ROWS]
    return not is_list(sheet) and any(day_headings(cells) for _, cells in head)


def has_codes(sheet: Sheet) -> bool:
    """Whether words stand under a sheet's days, as in a leave calendar and not in a count."""
    return any(
        not is_figure(cells[at]) and fold(str(cells[at])) not in DAY_NUMBERS
        for grid in _grids(sheet)
        for _, cells in grid.rows
        for at in grid.headings
        if at < len(cells)
    )


def grid_records(
    sheet: Sheet, planned: Sequence[dt.date], staff: Staff, codes: Codes, faults: Faults
) -> Iterator[Record]:
    """A record for each filled cell. `planned` are the days of the month being planned."""
    named = named_months([sheet.name])
    for grid in _grids(sheet):
        nearby = [cells for _, cells in (grid.header, *grid.above[-1:], *grid.rows[:1])]
        headings = reduce(with_weekdays, nearby[1:], grid.headings)
        person = partial(_who, columns=_person_columns(nearby, min(headings)), lead=min(headings))
        titles = nearby[0][: min(headings)]
        for _, cells in reversed(grid.above):
            if staff.knows(person(cells)):  # The calendar before this one ends here.
                break
            titles += cells
        named = _continued(named_months(titles), named)
        try:
            dates = dates_of(headings, named, planned)
        except ValueError as error:
            faults.add(sheet.place(grid.header[0]), str(error))
            continue
        english = _is_english([*titles, *nearby[0], *nearby[-1]])
        for number, who, marks in _people(sheet, grid, person, staff, codes, faults):
            for at, code in marks.items():
                place = sheet.place(number, at)
                if isinstance(code, NoValue):
                    faults.add(place, code.reason)
                elif at in dates:
                    yield Record(place, who, code, dates[at], dates[at], english)
                elif codes.meaning(code, english) != {"kind": IGNORE}:
                    faults.add(place, f"{quote(code)} is on a day that the month lacks; remove it")


def _continued(named: list[Month], before: list[Month]) -> list[Month]:
    """A calendar takes the month, or only the year, that its title lacks from the one above."""
    if named and before and before[0][0] and not named[0][0]:
        (year, earlier), (_, month) = before[0], named[0]
        return [(year + (month < earlier), month)]
    return named or before


def _people(
    sheet: Sheet,
    grid: _Grid,
    person: Callable[[list[Cell]], Who],
    staff: Staff,
    codes: Codes,
    faults: Faults,
) -> Iterator[tuple[int, Who, dict[int, Cell]]]:
    """The number, the person and the filled cells of each row that is about someone."""
    seen: set[Who] = set()
    above_figures: dict[Who, int] = {}
    for number, cells in grid.rows:
        who, marks = person(cells), dict(_marks(sheet, number, cells, grid))
        if who in above_figures:
            fault = f"{quote(str(who))} is above row {above_figures[who]} too"
            faults.add(sheet.place(number), f"{fault}; if that row holds days, give five or more")
        elif staff.knows(who):
            seen.add(who)
            yield number, who, marks
        elif any(map(codes.is_absence, marks.values())) or not _is_decoration(cells, who, marks):
            yield number, who, marks
        elif marks:
            above_figures = dict.fromkeys(seen, number)


def _grids(sheet: Sheet) -> list[_Grid]:
    grids: list[_Grid] = []
    in_legend = False
    for index, row in enumerate(sheet.rows):
        headings = day_headings(row[1])
        # Days and weekdays may be the same dates twice, in two formats.
        if headings and grids and not grids[-1].rows and headings == grids[-1].headings:
            grids[-1].above.append(grids[-1].header)
            grids[-1].header = row
        elif len(headings) >= (_LEAST_DAYS_BELOW if grids else 1):
            grids.append(_Grid(sheet.rows[max(0, index - _TITLE_ROWS) : index], row, headings, []))
            in_legend = False
        elif grids:
            in_legend |= fold(str(next(cell for cell in row[1] if cell != ""))) in _LEGENDS
            if not in_legend:
                grids[-1].rows.append(row)
    return grids


def _marks(sheet: Sheet, number: int, cells: list[Cell], grid: _Grid) -> Iterator[tuple[int, Cell]]:
    """The filled cells under the days. A merged cell fills each of its days."""
    code: Cell = ""
    until = -1
    for at in grid.headings:
        if at > until:
            code = cells[at] if at < len(cells) else ""
            until = sheet.merged_until.get((number, at), at)
        if code != "":
            yield at, code


def _is_decoration(cells: list[Cell], who: Who, marks: dict[int, Cell]) -> bool:
    """Whether a row holds only counts, weekdays, weeks, holidays, months or a comment."""
    if is_comment(cells[0]) or _OTHER_ROWS.fullmatch(fold(str(who))):
        return True
    words = {str(cell) for cell in marks.values() if not is_figure(cell)}
    if len(words) > 2 and set(map(fold, words)) <= _WEEKDAY_MARKS:
        return True
    return all(named_months([w]) or "=" in w or _OTHER_ROWS.fullmatch(fold(w)) for w in words)


def _person_columns(rows: list[list[Cell]], lead: int) -> dict[int, str]:
    """The key of each column before the days whose title, in one of `rows`, names the person."""
    found = ((at, PEOPLE.column_of(cell)) for cells in rows for at, cell in enumerate(cells[:lead]))
    return {at: column.key for at, column in found if column}


def _who(cells: list[Cell], columns: dict[int, str], lead: int) -> Who:
    """Without titles, the person is the first cell with letters, or else the first cell."""
    texts = {}
    for at, cell in enumerate(cells[:lead]):
        with suppress(ValueError):
            texts[at] = read_word(cell)
    if columns:
        return Who.of({key: texts.get(at, "") for at, key in columns.items()})
    return Who("", min(filter(None, texts.values()), key=is_figure, default=""))


def _is_english(cells: list[Cell]) -> bool:
    texts = [fold(cell) for cell in cells if isinstance(cell, str)]
    titled = any(word in text for text in texts for word in _ENGLISH_TITLES)
    return titled or len({text.strip("0123456789") for text in texts} & {*_ENGLISH_DAYS}) > 1
