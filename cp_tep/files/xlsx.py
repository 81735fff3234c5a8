"""Writing an .xlsx workbook whole or not at all, with users' text kept as text."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlsxwriter

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.language import _, number

DATE_FORMAT = "yyyy-mm-dd"
_CELL_LENGTH = 32_767
_ROWS = 2**20


@contextmanager
def new_workbook(path: StrPath) -> Iterator[Any]:
    """An `xlsxwriter.Workbook` that replaces `path` when the block ends without an error.

    On its sheets, `write`, `write_row` and `write_column` store every string as text: never as a
    formula, a number or a link, and never cut short. Nor is a row past the last one dropped.
    """

    class Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
        def __init__(self) -> None:
            super().__init__()
            self.shown: defaultdict[int, dict[int, object]] = defaultdict(dict)
            """The text and numbers by row and column, for `edits.watch`."""
            self.add_write_handler(str, write_text)
            self.add_write_handler(int, note)
            self.add_write_handler(float, note)

        def write_rich_string(self, row: int, column: int, *parts: Any) -> None:
            note(self, row, column, "".join(part for part in parts if isinstance(part, str)))
            super().write_rich_string(row, column, *parts)

        def write_column(self, row: int, column: int, cells: Any, style: Any = None) -> None:
            if super().write_column(row, column, cells, style):
                fault = _(
                    "would have more than the {limit} rows that a sheet holds; "
                    "choose another format"
                )
                raise InputError(fault.format(limit=number(_ROWS)), path)

    def note(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
        sheet.shown[row][column] = value

    def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> Any:
        note(sheet, row, column, text)
        if not text:
            return sheet.write_blank(row, column, None, style)
        if len(text.encode("utf-16-le", "replace")) > 2 * _CELL_LENGTH:
            raise InputError(
                _(
                    "{text} is longer than the {limit} characters that a cell holds; write JSON "
                    "or CSV instead",
                    text=quote(text),
                    limit=_CELL_LENGTH,
                ),
                path,
            )
        return sheet.write_string(row, column, text, style)

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": DATE_FORMAT})
    book.worksheet_class = Worksheet
    yield book
    book.close()
    write_atomically(path, content.getvalue())
