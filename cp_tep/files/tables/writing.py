"""A table as a CSV file, or as a sheet that is pleasant to fill in."""

from __future__ import annotations

import datetime as dt
from collections import UserString
from collections.abc import Sequence
from typing import Any

from cp_tep.files.csv_text import format_csv
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.numbers import number_text
from cp_tep.files.tables.sheet import Cell, in_german
from cp_tep.language import _

HEADER_STYLE = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79", "valign": "vcenter"}
_OPTIONAL_HEADER_STYLE = {"bg_color": "#DDEBF7", "valign": "vcenter"}
_WIDEST_COLUMN = 60


def csv_table(table: Table, rows: Sequence[Sequence[Cell]]) -> str:
    """The rows under the table's headings."""
    return csv_rows([[column.heading for column in table.columns], *rows])


def csv_rows(rows: Sequence[Sequence[Cell]]) -> str:
    """A CSV file's text, as Excel in the current language opens it by a double click.

    That takes a byte-order mark, and in German semicolons and decimal commas.
    """
    lines = ([_csv_cell(cell) for cell in row] for row in rows)
    return "\ufeff" + format_csv(lines, ";" if in_german() else ",")


def add_sheet(book: Any, table: Table, rows: Sequence[Sequence[Cell]]) -> Any:
    """Add the table to an XlsxWriter workbook, with a note on each title."""
    sheet = book.add_worksheet(table.heading)
    for index, column in enumerate(table.columns):
        cells = [row[index] for row in rows]
        style = cell_style(book, column.kind)
        longest = max(len(str(cell)) for cell in (column.heading, *cells))
        least = 0 if column.kind.numeric else 10
        sheet.set_column(index, index, min(max(longest, least) + 4, _WIDEST_COLUMN), style)
        _add_title(book, sheet, index, column)
        sheet.write_column(1, index, map(exact, cells), style)
    sheet.set_row(0, 22)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    fit_to_page(sheet)
    return sheet


def cell_style(book: Any, kind: kinds.Kind, **more: object) -> Any:
    align = "right" if kind.numeric or kind is kinds.COSTS else "left"
    # The indent keeps a number apart from the text in the next column.
    form = "dd.mm.yyyy" if kind is kinds.DATE and in_german() else kind.cell_format
    look = {"num_format": form, "align": align, "indent": 1}
    return book.add_format(look | more)


def exact(cell: Cell) -> Cell:
    """A number with more digits than a spreadsheet keeps goes in as text."""
    return number_text(cell) if isinstance(cell, float) and float(f"{cell:.15g}") != cell else cell


def fit_to_page(sheet: Any) -> None:
    sheet.set_paper(9)  # A4
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _add_title(book: Any, sheet: Any, index: int, column: Column) -> None:
    look = HEADER_STYLE if column.required else _OPTIONAL_HEADER_STYLE
    sheet.write(0, index, column.heading, cell_style(book, column.kind, **look))
    if column.help:
        sheet.write_comment(
            0, index, _(column.help), {"width": 280, "height": 110, "font_size": 10}
        )


def _csv_cell(cell: Cell) -> object:
    if isinstance(cell, dt.time):
        return f"{cell:%H:%M}"
    # As a str, a negative number would be guarded like a formula.
    if isinstance(cell, float):
        return UserString(number_text(cell).replace(".", "," if in_german() else "."))
    return cell
