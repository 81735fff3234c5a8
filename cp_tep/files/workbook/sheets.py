"""Which sheet of a workbook, or which file of a folder, holds which table."""

from __future__ import annotations

import re
from difflib import get_close_matches
from pathlib import Path

from cp_tep.errors import InputError, quote, suggest
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import CSV_ENDINGS, ending, is_folder
from cp_tep.files.leave.grids import has_codes, is_grid
from cp_tep.files.tables.columns import Table, all_titles, is_remark
from cp_tep.files.tables.sheet import Sheet, csv_sheets, fold
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults, find_header
from cp_tep.files.text import warn
from cp_tep.files.tour_list import TOURS
from cp_tep.files.workbook.layout import BY_THE_HOUR, FIXED, REQUIRED, SETTINGS, TABLES
from cp_tep.language import N_, _, ngettext

_BY_NAME = {name: table for table in TABLES for name in table.names}
_HEADINGS = frozenset(name for table in TABLES for name in table.by_name)
_CALENDAR = N_(
    "looks like a leave calendar, and is not read; add its absences with `cp-tep import leave`, "
    "or begin its name with #"
)


def find_sheets(path: StrPath) -> dict[str, Sheet]:
    """The sheets by the key of their table."""
    in_folder = is_folder(path)
    faults = Faults(path)
    found: dict[str, Sheet] = {}
    for sheet in all_sheets(path):
        table = table_named(sheet.name)
        if table in (None, FIXED) and _is_leave_calendar(sheet):
            warn(f"{sheet.place()} {_(_CALENDAR)}", path)
        elif table is None:
            if _is_misnamed(sheet):
                fault = _("is not a known table (begin the name of your own with #)")
                faults.add(sheet.place(), f"{fault}; {suggest(sheet.name, all_titles(TABLES))}")
        elif (first := found.setdefault(table.key, sheet)) is not sheet:
            faults.add(
                sheet.place(), _("holds the same table as {other}; keep one", other=first.place())
            )
    missing = [table for table in REQUIRED if table.key not in found]
    if missing:
        names = ", ".join(file_name(t) if in_folder else quote(t.heading) for t in missing)
        n = len(missing)
        lack = ngettext("lacks the sheet {names}", "lacks the sheets {names}", n, names=names)
        if in_folder:
            lack = ngettext("lacks the file {names}", "lacks the files {names}", n, names=names)
        faults.add("", _("{lack}; `cp-tep init` writes an example", lack=lack))
    faults.raise_any()
    return found


def all_sheets(path: StrPath) -> list[Sheet]:
    if is_folder(path):
        return csv_sheets(csv_files(path), _HEADINGS, path)
    return read_sheets(path, ())


def has_german_names(path: StrPath) -> bool:
    return any(fold(sheet.name).endswith(fold(SETTINGS.german)) for sheet in all_sheets(path))


def table_named(name: str) -> Table | None:
    """The table of "Groups", and of "march-Groups" as LibreOffice names its CSV files."""
    if name.startswith("#"):
        return None
    return _BY_NAME.get(fold(name)) or _BY_NAME.get(fold(re.sub(".*-", "", name[:100])))


def file_name(table: Table) -> str:
    return f"{table.heading.lower().replace(' ', '_')}.csv"


def csv_files(folder: StrPath) -> list[Path]:
    """Without the hidden files and lock files that other programs leave."""
    try:
        tables = sorted(file for file in Path(folder).iterdir() if ending(file) in CSV_ENDINGS)
        files = [f for f in tables if f.is_file() and not f.name.startswith((".", "~", "#"))]
        size = sum(file.stat().st_size for file in files)
    except OSError as error:
        text = _("cannot be read ({reason}); check the path", reason=error.strerror)
        raise InputError(text, folder) from error
    if len(files) > limits.CSV_FILES or size > limits.FILE_BYTES:
        text = _(
            "has more than the limit of {files} CSV files or {size} MiB; give the month a folder "
            "of its own"
        )
        raise InputError(text.format(files=limits.CSV_FILES, size=limits.FILE_BYTES >> 20), folder)
    return files


def _is_leave_calendar(sheet: Sheet) -> bool:
    return not sheet.name.startswith("#") and is_grid(sheet) and has_codes(sheet)


def _is_misnamed(sheet: Sheet) -> bool:
    """Whether passing over a sheet of unknown name could lose data that was meant for us."""
    if not sheet.rows or is_remark(sheet.name.rpartition("-")[2]) or sheet.name.startswith("#"):
        return False
    if find_header(sheet, TOURS, least=len(TOURS.columns)) is not None or is_grid(sheet):
        return False
    similar = get_close_matches(fold(sheet.name), _BY_NAME, n=1, cutoff=0.8)
    # Any two small numbers are titles of hours.
    headers = (find_header(sheet, t, least=12 if t in BY_THE_HOUR else 2) for t in TABLES)
    return bool(similar) or any(header is not None for header in headers)
