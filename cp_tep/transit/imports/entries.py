"""The lines of a table, whose faults name file, line and column."""

from __future__ import annotations

import datetime as dt
import math
import re
from contextlib import suppress
from dataclasses import dataclass

from cp_tep.errors import InputError, quote
from cp_tep.limits import TEXT_LENGTH
from cp_tep.transit.clock import seconds_of


def heading(cell: str) -> str:
    """A column's name, whatever its case and spaces."""
    return "_".join(cell.lower().split())


@dataclass(slots=True)
class TableLine:
    """A line of a table."""

    source: str
    line: int
    columns: dict[str, int]
    cells: list[str]

    def get(self, column: str) -> str:
        place = self.columns.get(column, len(self.cells))
        return self.cells[place] if place < len(self.cells) else ""

    def values(self) -> dict[str, str]:
        return {column: self.get(column) for column in self.columns}

    def changed_by(self, change: TableLine) -> TableLine:
        """This line with the cells that a line of a supplement fills in."""
        values = self.values() | {column: v for column, v in change.values().items() if v}
        source = f"{self.source}: line {self.line}, changed by {change.source}"
        columns = {column: place for place, column in enumerate(values)}
        return TableLine(source, change.line, columns, list(values.values()))

    def text(self, column: str) -> str:
        if found := self.get(column):
            return found
        raise self.error(column, "is empty; fill it in")

    def error(self, column: str, message: str) -> InputError:
        value = f" {quote(self.get(column))}" if self.get(column) else ""
        return InputError(f"line {self.line}: {column}{value} {message}", self.source)

    def require_short(self, column: str) -> None:
        if len(self.get(column)) > TEXT_LENGTH:
            raise self.error(column, f"is longer than {TEXT_LENGTH} characters; shorten it")

    def whole(self, column: str, least: int = 0) -> int:
        text = self.text(column).removesuffix(".0")
        if text.isascii() and text.isdigit() and len(text) < 19 and int(text) >= least:
            return int(text)
        raise self.error(column, f"must be a whole number from {least}")

    def choice(self, column: str, *allowed: str) -> str:
        if self.text(column) not in allowed:
            raise self.error(column, f"must be {' or '.join(allowed)}")
        return self.text(column)

    def degrees(self, column: str, most: int) -> float:
        value = math.nan
        with suppress(ValueError):
            value = float(self.get(column))
        if not abs(value) <= most:
            raise self.error(column, f"must be degrees up to {most}, with a decimal point")
        return value

    def seconds(self, column: str) -> int:
        found = seconds_of(self.text(column))
        if found is None:
            raise self.error(column, "is not a time; write it like 06:30:00 or 25:10:00")
        return found

    def date(self, column: str) -> dt.date:
        if re.fullmatch(r"(19|2\d)\d{6}|9999\d{4}", self.text(column), re.ASCII):
            with suppress(ValueError):
                return dt.date.fromisoformat(self.text(column))
        raise self.error(column, "is not a date; write it like 20270301")
