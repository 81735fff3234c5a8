"""The planner's own minutes from depots to sections.

They come as a matrix with the depots on either side, or as a list like a workbook's sheet Travel.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from unicodedata import normalize

from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.atomic import StrPath
from cp_tep.files.limits import TITLE_ROWS
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.sheet import Cell, Sheet, fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults, TableRow, find_header, read_table
from cp_tep.language import _
from cp_tep.model.units import DAY, rounded

Minutes = dict[str, dict[str, int]]
"""By depot and section."""
Names = Mapping[str, str]
"""By their `plain` form."""
Drive = tuple[TableRow, str, str, int]
"""Where it stands, the depot, the section and the minutes."""

_NUMBER = kinds.NUMBER.with_unit(r"min\.?|minute[ns]")
_SIDE = "*"
"""The key and the title of a matrix's first column, whatever the file calls it."""


class _Matrix(Table):
    """Its titles are ids, of which A5-11 and A51-1 must stay apart."""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {plain(column.key): column for column in self.columns}

    def column_of(self, heading: Cell) -> Column | None:
        return self.by_name.get(plain(heading))


def plain(name: Cell) -> str:
    """Without regard to case and to the number of spaces."""
    text = f"{name:g}" if isinstance(name, float) else str(name)
    return " ".join(normalize("NFKC", text).casefold().split())


def read_minutes(path: StrPath, depots: Collection[str], sections: Collection[str]) -> Minutes:
    names = {plain(name): name for name in depots}, {plain(name): name for name in sections}
    columns = (
        Column("depot", "Standort", _one_of(names[0]), required=True),
        Column("section", "Abschnitt", _one_of(names[1]), required=True),
        Column("minutes", "Minuten", _MINUTES, required=True),
    )
    listing, faults = Table("travel", "Fahrzeiten", columns), Faults(path)
    sheets = read_sheets(path, {*map(fold, (*depots, *sections)), *listing.by_name})
    if lists := [sheet for sheet in sheets if find_header(sheet, listing, least=3) is not None]:
        rows = (row for row in read_table(lists[0], listing, faults) or () if not row.faulty)
        drives = [(r, r.values["depot"], r.values["section"], r.values["minutes"]) for r in rows]
    else:
        drives = next(filter(None, (list(_matrix(s, *names, faults)) for s in sheets)), [])
    minutes: Minutes = {depot: {} for depot in depots}
    for row, depot, section, time in drives:
        if minutes[depot].setdefault(section, time) != time:
            fault = _("{depot} to {section} is there twice; keep one", depot=depot, section=section)
            faults.add(row.place(), fault)
    faults.raise_any()
    if not drives:
        fault = _(
            "has no minutes; title its columns with the depots' names, such as {depot}, and begin "
            "each row with a section's id"
        )
        raise InputError(fault.format(depot=quote(next(iter(depots)))), path)
    return minutes


def _matrix(sheet: Sheet, depots: Names, sections: Names, faults: Faults) -> Iterator[Drive]:
    """Its header is the first row that names a depot or a section past the first column."""
    for at, (number, titles) in enumerate(sheet.rows[:TITLE_ROWS]):
        rows = sheet.rows[at:]
        side = min(next(i for i, cell in enumerate(row) if cell != "") for _number, row in rows)
        for across, down in (depots, sections), (sections, depots):
            if any(plain(title) in across for title in titles[side + 1 :]):
                columns = [Column(name, name, _MINUTES, english=name) for name in across.values()]
                first = Column(_SIDE, "Id", _one_of(down), required=True, english="Id")
                table = _Matrix("travel", "", (first, *columns), unread=frozenset({"name"}))
                header = number, [*titles[:side], _SIDE, *titles[side + 1 :]]
                for row in (
                    read_table(replace(sheet, rows=[header, *rows[1:]]), table, faults) or ()
                ):
                    label = row.values.pop(_SIDE, None)
                    for name, time in row.values.items() if label else ():
                        yield (
                            (row, name, label, time)
                            if across is depots
                            else (row, label, name, time)
                        )
                return


def _one_of(names: Names) -> kinds.Kind:
    def read(cell: Cell, _given: kinds.Conventions) -> str:
        if (name := names.get(plain(cell))) is None:
            raise ValueError(_("is not known; {remedy}", remedy=suggest(str(cell), names.values())))
        return name

    return kinds.Kind(read, textual=True)


def _read_minutes(cell: Cell, conventions: kinds.Conventions) -> int:
    if not 0 <= (minutes := _NUMBER.read(cell, conventions)) <= DAY:
        raise ValueError(_("must be minutes from 0 to {most}", most=DAY))
    return rounded(minutes)


_MINUTES = replace(_NUMBER, read=_read_minutes)
