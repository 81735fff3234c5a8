"""What makes an instance's workbook easy to fill in: a help sheet, explanations and drop-downs."""

from __future__ import annotations

from itertools import count
from typing import Any

from cp_tep.files.states import STATES
from cp_tep.files.tables.columns import Column, Table, Titled
from cp_tep.files.tables.sheet import Cell, in_german
from cp_tep.files.tables.writing import HEADER_STYLE, cell_style, exact, fit_to_page
from cp_tep.files.workbook import layout
from cp_tep.language import N_, _
from cp_tep.model import Costs, Crews, Rules, TourShape

_STEPS = (
    N_("1. Set the month and your state on the sheet Settings."),
    N_("2. Enter your staff on Inspectors, their groups on Groups, and absences on Fixed."),
    N_("3. Enter Sections and Traffic, or take them from BASt's counts: cp-tep import bast --help"),
    N_("4. Save, then plan the month: cp-tep solve THIS_FILE.xlsx -o plan.json"),
    N_("5. Print the roster: cp-tep export THIS_FILE.xlsx plan.json roster.xlsx"),
    "",
    N_("Columns with a dark title must be filled in; the others may stay empty."),
    N_("Dates may be 2027-03-01 or 01.03.2027, times 6:00 or 06.00, hours 7.5, 7,5 or 7:30."),
    N_("A list has commas between its ids. An empty cell is the default; (none) is an empty list."),
    N_("Titles may be English or German, and columns may be in any order."),
    N_("The sheets after Traffic may stay empty, and so may those between Inspectors and Groups."),
    N_("Absences can be read from a leave calendar or a list: cp-tep import leave --help"),
    N_("Begin the name of a column or sheet of your own with #."),
)
_DEFAULTS = {
    "tour": dict(TourShape()),
    "rules": dict(Rules()),
    "costs": dict(Costs()),
    "crews": dict(Crews()),
}
_ROWS_TO_COME = 2_000
_VALUE_WIDTH = 32
_LINE_HEIGHT = 15


def add_help(book: Any) -> None:
    sheet = book.add_worksheet("Hilfe" if in_german() else "Help")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 1, 27)
    sheet.set_column(2, 2, 115)
    fit_to_page(sheet)
    sheet.write(0, 0, _("A month for cp-tep"), book.add_format({"bold": True, "font_size": 16}))
    sheet.set_row(0, 26)
    sheet.write_column(2, 0, map(_, _STEPS))
    heading, bold = book.add_format(HEADER_STYLE), book.add_format({"bold": True})
    rows = count(len(_STEPS) + 2)
    for table in layout.TABLES:
        next(rows)
        sheet.write_row(next(rows), 0, (*_titles(table), _(table.help)), heading)
        for column in layout.SINGLE_VALUES if table is layout.SETTINGS else table.columns:
            if column.help:
                row, text = next(rows), _explanation(column, table is layout.SETTINGS)
                sheet.write_row(row, 0, (*_titles(column), text))
                sheet.write(row, 0, column.heading, bold if column.required else None)


def decorate(book: Any, sheet: Any, table: Table, rows: list[list[Cell]]) -> None:
    """Add drop-downs to a table's sheet, and explanations to the settings."""
    if table is layout.SETTINGS:
        _explain_settings(book, sheet, rows)
    ids = {t.key: f"='{t.heading}'!$A$2:$A${t.most_rows + 1}" for t in layout.WITH_IDS}
    for index, column in enumerate(table.columns):
        kind = column.kind
        choices = list(map(kind.write, kind.choices))
        if source := choices or (not kind.is_list and ids.get(kind.refers_to)):
            rule: dict[str, object] = {"validate": "list", "source": source}
            # A wish may also have a number, and name other work.
            rule["show_error"] = table is not layout.WISHES or kind.refers_to == "inspectors"
            sheet.data_validation(1, index, len(rows) + _ROWS_TO_COME, index, rule)


def _explain_settings(book: Any, sheet: Any, rows: list[list[Cell]]) -> None:
    """Each value has a format of its own, and its explanation beside it."""
    plain = book.add_format({"valign": "top"})
    muted = book.add_format({"font_color": "#595959", "valign": "top"})
    sheet.set_column(1, 1, _VALUE_WIDTH + 8)
    sheet.set_column(2, 2, 110)
    titles = [column.heading for column in layout.SETTINGS.columns]
    sheet.write_row(
        0, 0, (*titles, "Hinweis" if in_german() else "Comment"), book.add_format(HEADER_STYLE)
    )
    for row, (column, (title, value)) in enumerate(zip(layout.SINGLE_VALUES, rows, strict=True), 1):
        style = cell_style(book, column.kind, align="left", valign="top", text_wrap=True, indent=0)
        sheet.set_row(row, _LINE_HEIGHT * min(len(str(value)) // _VALUE_WIDTH + 1, 10))
        sheet.write(row, 0, title, plain)
        sheet.write(row, 1, exact(value), style)
        sheet.write(row, 2, _explanation(column, True), muted)
        if column.key == "holiday_region":
            # Other countries' regions are valid too, so the list only offers.
            regions = ["DE", *(f"DE-{state}" for state in STATES)]
            offer = {"validate": "list", "source": regions, "show_error": False}
            sheet.data_validation(row, 1, row, 1, offer)


def _titles(part: Titled) -> tuple[str, str]:
    """In the current language, and in the other."""
    return (part.german, part.title) if in_german() else (part.title, part.german)


def _explanation(column: Column, with_default: bool) -> str:
    default = column.value_in(_DEFAULTS) if with_default else None
    if default is None:
        return _(column.help)
    shown = column.kind.write(list(default)) if isinstance(default, tuple) else default
    return _("{help} Empty: {default}.", help=_(column.help), default=shown)
