"""The planner's list of depots."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.minutes import plain
from cp_tep.files.bast.stations import Point, no_state, outside_germany
from cp_tep.files.limits import DEPOTS
from cp_tep.files.states import state_code
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults, TableRow, find_header, read_table
from cp_tep.language import _

_MOST_VEHICLES = 100
_LONGEST_NAME = 100


def _read_state(cell: Cell, conventions: kinds.Conventions) -> str:
    if code := state_code(name := kinds.WORD.read(cell, conventions)):
        return code
    raise ValueError(no_state(name))


_TABLE = Table(
    "depots",
    "Standorte",
    (
        Column("name", "Name,Depot,Standort,Ort", kinds.WORD, required=True),
        Column("latitude", "Breitengrad,Breite,Lat", kinds.DEGREES, required=True),
        Column("longitude", "Längengrad,Länge,Lon,Lng,Long", kinds.DEGREES, required=True),
        Column("vehicles", "Fahrzeuge", kinds.WHOLE, required=True),
        Column("staff", "Personal,Mitarbeiter,Inspectors", kinds.WHOLE),
        Column("state", "Bundesland,Land", kinds.Kind(_read_state, textual=True)),
    ),
    most_rows=DEPOTS,
)


@dataclass(frozen=True)
class Site:
    """A depot as the planner lists it."""

    name: str
    position: Point
    vehicles: int
    staff: int
    state: str | None = None


def read_sites(path: StrPath) -> list[Site]:
    sheets = read_sheets(path, _TABLE.by_name)
    listing = (sheet for sheet in sheets if find_header(sheet, _TABLE, least=3) is not None)
    faults = Faults(path)
    entries = read_table(next(listing, sheets[0]), _TABLE, faults) if sheets else []
    seen: dict[str, int] = {}
    for entry in entries or ():
        for key, message in _faults(entry, seen):
            entry.refuse(key, f"{quote(entry.values[key])} {message}", faults)
    faults.raise_any()
    if not entries:
        fault = _("lists no depot; give a row with Name, Latitude, Longitude and Vehicles for each")
        raise InputError(fault, path)
    return [
        Site(
            row["name"],
            (row["latitude"], row["longitude"]),
            row["vehicles"],
            row.get("staff", 2 * row["vehicles"]),
            row.get("state"),
        )
        for row in (entry.values for entry in entries)
    ]


def _faults(entry: TableRow, seen: dict[str, int]) -> Iterator[tuple[str, str]]:
    row = entry.values
    if "name" in row and (first := seen.setdefault(plain(row["name"]), entry.row)) != entry.row:
        yield "name", _("is also in row {row}; give each depot a name of its own", row=first)
    if len(row.get("name", "")) > _LONGEST_NAME:
        yield "name", _("has more than {most} characters; shorten it", most=_LONGEST_NAME)
    yield from outside_germany(row, ("latitude", "longitude"))
    if not 1 <= (vehicles := row.get("vehicles", _MOST_VEHICLES)) <= _MOST_VEHICLES:
        yield "vehicles", _("must be from 1 to {most}", most=_MOST_VEHICLES)
    elif not 1 <= row.get("staff", 1) <= vehicles * limits.GROUP_SIZE:
        yield "staff", _("must be from 1 to {most}", most=vehicles * limits.GROUP_SIZE)
