"""A sheet of cells, whichever kind of file it came from."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.csv_text import find_delimiter, parse_csv
from cp_tep.files.tables import limits
from cp_tep.files.text import read_text


@dataclass(frozen=True)
class NoValue:
    """A cell that is neither empty nor has a value, such as one that shows #REF!."""

    reason: str


Cell = str | int | float | bool | dt.date | dt.time | dt.datetime | dt.timedelta | NoValue
Row = tuple[int, list[Cell]]
"""A row's number, from 1, and its cells from column A. An empty cell is ""."""

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# What a file's delimiter says about a number such as 1.234 or 1,234.
_DECIMAL_MARKS = {",": ".", ";": ","}


@dataclass(frozen=True)
class Sheet:
    name: str
    label: str
    """How a message names it; empty if it is the whole file."""
    rows: list[Row]
    """The rows that are not empty."""
    delimiter: str | None = None

    @property
    def usual_decimal_mark(self) -> str | None:
        return _DECIMAL_MARKS.get(self.delimiter or "")

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = (
            self.label,
            "" if row is None else f"row {row}",
            "" if column is None else f"column {column_letters(column)}",
        )
        return ", ".join(filter(None, parts))


def csv_sheet(path: StrPath, name: str, label: str, headings: frozenset[str]) -> Sheet:
    """A CSV file as a sheet. The folded `headings` that it may have reveal its delimiter."""
    text = read_text(path)
    delimiter = find_delimiter(text, lambda cell: fold(cell) in headings)
    too_large = InputError(
        f"has more than the limit of {limits.CELLS:,} cells or {limits.CSV_COLUMNS:,} columns; "
        "remove unused rows and columns",
        path,
    )
    if text.count(delimiter) + max(map(text.count, "\r\n")) > limits.CELLS:
        raise too_large
    rows: list[Row] = [(line, list(cells)) for line, cells in parse_csv(text, path, delimiter)]
    width = max((len(cells) for _, cells in rows), default=0)
    if width > limits.CSV_COLUMNS or width * len(rows) > limits.CELLS:
        raise too_large
    return Sheet(name, label, rows, delimiter)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without its case, spaces and punctuation: "Min. Stunden" is "minstunden"."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_UMLAUTS)
    return re.sub(r"[\W_]", "", plain)


def is_comment(cell: Cell) -> bool:
    """Whether a row that has only this cell, in its first column, is for people."""
    return isinstance(cell, str) and cell.startswith("# ")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
