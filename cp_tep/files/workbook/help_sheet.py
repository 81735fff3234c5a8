"""The sheet Help: how to fill in the workbook, and what each column means."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

from cp_tep.files.tables.table import Column, Table
from cp_tep.files.tables.writing import HEADER_STYLE, fit_to_page
from cp_tep.files.workbook import layout, settings

_STEPS = (
    "1. Set the month and your state on the sheet Settings.",
    "2. Enter your staff on Inspectors, their groups on Groups, and leave on Fixed.",
    "3. Enter Sections and Traffic, or take them from BASt's counts: cp-tep import bast --help",
    "4. Save, then plan the month: cp-tep solve THIS_FILE.xlsx -o plan.json",
    "5. Print the roster: cp-tep export THIS_FILE.xlsx plan.json roster.xlsx",
    "",
    "Columns with a dark title must be filled in; the others may stay empty.",
    "Dates may be 2027-03-01 or 01.03.2027, times 6:00 or 06.00, hours 7.5, 7,5 or 7:30.",
    "A list has commas between its ids. An empty cell is the default; (none) is an empty list.",
    "Titles may be German, and columns may be in any order.",
    "Begin the name of a column or sheet of your own with #.",
)


def add_help(book: Any) -> None:
    sheet = book.add_worksheet("Help")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 1, 25)
    sheet.set_column(2, 2, 95)
    fit_to_page(sheet)
    sheet.write(0, 0, "A month for cp-tep", book.add_format({"bold": True, "font_size": 16}))
    sheet.set_row(0, 26)
    sheet.write_column(2, 0, _STEPS)
    heading = book.add_format(HEADER_STYLE)
    required = book.add_format({"bold": True})
    rows = count(len(_STEPS) + 2)
    for table in layout.TABLES:
        next(rows)
        sheet.write_row(next(rows), 0, (table.title, table.german, table.help), heading)
        for column, text in _explained(table):
            sheet.write(row := next(rows), 0, column.title, required if column.required else None)
            sheet.write_row(row, 1, (column.german, text))


def _explained(table: Table) -> Iterator[tuple[Column, str]]:
    if table is layout.SETTINGS:
        return ((column, settings.explanation(column)) for column in settings.COLUMNS)
    return ((column, column.help) for column in table.columns if column.help)
