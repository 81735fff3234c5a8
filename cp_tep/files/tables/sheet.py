"""A sheet of cells, whichever kind of file it came from."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.csv_text import find_delimiter, parse_csv
from cp_tep.files.text import read_text
from cp_tep.language import _, current_language, number


@dataclass(frozen=True)
class NoValue:
    """A cell that is neither empty nor has a value, such as one that shows #REF!."""

    reason: str


Cell = str | int | float | bool | dt.date | dt.time | dt.datetime | dt.timedelta | NoValue
Row = tuple[int, list[Cell]]
"""A row's number, from 1, and its cells from column A. An empty cell is ""."""

DAY_ZERO = dt.date(1899, 12, 30)
"""From where most workbooks count their days, as a date that lost its format shows."""
DAY_ZERO_1904 = dt.date(1904, 1, 1)
"""People choose it because Excel shows negative times only then."""

_LONGEST_NAME = 200
_TOTALS = re.compile(
    r"(?i)((grand |sub)?totals?|sum|(gesamt|zwischen)?summen?|(ins)?gesamt|(gesamt)?ergebnis|Σ)"
    r"($|[ :(])"
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@dataclass(frozen=True)
class Sheet:
    name: str
    label: str
    """How a message names it; empty if it is the whole file."""
    rows: list[Row]
    """The rows that are not empty."""
    delimiter: str | None = None
    day_zero: dt.date = DAY_ZERO
    merged_until: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each cell that is merged to the right, by its row's number and column."""
    month_marks: str = ""
    """The decimal marks that the other tables of its month show."""

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = (
            self.label,
            "" if row is None else _("row {row}", row=row),
            "" if column is None else _("column {column}", column=column_letters(column)),
        )
        return ", ".join(filter(None, parts))


def csv_sheets(files: Sequence[Path], headings: Collection[str], source: StrPath) -> list[Sheet]:
    """Files that share the limit on cells, as the sheets of a workbook do."""
    texts = [read_text(file) for file in files]
    delimiters = [find_delimiter(text, lambda cell: fold(cell) in headings) for text in texts]
    # Counting is far quicker than parsing.
    marks = sum(map(str.count, texts, delimiters)) + sum(max(map(t.count, "\r\n")) for t in texts)
    _refuse_too_many_cells(marks, 0, source)
    sheets = list(map(_parsed, files, texts, delimiters))
    widths = [max((len(cells) for _number, cells in sheet.rows), default=0) for sheet in sheets]
    cells = sum(width * len(sheet.rows) for width, sheet in zip(widths, sheets, strict=True))
    _refuse_too_many_cells(cells, max(widths, default=0), source)
    return sheets


def _refuse_too_many_cells(cells: int, columns: int, source: StrPath) -> None:
    if cells > limits.CELLS or columns > limits.COLUMNS:
        fault = _(
            "has more than the limit of {cells} cells or {columns} columns; "
            "remove unused rows and columns",
            cells=number(limits.CELLS),
            columns=number(limits.COLUMNS),
        )
        raise InputError(fault, source)


def _parsed(file: Path, text: str, delimiter: str) -> Sheet:
    rows: list[Any] = list(parse_csv(text, file, delimiter))
    return Sheet(file.stem, file.name, rows, delimiter)


@lru_cache(maxsize=2**15)
def fold(name: str) -> str:
    """A name without its case, spaces and punctuation: "Min. Stunden" is "minstunden"."""
    plain = unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).casefold().translate(_UMLAUTS)
    return re.sub(r"[\W_]", "", plain)


def in_german() -> bool:
    """Whether tables are being written in German."""
    return current_language() == "de"


def in_both_languages(english: Iterable[str], german: Iterable[str]) -> list[str]:
    """Words to suggest, those of the current language first."""
    return [*german, *english] if in_german() else [*english, *german]


def is_totals_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTALS.match(cell))


def is_comment(cell: Cell) -> bool:
    """Whether a row that has only this cell, in its first column, is for people."""
    return isinstance(cell, str) and cell.startswith("# ")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
