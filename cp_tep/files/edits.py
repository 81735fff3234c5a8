"""Noticing edits to the sheets of an export that are only for show, such as the roster.

The workbook gets a hidden sheet with a checksum of each of their rows. It survives saving in a
spreadsheet, and formatting, sorting or inserting empty rows changes no checksum.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cp_tep.files.tables.sheet import Cell, Sheet

_CHECKSUMS = "#checksums"


def watch(book: Any, sheets: Iterable[Any]) -> None:
    """Record what some filled sheets of a `new_workbook` show."""
    record = book.add_worksheet(_CHECKSUMS)
    record.hide()
    rows = [(s.name, _checksum(row.items())) for s in sheets for row in s.shown.values()]
    for number, row in enumerate(row for row in rows if row[1]):
        record.write_row(number, 0, row)


def edited_places(sheets: Sequence[Sheet]) -> Iterator[str]:
    """For each watched sheet that was edited, its first row that differs."""
    record = [cells for sheet in sheets if sheet.name == _CHECKSUMS for _, cells in sheet.rows]
    for sheet in sheets:
        if written := {cells[-1] for cells in record if cells[0] == sheet.name}:
            found = {number: _checksum(enumerate(cells)) for number, cells in sheet.rows}
            changed = [number for number, checksum in found.items() if checksum not in written]
            if changed or written != set(found.values()):
                yield sheet.place(min(changed, default=None))


def _checksum(cells: Iterable[tuple[int, Cell]]) -> str:
    """Of a row's text, without the spaces and line breaks that spreadsheets rewrite."""
    texts = (
        (at, f"{cell:g}" if isinstance(cell, int | float) else str(cell)) for at, cell in cells
    )
    row = "".join(f"{at}:{''.join(text.split())};" for at, text in sorted(texts) if text.strip())
    return f"x{zlib.crc32(row.encode(errors='replace')):08x}" if row else ""
