"""The tables of a workbook, put together as the data of an instance's JSON file."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

from cp_tep.errors import quote
from cp_tep.faults import Location
from cp_tep.files.atomic import StrPath
from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.numbers import decimal_marks
from cp_tep.files.tables.places import Places, restore_ids
from cp_tep.files.tables.sheet import Sheet
from cp_tep.files.tables.table import Faults, TableRow, figures_of, nested, read_table
from cp_tep.files.workbook import layout
from cp_tep.files.workbook.hourly import read_hourly
from cp_tep.files.workbook.settings import read_settings, setting_figures
from cp_tep.files.workbook.sheets import find_sheets
from cp_tep.language import _
from cp_tep.model.references import KnownIds

Entries = dict[str, list[TableRow]]
"""The rows of each table, by its key."""


def read_workbook(path: StrPath) -> tuple[dict[str, Any], Places]:
    """The data, not yet validated, and the places that name its faults."""
    sheets = _with_month_marks(find_sheets(path))
    places = Places(Faults(path))
    entries = _entries(sheets, places.faults)
    known = {table.key: _ids(entries[table.key]) for table in layout.WITH_IDS}
    duties = {"duty_types": known["duty_types"] + known["other_work"]}
    for table in layout.TABLES:
        restore_ids(entries[table.key], table, known | duties if table is layout.WISHES else known)
    values: dict[str, Any] = {"format": "cp-tep/instance", "version": 1}
    values |= read_settings(sheets["settings"], entries["settings"], places)
    for table in layout.WITH_POSITION:
        _add_positions(entries, table, places)
    _add_traffic(entries, places)
    _add_evasion(entries, places)
    _add_travel(entries, places)
    _add_to_inspectors(entries, places)
    for table in layout.LISTS:
        if entries[table.key] or table in layout.REQUIRED:
            places.note_sheet(table.location, sheets[table.key])
            values[table.key] = [
                _item(table, entry, (*table.location, index), places)
                for index, entry in enumerate(entries[table.key])
            ]
    return nested(values), places


def _with_month_marks(sheets: dict[str, Sheet]) -> dict[str, Sheet]:
    """All tables were saved by one program, so 7,5 in one of them says what 1.012 is in another."""
    figures = (figures_of(sheets[t.key], t) for t in layout.TABLES if t.key in sheets)
    marks = decimal_marks(chain(setting_figures(sheets["settings"]), *figures))
    return {key: replace(sheet, month_marks=marks) for key, sheet in sheets.items()}


def _item(table: Table, entry: TableRow, at: Location, places: Places) -> Any:
    """A row as JSON: an object, but a date for a holiday and a pair for a point of the curve."""
    places.note(at, entry, "date" if table is layout.HOLIDAYS else None)
    if table is layout.CURVE:
        for index, column in enumerate(table.columns):
            places.note((*at, index), entry, column.key)
        return [entry.values.get(column.key) for column in table.columns]
    return entry.values.get("date") if table is layout.HOLIDAYS else nested(entry.values)


def _entries(sheets: dict[str, Sheet], faults: Faults) -> Entries:
    tables: dict[str, list[TableRow] | None] = {}
    for table in layout.TABLES:
        # Only the groups' areas tell a section named Total from a row of totals.
        ids = None
        if table in (layout.SECTIONS, *layout.BY_THE_HOUR, layout.TARGETS, layout.TRIPS):
            ids = {n for group in tables["groups"] or () for n in group.values.get("sections", ())}
        sheet = sheets.get(table.key)
        tables[table.key] = read_table(sheet, table, faults, ids) if sheet else []
    # Without one table, every reference to it would look like a fault.
    if None in tables.values():
        faults.raise_any()
    return {key: entries or [] for key, entries in tables.items()}


def _ids(entries: list[TableRow]) -> list[str]:
    return [entry.values["id"] for entry in entries if "id" in entry.values]


def _add_positions(entries: Entries, table: Table, places: Places) -> None:
    for index, row in enumerate(entries[table.key]):
        missing = [key for key in layout.POSITION if key not in row.values]
        degrees = [row.values.pop(key, None) for key in layout.POSITION]
        if not missing:
            row.values["position"] = degrees
            for axis, key in enumerate(layout.POSITION):
                places.note((table.key, index, "position", axis), row, key)
        elif len(missing) == 1 and missing[0] not in row.faulty:
            message = _("is empty; give both latitude and longitude, or neither")
            row.refuse(missing[0], message, places.faults)


def _add_traffic(entries: Entries, places: Places) -> None:
    rows = _by_owner(entries, layout.TRAFFIC, places)
    for index, section in enumerate(entries["sections"]):
        at, name = ("sections", index, "traffic"), section.values.get("id")
        if name is not None and not rows[name]:
            message = _(
                "has no traffic; add a row for it to {sheet}", sheet=quote(layout.TRAFFIC.heading)
            )
            places.note_message(at, f"{section.place('id')}: {quote(name)} {message}")
        elif name is not None and (traffic := read_hourly(rows[name], at, places)):
            section.values["traffic"] = traffic
        else:
            places.note_message(at, "")


def _add_evasion(entries: Entries, places: Places) -> None:
    rows = _by_owner(entries, layout.EVASION, places)
    for index, section in enumerate(entries["sections"]):
        if not (own := rows.get(section.values.get("id", ""))):
            continue
        if "evasion" in section.values:
            text = _("is also given by the hour on {sheet}; keep one")
            section.refuse(
                "evasion", text.format(sheet=quote(layout.EVASION.heading)), places.faults
            )
        elif rates := read_hourly(own, ("sections", index, "evasion"), places):
            section.values["evasion"] = rates
            places.note(("sections", index, "evasion"), own[0])


def _add_travel(entries: Entries, places: Places) -> None:
    rows, sections = _by_owner(entries, layout.TRAVEL, places), KnownIds(_ids(entries["sections"]))
    for index, depot in enumerate(entries["depots"]):
        seen: dict[str, int] = {}
        for row in rows.pop(depot.values.get("id", ""), ()):
            if row.faulty:
                continue
            name = row.values["section"]
            if fault := next(sections.faults((), name), None):
                row.refuse("section", fault.message, places.faults)
            elif (first := seen.setdefault(name, row.row)) != row.row:
                text = _("{name} is also in row {row}; keep one", name=quote(name), row=first)
                row.refuse("section", text, places.faults)
            else:
                depot.values.setdefault("travel", {})[name] = row.values["minutes"]
                places.note(("depots", index, "travel", name), row, "minutes")


def _add_to_inspectors(entries: Entries, places: Places) -> None:
    for table in layout.OF_INSPECTORS:
        rows = _by_owner(entries, table, places)
        for index, inspector in enumerate(entries["inspectors"]):
            for number, row in enumerate(rows.pop(inspector.values.get("id", ""), ())):
                del row.values["inspector"]
                inspector.values.setdefault(table.key, []).append(row.values)
                places.note(("inspectors", index, table.key, number), row)


def _by_owner(entries: Entries, table: Table, places: Places) -> dict[str, list[TableRow]]:
    """The rows of a table by the id in its first column."""
    owner = table.columns[0]
    rows: dict[str, list[TableRow]] = {name: [] for name in _ids(entries[owner.kind.refers_to])}
    known = KnownIds(rows)
    for row in entries[table.key]:
        if (name := row.values.get(owner.key)) in rows:
            rows[name].append(row)
        elif name == "":
            row.refuse(owner.key, _("is empty; fill it in"), places.faults)
        for fault in known.faults((), name):
            row.refuse(owner.key, fault.message, places.faults)
    return rows
