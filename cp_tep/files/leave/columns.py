"""The columns of a list of absences: their titles, and what makes an unknown one doubtful."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping

from cp_tep.files.column_mapping import ColumnMapper, SheetColumn, cell_text, sheet_columns
from cp_tep.files.leave.codes import RESERVATION, Codes, is_refusal
from cp_tep.files.people import PERSON_COLUMNS, PERSON_KEYS, StaffIndex, Who
from cp_tep.files.preview import ImportPreview
from cp_tep.files.tables.calendar import read_moment, read_time
from cp_tep.files.tables.columns import Column, Table, is_remark
from cp_tep.files.tables.kinds import FLAG, HOURS, NUMBER, TIME, WORD, Conventions, Kind
from cp_tep.files.tables.sheet import Cell, Sheet, fold
from cp_tep.files.tables.table import Faults
from cp_tep.model import clock
from cp_tep.validation import to_date

_RANGE = re.compile(r"\s*\u2013\s*|\s+(?:-|bis|to)\s+|(?<=\.\d{4})-|(?<=\.)-|(?<=:\d\d)-")


def _read_moment(cell: Cell, given: Conventions) -> tuple[dt.date, int | None]:
    date, time = read_moment(cell, given.day_first, given.day_zero)
    return to_date(date), None if time is None else clock(time)


def _read_period(cell: Cell, given: Conventions) -> list[tuple[dt.date, int | None]]:
    """One date, or two. The first may lack what the last has, as in 3.-5.5.2027."""
    *before, last = _RANGE.split(cell, 1) if isinstance(cell, str) else [cell]
    if before and re.fullmatch(r"(\d\d?\.){1,2}", first := str(before[0])):
        before = [first + str(last).split(".", first.count("."))[-1]]
    return [_read_moment(each, given) for each in (*before, last)]


def _titles(*groups: str) -> str:
    """Titles, of which each `A B` is also `B A`. `A|B` is either word."""
    titles = []
    for phrase in ",".join(groups).split(","):
        one, _space, other = phrase.partition(" ")
        pairs = [(a, b) for a in one.split("|") for b in other.split("|")]
        titles += [f"{a} {b}".strip() for a, b in pairs] + [f"{b} {a}".strip() for a, b in pairs]
    return ",".join(titles)


_MOMENT = Kind(_read_moment, is_date=True)
_TEXT = Kind(lambda cell, given: cell_text(cell))
_DATED = "Datum|Date|Tag|Day|Abwesenheit|Abwesend|Abwesenheits|Urlaub|Urlaubs|Gültig|Absence|Leave"
_TIMED = "Uhrzeit|Zeit|Time|um"
_BEGINS, _ENDS = "Von|Ab|Beginn|Start|Anfang|Anfangs|From", "Bis|Ende|End|To|Until"
_VAGUE = {
    "type": "Grund,Reason,Kategorie,Category,Bezeichnung,Abwesenheit,Absence,Code,Text",
    "from": "Datum,Date,Tag,Day,Am",
}
"""Titles that have this meaning only where no other column has it."""
STATUS_COLUMNS = (
    Column("status", "Status,Genehmigungsstatus,Antragsstatus,Approval status,State", _TEXT),
    Column("approved", "Genehmigt,Bewilligt,Freigegeben,Genehmigung,Freigabe,Approval", _TEXT),
    Column("cancelled", "Storniert,Storno,Abgelehnt,Gelöscht,Canceled,Rejected,Deleted", _TEXT),
)
_COLUMNS = (
    *PERSON_COLUMNS,
    Column(
        "type",
        _titles(
            "Art|Typ|Kind,Abwesenheits|Fehlzeit|Fehlzeiten|Urlaubs|Ausfall Art|Typ|Grund|Text",
            "Art der Abwesenheit,Grund der Abwesenheit,Art des Urlaubs,Fehlgrund,Fehlzeit",
            "Absence|Leave Type|Reason,Type of absence,Type of leave,Time off type",
            _VAGUE["type"],
        ),
        WORD,
        required=True,
    ),
    Column(
        "from",
        _titles(
            f"{_BEGINS}|Vom,{_BEGINS} {_DATED},Erster Tag|Urlaubstag|Abwesenheitstag,First day",
            "Beginn der Abwesenheit",
            _VAGUE["from"],
        ),
        _MOMENT,
        required=True,
    ),
    Column(
        "to",
        _titles(
            f"{_ENDS},{_ENDS} {_DATED}|einschließlich|einschl|inklusive|inkl|inclusive|incl",
            "Letzter Tag|Urlaubstag|Abwesenheitstag,Last day,Ende der Abwesenheit,Bis zum",
        ),
        _MOMENT,
    ),
    Column(
        "return",
        _titles(
            "Rückkehr,Rückkehr|Zurück am|Datum,Wieder da,Erster Arbeitstag,Dienstantritt",
            f"Return date,Back on,{_ENDS} ausschließlich|exklusiv|exklusive|exkl|exclusive|excl",
        ),
        _MOMENT,
    ),
    Column("period", "Zeitraum,Von bis", Kind(_read_period), required=True),
    Column("start_time", _titles(f"{_TIMED} {_BEGINS}"), TIME),
    Column("end_time", _titles(f"{_TIMED} {_ENDS}"), TIME),
    Column("part", "Tagesteil,Tageshälfte,Tageszeit,Part of day,Day part", _TEXT),
    Column("half_day", "Halber Tag,Halbtags,Halbtägig,Halbtag", FLAG),
    Column("whole_day", "Ganztägig,Ganztags,Ganzer Tag,All day,Full day", FLAG),
    Column("half_start", "Halber Tag am Anfang,Erster Tag halb,Half day start", FLAG),
    Column("half_end", "Halber Tag am Ende,Letzter Tag halb,Half day end", FLAG),
    Column(
        "days",
        _titles(
            "Tage,Anzahl|Dauer|Arbeits|Urlaubs|Abwesenheits|Abw|Fehl|Kalender|Werk Tage",
            "Anzahl Arbeitstage|Urlaubstage,Anzahl der Tage,Anzahl der Arbeitstage,Dauer in Tagen",
            "Number of days,Duration|Working|Absence|Calendar days",
        ),
        NUMBER.with_unit("tage?|days?"),
    ),
    Column(
        "hours",
        _titles(
            "Stunden|Std,Anzahl|Dauer|Abwesenheits|Abw|Fehl Stunden|Std,Dauer in Stunden",
            "Dauer|Duration h,Number of hours,Duration|Absence hours",
        ),
        HOURS,
    ),
    *STATUS_COLUMNS,
)
LIST = Table("absences", "Abwesenheiten", _COLUMNS)

_STAMPS = {"approved": "genehmigt|bewilligt|approved", "cancelled": "storniert|abgelehnt|cancelled"}
_HARMLESS = re.compile(
    r"(lfd|laufende)?(nr|nummer)|no|pos|kw|monat|month|(urlaubs)?jahr|year|wochentag|weekday"
    r"|(kostenstelle|costcent|abteilung|department|standort|location|team|gruppe|group|mandant"
    r"|firma|company|rest|remaining|saldo|balance|geburts|eintritt|austritt|email|telefon|vertret"
    r"|stellvertret|substitute|vorgesetzt|supervisor|manager|erstell|angelegt|geaendert|created"
    r"|modified|updated|(beantragt|eingereicht|erfasst)(am|von)|(requested|submitted)(on|at|by)"
    r"|(antrags?|request)(datum|date|nr|nummer|id|$)).*|.*(anspruch|entitlement|kontingent)"
)
_DOUBTFUL_TITLES = {
    "cancelled": "storn|cancel|abgelehnt|reject|geloescht|deleted",
    "approved": "genehm|approv|bewillig|freigabe|freigegeben|bestaetig|confirm",
    "status": "status",
    "part": "halb|half|ganztag|ganztaeg|mittag",
    "hours": "stunde|hour",
    "days": "tage$|days|dauer|duration",
    "to": "^bis|^end|^until",
    "from": "^von|^beginn|^start|^from",
}


class LeaveColumns(ColumnMapper):
    """Dates, durations, approval and part days could change what an absence means."""

    def __init__(
        self,
        given: Mapping[str, str],
        staff: StaffIndex,
        codes: Codes,
        preview: ImportPreview,
        faults: Faults,
    ) -> None:
        super().__init__(LIST, given, preview, faults)
        self.staff, self.codes = staff, codes
        self.is_grid = False
        """Beside the days of a grid, counts and dates are only sums and notes."""

    def guess(self, column: SheetColumn) -> str | None:
        key, cells, codes = super().guess(column), column.cells, self.codes
        if self.is_grid and key not in (*PERSON_KEYS, *(each.key for each in STATUS_COLUMNS)):
            key = None
        if not cells or column.heading.startswith("#") or is_remark(column.heading):
            return key
        if key in ("from", "to") and all(map(_is_time, cells)):
            return "start_time" if key == "from" else "end_time"
        if key in (None, "half_day") and all(map(codes.part, cells)):
            return "part"
        if key == "period" and not any(re.search(r"\d\d", cell_text(cell)) for cell in cells):
            return "part"
        if key is None and all(map(codes.status, cells)) and any(map(is_refusal, cells)):
            return "status"
        stamps = (
            k for k, words in _STAMPS.items() if re.fullmatch(f"({words})(am|on)", column.name)
        )
        return key or next(stamps, None)

    def rank(self, key: str, column: SheetColumn) -> float:
        is_vague = column.name in map(fold, _VAGUE.get(key, "").split(","))
        if key == "type":
            return _share(self.codes.meaning, column.cells) + (bool(column.cells) and not is_vague)
        if key in PERSON_KEYS:
            return _share(lambda cell: self.staff.knows(Who("", cell_text(cell))), column.cells)
        return 2 * bool(column.cells) + (not is_vague)

    def doubt(self, column: SheetColumn, found: Mapping[str, SheetColumn]) -> str | None:
        cells, name, guess = column.cells, column.name, self.guess(column)
        if _HARMLESS.fullmatch(name) or guess in PERSON_KEYS:
            return None
        if re.fullmatch(f"({_STAMPS['approved']})(von|durch|by)|genehmiger|approver", name):
            return "approved" if column.has_blanks and "status" not in found else None
        texts = [cell for cell in cells if isinstance(cell, str)]
        titled = next((k for k, words in _DOUBTFUL_TITLES.items() if re.search(words, name)), None)
        if any(map(is_refusal, texts)):
            return "status"
        if self.is_grid:
            words = [text for text in texts if not _is_count(text) and not is_date(text)]
            if any(map(self.codes.meaning, words)) or any(map(RESERVATION.search, words)):
                return titled or "part"
            return titled if titled in _STAMPS and words else None
        if guess not in (None, "type") or titled:
            return guess or titled
        if any(map(is_date, cells)):
            return "to" if "from" in found else "from"
        if any(map(_is_time, cells)):
            return "end_time" if "start_time" in found else "start_time"
        if all(map(_is_count, cells)) and not guess:
            return None if _counts_rows(column) else "days"
        if any(RESERVATION.search(text) or self.codes.part(text) for text in texts):
            return "part"
        if guess or is_remark(column.heading):
            return None
        if all(map(self.codes.status, cells)):
            return "approved"
        return "type" if "type" not in found and any(map(self.codes.meaning, texts)) else None

    def is_list(self, sheet: Sheet) -> bool:
        """Whether a sheet has a header with a person and the start of an absence."""
        self.is_grid = False
        at = self.header_of(sheet)
        keys = self.keys_in(sheet_columns(sheet.rows[at][1], sheet.rows[at + 1 :])).keys()
        return bool(keys & {"from", "period"} and keys & {*PERSON_KEYS})


def has_dates(sheet: Sheet) -> bool:
    return any(is_date(cell) for row in sheet.rows for cell in row[1])


def _share(fits: Callable[[Cell], object], cells: list[Cell]) -> float:
    """Between 0 and 2, so that a column of known words comes before one with a better title."""
    return 2 * sum(bool(fits(cell)) for cell in cells) / max(len(cells), 1)


def is_date(cell: Cell) -> bool:
    """Whether a cell holds a date, with or without a year, or begins with one."""
    pattern = (
        r"(?:\w{2,10}[.,]? )?\d{1,4}(?:[./-]\d\d?[./-]|\.?[ -]\w{3,9}\.?[ -]\d)|20\d[0-9][01]\d{3}$"
    )
    return isinstance(cell, dt.date) or bool(re.match(pattern, cell_text(cell)))


def _is_time(cell: Cell) -> bool:
    try:
        is_figure = _is_count(cell) or is_date(cell) or cell_text(cell).isdigit()
        return bool(read_time(cell)) and not is_figure
    except ValueError:
        return False


def _is_count(cell: Cell) -> bool:
    """Whether it could be a number of days or hours. A larger one is more likely an id."""
    pattern = r"(?i)-?[1-3]?\d\d?([.,]\d+)?( ?([hdt]|a?tage?|days?|std\.?|stunden?|hours?))?"
    return bool(re.fullmatch(pattern, cell_text(cell)))


def _counts_rows(column: SheetColumn) -> bool:
    texts = list(map(cell_text, column.cells))
    in_order = any(texts == list(map(str, range(n, n + len(texts)))) for n in (0, 1))
    return column.index == 0 and in_order
