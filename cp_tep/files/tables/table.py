"""A table on a sheet: its header is found, its rows become entries, and each fault gets a place."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from cp_tep.errors import InputError, quote, suggest
from cp_tep.faults import MORE_FAULTS
from cp_tep.files import limits
from cp_tep.files.tables.calendar import is_day_first
from cp_tep.files.tables.columns import Column, Table, all_titles
from cp_tep.files.tables.kinds import Conventions, Kind
from cp_tep.files.tables.numbers import decimal_marks, doubtful_fraction
from cp_tep.files.tables.sheet import Cell, NoValue, Row, Sheet, is_comment, is_totals_label
from cp_tep.files.text import warn
from cp_tep.language import _
from cp_tep.limits import FAULTS_LISTED

_FIGURE = re.compile(r"[\W\d]*+(?:(?<=[\d ])(?:h|km|Std\.?))?")
_LONGEST_TITLE = 40
_NOT_AVAILABLE = ("-", "\u2013", "\u2014")


class Faults(list[str]):
    """The faults of one file; it gives up when there are too many to be of use."""

    def __init__(self, source: object) -> None:
        super().__init__()
        self.source = source

    def add(self, place: str, message: str) -> None:
        self.append(f"{place}: {message}" if place else message)
        if len(self) >= FAULTS_LISTED:
            raise InputError([*self, _(MORE_FAULTS)], self.source)

    def raise_any(self) -> None:
        if self:
            raise InputError(self, self.source)


@dataclass
class TableRow:
    """One row: the values of its filled cells by key, and the keys whose cell has a fault."""

    sheet: Sheet
    row: int
    positions: dict[str, int]
    titles: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)

    def place(self, key: str | None = None) -> str:
        place = self.sheet.place(self.row, self.positions.get(key or ""))
        return f"{place} ({self.titles[key]})" if key in self.titles else place

    def read(self, column: Column, cell: Cell, conventions: Conventions, faults: Faults) -> None:
        if cell == "" or (cell in _NOT_AVAILABLE and not column.kind.textual):
            if column.required:
                dash = _("{cell} counts as empty; fill it in", cell=quote(cell))
                self.refuse(column.key, dash if cell else _("is empty; fill it in"), faults)
        elif isinstance(cell, NoValue):
            self.refuse(column.key, _(cell.reason), faults)
        else:
            try:
                self.values[column.key] = column.kind.read(cell, conventions)
            except ValueError as error:
                self.refuse(column.key, f"{quote(cell)} {error}", faults)

    def refuse(self, key: str, message: str, faults: Faults) -> None:
        self.faulty.add(key)
        faults.add(self.place(key), message)


def read_table(
    sheet: Sheet, table: Table, faults: Faults, ids: Collection[str] | None = None
) -> list[TableRow] | None:
    """The rows under the header, or None if the table as a whole has a fault.

    A row of totals is left out. It begins with a word such as Total, has only figures after it,
    and is no valid entry. Where it could be one, give the `ids` that are known to be real.
    """
    # An empty sheet has no entries, but an empty file is more likely a failed export.
    if not sheet.rows and sheet.delimiter is None:
        return []
    if (at := find_header(sheet, table)) is None:
        titles = ", ".join(column.heading for column in table.columns[:4])
        fault = _("has no header; put a row of titles first: {titles}, ...", titles=titles)
        faults.add(sheet.place(), fault)
        return None
    before = len(faults)
    positions = _positions(sheet, sheet.rows[at], table, faults)
    return None if len(faults) > before else read_rows(sheet, table, at, positions, faults, ids)


def read_rows(
    sheet: Sheet,
    table: Table,
    at: int,
    positions: dict[str, int],
    faults: Faults,
    ids: Collection[str] | None = None,
) -> list[TableRow] | None:
    """As `read_table`, given the index of the header and the position of each column by key."""
    line, header = sheet.rows[at]
    if _is_data(dict(sheet.rows[:at]).get(line - 1, []), positions, table):
        message = _("looks like data above the header; move the header up, or leave an empty row")
        faults.add(sheet.place(line - 1), message)
    below = [row for row in sheet.rows[at + 1 :] if not _is_totals(row[1], positions, table, ids)]
    body = _body(sheet, header, below, faults)
    filled = (row for row in body if any(row[1][i] != "" for i in positions.values()))
    if len(rows := list(islice(filled, table.most_rows + 1))) > table.most_rows:
        fault = _("has more than the limit of {limit} rows; remove some", limit=table.most_rows)
        faults.add(sheet.place(), fault)
        return None
    columns = [(c, positions[c.key]) for c in table.columns if c.key in positions]
    cells_by_kind = [(c.kind, [row[1][i] for row in rows]) for c, i in columns]
    conventions = conventions_of(sheet, cells_by_kind, faults.source)
    titles = {column.key: column.heading for column in table.columns}
    titles |= {c.key: _title(c, header[i]) for c, i in columns}
    entries = []
    for line, cells in rows:
        entries.append(entry := TableRow(sheet, line, positions, titles))
        for column, index in columns:
            entry.read(column, cells[index], conventions, faults)
    return entries


def _title(column: Column, heading: Cell) -> str:
    """As the sheet has it, if that is text fit for a message."""
    plain = isinstance(heading, str) and heading.isprintable() and len(heading) <= _LONGEST_TITLE
    return str(heading) if plain and not is_figure(heading) else column.heading


def find_header(sheet: Sheet, table: Table, least: int = 1) -> int | None:
    """The index of the first row with the most known titles, if it has at `least` so many."""
    corner = (cells[: limits.TITLE_COLUMNS] for _line, cells in sheet.rows[: limits.TITLE_ROWS])
    counts = [len(set(map(table.column_of, set(cells))) - {None}) for cells in corner]
    return counts.index(max(counts)) if max(counts, default=0) >= least else None


def conventions_of(
    sheet: Sheet, columns: Sequence[tuple[Kind, Collection[Cell]]], source: object = None
) -> Conventions:
    """The sheet's own numbers show its decimal mark, and else those of the month's other tables."""
    figures = [cell for kind, cells in columns if kind.numeric for cell in cells]
    dates = (cell for kind, cells in columns if kind.is_date for cell in cells)
    marks = decimal_marks(figures)
    if not marks and len(marks := sheet.month_marks) == 1:
        large = (c for k, cells in columns if k.numeric and not k.is_small for c in cells)
        if figure := doubtful_fraction(large, marks):
            doubt = _(
                "{place}: {figure} is read as a fraction, as the other tables suggest; if you "
                "mean thousands, write them without the mark",
                place=sheet.place(),
                figure=figure,
            )
            warn(doubt, source)
    return Conventions(marks, is_day_first(dates), sheet.day_zero)


def figures_of(sheet: Sheet, table: Table) -> Iterator[Cell]:
    """The cells of a table's numeric columns."""
    if (at := find_header(sheet, table)) is not None:
        for index, column in enumerate(map(table.column_of, sheet.rows[at][1])):
            if column and column.kind.numeric:
                yield from (row[1][index] for row in sheet.rows[at + 1 :] if index < len(row[1]))


def nested(values: dict[str, Any]) -> dict[str, Any]:
    """Values by key as JSON data, in which `tour.controls` is the `controls` of `tour`."""
    data: dict[str, Any] = {}
    for key, value in values.items():
        part, _dot, name = key.rpartition(".")
        (data.setdefault(part, {}) if part else data)[name] = value
    return data


def _positions(sheet: Sheet, header: Row, table: Table, faults: Faults) -> dict[str, int]:
    number, headings = header
    positions: dict[str, int] = {}
    for index, heading in enumerate(headings):
        column, place = table.column_of(heading), sheet.place(number, index)
        if column and positions.setdefault(column.key, index) != index:
            faults.add(place, _("{title} is there twice; keep one", title=quote(column.heading)))
        elif not column and not table.passes_over(heading):
            fault = _(
                "{title} is not a known column (begin the title of your own with #); {remedy}",
                title=quote(heading),
                remedy=suggest(str(heading), all_titles(table.columns)),
            )
            faults.add(place, fault)
    for column in table.columns:
        if column.required and column.key not in positions:
            fault = _("the column {title} is missing; add it", title=quote(column.heading))
            faults.add(sheet.place(number), fault)
    return positions


def _body(sheet: Sheet, header: list[Cell], rows: list[Row], faults: Faults) -> Iterator[Row]:
    """The rows, as wide as the header. A header that is repeated for printing is no row."""
    width = len(header)
    untitled = [index for index, heading in enumerate(header) if heading == ""]
    # An unquoted comma shifts the cells after it, even if only empty ones fall off the end.
    widest = width if any(len(cells) <= width for _line, cells in rows) else width + 1
    counts_rows = all(_is_counter(cells[0], n) for n, (_line, cells) in enumerate(rows))
    for number, cells in rows:
        if len(cells) > widest or any(cell != "" for cell in cells[width:]):
            fault = _(
                "has {cells} cells, but the header has {width}; put a cell that holds {delimiter} "
                "in double quotes",
                cells=len(cells),
                width=width,
                delimiter=quote(sheet.delimiter),
            )
            faults.add(sheet.place(number), fault)
        elif cells != header and not _is_comment_row(cells):
            padded = cells + [""] * (width - len(cells))
            for index in untitled:
                if padded[index] != "" and not (index == 0 and counts_rows):
                    message = _("stands under no title; move it, or title the column Comment")
                    faults.add(sheet.place(number, index), f"{quote(padded[index])} {message}")
            yield number, padded


def _is_data(cells: list[Cell], positions: dict[str, int], table: Table) -> bool:
    """Whether a row reads as an entry, as it does when the header was sorted with the rows."""
    filled = {key: cells[i] for key, i in positions.items() if i < len(cells) and cells[i] != ""}
    try:
        for column in table.columns:
            if column.required or column.key in filled:
                column.kind.read(filled[column.key], Conventions(".", day_first=True))
    except (KeyError, ValueError):
        return False
    return len(filled) >= min(2, len(table.columns))


def _is_totals(
    cells: list[Cell], positions: dict[str, int], table: Table, ids: Collection[str] | None
) -> bool:
    filled = (cell for cell in cells if cell != "")
    if not is_totals_label(label := next(filled, "")) or not all(map(is_figure, filled)):
        return False
    return not _is_data(cells, positions, table) if ids is None else label not in ids


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds no word, but at most a number with a unit."""
    return not isinstance(cell, str) or bool(_FIGURE.fullmatch(cell))


def _is_counter(cell: Cell, index: int) -> bool:
    return cell in (index, str(index), index + 1, str(index + 1))


def _is_comment_row(cells: list[Cell]) -> bool:
    return is_comment(cells[0]) and cells.count("") == len(cells) - 1
