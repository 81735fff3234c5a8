"""BASt's hourly files: the mean trucks in each hour of the week, station by station."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, groupby, repeat
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.lines import Lines, text_files
from cp_tep.files.csv_text import find_delimiter
from cp_tep.files.tables.calendar import read_date
from cp_tep.files.tables.limits import TITLE_ROWS
from cp_tep.files.tables.numbers import read_whole
from cp_tep.files.tables.sheet import fold
from cp_tep.model.month import SUNDAY
from cp_tep.model.regions import region_holidays

WEEK = 168

Batch = tuple[int, NDArray[np.int64] | None]
"""A station and, if it is wanted, its rows' day types, hours and readings in both directions."""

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
_CUT_SHORT = "has too few cells; download the file again"


class Tally:
    """One station's sums."""

    def __init__(self) -> None:
        # Both by direction, quality and hour of the week.
        self._trucks = np.zeros((2, _QUALITIES, WEEK))
        self._hours = np.zeros((2, _QUALITIES, WEEK))

    def add(self, slots: NDArray[np.int64], readings: NDArray[np.int64]) -> None:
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


class HourlyCounts:
    """The tallies of the stations in `states`, which gives each wanted station's state."""

    def __init__(self, states: Mapping[int, str], paths: Iterable[StrPath]) -> None:
        self._states = states
        self.tallies: defaultdict[int, Tally] = defaultdict(Tally)
        self.others: set[int] = set()
        """The stations in the files that are not wanted."""
        for source, blocks in text_files(paths):
            self._read(source, blocks)

    def _read(self, source: str, blocks: Lines) -> None:
        _, head = next(blocks, (1, []))
        at, delimiter, header = _header(head, source)
        places = [header.index(name) for name in map(fold, (*_COLUMNS, _PURPOSE)) if name in header]
        pick, splits = itemgetter(*places), max(places) + 1

        def parse(lines: Iterable[str]) -> list[Batch]:
            # A year has over a million rows for one state, so the rest of each stays unsplit.
            rows = [pick(line.split(delimiter, splits)) for line in lines if line]
            return [self._batch(cell, list(run)) for cell, run in groupby(rows, itemgetter(0))]

        def parse_singly(first: int, lines: list[str]) -> Iterator[Batch]:
            for number, line in enumerate(lines, first):
                try:
                    yield from parse([line])
                except (ValueError, IndexError) as error:
                    if _folded(line, delimiter) != header and line.strip(_PADDING + delimiter):
                        message = _CUT_SHORT if isinstance(error, IndexError) else error
                        raise InputError(f"line {number}: {message}", source) from None

        found = 0
        for first, lines in chain([(at + 2, head[at + 1 :])], blocks):
            try:
                found += self._add(parse(lines))
            except (ValueError, IndexError):
                found += self._add(list(parse_singly(first, lines)))
        if not found:
            raise InputError("has a header but no counts; download the file again", source)

    def _batch(self, station: str, rows: list[tuple[str, ...]]) -> Batch:
        number = _whole(station, "Zst")
        if (state := self._states.get(number)) is None:
            return number, None
        _, dates, hours, trucks_1, flags_1, trucks_2, flags_2, *purposes = zip(*rows, strict=True)
        days = map(_day_type, dates, purposes[0] if purposes else repeat(""), repeat(state))
        one = map(_reading, trucks_1, flags_1, repeat("Lkw_R1"))
        other = map(_reading, trucks_2, flags_2, repeat("Lkw_R2"))
        return number, np.array(
            [np.fromiter(c, np.int64) for c in (days, map(_hour, hours), one, other)]
        )

    def _add(self, batches: list[Batch]) -> int:
        for number, columns in batches:
            if columns is None:
                self.others.add(number)
            else:
                self.tallies[number].add(columns[0] * 24 + columns[1], columns[2:])
        return len(batches)


def _header(lines: list[str], source: str) -> tuple[int, str, list[str]]:
    """Its index, its delimiter and its folded titles."""
    wanted = set(map(fold, _COLUMNS))
    for index, line in enumerate(lines[:TITLE_ROWS]):
        delimiter = find_delimiter(line, lambda cell: fold(cell) in wanted)
        if wanted <= set(header := _folded(line, delimiter)):
            return index, delimiter, header
    raise InputError(
        f"is not an hourly file of BASt; it needs the columns {', '.join(_COLUMNS)}", source
    )


def _folded(line: str, delimiter: str) -> list[str]:
    return [fold(cell) for cell in line.split(delimiter)]


@lru_cache(maxsize=2**14)
def _whole(cell: str, column: str) -> int:
    text = cell.strip(_PADDING)
    try:
        return read_whole(text, "")
    except ValueError:
        raise ValueError(f"{column} {quote(text)} is not a whole number; correct it") from None


@lru_cache(maxsize=256)
def _hour(cell: str) -> int:
    if not 1 <= (hour := _whole(cell, "Stunde")) <= 24:
        raise ValueError(f"Stunde {hour} must be from 1, for 00:00 to 01:00, to 24")
    return hour - 1


@lru_cache(maxsize=2**15)
def _reading(cell: str, flag: str, column: str) -> int:
    """A count and its quality in one number."""
    if (quality := _FLAGS.get(flag := flag.strip(_PADDING).lower())) is None:
        raise ValueError(f"K_{column} {quote(flag)} is not a flag; use one of {' '.join(_FLAGS)}")
    if quality == _UNUSABLE or (count := _whole(cell, column)) < 0:
        return _UNUSABLE
    if count > _MOST_TRUCKS:
        raise ValueError(f"{column} {quote(count)} is too many trucks for an hour; correct it")
    return count * _QUALITIES + quality


@lru_cache(maxsize=2**14)
def _day_type(cell: str, purpose: str, state: str) -> int:
    """The weekday; a public holiday counts as a Sunday, as it does in a plan."""
    text = cell.strip(_PADDING)
    try:
        # A spreadsheet drops the zero of the years up to 2009, and may group the digits.
        digits = re.sub(r"(?<=\d)[ .,\u00a0](?=\d{3}$)|(?<=\d{5})[.,]0$", "", text)
        short = digits.isdecimal() and len(digits) in (5, 6)
        date = dt.date.fromisoformat(read_date(f"20{digits:0>6}" if short else text, None))
    except ValueError:
        raise ValueError(f"Datum {quote(text)} is not a date; write it as YYMMDD") from None
    if purpose := purpose.strip(_PADDING).lower():
        return SUNDAY if purpose == "s" else date.weekday()
    return SUNDAY if date in region_holidays(f"DE-{state}", date.year) else date.weekday()
