"""A list of staff, entered in a month and seated in the vehicles of their depots."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace as amended
from itertools import count
from typing import Any

from cp_tep import limits
from cp_tep.errors import InputError, quote, suggest
from cp_tep.faults import naming
from cp_tep.files.atomic import StrPath
from cp_tep.files.column_mapping import ColumnMapper, SheetColumn, cell_text, some_of
from cp_tep.files.people import PERSON_COLUMNS, PERSON_KEYS, StaffIndex, UnknownPersonError, Who
from cp_tep.files.preview import ImportedEntry, ImportPreview
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.kinds import WORD
from cp_tep.files.tables.places import Places, loose_id
from cp_tep.files.tables.sheet import fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults, TableRow, is_figure
from cp_tep.files.tables.words import DAY_NUMBERS
from cp_tep.files.workbook.layout import INSPECTORS, title_of
from cp_tep.language import _, ngettext
from cp_tep.model import WEEKDAYS, Instance

Person = dict[str, Any]
"""An inspector as in the JSON file."""

_FURTHER_TITLES = {
    "contract_hours": (
        "Stunden,Arbeitszeit,Sollstunden pro Woche,Stunden pro Woche,Std/Woche,Stunden/Woche,"
        "Wochenstd,WAZ,Wöchentliche Arbeitszeit,Hours,Weekly hours,Hours per week,Hours a week"
    ),
    "weekdays": "Arbeitstage,Einsatztage,Working days,Work days",
    "joins": "Eintrittsdatum,Beschäftigt seit,Start date,Hire date",
    "leaves": "Austrittsdatum,Beschäftigt bis,Befristet bis,End date,Leaving date",
    "account_hours": "Saldo,Stundensaldo,Gleitzeitsaldo,Balance",
    "drives_alone": "Alleinfahrt",
}
_TERMS = tuple(
    amended(column, aliases=f"{column.aliases},{_FURTHER_TITLES[column.key]}")
    for column in INSPECTORS.columns
    if column.key in _FURTHER_TITLES
)
_COLUMNS = (
    *PERSON_COLUMNS,
    Column("depot", "Standort,Dienstort,Dienststelle,Stützpunkt,Location,Base,Site", WORD),
    Column("group", "Gruppe,Fahrzeug,Team,Vehicle", WORD),
    *_TERMS,
)
STAFF_LIST = Table("staff", "Personal", _COLUMNS, most_rows=limits.INSPECTORS)
_HARMLESS = re.compile(
    r"(lfd|laufende)?(nr|nummer)|no|(geburt|birth|dateofbirth|email|tel|phone|mobil|plz|strasse"
    r"|adresse|address|kostenstelle|costcent|entgelt|besoldung|urlaub|resturlaub|leave).*"
)
_DOUBTFUL_TITLES = {
    "leaves": "status|aktiv|active|ausgeschieden|austritt|befrist|bis$|ende$|until",
    "joins": "eintritt|seit$|beginn|start|^ab$",
    "contract_hours": "stunde|std|hour|zeit|time|umfang|anteil|grad$|prozent|percent|fte|vzae",
    "weekdays": "tage|days",
}
_ABOUT_TERMS = re.compile(
    r"(?i)teilzeit|part.time|elternzeit|ausgeschieden|inaktiv|inactive|gekündigt|\bnur\b|\bonly\b"
)
_SEATS = 2
_LONGEST_WEEK = 60


def import_staff(
    path: StrPath,
    month: Instance,
    *,
    columns: Mapping[str, str] | None = None,
    replace: bool = False,
) -> ImportPreview:
    """Read a list of staff into a copy of a month. Nothing is written.

    Somebody whom the month has takes the list's filled cells, and keeps all else. New people fill
    the free seats in the vehicles of their depot.

    Parameters
    ----------
    path
        A CSV file or a workbook with a row for each person.
    month
        The month to add them to.
    columns
        What columns hold, by their titles or letters: ``{"Ort": "depot", "Status": "ignore"}``.
    replace
        Remove those whom the list lacks, such as example staff, from the depots that it names.

    Returns
    -------
    ImportPreview
        How the file was understood, and either the new month or the faults that stop the import.

    Raises
    ------
    InputError
        If the file cannot be read at all, or a meaning in `columns` does not exist.
    """
    preview, faults = ImportPreview(), Faults(path)
    rows = _rows(path, _StaffColumns(STAFF_LIST, columns or {}, preview, faults))
    if not faults:
        try:
            preview.instance = _Hiring(month, preview, faults, replace).month_with(rows)
        except InputError as error:
            faults[:] = error.faults
            preview.entries.clear()
    preview.faults = list(faults)
    return preview


class _StaffColumns(ColumnMapper):
    """Hours, days, dates and a status could change who works when."""

    def doubt(self, column: SheetColumn, found: Mapping[str, SheetColumn]) -> str | None:
        name, guess = column.name, self.guess(column)
        if _HARMLESS.fullmatch(name) or guess in PERSON_KEYS:
            return None
        titled = next((k for k, words in _DOUBTFUL_TITLES.items() if re.search(words, name)), None)
        texts = list(map(cell_text, column.cells))
        if guess or titled:
            return guess or titled
        if name in DAY_NUMBERS or all(map(_begins_with_weekday, texts)):
            return "weekdays"
        is_numbered = column.index == 0 and texts[0] in "01"
        if all(map(is_figure, column.cells)) and not is_numbered:
            return "joins" if re.search(r"\d{4}\D\d|\d\D\d+\D\d", texts[0]) else "contract_hours"
        return "contract_hours" if any(map(_ABOUT_TERMS.search, texts)) else None


def _begins_with_weekday(text: str) -> bool:
    return fold(re.split(r"\W", text, maxsplit=1)[0]) in DAY_NUMBERS


def _rows(path: StrPath, columns: _StaffColumns) -> list[TableRow]:
    """Of every sheet that has two known titles, or else of the first."""
    sheets = [s for s in read_sheets(path, columns.headings) if s.rows and s.name[:1] != "#"]
    titles = [{fold(str(c)) for c in s.rows[columns.header_of(s)][1]} for s in sheets]
    lists = [s for s, own in zip(sheets, titles, strict=True) if len(own & columns.headings) > 1]
    rows = []
    for sheet in sheets:
        if sheet in (lists or sheets[:1]):
            rows += columns.read(sheet, PERSON_KEYS)
        else:
            columns.preview.passed_over.append(sheet.place())
    columns.refuse_unused()
    bare = [row for row in rows if len(row.values) == 1 and not row.faulty]
    for row in bare if len(bare) < len(rows) else ():
        fault = _("has only one cell filled, like a heading or a note; complete or remove the row")
        columns.faults.add(row.place(), fault)
    if not rows and not columns.faults:
        fault = _("names no staff; give each person a row under Name, Depot, Contract hours")
        raise InputError(fault, path)
    return rows


class _Hiring:
    """The month's staff while the rows are entered."""

    def __init__(
        self, month: Instance, preview: ImportPreview, faults: Faults, replace: bool
    ) -> None:
        self.month, self.preview, self.faults, self.replace = month, preview, faults, replace
        self.data = month.to_dict()
        self.people: dict[str, Person] = {each["id"]: each for each in self.data["inspectors"]}
        self.staff = StaffIndex(month.inspectors)
        self.ids = {loose_id(name): name for name in self.people}

    def month_with(self, rows: list[TableRow]) -> Instance:
        """Raises an `InputError` with the faults of the rows."""
        known = [self._known(row) for row in rows]
        vehicles = [self._vehicles(row, name) for row, name in zip(rows, known, strict=True)]
        self._refuse_repeats(rows, known)
        self.faults.raise_any()
        self._part_with(set(known), rows, vehicles)
        listed = list(self._entered(rows, known))
        self._seat(listed, vehicles)
        places = Places(self.faults)
        self.data["inspectors"] = list(self.people.values())
        index = {name: at for at, name in enumerate(self.people)}
        for row, person in zip(rows, listed, strict=True):
            places.note(("inspectors", index[person["id"]]), row)
        with naming(title_of):
            month = places.validate(Instance, self.data)
        self._describe(listed, known)
        return month

    def _known(self, row: TableRow) -> str | None:
        """The id of the month's inspector whom a row means; None for somebody new."""
        who = Who.of(row.values)
        if (row.values.get("contract_hours") or 0) > _LONGEST_WEEK:
            fault = _("is over {n} hours; give the hours of one week", n=_LONGEST_WEEK)
            row.refuse("contract_hours", fault, self.faults)
        try:
            return self.staff.id_of(who)
        except UnknownPersonError:
            return None
        except ValueError as error:
            if not self.staff.knows(Who(who.number, "")):
                self.faults.add(row.place(), str(error))
            elif not self.replace:
                fault = _("{fault}, or let the list take its place with --replace", fault=error)
                self.faults.add(row.place(), fault)
            return None

    def _refuse_repeats(self, rows: list[TableRow], known: list[str | None]) -> None:
        seen: dict[object, TableRow] = {}
        for row, name in zip(rows, known, strict=True):
            who = Who.of(row.values)
            key = name or (loose_id(who.number) if who.number else fold(who.name),)
            if (first := seen.setdefault(key, row)) is not row:
                fault = _("{who} is in row {row} too; keep one, or give each their own number")
                self.faults.add(row.place(), fault.format(who=quote(str(who)), row=first.row))

    def _vehicles(self, row: TableRow, known: str | None) -> list[str]:
        """The groups in which a row's person may sit."""
        groups, values = self.month.groups, row.values
        homes = {group.depot for group in groups}
        if "depot" in values:
            depots = {d.name or d.id: d.id for d in self.month.depots}
            depots |= {d.id: d.id for d in self.month.depots}
            if not depots:
                fault = _("the month has no depots; add them, or say that this column is the group")
                self.faults.add(row.place("depot"), fault)
                self.faults.raise_any()
            homes = {self._named(row, "depot", depots)}
        vehicles = [group.id for group in groups if group.depot in homes]
        if "group" in values:
            return (
                [self._named(row, "group", {name: name for name in vehicles})] if vehicles else []
            )
        if known and "depot" not in values:
            return [self.people[known]["group"]]
        if len(homes) > 1:
            row.refuse("depot", _("is missing; name the depot or the group"), self.faults)
        elif not vehicles and not row.faulty:
            row.refuse("depot", _("has no vehicle in the month; add a group there"), self.faults)
        return vehicles

    def _named(self, row: TableRow, key: str, ids: dict[str, str]) -> str:
        given = row.values[key]
        found = {
            name for text, name in ids.items() if fold(loose_id(text)) == fold(loose_id(given))
        }
        if given not in ids and len(found) != 1:
            fault = _(
                "{name} does not exist; {remedy}", name=quote(given), remedy=suggest(given, ids)
            )
            row.refuse(key, fault, self.faults)
        return ids.get(given) or min(found, default="")

    def _part_with(
        self, listed: set[str | None], rows: list[TableRow], vehicles: list[list[str]]
    ) -> None:
        """Remove, or else name, those whom the list lacks."""
        depot_of = {group.id: group.depot for group in self.month.groups}
        depots = {depot_of[name] for names in vehicles for name in names}
        numbers = {self.ids.get(loose_id(Who.of(row.values).number)) for row in rows}
        others = [person for name, person in self.people.items() if name not in listed]
        for person in others if self.replace else ():
            if depot_of[person["group"]] in depots or person["id"] in numbers:
                self._remove(person)
        self.faults.raise_any()
        if staying := [person["id"] for person in others if person["id"] in self.people]:
            text = _("these are not in the list, and stay: {ids}; --replace removes them")
            if self.replace:
                text = _("these are at depots that the list does not name, and stay: {ids}")
            self.preview.warnings.append(text.format(ids=some_of(staying)))

    def _remove(self, person: Person) -> None:
        name = person["id"]
        tours = [*self.data.get("pinned", ()), *self.data.get("past", {}).get("tours", ())]
        if any(name in tour.get("inspectors", ()) for tour in tours):
            fault = _(
                "{who} is on a past or pinned tour; add them to the list, with their last day"
            )
            self.faults.add("", fault.format(who=quote(name)))
        del self.people[name]
        for other in (each for each in self.people.values() if name in each.get("never_with", ())):
            other["never_with"] = [each for each in other["never_with"] if each != name]
        words = [person.get("name", "")]
        if entries := len(person.get("fixed", ())) + len(person.get("wishes", ())):
            words.append(ngettext("with {n} entry", "with {n} entries", entries))
        self.preview.entries.append(ImportedEntry("removed", name, ", ".join(filter(None, words))))

    def _entered(self, rows: list[TableRow], known: list[str | None]) -> Iterator[Person]:
        """A new id is never one that somebody else had in this month, as plans still name it."""
        people = [Who.of(row.values) for row in rows]
        taken = {*self.ids, *(loose_id(who.number) for who in people)}
        free = (name for n in count(1) if loose_id(name := f"P{n:02d}") not in taken)
        for row, who, old in zip(rows, people, known, strict=True):
            name = old or who.number or next(free)
            person = self.people.setdefault(name, {"id": name})
            if who.name and "name" not in person and loose_id(who.name) != loose_id(name):
                person["name"] = " ".join(who.name.split())
            person |= {c.key: row.values[c.key] for c in _TERMS if c.key in row.values}
            yield person

    def _seat(self, listed: list[Person], vehicles: list[list[str]]) -> None:
        """A half-empty vehicle is filled first, and people of like contracts sit together."""
        waiting = [
            (p, own) for p, own in zip(listed, vehicles, strict=True) if p.get("group") not in own
        ]
        for person, _own in waiting:
            person.pop("group", None)
        taken = Counter(person.get("group") for person in self.people.values())
        seats = self.month.crews.max_size if self.month.crews else _SEATS
        waiting.sort(key=lambda pair: (len(pair[1]) > 1, *_contract(pair[0])))
        for person, own in waiting:
            free = [name for name in own if taken[name] < seats]
            person["group"] = (
                max(free, key=taken.__getitem__) if free else min(own, key=taken.__getitem__)
            )
            taken[person["group"]] += 1
        used = dict.fromkeys(name for own in vehicles for name in own)
        if full := [name for name in used if taken[name] > seats]:
            text = _("these vehicles have more than {n} people: {ids}", n=seats, ids=some_of(full))
            self.preview.warnings.append(text)
        if empty := [group.id for group in self.month.groups if not taken[group.id]]:
            self.preview.warnings.append(_("these vehicles have nobody: {ids}", ids=some_of(empty)))

    def _describe(self, listed: list[Person], known: list[str | None]) -> None:
        before = {each.id: each.model_dump(mode="json") for each in self.month.inspectors}
        columns = [c for c in INSPECTORS.columns if c.key in ("name", "group", *_FURTHER_TITLES)]
        for person, name in zip(listed, known, strict=True):
            old, words = before.get(name or "", {}), []
            for column in (
                c for c in columns if c.key in person and person[c.key] != old.get(c.key)
            ):
                was, now = (cell_text(column.cell_of(each)) for each in (old, person))
                words.append(
                    f"{column.heading} {was} -> {now}" if was else f"{column.heading} {now}"
                )
            if words:
                action: Any = "changed" if name else "added"
                self.preview.entries.append(ImportedEntry(action, person["id"], "; ".join(words)))
        if bare := [p["id"] for p in listed if not {"contract_hours", "min_hours"} & p.keys()]:
            text = _("these have no contract hours, so nothing keeps their balance: {ids}")
            self.preview.warnings.append(text.format(ids=some_of(bare)))


def _contract(person: Person) -> tuple[list[bool], float]:
    weekdays = person.get("weekdays", WEEKDAYS)
    return [day not in weekdays for day in WEEKDAYS], -person.get("contract_hours", 0)
