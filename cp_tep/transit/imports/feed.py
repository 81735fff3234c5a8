"""The tables of a GTFS feed, in a zip or a folder, with errors that name file and line."""

from __future__ import annotations

import datetime as dt
import lzma
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files.csv_text import find_delimiter, parse_csv
from cp_tep.files.text import decode, read_bytes
from cp_tep.transit.clock import seconds_of

_DAMAGED = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError,
)  # fmt: skip


@dataclass(slots=True)
class Entry:
    """A line of a table."""

    source: str
    line: int
    columns: dict[str, int]
    cells: list[str]

    def get(self, column: str) -> str:
        place = self.columns.get(column, len(self.cells))
        return self.cells[place] if place < len(self.cells) else ""

    def text(self, column: str) -> str:
        if found := self.get(column):
            return found
        raise self.error(column, "is empty; fill it in")

    def error(self, column: str, message: str) -> InputError:
        value = f" {quote(self.get(column))}" if self.get(column) else ""
        return InputError(f"line {self.line}: {column}{value} {message}", self.source)

    def whole(self, column: str, least: int = 0) -> int:
        text = self.text(column)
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


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        if path.is_dir():
            self._members = {found.name: found.name for found in path.glob("*.txt")}
        else:
            self._members = self._listing()

    def has(self, name: str) -> bool:
        return name in self._members

    def table(self, name: str, *required: str, optional: bool = False) -> Iterator[Entry]:
        if not self.has(name):
            if optional:
                return
            raise InputError(f"has no {name}; a GTFS feed needs one", self.path)
        source = f"{self.path}/{name}"
        text = decode(self._bytes(name), source)
        lines = parse_csv(text, source, find_delimiter(text, required.__contains__))
        line, header = next(lines, (1, []))
        if optional and not header:
            return
        columns = {cell.lower(): place for place, cell in enumerate(header)}
        for column in required:
            if column not in columns:
                raise InputError(f"line {line}: the column {column} is missing; add it", source)
        for line, cells in lines:
            if any(cells[len(header) :]):
                remedy = "put quotes round cells that hold a comma"
                raise InputError(f"line {line}: has more cells than the header; {remedy}", source)
            yield Entry(source, line, columns, cells)

    def _listing(self) -> dict[str, str]:
        """A feed is often zipped with its folder; the tables beside trips.txt are taken."""
        if not self.path.exists():
            raise InputError("no such file; check the path", self.path)
        try:
            with zipfile.ZipFile(self.path) as archive:
                members = archive.infolist()
        except _DAMAGED as error:
            raise self._damaged(error) from error
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES >> 20
            remedy = "cut the feed down to your own routes"
            raise InputError(f"unpacks to more than the limit of {most} MiB; {remedy}", self.path)
        paths = {PurePosixPath(member.filename): member.filename for member in members}
        homes = [path.parent for path in paths if path.name == "trips.txt"]
        if len(homes) > 1:
            raise InputError("holds several feeds; unpack it and name one folder", self.path)
        return {path.name: name for path, name in paths.items() if path.parent in homes}

    def _bytes(self, name: str) -> bytes:
        if self.path.is_dir():
            return read_bytes(self.path / name, limits.UNPACKED_BYTES)
        try:
            with zipfile.ZipFile(self.path) as archive, archive.open(self._members[name]) as file:
                # Reading no more than the stated size also holds against a zip that lies about it.
                return file.read(archive.getinfo(self._members[name]).file_size + 1)
        except _DAMAGED as error:
            raise self._damaged(error) from error

    def _damaged(self, error: Exception) -> InputError:
        remedy = "give a GTFS zip or folder, or a .csv file of tasks"
        return InputError(f"cannot be read as a zip ({error}); {remedy}", self.path)
