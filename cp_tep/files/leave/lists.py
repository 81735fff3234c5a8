"""A personnel system's list: one absence a row, with its type, its dates and perhaps a status."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from cp_tep import limits
from cp_tep.errors import quote
from cp_tep.files.leave.codes import APPROVED, HALF, Codes, is_refusal
from cp_tep.files.leave.columns import STATUS_COLUMNS, LeaveColumns, is_date
from cp_tep.files.leave.records import NOON, UNTYPED, AbsenceRecord
from cp_tep.files.people import PERSON_KEYS, Who
from cp_tep.files.tables.sheet import Sheet, fold
from cp_tep.files.tables.table import Faults, TableRow
from cp_tep.language import _
from cp_tep.model import DAY, clock


def list_records(sheet: Sheet, columns: LeaveColumns) -> Iterator[AbsenceRecord]:
    columns.is_grid = False
    header = sheet.rows[columns.header_of(sheet)][1]
    english = not any(fold(str(cell)) in ("von", "bis", "art", "datum") for cell in header)
    rows = columns.read(sheet, PERSON_KEYS, ("from", "period"))
    has_statuses = any("status" in row.values for row in rows)
    for row in rows:
        if not row.faulty and (record := _record(row, columns.faults)):
            for doubt in _doubts(row, record, has_statuses, columns.codes):
                columns.preview.warnings.append(f"{row.place()}: {doubt}")
            record = with_status(record, row.values, row.positions, columns.codes)
            # Rejected requests are often on a sheet of their own.
            refusal = [sheet.name] if sheet.label and is_refusal(sheet.name) else []
            yield replace(record, english=english, statuses=(*record.statuses, *refusal))


def with_status(
    record: AbsenceRecord, values: Mapping[str, Any], keys: Iterable[str], codes: Codes
) -> AbsenceRecord:
    """With what a row's `values` say under those of the `STATUS_COLUMNS` that are among `keys`."""
    status, approved, cancelled = (values.get(column.key, "") for column in STATUS_COLUMNS)
    # A date in such a column says when it happened.
    words = [status, "" if is_date(approved) else approved]
    if is_date(cancelled) or is_refusal(cancelled) or codes.status(cancelled) == APPROVED:
        words.append("cancelled")
    elif not codes.status(cancelled):
        words.append(cancelled)
    blank = "approved" in keys and not approved
    return replace(record, statuses=tuple(filter(None, words)), awaits_approval=blank)


def _record(row: TableRow, faults: Faults) -> AbsenceRecord | None:
    values = row.values
    period = values.get("period") or [values["from"]]
    (first, start), (last, end) = values.get("from", period[0]), values.get("to", period[-1])
    has_end = len(period) > 1 or "to" in values or "return" in values
    if "return" in values and "to" not in values:
        last, end = values["return"]
        last -= dt.timedelta(0 if end else 1)
    start = clock(values["start_time"]) if "start_time" in values else start
    end = clock(values["end_time"]) if "end_time" in values else end if has_end else None
    part = values.get("part", "")
    if values.get("half_day") or (values.get("whole_day") is False and not (start or end)):
        part = part or HALF
    if values.get("whole_day"):
        start = end = None
    halves = values.get("half_start"), values.get("half_end")
    if any(halves) and first == last:
        part = part or HALF
    elif any(halves):
        start, end = NOON if halves[0] else start, NOON if halves[1] else end
    who, code = Who.of(values), values.get("type", UNTYPED)
    record = AbsenceRecord(row.place(), who, code, first, last, start=start, end=end, part=part)
    record = replace(record, days=values.get("days"), hours=values.get("hours"))
    for key, fault in _faults(record, has_end):
        row.refuse(key, fault, faults)
    return None if row.faulty else record


def _faults(record: AbsenceRecord, has_end: bool) -> Iterator[tuple[str, str]]:
    last, days = quote(record.last), (record.last - record.first).days
    times = record.start, record.end
    if days < 0:
        yield "to", _("{date} is before the first day; correct it", date=last)
    elif days > limits.FIXED_SPAN_DAYS:
        yield "to", _("{date} is over ten years after the first day; correct it", date=last)
    elif not has_end and (record.days or 0) > 1:
        yield "to", _("is missing for an absence of {days} days; add it", days=record.days)
    elif days == 0 and times.count(None) == 1 and times not in ((0, None), (None, DAY)):
        key = "start_time" if record.start is None else "end_time"
        yield key, _("is empty; give both times, or neither")
    for key, count in (("days", record.days), ("hours", record.hours)):
        if (count or 0) < 0:
            yield key, _("is negative, as in a reversal; remove it and the row that it reverses")


def _doubts(
    row: TableRow, record: AbsenceRecord, has_statuses: bool, codes: Codes
) -> Iterator[str]:
    if {"to", "return"} & row.positions.keys() and not {"to", "return", "days"} & row.values.keys():
        yield _("has no last day, and is entered as one day")
    meaning = codes.meaning(record.code)
    if has_statuses and "status" not in row.values and not (meaning and meaning.kind == "sick"):
        yield _("has no status, and is entered as approved")
