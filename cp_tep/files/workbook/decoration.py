"""What makes an instance's workbook easy to fill in: a help sheet, explanations and drop-downs."""

from __future__ import annotations

from itertools import count
from typing import Any

from cp_tep.files.states import STATES
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.writing import HEADER_STYLE, cell_style, exact, fit_to_page
from cp_tep.files.workbook import layout
from cp_tep.model import Costs, Rules, TourShape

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
_DEFAULTS = {"tour": dict(TourShape()), "rules": dict(Rules()), "costs": dict(Costs())}
_ROWS_TO_COME = 2_000
_VALUE_WIDTH = 40
_LINE_HEIGHT = 15


def add_help(book: Any) -> None:
    sheet = book.add_worksheet("Help")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 1, 25)
    sheet.set_column(2, 2, 95)
    fit_to_page(sheet)
    sheet.write(0, 0, "A month for cp-tep", book.add_format({"bold": True, "font_size": 16}))
    sheet.set_row(0, 26)
    sheet.write_column(2, 0, _STEPS)
    heading, bold = book.add_format(HEADER_STYLE), book.add_format({"bold": True})
    rows = count(len(_STEPS) + 2)
    for table in layout.TABLES:
        next(rows)
        sheet.write_row(next(rows), 0, (table.title, table.german, table.help), heading)
        for column in layout.SINGLE_VALUES if table is layout.SETTINGS else table.columns:
            if column.help:
                sheet.write(row := next(rows), 0, column.title, bold if column.required else None)
                sheet.write_row(row, 1, (column.german, _explanation(column)))


def decorate(book: Any, sheet: Any, table: Table, rows: list[list[Cell]]) -> None:
    """Add drop-downs to a table's sheet, and explanations to the settings."""
    if table is layout.SETTINGS:
        _explain_settings(book, sheet, rows)
    ids = {t.key: f"='{t.title}'!$A$2:$A${t.most_rows + 1}" for t in layout.WITH_IDS}
    for index, column in enumerate(table.columns):
        kind = column.kind
        if source := list(kind.choices) or (not kind.is_list and ids.get(kind.refers_to)):
            rule = {"validate": "list", "source": source}
            sheet.data_validation(1, index, len(rows) + _ROWS_TO_COME, index, rule)


def _explain_settings(book: Any, sheet: Any, rows: list[list[Cell]]) -> None:
    """Each value has a format of its own, and its explanation beside it."""
    plain = book.add_format({"valign": "top"})
    muted = book.add_format({"font_color": "#595959", "valign": "top"})
    sheet.set_column(1, 1, _VALUE_WIDTH + 8)
    sheet.set_column(2, 2, 62)
    sheet.write_row(0, 0, ("Setting", "Value", "Comment"), book.add_format(HEADER_STYLE))
    for row, (column, (title, value)) in enumerate(zip(layout.SINGLE_VALUES, rows, strict=True), 1):
        style = cell_style(book, column.kind, align="left", valign="top", text_wrap=True, indent=0)
        sheet.set_row(row, _LINE_HEIGHT * min(len(str(value)) // _VALUE_WIDTH + 1, 10))
        sheet.write(row, 0, title, plain)
        sheet.write(row, 1, exact(value), style)
        sheet.write(row, 2, _explanation(column), muted)
        if column.key == "holiday_region":
            # Other countries' regions are valid too, so the list only offers.
            regions = ["DE", *(f"DE-{state}" for state in STATES)]
            offer = {"validate": "list", "source": regions, "show_error": False}
            sheet.data_validation(row, 1, row, 1, offer)


def _explanation(column: Column) -> str:
    if (default := column.value_in(_DEFAULTS)) is None:
        return column.help
    return f"{column.help} Empty: {', '.join(default) if isinstance(default, tuple) else default}."
