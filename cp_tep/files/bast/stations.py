"""BASt's yearly table of counting stations, such as Jawe2023.csv."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from unicodedata import normalize

from cp_tep.errors import InputError, quote, suggest
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.states import STATES
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.numbers import read_whole
from cp_tep.files.tables.sheet import Cell, Sheet
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Entry, Faults, find_header, read_table

Point = tuple[float, float]
"""Latitude and longitude."""

_MOST_TRUCKS = 1_000_000
_DAILY = ("DTV_SV_WU_MobisFr_Q", "DTV_SV_WU_Sa_Q", "DTV_SV_S_Q")
_POSITION = {"Koor_WGS84_N": (47, 56), "Koor_WGS84_E": (5, 16)}
_DESTINATIONS = ("Nahziel_Ri1", "Nahziel_Ri2")


def _read_count(cell: Cell, _: kinds.Conventions) -> int:
    """In this table 11.883 is always 11883."""
    count = read_whole(cell, "")
    if not 0 <= count <= _MOST_TRUCKS:
        raise ValueError(f"must be from 0 to {_MOST_TRUCKS}; take the table as BASt publishes it")
    return count


_COUNT = kinds.Kind(_read_count)
_TEXT = kinds.Kind(lambda cell, _: " ".join(normalize("NFC", str(cell)).split()))
_KINDS = {
    **dict.fromkeys(("DZ_Nr", "Str_Nr", "Geo_Sequ", *_DAILY), _COUNT),
    **dict.fromkeys(("Str_Kl", "Land_Code", "DZ_Name", *_DESTINATIONS, "Anmerkungen"), _TEXT),
    **dict.fromkeys(_POSITION, kinds.DEGREES),
}
_FILLED = ("DZ_Nr", "Str_Kl", "Str_Nr", "Land_Code")
_HEADED = (*_FILLED, "Geo_Sequ", *_DAILY, *_POSITION)
_COLUMNS = tuple(Column(k, k, kind, required=k in _FILLED, english=k) for k, kind in _KINDS.items())
_TABLE = Table("stations", "Zählstellen", _COLUMNS, closed=False, most_rows=limits.STATIONS)


@dataclass(frozen=True)
class Station:
    number: int
    name: str
    state: str
    road: int
    order: int | None
    """Its place along the motorway. The kilometre marks start anew too often to serve."""
    position: Point | None
    daily: tuple[int, int, int] | None
    """Trucks in both directions on a working day, a Saturday and a Sunday."""
    junctions: frozenset[int]
    """The other motorways that the next junctions lead to."""
    remark: str


def read_stations(path: StrPath) -> list[Station]:
    """The stations on motorways."""
    faults = Faults(path)
    entries = read_table(_motorway_rows(_sheet(path), path), _TABLE, faults) or []
    seen: dict[int, int] = {}
    for entry in entries:
        for key, message in _faults(entry, seen):
            entry.refuse(key, message, faults)
    faults.raise_any()
    return [_station(entry) for entry in entries]


def _sheet(path: StrPath) -> Sheet:
    for sheet in read_sheets(path, _TABLE.by_name):
        if find_header(sheet, _TABLE, least=len(_FILLED)) is not None:
            return sheet
    raise InputError("is not BASt's station table; give a file such as Jawe2023.csv first", path)


def _motorway_rows(sheet: Sheet, path: StrPath) -> Sheet:
    """Without the federal roads, whose faults do not matter here."""
    at = find_header(sheet, _TABLE) or 0
    number, header = sheet.rows[at]
    index = {column.key: i for i, cell in enumerate(header) if (column := _TABLE.column_of(cell))}
    if missing := [key for key in _HEADED if key not in index]:
        message = f"lacks the columns {', '.join(missing)}; take the table as BASt publishes it"
        raise InputError(f"{sheet.place(number)}: {message}", path)
    road_class = slice(index["Str_Kl"], index["Str_Kl"] + 1)
    rows = [row for row in sheet.rows[at:] if row[1][road_class] not in (["B"], ["b"])]
    return replace(sheet, rows=rows)


def _faults(entry: Entry, seen: dict[int, int]) -> Iterator[tuple[str, str]]:
    values = entry.values
    if values.get("Str_Kl", "A").upper() != "A":
        yield "Str_Kl", f"{quote(values['Str_Kl'])} must be A for a motorway or B for another road"
    if "Land_Code" in values and (state := values["Land_Code"]).upper() not in STATES:
        yield "Land_Code", f"{quote(state)} is not a state; {suggest(state, STATES)}"
    if "DZ_Nr" in values and (first := seen.setdefault(values["DZ_Nr"], entry.row)) != entry.row:
        yield "DZ_Nr", f"station {values['DZ_Nr']} is also in row {first}; keep one"
    for key, (least, most) in _POSITION.items():
        if not least <= values.get(key, least) <= most:
            yield key, f"{quote(values[key])} is not in Germany; give degrees, such as {least},5"


def _station(entry: Entry) -> Station:
    values = entry.values
    north, east = map(values.get, _POSITION)
    working_day, saturday, sunday = (values.get(key, -1) for key in _DAILY)
    named = re.findall(r"\bA ?(\d{1,3})\b", " ".join(values.get(k, "") for k in _DESTINATIONS))
    return Station(
        number=values["DZ_Nr"],
        name=values.get("DZ_Name", ""),
        state=values["Land_Code"].upper(),
        road=values["Str_Nr"],
        order=values.get("Geo_Sequ"),
        position=(north, east) if north and east else None,
        daily=None if -1 in (working_day, saturday, sunday) else (working_day, saturday, sunday),
        junctions=frozenset(map(int, named)) - {values["Str_Nr"]},
        remark=values.get("Anmerkungen", ""),
    )
