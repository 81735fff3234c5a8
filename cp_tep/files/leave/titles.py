"""The months, years and dates in the titles of a leave calendar."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from cp_tep.files.column_mapping import cell_text
from cp_tep.files.tables.calendar import MONTHS, read_date
from cp_tep.files.tables.sheet import Cell, fold

YearMonth = tuple[int, int]
"""A year, or 0 if it is not known, and a month."""

_LONGEST_TITLE = 200
_STAMP = re.compile(
    r"(?i)\b(?:stand|erstellt|gedruckt|druckdatum|geändert|aktualisiert|exportiert|export"
    r"|rest\w*|übertrag|\w*anspruch|as of|printed|created|updated|exported|carried|carry\w*)\b"
    r"(?::?\s*\|(?=\s*\d+[./-]))?[^,;()|]*"
)
"""When a sheet was made, and accounts of other years."""
_DATE = re.compile(
    r"\b(?:\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.(?:\d{4}|\d\d)?|\d\d?/\d\d?/\d{4}"
    r"|\d\d?\.? ?(?P<name>[^\W\d_]{3,9})\.? \d{4})(?!\d)"
)
_NAMED = re.compile(r"\b([^\W\d_]{3,9})(?![^\W\d_])(?:[.,]?[ /'-]?(20\d\d|[2-9]\d)\b(?!\.\d))?")
_NUMBERED = re.compile(
    r"(?<![\d./])(?<!\d-)(?:(20\d\d)[-/. ](\d\d?)|(\d\d?)[-/.](20\d\d))(?![-/.]?\d)"
)
_YEAR = re.compile(r"(?<![\d.])20\d\d(?!\d)")
_QUARTER = re.compile(r"(?i)\b(?:q|quartal |quarter )([1-4])\b|\b([1-4])\. ?quartal")
_HALF_YEAR = re.compile(r"(?i)\b([12])\. ?halbjahr")
_WEEK = re.compile(
    r"(?i)\b(?:kw|cw|kalenderwoche|woche|week) ?(\d\d?)\b(?![./]\d\d?\.)(?:/(?=20))?"
)
_SURNAME = re.compile(r" [A-ZÄÖÜ][a-zäöü]")


@dataclass
class Title:
    """What a row above the days, or the name of a sheet or a file, says about their dates."""

    text: str
    months: list[YearMonth] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    dates: list[dt.date] = field(default_factory=list)
    weeks: list[int] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    """The parts with a date that is not about the days."""

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> Title:
        texts = (_title_text(cell)[:_LONGEST_TITLE] for cell in cells if cell != "")
        title = cls(" | ".join(dict.fromkeys(texts)))
        text = _STAMP.sub(title._take_stamp, title.text.replace("_", " "))
        text = _WEEK.sub(title._take_week, text)
        text = _DATE.sub(title._take_date, text)
        title.years = [int(year) for year in _YEAR.findall(text)]
        for found in _NAMED.finditer(text):
            is_person = fold(found[1]) == "jan" and _SURNAME.match(text, found.end(1))
            if (month := MONTHS.get(fold(found[1]))) and not is_person:
                title.months.append((2000 + int(found[2]) % 100 if found[2] else 0, month))
        for year, number, other_number, other_year in _NUMBERED.findall(text):
            if 1 <= (month := int(number or other_number)) <= 12:
                title.months.append((int(year or other_year), month))
        for length, pattern in ((3, _QUARTER), (6, _HALF_YEAR)):
            if not title.months and (part := pattern.search(text)):
                last = length * int(part[part.lastindex or 1])
                title.months = [(0, last - length + 1), (0, last)]
        title.months = list(dict.fromkeys(title.months))
        return title

    def _take_stamp(self, found: re.Match[str]) -> str:
        if re.search(r"\d", found[0]):
            self.stamps.append(found[0].strip())
        return " "

    def _take_week(self, found: re.Match[str]) -> str:
        self.weeks.append(int(found[1]))
        return " "

    def _take_date(self, found: re.Match[str]) -> str:
        """A date without a year takes that of the next, as in 3.5. - 9.5.2027."""
        if found["name"] and fold(found["name"]) not in MONTHS:
            return found[0]
        year = re.search(r"20\d\d", found.string[found.end() :])
        with suppress(ValueError):
            text = found[0] + (year[0] if year and found[0].endswith(".") else "")
            self.dates.append(dt.date.fromisoformat(read_date(text, day_first=None)))
            return " "
        self.stamps.append(found[0])
        return " "


def _title_text(cell: Cell) -> str:
    """A cell that shows "May 2027" holds the first of May."""
    if isinstance(cell, dt.date):
        return f"{cell:%Y-%m}" if cell.day == 1 else f"{cell:%Y-%m-%d}"
    return cell_text(cell)
