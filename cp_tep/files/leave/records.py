"""An absence as a sheet states it, and the columns that say whose it is."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from cp_tep.files.tables.columns import Column
from cp_tep.files.tables.kinds import WORD
from cp_tep.files.tables.sheet import Cell

PERSON_COLUMNS = (
    Column(
        "staff_number",
        (
            "Personalnummer,Personal-Nr,Pers-Nr,PNr,Mitarbeiternummer,Mitarbeiter-Nr,"
            "Mitarbeiter-ID,Kennung,Kürzel,Id,Employee id,Employee number,Employee no,"
            "Staff id,Staff no,Personnel number"
        ),
        WORD,
    ),
    Column(
        "employee",
        (
            "Mitarbeiter,Mitarbeiterin,Mitarbeitende,Kontrolleur,Kontrolleurin,Person,"
            "Inspector,Staff,Mitarbeitername,Employee name,Full name"
        ),
        WORD,
    ),
    Column("name", "Name,Name Vorname", WORD),
    Column("first_name", "Vorname,Given name", WORD),
    Column("last_name", "Nachname,Familienname,Surname,Family name", WORD),
)


@dataclass(frozen=True)
class Who:
    """A person as a row names them. An id may stand for the name."""

    number: str
    name: str

    @classmethod
    def of(cls, values: dict[str, str]) -> Who:
        """From the values under `PERSON_COLUMNS`."""
        number, *names = (values.get(column.key, "") for column in PERSON_COLUMNS)
        return cls(number, " ".join(dict.fromkeys(filter(None, names))))

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()


@dataclass(frozen=True)
class Record:
    """A row of a list, or a cell of a grid."""

    place: str
    who: Who
    code: Cell
    first: dt.date
    last: dt.date
    english: bool
    """Whether the titles of its sheet are English."""
    status: Cell = ""
    times: tuple[str, str] | None = None
    has_half_day: bool = False
