"""A plan as a table with one row a tour, which a planner can edit and have checked.

A day of other work is a row without group and sections. An export adds columns that inform, and
blank ones for the results that `files.results` reads.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.files.edits import edited_places
from cp_tep.files.endings import CSV_ENDINGS, ending
from cp_tep.files.tables.columns import Column, Table, is_remark
from cp_tep.files.tables.kinds import (
    DATE,
    END_TIME,
    FLAG,
    TIME,
    WHOLE,
    WORD,
    WORDS,
    Conventions,
    Kind,
)
from cp_tep.files.tables.places import Places, restore_ids
from cp_tep.files.tables.sheet import Cell, Sheet, fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults, TableRow, read_table
from cp_tep.files.tables.words import DAY_NUMBERS
from cp_tep.files.tables.writing import add_sheet, csv_table
from cp_tep.files.text import warn
from cp_tep.files.xlsx import new_workbook
from cp_tep.language import N_, _, weekday_text
from cp_tep.model import Instance, OtherWorkDay, Plan, Tour, clock_text
from cp_tep.model.month import Month
from cp_tep.model.references import KnownIds

NAMES_APART = " / "
_HINT = N_("For information. It is not read back, and does not follow your edits.")
_SHOWN = Kind(lambda cell, given: cell, cell_format="@")
_SHOWN_TIME = replace(TIME, read=_SHOWN.read)
INFORMATIVE = (
    Column("weekday", "Wochentag", _SHOWN, _HINT),
    Column("start", "Beginn", _SHOWN_TIME, _HINT),
    Column("end", "Ende", _SHOWN_TIME, _HINT),
    Column("names", "Namen", _SHOWN, _HINT),
    Column("profit", "Ertrag", replace(_SHOWN, numeric=True, cell_format="General"), _HINT),
    Column("broken_rules", "Verstöße", _SHOWN, _HINT),
)
_CHECKED = N_("For cp-tep record: the trucks checked in that control.")
_CAUGHT = N_("For cp-tep record: the evaders caught in that control; 0 if there were none.")
_AS_PLANNED = N_("For cp-tep record. Empty: as planned.")
_OUTCOME = (
    Column("driven", "Gefahren", FLAG, N_("For cp-tep record: no if the tour did not take place.")),
    Column("real_start", "Ist-Beginn,Actual start,Tatsächlicher Beginn", TIME, _AS_PLANNED),
    Column("real_end", "Ist-Ende,Actual end,Tatsächliches Ende", END_TIME, _AS_PLANNED),
)
_COUNTS = tuple(
    Column(
        f"{key}_{control}", f"{german} {control}" + f",{german},{key}" * (control == 1), WHOLE, text
    )
    for control in range(1, limits.CONTROLS + 1)
    for key, german, text in (("checked", "Geprüft", _CHECKED), ("caught", "Ertappt", _CAUGHT))
)

_required = partial(Column, required=True)
_COLUMNS = (
    _required("date", "Datum", DATE, N_("The day on which it starts.")),
    Column("group", "Gruppe,Team", WORD.of("groups"), N_("Its vehicle. Empty for other work.")),
    _required(
        "duty_type",
        "Dienstart,Duty,Dienst,Schicht,Diensttyp",
        WORD.of("duty_types"),
        N_("It sets the start. Or the id of other work, such as a day in the office."),
    ),
    Column(
        "sections",
        "Abschnitte",
        WORDS.of("sections"),
        N_("One for each control, in order, with commas between them."),
    ),
    Column(
        "inspectors",
        "Kontrolleure,Crew,Besatzung,Besetzung,Mitarbeiter",
        WORDS.of("inspectors"),
        N_("The crew. Empty, unless crews are chosen: every member who is free that day."),
    ),
)
TOURS = Table("tours", "Touren,Tour list,Tourenliste", _COLUMNS)


def exported_table(controls: int) -> Table:
    """The list with all the columns of an export, for tours of up to so many controls."""
    return replace(TOURS, columns=(*_COLUMNS, *INFORMATIVE, *_OUTCOME, *_COUNTS[: 2 * controls]))


_ANY_LIST = exported_table(limits.CONTROLS)


def row_values(duty: Tour | OtherWorkDay) -> dict[str, Any]:
    """The values of a row by key. Those of a past tour include its results."""
    if isinstance(duty, OtherWorkDay):
        return {"date": str(duty.date), "duty_type": duty.work, "inspectors": [duty.inspector]}
    values = duty.model_dump(mode="json")
    for key in ("checked", "caught"):
        values |= {f"{key}_{n}": count for n, count in enumerate(values.pop(key, None) or (), 1)}
    return values | {f"real_{key}": values.pop(key, None) for key in ("start", "end")}


def write_tour_list(plan: Plan, path: StrPath) -> None:
    duties: list[Tour | OtherWorkDay] = [*plan.tours, *plan.other_work]
    rows = [TOURS.row_of(row_values(duty)) for duty in duties]
    if ending(path) in CSV_ENDINGS:
        write_atomically(path, csv_table(TOURS, rows))
    else:
        with new_workbook(path) as book:
            add_sheet(book, TOURS, rows)


def read_tour_list(path: StrPath, instance: Instance | None = None) -> Plan:
    """The plan in a CSV file or a workbook.

    Given its `instance`, an unknown id is a fault, and the tours of its past are left out.
    """
    listed = TourSheet(path, instance)
    past = instance.past.tours if instance and instance.past else ()
    recorded = {str(_planned(tour.model_dump(mode="json"))) for tour in past}
    rows = [row for row in listed.tours if str(_planned(row.values)) not in recorded]
    for index, row in enumerate(rows):
        listed.places.note(("tours", index), row)
        listed.require(row, "sections")
    data = {"tours": [_planned(row.values) for row in rows], "other_work": listed.other_work()}
    plan = listed.places.validate(Plan, data)
    listed.warn_of_edits(rows + listed.work, "weekday", "start", "end", "names")
    for row in rows:
        if key := next((c.key for c in (*_OUTCOME, *_COUNTS) if c.key in row.values), None):
            text = _("results are no part of a plan; enter them with cp-tep record --results")
            warn(f"{row.place(key)}: {text}", path)
            break
    return plan


class TourSheet:
    """The rows of a list of tours, with their ids as the `instance` spells them."""

    def __init__(self, path: StrPath, instance: Instance | None) -> None:
        self.path, self.faults = path, Faults(path)
        self.places = Places(self.faults)
        self.month = Month(instance) if instance else None
        if (rows := read_table(_tour_sheet(path), _ANY_LIST, self.faults)) is None:
            raise InputError(self.faults, path)
        if self.month:
            self._match_ids(rows, self.month)
        self.work = [row for row in rows if self._is_other_work(row)]
        self.tours = [row for row in rows if not self._is_other_work(row)]
        for row in self.tours:
            self.require(row, "group")

    def require(self, row: TableRow, key: str) -> None:
        if key not in row.positions:
            fault = _("the column {title} is missing; add it", title=quote(row.titles[key]))
            raise InputError(fault, self.path)
        if key not in row.values and key not in row.faulty:
            row.refuse(key, _("is empty; fill it in"), self.faults)

    def other_work(self) -> list[dict[str, Any]]:
        """The plan's entries: one for each inspector of a row."""
        days: list[dict[str, Any]] = []
        for row in self.work:
            self.require(row, "inspectors")
            if row.values.get("sections"):
                row.refuse("sections", _("is not for other work; empty it"), self.faults)
            for inspector in row.values.get("inspectors", ()) if not row.faulty else ():
                self.places.note(("other_work", len(days)), row)
                values = row.values
                days.append(
                    {"inspector": inspector, "date": values["date"], "work": values["duty_type"]}
                )
        return days

    def planned_times(self, duty_type: str) -> dict[str, str]:
        """The `start` and `end` of a duty type or of other work."""
        assert self.month
        kind = self.month.duty_types.get(duty_type) or self.month.other_work[duty_type]
        return dict(zip(("start", "end"), map(clock_text, self.month.span(0, kind)), strict=True))

    def warn_of_edits(self, rows: list[TableRow], *keys: str) -> None:
        """Name, for each of these columns that only inform, the first row that it contradicts."""
        for key in keys if self.month else ():
            edits = [(row, right) for row in rows for right in self._contradicted(row, key)]
            for row, right in edits[:1]:
                text = _(
                    "{cell} is not read; by the other columns it is {right}, so change those if "
                    "you meant it",
                    cell=quote(shown_time(row.values[key])),
                    right=quote(right),
                )
                more = _("{place} and {n} more", place=row.place(key), n=len(edits) - 1)
                warn(f"{more if edits[1:] else row.place(key)}: {text}", self.path)

    def _contradicted(self, row: TableRow, key: str) -> Iterator[str]:
        """What the cell should show, if it shows something else."""
        values = row.values
        if key not in values or self.month is None:
            return
        if key == "weekday":
            weekday = dt.date.fromisoformat(values["date"]).weekday()
            if DAY_NUMBERS.get(fold(str(values[key])), weekday) != weekday:
                yield weekday_text(weekday)
        elif key == "names" and "inspectors" in values:
            names = [self.month.inspectors[name].name or "" for name in values["inspectors"]]
            # Compared letter by letter, neither the order of names nor their punctuation matters.
            if sorted(fold(str(values[key]))) != sorted(fold("".join(names))):
                yield NAMES_APART.join(filter(None, names))
        elif key != "names":
            right = self.planned_times(values["duty_type"])[key]
            if shown_time(values[key]) != right:
                yield right

    def _is_other_work(self, row: TableRow) -> bool:
        if self.month:
            return row.values.get("duty_type") in self.month.other_work
        return "inspectors" in row.values and not {"group", "sections"} & row.values.keys()

    def _match_ids(self, rows: list[TableRow], month: Month) -> None:
        """Restore the ids that lost their zeros, and name those that the instance lacks."""
        ids = {
            "groups": [*month.groups],
            "duty_types": [*month.duty_types, *month.other_work],
            "sections": [*month.sections],
            "inspectors": [*month.inspectors],
        }
        restore_ids(rows, TOURS, ids)
        for column in (column for column in TOURS.columns if column.kind.refers_to):
            known = KnownIds(ids[column.kind.refers_to])
            for row in rows:
                for fault in known.faults((), row.values.get(column.key)):
                    row.refuse(column.key, fault.message, self.faults)


def shown_time(cell: Cell) -> str:
    """HH:MM if the cell holds a time, and else its text."""
    try:
        return str(END_TIME.read(cell, Conventions()))
    except ValueError:
        return str(cell)


def _planned(values: dict[str, Any]) -> dict[str, Any]:
    return {column.key: values[column.key] for column in _COLUMNS if column.key in values}


def _tour_sheet(path: StrPath) -> Sheet:
    sheets = read_sheets(path, _ANY_LIST.by_name)
    filled = [sheet for sheet in sheets if sheet.rows and not is_remark(sheet.name)]
    named = [sheet for sheet in sheets if fold(sheet.name) in TOURS.names or not sheet.label]
    found = filled if len(filled) == 1 and not named else named
    if len(found) != 1:
        fault = _("has {n} lists of tours; keep one, on a sheet named {name}")
        raise InputError(fault.format(n=len(found), name=quote(TOURS.heading)), path)
    for place in edited_places(sheets):
        text = _("{place}: the edit there is not read; make it on {sheet}")
        warn(text.format(place=place, sheet=found[0].place()), path)
    if not found[0].rows:
        titles = ", ".join(column.heading for column in TOURS.columns)
        raise InputError(
            _("is empty; a list of tours has the columns {titles}", titles=titles), path
        )
    return found[0]
