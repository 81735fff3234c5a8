"""BASt's hourly files: the mean trucks in each hour of the week, station by station."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import islice
from operator import itemgetter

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

_COUNTED, _ESTIMATED, _UNUSABLE = range(3)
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


class Tally:
    """One station's sums, by direction, quality and hour of the week."""

    def __init__(self) -> None:
        self.trucks = [[[0] * WEEK for _ in range(3)] for _ in range(2)]
        self.hours = [[[0] * WEEK for _ in range(3)] for _ in range(2)]

    def week(self) -> list[float | None]:
        """Both directions together; None for an hour at which one has no usable value."""
        pairs = ((self._mean(0, hour), self._mean(1, hour)) for hour in range(WEEK))
        return [None if one is None or other is None else one + other for one, other in pairs]

    def _mean(self, direction: int, hour: int) -> float | None:
        for quality in (_COUNTED, _ESTIMATED):
            if hours := self.hours[direction][quality][hour]:
                return self.trucks[direction][quality][hour] / hours
        return None


class HourlyCounts:
    """The tallies of the stations in `states`, which gives each wanted station's state."""

    def __init__(self, states: Mapping[int, str], paths: Iterable[StrPath]) -> None:
        self._states = states
        self.tallies: dict[int, Tally] = {}
        self.others: set[int] = set()
        """The stations in the files that are not wanted."""
        for source, lines in text_files(paths):
            self._read(source, lines)

    def _read(self, source: str, lines: Lines) -> None:
        delimiter, header = _header(lines, source)
        places = [header.index(fold(name)) for name in _COLUMNS]
        purpose = header.index(fold(_PURPOSE)) if fold(_PURPOSE) in header else None
        pick, splits = itemgetter(*places), max(*places, purpose or 0) + 1
        rows = 0
        # A year has over a million rows for one state, so the rest of each stays unsplit.
        for number, line in lines:
            cells = line.split(delimiter, splits)
            try:
                self._add(pick(cells), "" if purpose is None else cells[purpose])
                rows += 1
            except (ValueError, IndexError) as error:
                if _folded(line, delimiter) != header and line.strip(_PADDING + delimiter):
                    cut = "has too few cells; download the file again"
                    message = cut if isinstance(error, IndexError) else error
                    raise InputError(f"line {number}: {message}", source) from None
        if not rows:
            raise InputError("has a header but no counts; download the file again", source)

    def _add(self, cells: tuple[str, ...], purpose: str) -> None:
        station, date, hour, trucks_1, flag_1, trucks_2, flag_2 = cells
        number = _whole(station, "Zst")
        if (state := self._states.get(number)) is None:
            self.others.add(number)
            return
        tally = self.tallies.get(number) or self.tallies.setdefault(number, Tally())
        slot = _day_type(date, purpose, state) * 24 + _hour(hour)
        for direction, trucks, flag in ((0, trucks_1, flag_1), (1, trucks_2, flag_2)):
            quality, count = _reading(trucks, flag, direction)
            tally.trucks[direction][quality][slot] += count
            tally.hours[direction][quality][slot] += 1


def _header(lines: Lines, source: str) -> tuple[str, list[str]]:
    wanted = set(map(fold, _COLUMNS))
    for _, line in islice(lines, TITLE_ROWS):
        delimiter = find_delimiter(line, lambda cell: fold(cell) in wanted)
        if wanted <= set(header := _folded(line, delimiter)):
            return delimiter, header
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
def _reading(cell: str, flag: str, direction: int) -> tuple[int, int]:
    column = f"Lkw_R{direction + 1}"
    if (quality := _FLAGS.get(flag := flag.strip(_PADDING).lower())) is None:
        raise ValueError(f"K_{column} {quote(flag)} is not a flag; use one of {' '.join(_FLAGS)}")
    if quality == _UNUSABLE or (count := _whole(cell, column)) < 0:
        return _UNUSABLE, 0
    if count > _MOST_TRUCKS:
        raise ValueError(f"{column} {quote(count)} is too many trucks for an hour; correct it")
    return quality, count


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
