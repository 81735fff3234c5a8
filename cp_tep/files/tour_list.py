"""A plan as a table with one row a tour, which a planner can edit and have checked."""

from __future__ import annotations

from functools import partial

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.files.edits import edited_places
from cp_tep.files.endings import CSV_ENDINGS, ending
from cp_tep.files.tables.columns import Column, Table, is_remark
from cp_tep.files.tables.kinds import DATE, TIME, WHOLE, WORD, WORDS
from cp_tep.files.tables.places import Places, restore_ids
from cp_tep.files.tables.sheet import Cell, Sheet, fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Entry, Faults, read_table
from cp_tep.files.tables.writing import add_sheet, csv_table
from cp_tep.files.text import warn
from cp_tep.files.xlsx import new_workbook
from cp_tep.language import N_
from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.references import KnownIds

_HINT = N_("For information. It is not read back, and does not follow your edits.")
INFORMATIVE = (
    Column("weekday", "Wochentag", WORD, _HINT),
    Column("start", "Beginn", TIME, _HINT),
    Column("end", "Ende", TIME, _HINT),
    Column("names", "Namen", WORD, _HINT),
    Column("profit", "Ertrag", WHOLE, _HINT),
    Column("broken_rules", "Verstöße", WORD, _HINT),
)
"""The columns that an export adds."""

_required = partial(Column, required=True)
_COLUMNS = (
    _required("date", "Datum", DATE, N_("The day on which it starts.")),
    _required("group", "Gruppe,Team", WORD.of("groups"), N_("The group that drives it.")),
    _required(
        "duty_type",
        "Dienstart,Duty,Dienst,Schicht,Diensttyp",
        WORD.of("duty_types"),
        N_("It sets the start."),
    ),
    _required(
        "sections",
        "Abschnitte",
        WORDS.of("sections"),
        N_("One for each control, in order, with commas between them."),
    ),
    Column(
        "inspectors",
        "Kontrolleure,Crew,Besatzung,Besetzung,Mitarbeiter",
        WORDS.of("inspectors"),
        N_("The crew. Empty: every member of the group who is free to drive that day."),
    ),
)
_UNREAD = frozenset(name for column in INFORMATIVE for name in column.names)
TOURS = Table("tours", "Touren,Tour list,Tourenliste", _COLUMNS, unread=_UNREAD)


def tour_row(tour: Tour) -> list[Cell]:
    """The cells of a tour's row: a date, then text."""
    return TOURS.row_of(tour.model_dump(mode="json"))


def write_tour_list(plan: Plan, path: StrPath) -> None:
    rows = [tour_row(tour) for tour in plan.tours]
    if ending(path) in CSV_ENDINGS:
        write_atomically(path, csv_table(TOURS, rows))
    else:
        with new_workbook(path) as book:
            add_sheet(book, TOURS, rows)


def read_tour_list(path: StrPath, instance: Instance | None = None) -> Plan:
    """The plan in a CSV file or a workbook. Given its `instance`, an unknown id is a fault."""
    faults = Faults(path)
    entries = read_table(_tour_sheet(path), TOURS, faults)
    if entries is None:
        raise InputError(faults, path)
    places = Places(faults)
    for index, entry in enumerate(entries):
        places.note(("tours", index), entry)
    if instance is not None:
        _match_ids(entries, instance, faults)
    return places.validate(Plan, {"tours": [entry.values for entry in entries]})


def _match_ids(entries: list[Entry], instance: Instance, faults: Faults) -> None:
    """Restore the ids that lost their zeros, and name those that the instance lacks."""
    tables = {c.key: c.kind.refers_to for c in TOURS.columns if c.kind.refers_to}
    ids = {table: [item.id for item in getattr(instance, table)] for table in tables.values()}
    restore_ids(entries, TOURS, ids)
    for key, table in tables.items():
        known = KnownIds(ids[table])
        for entry in entries:
            for fault in known.faults((), entry.values.get(key)):
                faults.add(entry.place(key), fault.message)


def _tour_sheet(path: StrPath) -> Sheet:
    sheets = read_sheets(path, TOURS.by_name)
    filled = [sheet for sheet in sheets if sheet.rows and not is_remark(sheet.name)]
    named = [sheet for sheet in sheets if fold(sheet.name) in TOURS.names or not sheet.label]
    found = filled if len(filled) == 1 and not named else named
    if len(found) != 1:
        remedy = f"keep one, on a sheet named {quote(TOURS.title)}"
        raise InputError(f"has {len(found) or 'no'} lists of tours; {remedy}", path)
    for place in edited_places(sheets):
        warn(f"{place}: the edit there is not read; make it on {found[0].place()}", path)
    if not found[0].rows:
        titles = ", ".join(column.title for column in TOURS.columns)
        raise InputError(f"is empty; a list of tours has the columns {titles}", path)
    return found[0]
