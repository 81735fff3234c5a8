"""BASt's hourly files: the mean trucks in each hour of the week, station by station."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import chain

import numpy as np

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.columns import Columns, Numbers, numbers, read_columns
from cp_tep.files.bast.lines import Lines, text_files
from cp_tep.files.csv_text import find_delimiter
from cp_tep.files.limits import HOURLY_LINE_LENGTH, TITLE_ROWS
from cp_tep.files.tables.calendar import read_date
from cp_tep.files.tables.numbers import read_whole
from cp_tep.files.tables.sheet import fold
from cp_tep.model.month import SUNDAY
from cp_tep.model.regions import region_holidays

WEEK = 168

Counts = dict[int, tuple[Numbers, Numbers] | None]
"""By station, if it is wanted: its rows' hours of the week, and their readings by direction."""

_QUALITIES = 3
_COUNTED, _ESTIMATED, _UNUSABLE = range(_QUALITIES)
# Missing, faulty, clock change and not counted: the value beside these is no count of one hour.
_FLAGS = {
    **dict.fromkeys("-u", _COUNTED),
    **dict.fromkeys("sk", _ESTIMATED),
    **dict.fromkeys("adzx", _UNUSABLE),
}
_COLUMNS = ("Zst", "Datum", "Stunde", "Lkw_R1", "K_Lkw_R1", "Lkw_R2", "K_Lkw_R2")
_PURPOSE = "Fahrtzw"
_PADDING = " \t\r\n\"'\u00a0\ufeff\x1a"
_MOST_TRUCKS = 100_000
_UNSTATED = -1
_LAST_STATION = 1_000_000


class WeekSums:
    """One station's sums."""

    def __init__(self) -> None:
        # Both by direction, quality and hour of the week.
        self._trucks = np.zeros((2, _QUALITIES, WEEK))
        self._hours = np.zeros((2, _QUALITIES, WEEK))

    def add(self, slots: Numbers, readings: Numbers) -> None:
        """Rows at the hours of the week `slots`, with their `readings` by direction."""
        counts, qualities = np.divmod(readings, _QUALITIES)
        cells = ((np.arange(2)[:, None] * _QUALITIES + qualities) * WEEK + slots).ravel()
        np.add.at(self._trucks.reshape(-1), cells, counts.ravel().astype(float))
        np.add.at(self._hours.reshape(-1), cells, 1.0)

    def week(self) -> list[float | None]:
        """Both directions together; None for an hour at which one has no usable value."""
        means = self._trucks / np.where(self._hours, self._hours, np.nan)
        best = np.where(self._hours[:, _COUNTED], means[:, _COUNTED], means[:, _ESTIMATED])
        return [None if math.isnan(trucks) else trucks for trucks in best.sum(axis=0).tolist()]


@dataclass(frozen=True)
class _Header:
    line: int
    delimiter: str
    titles: list[str]
    """Folded."""

    @cached_property
    def places(self) -> dict[str, int]:
        given = (name for name in (*_COLUMNS, _PURPOSE) if fold(name) in self.titles)
        return {name: self.titles.index(fold(name)) for name in given}

    def is_row(self, line: bytes) -> bool:
        """Neither an empty line nor the header again, as in files that were joined."""
        text = line.decode(errors="replace")
        repeated = "zst" in text.lower() and _folded(text, self.delimiter) == self.titles
        return not repeated and bool(text.strip(_PADDING + self.delimiter))


class HourlyCounts:
    """The sums of the stations in `states`, which gives each wanted station's state."""

    def __init__(self, states: Mapping[int, str], paths: Iterable[StrPath]) -> None:
        self._states = states
        self.sums: defaultdict[int, WeekSums] = defaultdict(WeekSums)
        self.others: set[int] = set()
        """The stations in the files that are not wanted."""
        for source, blocks in text_files(paths):
            self._read(source, blocks)

    def _read(self, source: str, blocks: Lines) -> None:
        _, head = next(blocks)
        lines = head[: TITLE_ROWS * HOURLY_LINE_LENGTH].splitlines(keepends=True)
        header = _header(lines, source)
        body = head[sum(map(len, lines[: header.line])) :]
        found = False
        for first, block in chain([(header.line + 1, body)], blocks):
            try:
                counts = self._counts(block, header)
            except ValueError:
                rows = [
                    row for row in enumerate(block.splitlines(), first) if header.is_row(row[1])
                ]
                counts = self._counts_or_fault(rows, header, source) if rows else {}
            for station, columns in counts.items():
                found = True
                if columns is None:
                    self.others.add(station)
                else:
                    self.sums[station].add(*columns)
        if not found:
            raise InputError("has a header but no counts; download the file again", source)

    def _counts_or_fault(
        self, rows: list[tuple[int, bytes]], header: _Header, source: str
    ) -> Counts:
        """The counts in numbered lines. The first faulty line is found by halving."""
        try:
            return self._counts(b"\n".join(line for _, line in rows), header)
        except ValueError as error:
            if len(rows) == 1:
                raise InputError(f"line {rows[0][0]}: {error}", source) from None
        self._counts_or_fault(rows[: len(rows) // 2], header, source)
        return self._counts_or_fault(rows[len(rows) // 2 :], header, source)

    def _counts(self, lines: bytes, header: _Header) -> Counts:
        columns = read_columns(lines, header.delimiter.encode(), header.places)
        stations = numbers(columns["Zst"], _station)
        counts: Counts = dict.fromkeys(np.unique(stations).tolist())
        for station in counts.keys() & self._states.keys():
            own = {name: cells[stations == station] for name, cells in columns.items()}
            hours = 24 * _day_types(own, self._states[station]) + numbers(own["Stunde"], _hour)
            counts[station] = hours, np.array([_readings(own, "Lkw_R1"), _readings(own, "Lkw_R2")])
        return counts


def _day_types(columns: Columns, state: str) -> Numbers:
    """The weekdays; a public holiday counts as a Sunday, as it does in a plan."""
    dates = columns["Datum"]
    holidays = numbers(columns.get(_PURPOSE, np.zeros_like(dates)), _stated_holiday)
    unstated = holidays == _UNSTATED
    holidays[unstated] = numbers(dates[unstated], partial(_is_holiday, state))
    return np.where(holidays, SUNDAY, (numbers(dates, _day_number) - 1) % 7)


def _readings(columns: Columns, name: str) -> Numbers:
    """Each count and its quality in one number."""
    qualities = numbers(columns[f"K_{name}"], partial(_quality, name))
    usable = qualities != _UNUSABLE
    counts = np.full(len(usable), -1)
    counts[usable] = numbers(columns[name][usable], partial(_count, name))
    return np.where(counts < 0, _UNUSABLE, counts * _QUALITIES + qualities)


def _header(lines: list[bytes], source: str) -> _Header:
    wanted = set(map(fold, _COLUMNS))
    for number, line in enumerate(lines[:TITLE_ROWS], 1):
        text = line[:HOURLY_LINE_LENGTH].decode(errors="replace")
        delimiter = find_delimiter(text, lambda cell: fold(cell) in wanted)
        if wanted <= set(titles := _folded(text, delimiter)):
            return _Header(number, delimiter, titles)
    raise InputError(
        f"is not an hourly file of BASt; it needs the columns {', '.join(_COLUMNS)}", source
    )


def _folded(line: str, delimiter: str) -> list[str]:
    return [fold(cell) for cell in line.split(delimiter)]


def _text(cell: bytes) -> str:
    return cell.decode(errors="replace").strip(_PADDING)


def _whole(column: str, cell: bytes) -> int:
    try:
        return read_whole(_text(cell), "")
    except ValueError:
        message = f"{column} {quote(_text(cell))} is not a whole number; correct it"
        raise ValueError(message) from None


@lru_cache(maxsize=2**14)
def _station(cell: bytes) -> int:
    if not 0 <= (number := _whole("Zst", cell)) <= _LAST_STATION:
        raise ValueError(f"Zst {quote(number)} is not a station's number; correct it")
    return number


@lru_cache(maxsize=256)
def _hour(cell: bytes) -> int:
    if not 1 <= (hour := _whole("Stunde", cell)) <= 24:
        raise ValueError(f"Stunde {hour} must be from 1, for 00:00 to 01:00, to 24")
    return hour - 1


def _quality(column: str, cell: bytes) -> int:
    if (flag := _text(cell).lower()) not in _FLAGS:
        raise ValueError(f"K_{column} {quote(flag)} is not a flag; use one of {' '.join(_FLAGS)}")
    return _FLAGS[flag]


@lru_cache(maxsize=2**15)
def _count(column: str, cell: bytes) -> int:
    """-1 for a count that is missing."""
    if (count := _whole(column, cell)) > _MOST_TRUCKS:
        raise ValueError(f"{column} {quote(count)} is too many trucks for an hour; correct it")
    return max(count, -1)


@lru_cache(maxsize=2**14)
def _day_number(cell: bytes) -> int:
    """The date's ordinal, which is 1 on a Monday."""
    text = _text(cell)
    try:
        # A spreadsheet drops the zero of the years up to 2009, and may group the digits.
        digits = re.sub(r"(?<=\d)[ .,\u00a0](?=\d{3}$)|(?<=\d{5})[.,]0$", "", text)
        short = digits.isdecimal() and len(digits) in (5, 6)
        date = read_date(f"20{digits:0>6}" if short else text, None)
    except ValueError:
        raise ValueError(f"Datum {quote(text)} is not a date; write it as YYMMDD") from None
    return dt.date.fromisoformat(date).toordinal()


def _stated_holiday(cell: bytes) -> int:
    return purpose == "s" if (purpose := _text(cell).lower()) else _UNSTATED


def _is_holiday(state: str, cell: bytes) -> bool:
    date = dt.date.fromordinal(_day_number(cell))
    return date in region_holidays(f"DE-{state}", date.year)
