"""Writing an instance's data as an .xlsx workbook, or as a folder of CSV files."""

from __future__ import annotations

from typing import Any

from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath, write_together
from cp_tep.files.endings import is_folder
from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.writing import add_sheet, csv_table
from cp_tep.files.workbook import layout
from cp_tep.files.workbook.decoration import add_help, decorate
from cp_tep.files.workbook.hourly import hourly_entries
from cp_tep.files.workbook.sheets import csv_files, file_name, table_named
from cp_tep.files.xlsx import new_workbook
from cp_tep.language import _, number

_HELP_CELLS = 1_500


def write_book(data: dict[str, Any], path: StrPath) -> None:
    tables = tables_of(data, path)
    with new_workbook(path) as book:
        add_help(book)
        for table, rows in tables.items():
            if rows or table not in layout.WRITTEN_BY_COMMANDS:
                decorate(book, add_sheet(book, table, rows), table, rows)


def write_folder(data: dict[str, Any], path: StrPath) -> None:
    for file in csv_files(path) if is_folder(path) else ():
        if (table := table_named(file.stem)) and file.name != file_name(table):
            text = _("{file} would hold the same table as {other}; choose an empty folder")
            raise InputError(text.format(file=file.name, other=file_name(table)), path)
    tables = tables_of(data, path)
    write_together(path, {file_name(table): csv_table(table, tables[table]) for table in tables})


def tables_of(data: dict[str, Any], path: StrPath) -> dict[Table, list[list[Cell]]]:
    """The cells under each table's header. What could not be read back from `path` is refused."""
    tables = {table: list(map(table.row_of, _entries(table, data))) for table in layout.TABLES}
    room = limits.CELLS - _HELP_CELLS
    if sum(len(table.columns) * (len(rows) + 1) for table, rows in tables.items()) > room:
        text = _("would have more than the limit of {n} cells; write JSON instead")
        raise InputError(text.format(n=number(limits.CELLS)), path)
    return tables


def _entries(table: Table, data: dict[str, Any]) -> list[dict[str, Any]]:
    sections, staff, key = data["sections"], data["inspectors"], table.key
    if table is layout.SETTINGS:
        settings = data | {"crews": data.get("crews", {}) | {"chosen": "crews" in data}}
        return [{"setting": c.heading, "value": c.cell_of(settings)} for c in layout.SINGLE_VALUES]
    if table in layout.WITH_POSITION:
        return list(map(_in_cells, data.get(key, ())))
    if table in layout.BY_THE_HOUR:
        return [entry for section in sections for entry in hourly_entries(section, key)]
    if table is layout.TRAVEL:
        return [
            {"depot": depot["id"], "section": section, "minutes": minutes}
            for depot in data.get("depots", ())
            for section, minutes in depot.get(key, {}).items()
        ]
    if table is layout.HOLIDAYS:
        return [{"date": date} for date in data.get(key, ())]
    if table is layout.CURVE:
        return [{"risk": risk, "share": share} for risk, share in table.value_in(data) or ()]
    if table is layout.BANDS:  # A band of nothing but defaults must not be an empty row.
        return [band or {"from": "00:00"} for band in table.value_in(data) or ()]
    if table in layout.OF_INSPECTORS:
        return [{"inspector": who["id"]} | entry for who in staff for entry in who.get(key, ())]
    return table.value_in(data) or []


def _in_cells(place: dict[str, Any]) -> dict[str, Any]:
    """A section or depot with its position in two columns, and without numbers by the hour."""
    single = {"evasion": None} if isinstance(place.get("evasion"), list) else {}
    return place | single | dict(zip(layout.POSITION, place.get("position", ()), strict=False))
