"""The sheet Settings: the single values of an instance, one a row."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from cp_tep.errors import quote, suggest
from cp_tep.files.states import STATES, state_code
from cp_tep.files.tables.columns import Column, all_titles
from cp_tep.files.tables.places import Places
from cp_tep.files.tables.sheet import Cell, Sheet, fold
from cp_tep.files.tables.table import TableRow, conventions_of
from cp_tep.files.text import warn
from cp_tep.files.workbook.layout import CHOSEN_CREWS, SINGLE_VALUES, title_of
from cp_tep.language import _

_BY_NAME = {name: column for column in SINGLE_VALUES for name in column.names}


def read_settings(sheet: Sheet, rows: list[TableRow], places: Places) -> dict[str, Any]:
    """The values that are filled in, by key."""
    given = dict(_known(rows, places))
    cells = {column: row.values.get("value", "") for column, row in given.items()}
    by_kind = [(column.kind, [cell]) for column, cell in cells.items()]
    conventions = conventions_of(sheet, by_kind, places.faults.source)
    values: dict[str, Any] = {}
    for column in SINGLE_VALUES:
        key = column.key
        if (row := given.get(column)) is None:
            message = _("the setting {name} is missing; add it", name=quote(column.heading))
            places.note_message(column.location, f"{sheet.place()}: {message}")
            continue
        is_german = fold(row.values["setting"]) == fold(column.german)
        title = column.german if is_german else column.title
        entry = TableRow(sheet, row.row, {key: row.positions.get("value", 1)}, {key: title})
        entry.read(column, cells[column], conventions, places.faults)
        places.note(column.location, entry, key)
        if fold(row.values["setting"]) == "bundesland":
            _take_as_state(entry, key, places.faults.source)
        values |= entry.values
    return _with_crews(values, sheet, places)


def _with_crews(values: dict[str, Any], sheet: Sheet, places: Places) -> dict[str, Any]:
    """The flag stands for the key `crews` itself. Left empty, any value of crews turns it on."""
    chosen = values.pop(CHOSEN_CREWS, None)
    own = [c for c in SINGLE_VALUES if c.location[0] == "crews" and c.key in values]
    if chosen is False and own:
        text = _("{settings}: not read, since {flag} is no")
        titles = ", ".join(column.heading for column in own)
        note = text.format(settings=titles, flag=title_of(CHOSEN_CREWS))
        warn(f"{sheet.place()}: {note}", places.faults.source)
        return {key: value for key, value in values.items() if not key.startswith("crews.")}
    return {"crews": {}} | values if chosen else values


def setting_figures(sheet: Sheet) -> Iterator[Cell]:
    """The cells beside the names of numeric settings."""
    for name, value in (pair for row in sheet.rows for pair in pairwise(row[1])):
        if (column := _BY_NAME.get(fold(str(name)))) and column.kind.numeric:
            yield value


def _take_as_state(entry: TableRow, key: str, source: object) -> None:
    """Under the title Bundesland, BY is Bavaria and not Belarus."""
    given = entry.values.get(key, "")
    if (code := state_code(given)) and given != f"DE-{code}":
        entry.values[key] = f"DE-{code}"
        note = _('{given} is read as {state}; write "DE-{code}" to say so').format(
            given=quote(given), state=STATES[code], code=code
        )
        warn(f"{entry.place(key)}: {note}", source)


def _known(rows: list[TableRow], places: Places) -> Iterator[tuple[Column, TableRow]]:
    seen: dict[str, int] = {}
    for row in rows:
        name = row.values.get("setting")
        if name is None or name.startswith("#"):
            continue
        if (column := _BY_NAME.get(fold(name))) is None:
            remedy = suggest(name, all_titles(SINGLE_VALUES))
            text = _("{name} is not a known setting; {remedy}", name=quote(name), remedy=remedy)
            row.refuse("setting", text, places.faults)
        elif (first := seen.setdefault(column.key, row.row)) != row.row:
            text = _("{name} is also in row {row}; keep one", name=quote(name), row=first)
            row.refuse("setting", text, places.faults)
        else:
            yield column, row
