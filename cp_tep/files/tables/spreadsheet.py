"""The sheets of an .xlsx or .ods file, or a CSV file as one sheet."""

from __future__ import annotations

import datetime as dt
import io
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import WORKBOOK_ENDINGS, ending
from cp_tep.files.tables.prescan.archive import scan_workbook
from cp_tep.files.tables.prescan.sheet_scan import SheetScan
from cp_tep.files.tables.sheet import Cell, Sheet, csv_sheets
from cp_tep.files.text import read_bytes
from cp_tep.language import _

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Calamine passes on as text the times in an .ods file that are negative or a day and more.
_DURATION = re.compile(r"(-?)PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")


def read_sheets(path: StrPath, headings: Collection[str]) -> list[Sheet]:
    """The sheets of a file. The folded `headings` that a CSV file may have reveal its delimiter."""
    if ending(path) not in WORKBOOK_ENDINGS:
        return [replace(csv_sheets([Path(path)], headings, path)[0], label="")]
    data = read_bytes(path)
    if not data:
        raise InputError(_("is empty; save the workbook again"), path)
    if data.startswith(_COMPOUND_FILE):
        fault = _(
            "has a password or the old .xls format; open it in a spreadsheet and save it as .xlsx "
            "or .ods, without one"
        )
        raise InputError(fault, path)
    try:
        return _sheets(data)
    except InputError as error:
        raise InputError(error.faults, path) from None
    except MemoryError:
        raise
    except BaseException as error:
        # A damaged file raises a dozen kinds of error in zipfile, expat and calamine; a panic in
        # calamine is not even an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        fault = _(
            "is damaged or not a workbook; open it in a spreadsheet and save it as .xlsx or .ods"
        )
        raise InputError(fault, path) from error


def _sheets(data: bytes) -> list[Sheet]:
    scans = scan_workbook(data)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        return [
            _sheet(book, scans[about.name])
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]


def _sheet(book: CalamineWorkbook, found: SheetScan) -> Sheet:
    text = _ods_text if found.is_ods else str.strip
    sheet = book.get_sheet_by_name(found.name, load_merged_cells=False)  # The scan has them.
    values = sheet.to_python(skip_empty_area=False)
    grid: list[list[Cell]] = [[text(c) if type(c) is str else c for c in row] for row in values]
    grid += [[] for _row in range(found.height - len(grid))]
    for cells in grid:
        cells += [""] * (found.width - len(cells))
    _amend(grid, found)
    rows = [(n, cells) for n, cells in enumerate(grid, 1) if cells.count("") < len(cells)]
    wide = {(top + 1, left): right for (top, left), (_bottom, right) in found.merged.items()}
    return Sheet(found.name, found.label, rows, day_zero=found.day_zero, merged_until=wide)


def _ods_text(text: str) -> Cell:
    if text.endswith("S") and (found := _DURATION.fullmatch(text)):
        length = dt.timedelta(hours=int(found[2]), minutes=int(found[3]), seconds=float(found[4]))
        return -length if found[1] else length
    return text.strip()


def _amend(grid: list[list[Cell]], found: SheetScan) -> None:
    """Make the cells say what the sheet shows."""
    for (row, column), digits in found.digits.items():
        if isinstance(number := grid[row][column], int | float) and number % 1 == 0:
            grid[row][column] = f"{int(number):0{digits}d}"
    for (row, column), days in found.negative.items():
        if isinstance(grid[row][column], dt.time | dt.date):
            grid[row][column] = dt.timedelta(days=float(days))
    for (row, column), no_value in found.no_value.items():
        grid[row][column] = no_value
    for (top, column), (bottom, _right) in found.merged.items():
        for row in range(top + 1, min(bottom + 1, found.height) if column < found.width else 0):
            if grid[row][column] != "" or grid[top][column] == "":
                break
            grid[row][column] = grid[top][column]
