"""Tables of finished texts for pages and the terminal. Spreadsheets get amounts as numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from cp_tep.language import number, percent

_WIDEST_COLUMN = 44


class Amount(str):
    """A number as the current language writes it. None is a dash, and an empty cell."""

    value: float | None
    cell_format: str

    def __new__(
        cls,
        value: float | None,
        digits: int = 0,
        share: bool = False,
        signed: bool = False,
        prefix: str = "",
    ) -> Self:
        shown = None if value is None else round(float(value), digits + 2 * share) + 0.0
        text = percent(value, digits) if share else number(value, digits, zeros=True)
        self = super().__new__(cls, prefix + "+" * (signed and (shown or 0) > 0) + text)
        self.value = shown
        self.cell_format = f"#,##0{'.' * bool(digits)}{'0' * digits}{'%' * share}"
        return self


@dataclass(frozen=True)
class TextTable:
    """Texts under `headings`. The first `left` columns are words; the first `sums` rows sum up."""

    title: str
    hint: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    sums: int = 0
    notes: Sequence[str] = ()
    """Further lines under the hint."""


def table_csv(table: TextTable) -> str:
    """Only the headings and the rows, for programs to read."""
    from cp_tep.files.tables.writing import csv_rows

    return csv_rows([[_cell(text) for text in row] for row in (table.headings, *table.rows)])


def add_table(book: Any, name: str, table: TextTable) -> None:
    """As a sheet of a workbook, with the title and the hint below the rows."""
    from cp_tep.files.tables.writing import HEADER_STYLE, fit_to_page

    sheet, style = book.add_worksheet(name), cache(lambda **look: book.add_format(look))
    for column, (title, *texts) in enumerate(zip(table.headings, *table.rows, strict=True)):
        words = column < table.left
        look = {"align": "left" if words else "right", "bottom": 1, "bottom_color": "#D9DEE5"}
        width = max(map(len, [*title.split(), *texts, "1234.56"])) + 2
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
        sheet.write(0, column, title, style(**HEADER_STYLE | look, text_wrap=True))
        for line, text in enumerate(texts, 1):
            form = text.cell_format if isinstance(text, Amount) else "@"
            bold = line <= table.sums
            sheet.write(line, column, _cell(text), style(**look, num_format=form, bold=bold))
    notes = [table.title, table.hint, *table.notes]
    sheet.write_column(len(table.rows) + 2, 0, filter(None, notes))
    sheet.set_row(0, 46)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    fit_to_page(sheet)


def workbook_bytes(fill: Callable[[Any], object]) -> bytes:
    """The content of a workbook to which `fill` adds the sheets."""
    from cp_tep.files.xlsx import new_workbook

    with TemporaryDirectory() as scratch:
        with new_workbook(path := Path(scratch, "book.xlsx")) as book:
            fill(book)
        return path.read_bytes()


def _cell(text: str) -> str | float:
    if not isinstance(text, Amount):
        return str(text)
    return "" if text.value is None else text.value
