"""The tables of a GTFS feed, in a zip or a folder, as its TODS supplements change them."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cp_tep.errors import InputError, quote
from cp_tep.files.csv_text import find_delimiter, parse_csv
from cp_tep.files.text import decode, open_member, read_lines
from cp_tep.transit import limits
from cp_tep.transit.imports.entries import TableLine, heading

KEYS = {
    "calendar.txt": ("service_id",),
    "calendar_dates.txt": ("service_id", "date"),
    "routes.txt": ("route_id",),
    "stop_times.txt": ("trip_id", "stop_sequence"),
    "stops.txt": ("stop_id",),
    "trips.txt": ("trip_id",),
}
"""The tables that TODS 2.1 supplements, with the columns by which it matches their lines."""
SUPPLEMENTS = {name: name.replace(".txt", "_supplement.txt") for name in KEYS}
_TABLES = *KEYS, *SUPPLEMENTS.values(), "agency.txt", "frequencies.txt", "transfers.txt"
_DAMAGED = zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError
_TOO_LARGE = "cut the feed down to your own routes"


class _FeedFile(NamedTuple):
    name: str
    size: int


def files_of(folder: Path) -> list[Path]:
    """The files that may be tables of a feed: unpacking often leaves it one folder down."""
    return [path for path in (*folder.glob("*.txt"), *folder.glob("*/*.txt")) if path.is_file()]


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._members = self._beside_trips(self._listing())
        if sum(member.size for member in self._members.values()) > limits.FEED_BYTES:
            most = limits.FEED_BYTES >> 20
            raise InputError(f"unpacks to more than the limit of {most} MiB; {_TOO_LARGE}", path)

    def has(self, name: str) -> bool:
        return name in self._members or SUPPLEMENTS.get(name) in self._members

    def table(self, name: str, *required: str, optional: bool = False) -> Iterator[TableLine]:
        """A supplement's line deletes the line with its key, or fills it in, or else is added."""
        lines, changes = self._lines(name, required, optional), self.supplement(name)
        if not changes:
            yield from lines
            return
        added = dict(changes)
        for entry in lines:
            key = tuple(map(entry.get, KEYS[name]))
            added.pop(key, None)
            if key not in changes:
                yield entry
            elif not _deletes(changes[key]):
                yield entry.changed_by(changes[key])
        yield from (entry for entry in added.values() if not _deletes(entry))

    def supplement(self, name: str) -> dict[tuple[str, ...], TableLine]:
        """The lines of a table's supplement, by their keys."""
        changes: dict[tuple[str, ...], TableLine] = {}
        for entry in self._lines(SUPPLEMENTS[name], KEYS[name], True) if name in KEYS else ():
            known = changes.setdefault(key := tuple(map(entry.text, KEYS[name])), entry)
            if _deletes(known) != _deletes(entry):
                raise entry.error(KEYS[name][0], "is both deleted and changed; keep one line")
            changes[key] = entry if known is entry else known.changed_by(entry)
        return changes

    def deleted(self, name: str) -> set[str]:
        """The ids that a supplement deletes; what refers to them is to be ignored."""
        return {key[0] for key, entry in self.supplement(name).items() if _deletes(entry)}

    def _lines(self, name: str, required: tuple[str, ...], optional: bool) -> Iterator[TableLine]:
        """Lines and cells are counted before any is parsed, to refuse too many at once."""
        if name not in self._members:
            if optional:
                return
            raise self._missing(name)
        source = f"{self.path}/{self._members[name].name}"
        text = decode(self._bytes(self._members[name], source), source)
        delimiter = find_delimiter(text, required.__contains__)
        breaks = max(text.count("\n", 0, -1), text.count("\r", 0, -2))
        _require_few(breaks, limits.FEED_LINES.get(name, limits.OTHER_FEED_LINES), "lines", source)
        if name != "stop_times.txt":
            _require_few(text.count(delimiter) + breaks, limits.FEED_CELLS, "cells", source)
        lines = parse_csv(text, source, delimiter, limits.FEED_COLUMNS)
        line, header = next(lines, (1, []))
        if optional and not header:
            return
        columns = _columns(header, required, f"line {line}", source)
        for line, cells in lines:
            if any(cells[len(header) :]):
                remedy = "put quotes round cells that hold a comma"
                raise InputError(f"line {line}: has more cells than the header; {remedy}", source)
            yield TableLine(source, line, columns, cells)

    def _listing(self) -> list[_FeedFile]:
        if self.path.is_dir():
            files = files_of(self.path)
            return [_FeedFile(str(f.relative_to(self.path)), f.stat().st_size) for f in files]
        if not self.path.exists():
            raise InputError("no such file; check the path", self.path)
        try:
            with zipfile.ZipFile(self.path) as archive:
                return [_FeedFile(info.filename, info.file_size) for info in archive.infolist()]
        except _DAMAGED as error:
            raise self._damaged(error) from error

    def _beside_trips(self, members: list[_FeedFile]) -> dict[str, _FeedFile]:
        """A feed is often zipped with its folder, and on Windows with backslashes."""
        paths = {PurePosixPath(member.name.replace("\\", "/")): member for member in members}
        homes = [path.parent for path in paths if path.name == "trips.txt"]
        if not homes:
            raise self._missing("trips.txt")
        home = min(homes, key=lambda folder: len(folder.parts))
        if len(homes) > 1 and home.parts:
            raise InputError("holds several feeds; name the folder of one, unpacked", self.path)
        return {name: paths[home / name] for name in _TABLES if home / name in paths}

    def _bytes(self, member: _FeedFile, source: str) -> bytes:
        if self.path.is_dir():
            try:
                with (self.path / member.name).open("rb") as table:
                    return read_lines(table, member.size, source)
            except OSError as error:
                remedy = "close it if a program has it open"
                raise InputError(f"cannot be read ({error.strerror}); {remedy}", source) from error
        try:
            with (
                zipfile.ZipFile(self.path) as archive,
                open_member(archive, archive.getinfo(member.name)) as file,
            ):
                # Reading no more than the stated size also holds against a zip that lies about it.
                return read_lines(file, member.size + 1, source)
        except InputError:
            raise
        except _DAMAGED as error:
            raise self._damaged(error) from error

    def _missing(self, name: str) -> InputError:
        return InputError(f"has no {name}; a GTFS feed needs one", self.path)

    def _damaged(self, error: Exception) -> InputError:
        remedy = "give a GTFS zip or folder, or a .csv file of tasks"
        return InputError(f"cannot be read as a zip ({error}); {remedy}", self.path)


def _require_few(count: int, most: int, what: str, source: str) -> None:
    if count > most:
        raise InputError(f"has more than the limit of {most:,} {what}; {_TOO_LARGE}", source)


def _deletes(entry: TableLine) -> bool:
    return bool(entry.get("tods_delete")) and entry.choice("tods_delete", "0", "1") == "1"


def _columns(
    header: list[str], required: tuple[str, ...], place: str, source: str
) -> dict[str, int]:
    columns: dict[str, int] = {}
    for number, cell in enumerate(header):
        if cell and columns.setdefault(heading(cell), number) != number:
            raise InputError(f"{place}: has two columns {quote(cell)}; keep one", source)
    for column in required:
        if column not in columns:
            raise InputError(f"{place}: the column {column} is missing; add it", source)
    return columns
