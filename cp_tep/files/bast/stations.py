"""BASt's yearly table of counting stations, such as Jawe2023.csv."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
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
from cp_tep.files.tables.table import Faults, TableRow, find_header, read_table
from cp_tep.language import _

Point = tuple[float, float]
"""Latitude and longitude."""

ROAD = re.compile(r"\b([AB]) ?(\d{1,3}[anL]?)(?![^\W_])")
"""A motorway such as A7 or a federal road such as B 43a, in two groups."""

_GERMANY = (47, 56), (5, 16)
_MOST_TRUCKS = 1_000_000
_DAILY = ("DTV_SV_WU_MobisFr_Q", "DTV_SV_WU_Sa_Q", "DTV_SV_S_Q")
_POSITION = "Koor_WGS84_N", "Koor_WGS84_E"
_DESTINATIONS = ("Nahziel_Ri1", "Nahziel_Ri2")


def _read_count(cell: Cell, _given: kinds.Conventions) -> int:
    """In this table 11.883 is always 11883."""
    count = read_whole(cell, "")
    if not 0 <= count <= _MOST_TRUCKS:
        fault = _("must be from 0 to {most}; take the table as BASt publishes it")
        raise ValueError(fault.format(most=_MOST_TRUCKS))
    return count


_COUNT = kinds.Kind(_read_count)
_TEXT = kinds.Kind(lambda cell, _: " ".join(normalize("NFC", str(cell)).split()))
_KINDS = {
    **dict.fromkeys(("DZ_Nr", "Str_Nr", "Geo_Sequ", *_DAILY), _COUNT),
    **dict.fromkeys(("Str_Kl", "Str_Zus", "Land_Code", "DZ_Name", "Anmerkungen"), _TEXT),
    **dict.fromkeys(_DESTINATIONS, _TEXT),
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
    road: str
    """Such as A7 or B43a."""
    order: int | None
    """Its place along the road. The kilometre marks start anew too often to serve."""
    position: Point | None
    daily: tuple[int, int, int] | None
    """Trucks in both directions on a working day, a Saturday and a Sunday."""
    junctions: frozenset[str]
    """The other roads that the next junctions lead to."""
    remark: str


def is_motorway(road: str) -> bool:
    return road.startswith("A")


def road_order(road: str) -> tuple[str, int, str]:
    """A7 before A44, and motorways before federal roads."""
    return road[0], int(re.split(r"\D", road[1:])[0]), road


def read_stations(path: StrPath) -> list[Station]:
    faults, sheet = Faults(path), _sheet(path)
    _require_columns(sheet, path)
    entries = read_table(sheet, _TABLE, faults) or []
    seen: dict[int, int] = {}
    for entry in entries:
        for key, message in _faults(entry, seen):
            entry.refuse(key, f"{quote(entry.values[key])} {message}", faults)
    faults.raise_any()
    return [_station(entry) for entry in entries]


def _sheet(path: StrPath) -> Sheet:
    for sheet in read_sheets(path, _TABLE.by_name):
        if find_header(sheet, _TABLE, least=len(_FILLED)) is not None:
            return sheet
    raise InputError(_("is not BASt's station table; give a file such as Jawe2023.csv first"), path)


def _require_columns(sheet: Sheet, path: StrPath) -> None:
    number, header = sheet.rows[find_header(sheet, _TABLE) or 0]
    present = {column.key for cell in header if (column := _TABLE.column_of(cell))}
    if missing := [key for key in _HEADED if key not in present]:
        message = _(
            "lacks the columns {columns}; take the table as BASt publishes it",
            columns=", ".join(missing),
        )
        raise InputError(f"{sheet.place(number)}: {message}", path)


def _faults(entry: TableRow, seen: dict[int, int]) -> Iterator[tuple[str, str]]:
    values = entry.values
    if values.get("Str_Kl", "A").upper() not in ("A", "B"):
        yield (
            "Str_Kl",
            _("must be A for a motorway or B for a federal road"),
        )
    if "Land_Code" in values and (state := values["Land_Code"]).upper() not in STATES:
        yield "Land_Code", no_state(state, STATES)
    if "DZ_Nr" in values and (first := seen.setdefault(values["DZ_Nr"], entry.row)) != entry.row:
        yield "DZ_Nr", _("is also in row {row}; keep one", row=first)
    yield from outside_germany(values, _POSITION)


def outside_germany(row: Mapping[str, Any], keys: tuple[str, str]) -> Iterator[tuple[str, str]]:
    """The faults of a row's latitude and longitude, each with its key."""
    for key, (least, most) in zip(keys, _GERMANY, strict=True):
        if not least <= row.get(key, least) <= most:
            fault = _("is not in Germany; give degrees from {least} to {most}")
            yield key, fault.format(least=least, most=most)


def no_state(name: str, known: Iterable[str] = (*STATES, *STATES.values())) -> str:
    return _("is not a German state; {remedy}", remedy=suggest(name, known))


def _station(entry: TableRow) -> Station:
    values = entry.values
    north, east = map(values.get, _POSITION)
    working_day, saturday, sunday = (values.get(key, -1) for key in _DAILY)
    named = ROAD.findall(" ".join(values.get(key, "") for key in _DESTINATIONS))
    road = f"{values['Str_Kl'].upper()}{values['Str_Nr']}{values.get('Str_Zus', '')}"
    return Station(
        number=values["DZ_Nr"],
        name=values.get("DZ_Name", ""),
        state=values["Land_Code"].upper(),
        road=road,
        order=values.get("Geo_Sequ"),
        position=(north, east) if north and east else None,
        daily=None if -1 in (working_day, saturday, sunday) else (working_day, saturday, sunday),
        junctions=frozenset(map("".join, named)) - {road},
        remark=values.get("Anmerkungen", ""),
    )
