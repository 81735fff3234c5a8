"""An absence as a file states it."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from cp_tep.files.people import Who
from cp_tep.model import DAY

UNTYPED = "untyped"
"""The code of all rows in a list that has no column for the type."""
NOON = DAY // 2


@dataclass(frozen=True)
class AbsenceRecord:
    """A row of a list, a cell of a grid, or an event."""

    place: str
    who: Who
    code: str
    first: dt.date
    last: dt.date
    english: bool = False
    """Whether the titles of its sheet are English."""
    legend: str = ""
    """What its sheet says that the code stands for."""
    statuses: tuple[str, ...] = ()
    """It holds only if all of them approve it."""
    awaits_approval: bool = False
    """Whether its mark of approval is blank. Sickness needs none."""
    start: int | None = None
    end: int | None = None
    """Minutes from the midnights that begin the first and the last day."""
    part: str = ""
    """A word such as "afternoon"."""
    days: float | None = None
    hours: float | None = None
    """How much working time it takes, by the file's own count."""

    @property
    def dates(self) -> list[dt.date]:
        return [self.first + dt.timedelta(day) for day in range((self.last - self.first).days + 1)]
