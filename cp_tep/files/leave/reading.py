"""The absences in a file, each with its inspector and its kind."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import is_folder
from cp_tep.files.leave.codes import APPROVED, IGNORE, Codes, Meaning, code_text
from cp_tep.files.leave.grids import PEOPLE, grid_records, has_codes, is_grid
from cp_tep.files.leave.lists import LIST, is_list, list_records
from cp_tep.files.leave.people import Staff, UnknownPersonError
from cp_tep.files.leave.records import Record
from cp_tep.files.tables.columns import is_remark
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults
from cp_tep.files.text import warn
from cp_tep.files.workbook.layout import SETTINGS
from cp_tep.files.workbook.sheets import table_named
from cp_tep.model import Instance

_FORMS = (
    "a leave calendar has a row of days above a row for each person, and a list has titles such "
    "as Employee, Type, From, To"
)


@dataclass(frozen=True)
class Absence:
    inspector: str
    meaning: Meaning
    record: Record

    @property
    def dates(self) -> list[dt.date]:
        first, last = self.record.first, self.record.last
        return [first + dt.timedelta(day) for day in range((last - first).days + 1)]


@dataclass
class Absences:
    """What a file holds."""

    taken: list[Absence] = field(default_factory=list)
    left_out: list[Absence] = field(default_factory=list)
    """Those whose status is not approved."""
    other_people: dict[str, None] = field(default_factory=dict)
    """Those who are not in the month, in the order of the file."""


def read_absences(path: StrPath, month: Instance, codes: Codes, skip_others: bool) -> Absences:
    """Raises an `InputError` that names each unknown code, status and person once."""
    faults, staff, found = Faults(path), Staff(month.inspectors), Absences()
    places: defaultdict[str, list[str]] = defaultdict(list)
    for record in _records(path, month, staff, codes, faults):
        meaning = codes.meaning(record.code, record.english)
        status = APPROVED if record.status == "" else codes.status(record.status)
        if meaning == {"kind": IGNORE}:
            continue
        problems = list(_unknown_words(record, meaning, status))
        try:
            inspector = staff.id_of(record.who)
        except UnknownPersonError as error:
            if skip_others or status == IGNORE:
                found.other_people[str(record.who)] = None
                continue
            problems.append(f"{error} (--skip-unknown leaves such people out)")
        except ValueError as error:
            problems.append(str(error))
        for problem in problems:
            places[problem].append(record.place)
        if not problems:
            times = dict(zip(("start", "end"), record.times or (), strict=False))
            absence = Absence(inspector, (meaning or {}) | times, record)
            (found.taken if status == APPROVED else found.left_out).append(absence)
    for problem, (first, *others) in places.items():
        faults.add(f"{first} and {len(others)} more" if others else first, problem)
    faults.raise_any()
    return found


def _unknown_words(record: Record, meaning: Meaning | None, status: str | None) -> Iterator[str]:
    if status is None:
        flag = f"{_flag(str(record.status), APPROVED)} (or {IGNORE})"
        yield f"{quote(record.status)} is not a known status; say what it means with {flag}"
    if meaning is None and status != IGNORE:
        code = code_text(record.code)
        flag = f"{_flag(code, 'leave')} (or sick, unpaid, off, {IGNORE})"
        yield f"{quote(code)} is not a known code; say what it means with {flag}"
    elif meaning == {"kind": "unpaid"} and record.times and status == APPROVED:
        yield "unpaid leave is for whole days; remove the times"


def _flag(word: str, meaning: str) -> str:
    """Safe to paste into a shell."""
    shown = word if re.fullmatch(r"[\w ./?*+()-]{1,60}", word) else "WORD"
    return f'--code "{shown}={meaning}"'


def _records(
    path: StrPath, month: Instance, staff: Staff, codes: Codes, faults: Faults
) -> Iterator[Record]:
    if is_folder(path):
        raise InputError("is a folder; name the CSV file or the workbook with the absences", path)
    sheets = read_sheets(path, LIST.by_name.keys() | PEOPLE.by_name.keys())
    if any(table_named(sheet.name) is SETTINGS for sheet in sheets) and len(sheets) > 2:
        # In a month's workbook, only the planner's own sheets are meant.
        sheets = [s for s in sheets if not table_named(s.name) or (is_grid(s) and has_codes(s))]
    if not any(is_grid(sheet) or is_list(sheet) for sheet in sheets):
        raise InputError(f"holds no absences that can be read; {_FORMS}", path)
    planned = [month.date_of(day) for day in range(month.days)]
    for sheet in sheets:
        if is_grid(sheet):
            yield from grid_records(sheet, planned, staff, codes, faults)
        elif is_list(sheet):
            yield from list_records(sheet, faults)
        elif sheet.rows and not is_remark(sheet.name):
            warn(f"{sheet.place()} is neither a leave calendar nor a list, and is not read", path)
