"""The planner's list of depots, and their own matrix of minutes from depots to sections."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from unicodedata import normalize

from cp_tep import limits
from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.stations import Point, no_state, outside_germany
from cp_tep.files.limits import DEPOTS, TITLE_ROWS
from cp_tep.files.states import state_code
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table, is_remark
from cp_tep.files.tables.sheet import Cell, NoValue, Sheet, fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Entry, Faults, conventions_of, find_header, read_table
from cp_tep.language import _
from cp_tep.model.units import DAY, rounded

Minutes = dict[str, dict[str, int]]
"""By depot and section."""

_MOST_VEHICLES = 100
_LONGEST_NAME = 100
_MINUTES = kinds.NUMBER.with_unit(r"min\.?|minute[ns]")
_SECTION_TITLES = {"section", "abschnitt", "id", "depot", "standort"}
_NAME_TITLES = {"name", "bezeichnung"}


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


def _faults(entry: Entry, seen: dict[str, int]) -> Iterator[tuple[str, str]]:
    row = entry.values
    if "name" in row and (first := seen.setdefault(_key(row["name"]), entry.row)) != entry.row:
        yield "name", _("is also in row {row}; give each depot a name of its own", row=first)
    if len(row.get("name", "")) > _LONGEST_NAME:
        yield "name", _("has more than {most} characters; shorten it", most=_LONGEST_NAME)
    yield from outside_germany(row, ("latitude", "longitude"))
    if not 1 <= (vehicles := row.get("vehicles", _MOST_VEHICLES)) <= _MOST_VEHICLES:
        yield "vehicles", _("must be from 1 to {most}", most=_MOST_VEHICLES)
    elif not 1 <= row.get("staff", 1) <= vehicles * limits.GROUP_SIZE:
        yield "staff", _("must be from 1 to {most}", most=vehicles * limits.GROUP_SIZE)


def read_minutes(path: StrPath, depots: Collection[str], sections: Collection[str]) -> Minutes:
    """A matrix with the depots across the top and the sections down the side, or the reverse."""
    known = {_key(name): name for name in depots}, {_key(name): name for name in sections}
    for sheet in read_sheets(path, {*map(fold, (*depots, *sections)), *_SECTION_TITLES}):
        for at, (_row, cells) in enumerate(sheet.rows[:TITLE_ROWS]):
            for across, down in (known, known[::-1]):
                titled = cells[0] == "" or fold(str(cells[0])) not in map(fold, down)
                if titled and any(_key(cell) in across for cell in cells[1:]):
                    minutes: Minutes = {depot: {} for depot in depots}
                    for pair, value in _matrix(sheet, at, across, down, path).items():
                        depot, section = pair if across is known[0] else pair[::-1]
                        minutes[depot][section] = value
                    return minutes
    fault = _(
        "is no matrix of minutes; title its columns with the depots' names, such as {depot}, and "
        "begin each row with a section's id"
    )
    raise InputError(fault.format(depot=quote(next(iter(depots)))), path)


def _matrix(
    sheet: Sheet, at: int, across: Mapping[str, str], down: Mapping[str, str], path: StrPath
) -> dict[tuple[str, str], int]:
    """The filled cells under the header, which is the row of index `at`, by column and row."""
    (header, titles), *rows = sheet.rows[at:]
    faults = Faults(path)

    def name(cell: Cell, names: Mapping[str, str], seen: Collection[str], place: str) -> str:
        if (found := names.get(_key(cell))) is None:
            remedy = suggest(str(cell), names.values())
            faults.add(place, _("{name} is not known; {remedy}", name=quote(cell), remedy=remedy))
        elif found in seen:
            faults.add(place, _("{name} is there twice; keep one", name=quote(cell)))
        return found or ""

    side = min(
        next(i for i, cell in enumerate(cells) if cell != "") for _row, cells in sheet.rows[at:]
    )
    columns: dict[int, str] = {}
    for index in range(side + 1, max(len(cells) for _row, cells in sheet.rows[at:])):
        title = titles[index] if index < len(titles) else ""
        for_people = _key(title) not in across and (
            is_remark(title) or fold(str(title)) in _NAME_TITLES
        )
        if not for_people and (title != "" or any(any(c[index : index + 1]) for _row, c in rows)):
            columns[index] = name(title, across, columns.values(), sheet.place(header, index))
    filled = [
        {i: c[i] for i in columns if i < len(c) and c[i] not in ("", "-")} for _row, c in rows
    ]
    conventions = conventions_of(sheet, [(_MINUTES, cells.values()) for cells in filled])
    matrix: dict[tuple[str, str], int] = {}
    seen: set[str] = set()
    for (row, cells), values in zip(rows, filled, strict=True):
        if values:
            seen.add(label := name(cells[side], down, seen, sheet.place(row, side)))
        for index, cell in values.items():
            try:
                matrix[columns[index], label] = _minutes(cell, conventions)
            except ValueError as error:
                faults.add(sheet.place(row, index), str(error))
    if not matrix:
        faults.add(sheet.place(), _("has no minutes under its titles; fill them in"))
    faults.raise_any()
    return matrix


def _minutes(cell: Cell, conventions: kinds.Conventions) -> int:
    if isinstance(cell, NoValue):
        raise ValueError(cell.reason)
    try:
        if 0 <= (minutes := _MINUTES.read(cell, conventions)) <= DAY:
            return rounded(minutes)
    except ValueError:
        pass
    raise ValueError(_("{value} must be minutes from 0 to {most}", value=quote(cell), most=DAY))


def _key(name: Cell) -> str:
    """Not `fold`, to which A5-11 and A51-1 are the same."""
    text = f"{name:g}" if isinstance(name, float) else str(name)
    return " ".join(normalize("NFKC", text).casefold().split())
