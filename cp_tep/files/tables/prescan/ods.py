"""The scan of an .ods file."""

from __future__ import annotations

import re

from cp_tep.files import limits
from cp_tep.files.tables.prescan.sheet_scan import (
    ERROR,
    SHORT_TEXT,
    Attributes,
    SheetScan,
    Spot,
    parse,
)
from cp_tep.files.tables.sheet import DAY_ZERO, DAY_ZERO_1904


class OdsScanner:
    _CELLS = ("table:table-cell", "table:covered-table-cell")

    def __init__(self) -> None:
        self._sheets: dict[str, SheetScan] = {}
        self._found = SheetScan("", limits.CELLS)
        self._day_zero = DAY_ZERO
        self._rows = self._columns = range(0)
        self._filled = self._awaits_digits = False

    def read(self, data: bytes) -> dict[str, SheetScan]:
        parse(data, self._start, self._text)
        return self._sheets

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in self._CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell(attributes)
        elif tag == "text:s":
            self._hold(max(0, int(attributes.get("text:c", 1))))
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns, self._filled = range(0), False
        elif tag == "table:table":
            name, last = attributes.get("table:name", ""), self._found
            room = last.room - last.height * last.width
            self._found = self._sheets[name] = SheetScan(name, room, self._day_zero, is_ods=True)
            self._rows = range(0)
        elif tag == "table:null-date" and attributes.get("table:date-value", "").startswith("1904"):
            self._day_zero = DAY_ZERO_1904

    def _cell(self, attributes: Attributes) -> None:
        found, kind = self._found, attributes.get("office:value-type")
        self._awaits_digits = kind == "float"
        self._filled = any(key.startswith(("office:", "table:formula")) for key in attributes)
        if not self._filled:
            return
        found.reach(self._rows.stop - 1, self._columns.stop - 1)
        self._hold(sum(map(len, attributes.values())) // SHORT_TEXT * SHORT_TEXT)
        if attributes.get("calcext:value-type") == "error":
            found.no_value.update(dict.fromkeys(self._spots(), ERROR))
        rows, columns = (attributes.get(f"table:number-{n}-spanned") for n in ("rows", "columns"))
        if rows or columns:
            top, left = self._rows.start, self._columns.start
            found.merged[top, left] = top + int(rows or 1) - 1, left + int(columns or 1) - 1

    def _text(self, text: str) -> None:
        if self._filled:
            self._hold(len(text))
        if self._awaits_digits and text.startswith("0") and re.fullmatch(r"0\d{1,19}", text):
            self._found.digits.update(dict.fromkeys(self._spots(), len(text)))
            self._awaits_digits = False

    def _hold(self, characters: int) -> None:
        self._found.hold(characters * len(self._rows) * len(self._columns))

    def _spots(self) -> list[Spot]:
        return [(row, column) for row in self._rows for column in self._columns]


def _next(last: range, repeated: str | None) -> range:
    if (count := int(repeated or 1)) < 1:
        raise ValueError("a cell is repeated less than once")
    return range(last.stop, last.stop + count)
