"""The sheet Settings: the single values of an instance, one a row."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cp_tep.errors import quote, suggest
from cp_tep.files.tables.columns import Column, all_titles
from cp_tep.files.tables.places import Places
from cp_tep.files.tables.sheet import Sheet, fold
from cp_tep.files.tables.table import Entry, conventions_of, nested
from cp_tep.files.workbook.layout import SINGLE_VALUES

_BY_NAME = {name: column for column in SINGLE_VALUES for name in column.names}


def read_settings(sheet: Sheet, rows: list[Entry], places: Places) -> dict[str, Any]:
    given = dict(_known(rows, places))
    cells = {column: row.values.get("value", "") for column, row in given.items()}
    conventions = conventions_of(sheet, [(column.kind, [cell]) for column, cell in cells.items()])
    values: dict[str, Any] = {}
    for column in SINGLE_VALUES:
        key, location = column.key, tuple(column.key.split("."))
        if row := given.get(column):
            entry = Entry(sheet, row.row, {key: row.positions.get("value", 1)}, {key: column.title})
            entry.read(column, cells[column], conventions, places.faults)
            places.note(location, entry, key)
            values |= entry.values
        else:
            message = f"the setting {quote(column.title)} is missing; add it"
            places.note_message(location, f"{sheet.place()}: {message}")
    return nested(values)


def _known(rows: list[Entry], places: Places) -> Iterator[tuple[Column, Entry]]:
    seen: dict[str, int] = {}
    for row in rows:
        name = row.values.get("setting")
        if name is None or name.startswith("#"):
            continue
        if (column := _BY_NAME.get(fold(name))) is None:
            remedy = suggest(name, all_titles(SINGLE_VALUES))
            row.refuse("setting", f"{quote(name)} is not a known setting; {remedy}", places.faults)
        elif (first := seen.setdefault(column.key, row.row)) != row.row:
            row.refuse("setting", f"{quote(name)} is also in row {first}; keep one", places.faults)
        else:
            yield column, row
