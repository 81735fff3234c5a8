"""A leave calendar: a row for each person, a column for each day, and codes in the cells.

A sheet may hold several, one below the other, each under its own row of days.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

from cp_tep.errors import quote
from cp_tep.files import limits
from cp_tep.files.column_mapping import IGNORE, SheetColumn, cell_text, row_text, sheet_columns
from cp_tep.files.leave.codes import Meaning
from cp_tep.files.leave.columns import LIST, STATUS_COLUMNS, LeaveColumns
from cp_tep.files.leave.days import DayHeading, dates_of, day_headings, with_weekdays
from cp_tep.files.leave.legends import legend_in
from cp_tep.files.leave.lists import with_status
from cp_tep.files.leave.merging import Absences
from cp_tep.files.leave.records import AbsenceRecord
from cp_tep.files.leave.titles import Title, YearMonth
from cp_tep.files.people import PERSON_COLUMNS, Who
from cp_tep.files.tables.sheet import Cell, NoValue, Row, Sheet, fold, is_comment
from cp_tep.files.tables.table import find_header, is_figure
from cp_tep.files.tables.words import DAY_NUMBERS, read_word
from cp_tep.language import _, date_text, month_text
from cp_tep.model import Instance

_LEAST_DAYS_BELOW = 5
"""In a later header. Counts of those who are absent may run 1, 2, 3 by chance."""
_OTHER_ROWS = re.compile(r"(kw|cw|woche|kalenderwoche|week|feiertage?|(schul)?ferien)\d*")
_TITLE_ROWS = 4
_WEEKDAY_MARKS = {*DAY_NUMBERS, *"mtwfsd"}
_ENGLISH_TITLES = ("employee", "staff", "inspector", "leave", "holiday", "vacation", "absence")
_ENGLISH_DAYS = ("tu", "tue", "we", "wed", "th", "thu", "su", "sun")


@dataclass
class _Grid:
    above: list[Row]
    header: Row
    headings: dict[int, DayHeading]
    rows: list[Row]


def is_grid(sheet: Sheet) -> bool:
    """Whether a row of days stands at the head of a sheet. A list's dates may look like one."""
    head = sheet.rows[: limits.TITLE_ROWS]
    at = next((at for at, row in enumerate(head) if day_headings(row[1])), None)
    if at is None or (header := find_header(sheet, LIST, least=2)) is None or header >= at:
        return at is not None
    return "from" not in {column.key for column in map(LIST.column_of, head[header][1]) if column}


def has_codes(sheet: Sheet) -> bool:
    """Whether words stand under a sheet's days, as in a leave calendar and not in a count."""
    return any(
        not is_figure(cells[at]) and fold(str(cells[at])) not in DAY_NUMBERS
        for grid in _grids(sheet)
        for _number, cells in grid.rows
        for at in grid.headings
        if at < len(cells)
    )


class GridReader:
    """The calendars on one sheet. It adds the people and days that they cover to `absences`."""

    def __init__(
        self, sheet: Sheet, month: Instance, columns: LeaveColumns, absences: Absences
    ) -> None:
        self.sheet, self.columns, self.absences = sheet, columns, absences
        self.staff, self.codes = columns.staff, columns.codes
        self.preview, self.faults = columns.preview, columns.faults
        planned = map(month.date_of, range(month.days))
        self._planned = sorted({(date.year, date.month) for date in planned})
        self._legend: dict[str, str] = {}
        self._person: dict[str, int] = {}
        self._lead = 0
        self._last_dates: list[dt.date] = []
        self._last_people: set[Who] = set()

    def records(self) -> Iterator[AbsenceRecord]:
        """A record for each filled cell."""
        grids = _grids(self.sheet)
        marks = {cell_text(c) for g in grids for row in g.rows for c in row[1][min(g.headings) :]}
        legends = {
            n: legend_in(cells, marks, self.staff, self.codes) for n, cells in self.sheet.rows
        }
        self._legend = {
            code: text for row in legends.values() for code, text in (row or {}).items()
        }
        for grid in grids:
            grid.rows = [row for row in grid.rows if legends[row[0]] is None]
            yield from self._records(grid, is_alone=len(grids) == 1)

    def _records(self, grid: _Grid, is_alone: bool) -> Iterator[AbsenceRecord]:
        nearby = [row[1] for row in (grid.header, *grid.above[-1:], *grid.rows[:1])]
        headings = reduce(with_weekdays, nearby[1:], grid.headings)
        self._lead = min(headings)
        self.columns.is_grid = True
        known = self.columns.keys_in(_side_columns(grid, nearby, grid.rows))
        self._person = {c.key: known[c.key].index for c in PERSON_COLUMNS if c.key in known}
        rows = list(self._people(grid))
        side = _side_columns(grid, nearby, rows)
        dating = [column for column in side if _names_months(column)]
        side = [column for column in side if column not in dating]
        positions = self.columns.assign(self.sheet, grid.header[0], side)
        titles = self._titles(grid)
        try:
            dates = {} if dating else self._dates(grid, headings, titles, rows, is_alone)
            english = _is_english([*(t.text for t in titles), *nearby[0], *nearby[-1]])
            own: list[Title] = []
            for row in rows:
                if dating:  # An empty cell continues the one above.
                    own = [title, *own[:11]] if (title := _row_title(dating, row[1])).text else own
                    dates = dates_of(headings, [*own, *titles, *self._names()], self._planned)
                self.absences.dates.update(dates.values())
                yield from self._row_records(grid, row, dates, positions, english)
        except ValueError as error:
            self.faults.add(self.sheet.place(grid.header[0]), str(error))

    def _row_records(
        self, grid: _Grid, row: Row, dates: dict[int, dt.date], at: dict[str, int], english: bool
    ) -> Iterator[AbsenceRecord]:
        who = self._who(cells := row[1])
        with suppress(ValueError):
            self.absences.by_inspector.setdefault(self.staff.id_of(who), [])
        keys = [column.key for column in STATUS_COLUMNS if column.key in at]
        values = {key: cell_text(cells[index]) for key, index in at.items() if index < len(cells)}
        for index, cell in _marks(self.sheet, *row, grid):
            place, code = self.sheet.place(row[0], index), cell_text(cell)
            legend = self._legend.get(code) or self._legend.get(code.upper(), "")
            if isinstance(cell, NoValue):
                self.faults.add(place, _(cell.reason))
            elif index in dates:
                record = AbsenceRecord(
                    place, who, code, dates[index], dates[index], english, legend
                )
                yield with_status(
                    replace(record, part=values.get("part", "")), values, keys, self.codes
                )
            elif self.codes.meaning(code, english, legend) != Meaning(IGNORE):
                fault = _("{code} is on a day that the month lacks; remove it", code=quote(code))
                self.faults.add(place, fault)

    def _titles(self, grid: _Grid) -> list[Title]:
        """Nearest first, back to the calendar before this one."""
        titles = [Title.of(grid.header[1][: self._lead])]
        for _number, cells in reversed(grid.above):
            if self.staff.knows(self._who(cells)):
                break
            if not day_headings(cells):
                titles.append(Title.of(cells))
        return titles

    def _names(self) -> list[Title]:
        return [Title.of([self.sheet.name]), Title.of([Path(str(self.faults.source)).stem])]

    def _dates(
        self,
        grid: _Grid,
        headings: dict[int, DayHeading],
        titles: list[Title],
        rows: list[Row],
        is_alone: bool,
    ) -> dict[int, dt.date]:
        """The dates of the columns. Whatever else the titles say about dates is named."""
        people, names = {self._who(row[1]) for row in rows}, self._names()
        place, first = self.sheet.place(grid.header[0]), headings[self._lead]
        if self._last_dates:
            month = self._following(first.day, bool(people & self._last_people))
            # December is followed by next year's January.
            own = next((title.months[0][1] for title in titles if title.months), month[1])
            titles = [*titles, Title("", [month], [month[0] + (own < month[1])])]
        dates = dates_of(headings, [*titles, *names], self._planned)
        days = list(dates.values())
        months = {date.month for date in days}
        # A sheet is often copied for the next month, and its title forgotten.
        is_unproven = is_alone and self.sheet.label and not first.month and first.weekday is None
        if is_unproven and names[0].months and months.isdisjoint(m[1] for m in names[0].months):
            fault = _("its title and the name of its sheet give different months; correct one")
            raise ValueError(fault)
        for title in (*titles, names[0]):
            unused = [*title.stamps, *(date_text(d) for d in title.dates if d not in days)]
            if title.text and not _agrees(title, days):
                unused = [title.text]
            self.preview.passed_over += (_("{text} in a title", text=quote(t)) for t in unused)
        is_named = first.month or any(t.months or t.dates or t.weeks for t in (*titles, *names))
        if not is_named:
            doubt = _("{place}: no title names the month of these days; {month} is assumed")
            self.preview.warnings.append(doubt.format(place=place, month=month_text(days[-1])))
        self._last_dates, self._last_people = days, people
        return dates

    def _following(self, day: int, same_people: bool) -> YearMonth:
        """The month of a calendar without a title: it goes on, or is another team's."""
        date = self._last_dates[0]
        if same_people:
            date = self._last_dates[-1]
            date = date if day > date.day else date.replace(day=1) + dt.timedelta(31)
        return date.year, date.month

    def _people(self, grid: _Grid) -> Iterator[Row]:
        """The rows that are about someone."""
        seen: set[Who] = set()
        above_figures: dict[Who, int] = {}
        for number, cells in grid.rows:
            who, marks = self._who(cells), dict(_marks(self.sheet, number, cells, grid))
            if who in above_figures:
                fault = _(
                    "{who} is above row {row} too; if that row holds days, give five or more",
                    who=quote(str(who)),
                    row=above_figures[who],
                )
                self.faults.add(self.sheet.place(number), fault)
            elif self.staff.knows(who):
                seen.add(who)
                yield number, cells
            elif any(map(self.codes.is_absence, marks.values())) or not _is_decoration(
                cells, who, marks
            ):
                yield number, cells
            elif marks and not _is_weekdays(marks):
                above_figures = dict.fromkeys(seen, number)
                self.preview.passed_over.append(row_text(self.sheet, (number, cells)))

    def _who(self, cells: list[Cell]) -> Who:
        """Without titles, cells with letters come first, and of those one that names somebody."""
        texts = {}
        for at, cell in enumerate(cells[: max([self._lead - 1, *self._person.values()]) + 1]):
            with suppress(ValueError):
                texts[at] = read_word(cell)
        if self._person:
            return Who.of({key: texts.get(at, "") for key, at in self._person.items()})
        people = (Who("", text) for text in texts.values() if text)
        nobody = Who("", "")
        return min(
            people, key=lambda w: (is_figure(w.name), not self.staff.knows(w)), default=nobody
        )


def _agrees(title: Title, days: list[dt.date]) -> bool:
    """Whether the days lie in each month and year of a title."""
    months = {(year, date.month) for date in days for year in (0, date.year)}
    return months >= {*title.months} and {date.year for date in days} >= {*title.years}


def _side_columns(grid: _Grid, nearby: list[list[Cell]], rows: list[Row]) -> list[SheetColumn]:
    """The columns beside the days. Their titles may stand in any of the `nearby` rows."""
    width = max(len(row[1]) for row in (grid.header, *grid.rows))
    header: list[Cell] = []
    for at in range(width):
        cells = [cells[at] if at < len(cells) else "" for cells in nearby]
        header.append(next((cell for cell in cells if LIST.column_of(cell)), cells[0]))
    return [column for column in sheet_columns(header, rows) if column.index not in grid.headings]


def _names_months(column: SheetColumn) -> bool:
    """Whether a column gives each row its own month or year, as a form for one person does."""
    if column.name in ("monat", "month", "jahr", "year"):
        return bool(column.cells)
    titles = [] if LIST.column_of(column.heading) else [Title.of([cell]) for cell in column.cells]
    return bool(titles) and all(len(t.months) == 1 and len(t.text.split()) <= 2 for t in titles)


def _row_title(dating: list[SheetColumn], cells: list[Cell]) -> Title:
    own = [cells[column.index] for column in dating if column.index < len(cells)]
    title = Title.of(own)
    numbers = (int(text) for text in map(cell_text, own) if re.fullmatch("0?[1-9]|1[0-2]", text))
    title.months += [(0, number) for number in numbers]
    return title


def _grids(sheet: Sheet) -> list[_Grid]:
    grids: list[_Grid] = []
    for index, row in enumerate(sheet.rows):
        headings = day_headings(row[1])
        # Days and weekdays may be the same dates twice, in two formats.
        if headings and grids and not grids[-1].rows and headings == grids[-1].headings:
            grids[-1].above.append(grids[-1].header)
            grids[-1].header = row
        elif len(headings) >= (_LEAST_DAYS_BELOW if grids else 1):
            top = max(0, index - _TITLE_ROWS) if grids else 0
            grids.append(_Grid(sheet.rows[top:index], row, headings, []))
        elif grids:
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
    return _is_weekdays(marks) or all(
        Title.of([word]).months or "=" in word or _OTHER_ROWS.fullmatch(fold(word))
        for word in words
    )


def _is_weekdays(marks: dict[int, Cell]) -> bool:
    words = {fold(str(cell)) for cell in marks.values() if not is_figure(cell)}
    return len(words) > 2 and words <= _WEEKDAY_MARKS


def _is_english(cells: list[Cell]) -> bool:
    texts = [fold(cell) for cell in cells if isinstance(cell, str)]
    titled = any(word in text for text in texts for word in _ENGLISH_TITLES)
    return titled or len({text.strip("0123456789") for text in texts} & {*_ENGLISH_DAYS}) > 1
