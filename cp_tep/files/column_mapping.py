"""The columns of a list that another program wrote, each understood or named as passed over.

A column has the meaning that the user gave it, or else the one that its title has. One without a
meaning stops the import if its title or its cells suggest that it could change what a row says.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from cp_tep.errors import InputError, quote, suggest
from cp_tep.files import limits
from cp_tep.files.preview import ColumnUse, ImportPreview
from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.sheet import Cell, Row, Sheet, column_letters, fold, is_totals_label
from cp_tep.files.tables.table import Faults, TableRow, read_rows
from cp_tep.language import _

IGNORE = "ignore"
# Other words in brackets, such as (exclusive) or (hours), are part of the meaning.
_FORMAT = re.compile(r"(?i)[(\[](?:[dmytj./-]{6,10}|hh:mm|optional|(?:ja|yes)/(?:nein|no))[)\]]")
_LONGEST_EXAMPLE = 40
_MOST_NAMED = 12


@dataclass(frozen=True)
class SheetColumn:
    """A column as it stands in a sheet."""

    index: int
    heading: str
    cells: list[Cell]
    """The different values of its filled cells."""
    has_blanks: bool

    @property
    def title(self) -> str:
        return self.heading or column_letters(self.index)

    @property
    def name(self) -> str:
        """The heading, folded."""
        return fold(_FORMAT.sub("", self.heading))


def sheet_columns(header: list[Cell], rows: list[Row]) -> list[SheetColumn]:
    """The columns that have a title or a value. Totals and repeated headers are no values."""
    width = len(header)
    body = [
        cells + [""] * (width - len(cells))
        for _number, cells in rows
        if cells != header and not is_totals_label(next(c for c in cells if c != ""))
    ]
    columns = []
    for index, heading in enumerate(header):
        values = dict.fromkeys(cells[index] for cells in body)
        filled = [cell for cell in values if cell != ""]
        if filled or heading != "":
            columns.append(SheetColumn(index, cell_text(heading), filled, "" in values))
    return columns


def cell_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def flag(option: str, word: str, meaning: str) -> str:
    """A mapping as it is typed, and safe to paste into a shell."""
    word = " ".join(word.split())
    shown = word if re.fullmatch(r"[\w ./?*+(),:-]{1,60}", word) else "WORD"
    return f'--{option} "{shown}={meaning}"'


class ColumnMapper:
    """Finds the columns of `table` in a file's sheets. Each kind of list says what it doubts.

    `given` maps a title, or a column's letter, to a key or a title of the table, or to "ignore".
    """

    def __init__(
        self, table: Table, given: Mapping[str, str], preview: ImportPreview, faults: Faults
    ) -> None:
        self.table, self.preview, self.faults = table, preview, faults
        preview.meanings = {column.key: column.heading for column in table.columns}
        preview.meanings[IGNORE] = _("Pass over")
        self._given = {_key(title): self._meaning_named(name) for title, name in given.items()}
        self._unused = {_key(title): title for title in given}

    def guess(self, column: SheetColumn) -> str | None:
        """The key that a column's title stands for."""
        known = self.table.by_name.get(column.name)
        return known.key if known and not column.heading.startswith("#") else None

    def rank(self, key: str, column: SheetColumn) -> float:
        """Of several columns for one key, the first with the highest rank is taken."""
        return bool(column.cells)

    def doubt(self, column: SheetColumn, found: Mapping[str, SheetColumn]) -> str | None:
        """The key that a filled column without a meaning may hold; None if it is harmless."""
        raise NotImplementedError

    @property
    def headings(self) -> set[str]:
        """The folded titles that have a meaning."""
        return {*self.table.by_name, *map(fold, self._unused.values()), *self._given}

    def header_of(self, sheet: Sheet) -> int:
        """The index of the row with the most known titles, or else of the first full one."""
        known = self.headings
        corner = [cells[: limits.TITLE_COLUMNS] for _n, cells in sheet.rows[: limits.TITLE_ROWS]]
        titles = [len(known & {fold(c) for c in cells if isinstance(c, str)}) for cells in corner]
        filled = [len(cells) - cells.count("") for cells in corner]
        fits = [
            (n if n > 1 else 0, 2 * f > max(filled)) for n, f in zip(titles, filled, strict=True)
        ]
        return fits.index(max(fits))

    def keys_in(self, columns: Iterable[SheetColumn]) -> dict[str, SheetColumn]:
        """The column for each key, without a word to the user."""
        best: dict[str, tuple[tuple[bool, float], SheetColumn]] = {}
        for column in columns:
            given = self._given_to(column)
            if (key := given or self.guess(column)) and key != IGNORE:
                rank = bool(given), self.rank(key, column)
                if key not in best or rank > best[key][0]:
                    best[key] = rank, column
        return {key: column for key, (_rank, column) in best.items()}

    def assign(self, sheet: Sheet, row: int, columns: list[SheetColumn]) -> dict[str, int]:
        """The position of each key. Each column is previewed, and a doubtful one is a fault."""
        found = self.keys_in(columns)
        meanings = {column.index: key for key, column in found.items()}
        for column in columns:
            meaning, given = meanings.get(column.index), self._given_to(column)
            example = cell_text(column.cells[0])[:_LONGEST_EXAMPLE] if column.cells else ""
            self.preview.columns.append(ColumnUse(sheet.label, column.title, meaning, example))
            is_own = given == IGNORE or column.heading.startswith("#")
            if column.cells and not (meaning or is_own):
                self._question(sheet.place(row, column.index), column, columns, found)
        return {key: column.index for key, column in found.items()}

    def read(self, sheet: Sheet, *needed: tuple[str, ...]) -> list[TableRow]:
        """A list's rows, if its columns are clear. It needs one key of each of the `needed`."""
        at, before = self.header_of(sheet), len(self.faults)
        number, header = sheet.rows[at]
        positions = self.assign(sheet, number, sheet_columns(header, sheet.rows[at + 1 :]))
        for keys in (keys for keys in needed if positions.keys().isdisjoint(keys)):
            fault = _(
                "the column {title} is missing; add it, or say which it is with {flag}",
                title=quote(self.preview.meanings[keys[0]]),
                flag=flag("column", _("TITLE"), keys[0]),
            )
            self.faults.add(sheet.place(number), fault)
        if len(self.faults) > before:
            return []
        self.preview.passed_over += (row_text(sheet, row) for row in sheet.rows[:at])
        titled = [cell or column_letters(index) for index, cell in enumerate(header)]
        rows = [(n, titled if cells == header else cells) for n, cells in sheet.rows]
        read = read_rows(replace(sheet, rows=rows), self.table, at, positions, self.faults, ids=())
        used = {row.row for row in read or ()}
        others = (row for row in sheet.rows[at + 1 :] if row[0] not in used and row[1] != header)
        self.preview.passed_over += (row_text(sheet, row) for row in others if not self.faults)
        return read or []

    def refuse_unused(self) -> None:
        """A mapping that fits no column is a typing error."""
        titles = [column.title for column in self.preview.columns]
        for title in self._unused.values():
            fault = _("has no column {title}; {remedy}")
            self.faults.add("", fault.format(title=quote(title), remedy=suggest(title, titles)))

    def _question(
        self,
        place: str,
        column: SheetColumn,
        columns: list[SheetColumn],
        found: Mapping[str, SheetColumn],
    ) -> None:
        if key := self._given_to(column) or self.doubt(column, found):
            is_unique = sum(other.name == column.name for other in columns) == 1
            title = column.title if is_unique else column_letters(column.index)
            fault = _(
                "{title} is not understood, and with values such as {example} it could change "
                "what a row means; say what it holds, like {flag}, or pass it over with {ignore}",
                title=quote(column.title),
                example=quote(cell_text(column.cells[0])),
                flag=flag("column", title, key),
                ignore=flag("column", title, IGNORE),
            )
            self.faults.add(place, fault)

    def _given_to(self, column: SheetColumn) -> str | None:
        for name in map(_key, (column_letters(column.index), column.title)):
            if name in self._given:
                self._unused.pop(name, None)
                return self._given[name]
        return None

    def _meaning_named(self, name: str) -> str:
        if fold(name) in (IGNORE, "ignorieren"):
            return IGNORE
        if column := self.table.by_name.get(fold(name)):
            return column.key
        fault = _("--column: {name} is no meaning; {remedy}")
        remedy = _("use one of {names}", names=", ".join(self.preview.meanings))
        raise InputError(fault.format(name=quote(name), remedy=remedy))


def some_of(names: Collection[str]) -> str:
    """The first few of a list that may be long."""
    first = ", ".join(islice(names, _MOST_NAMED))
    more = _("{place} and {n} more", place=first, n=len(names) - _MOST_NAMED)
    return more if len(names) > _MOST_NAMED else first


def row_text(sheet: Sheet, row: Row) -> str:
    """A row that is passed over, with its place."""
    words = " ".join(cell_text(cell) for cell in row[1] if cell != "")
    return f"{sheet.place(row[0])}: {quote(words)}"


def _key(title: str) -> str:
    return fold(title) or title
