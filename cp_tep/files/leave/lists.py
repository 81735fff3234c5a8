"""A personnel system's list: one absence a row, with its type, its dates and perhaps a status."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

from cp_tep import limits
from cp_tep.files.leave.codes import is_refusal
from cp_tep.files.leave.days import day_headings
from cp_tep.files.leave.records import PERSON_COLUMNS, Record, Who
from cp_tep.files.tables.columns import Column, Table, is_remark
from cp_tep.files.tables.kinds import DATE, END_TIME, FLAG, NUMBER, WORD
from cp_tep.files.tables.sheet import Cell, Row, Sheet, fold
from cp_tep.files.tables.table import Entry, Faults, find_header, read_table
from cp_tep.validation import to_date

_TYPE = (
    "Art,Typ,Abwesenheitsart,Abwesenheitstyp,Abwesenheitsgrund,Fehlzeitart,"
    "Urlaubsart,Kind,Code,Absence type,Leave type,Time off type"
)
_FROM = (
    "Von,Ab,Beginn,Datum,Startdatum,Von Datum,Datum von,Erster Tag,Date,Start,"
    "Start date,From date,Date from,First day"
)
_TO = (
    "Bis,Ende,Enddatum,Bis Datum,Datum bis,Letzter Tag,Until,End,End date,To date,Date to,Last day"
)
_COLUMNS = (
    *PERSON_COLUMNS,
    Column("type", _TYPE, WORD, required=True),
    Column("from", _FROM, DATE, required=True),
    Column("to", _TO, DATE),
    Column("status", "Status,Genehmigungsstatus,Antragsstatus,Genehmigt,Approved,State", WORD),
    Column("cancelled", "Storniert,Storno,Abgelehnt,Canceled,Rejected", FLAG),
    Column("days", "Tage,Anzahl Tage,Arbeitstage,Urlaubstage,Number of days", NUMBER),
    Column("start_time", "Uhrzeit von,Von Uhrzeit,Startzeit,From time", END_TIME),
    Column("end_time", "Uhrzeit bis,Bis Uhrzeit,Endzeit,To time", END_TIME),
)
LIST = Table("absences", "Abwesenheiten", _COLUMNS, closed=False)


def is_list(sheet: Sheet) -> bool:
    """Whether a sheet has a header with a person and the start of an absence."""
    if (at := find_header(sheet, LIST, least=2)) is None:
        return False
    if any(day_headings(cells) for _, cells in sheet.rows[: at + 1]):
        return False
    keys = {column.key for column in map(LIST.column_of, sheet.rows[at][1]) if column}
    return "from" in keys and any(column.key in keys for column in PERSON_COLUMNS)


def list_records(sheet: Sheet, faults: Faults) -> Iterator[Record]:
    at = find_header(sheet, LIST) or 0
    header = sheet.rows[at][1]
    _title_the_status(header, sheet.rows[at + 1 :])
    english = not any(fold(str(cell)) in ("von", "bis", "art", "datum") for cell in header)
    for entry in read_table(sheet, LIST, faults) or ():
        _check(entry, faults)
        if entry.faulty:
            continue
        values = entry.values
        times = values.get("start_time", ""), values.get("end_time", "")
        yield Record(
            entry.place(),
            Who.of(values),
            values["type"],
            dt.date.fromisoformat(values["from"]),
            dt.date.fromisoformat(values.get("to", values["from"])),
            english,
            "cancelled" if values.get("cancelled") else values.get("status", ""),
            times if times[0] != times[1] else None,
            has_half_day=bool(values.get("days", 0) % 1),
        )


def _title_the_status(header: list[Cell], rows: list[Row]) -> None:
    """Rejected rows must not be taken because their column has an unusual title."""
    columns = [LIST.column_of(cell) for cell in header]
    if not any(column and column.key == "status" for column in columns):
        for _, cells in rows:
            for at, (column, cell) in enumerate(zip(columns, cells, strict=False)):
                if column is None and not is_remark(header[at]) and is_refusal(cell):
                    header[at] = "Status"
                    return


def _check(entry: Entry, faults: Faults) -> None:
    values = entry.values
    for key in {"from", "to"} & values.keys():
        try:
            to_date(values[key])
        except ValueError as error:
            entry.refuse(key, f"{values[key]} {error}", faults)
    if not entry.faulty and "to" in values:
        days = (to_date(values["to"]) - to_date(values["from"])).days
        if not 0 <= days <= limits.FIXED_SPAN_DAYS:
            fault = (
                "is before the first day" if days < 0 else "is over ten years after the first day"
            )
            entry.refuse("to", f"{values['to']} {fault}; correct it", faults)
    if not entry.faulty and "to" not in values and values.get("days", 1) > 1:
        entry.refuse("to", f"is missing for an absence of {values['days']} days; add it", faults)
    if len(missing := {"start_time", "end_time"} - values.keys() - entry.faulty) == 1:
        entry.refuse(missing.pop(), "is empty; give both times, or neither", faults)
    if not entry.faulty and not str(Who.of(values)):
        faults.add(entry.place(), "names nobody; fill in the person")
        entry.faulty.add("employee")
