"""Dates and clock times in a cell."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable

from cp_tep.files.tables.sheet import DAY_ZERO, Cell, fold
from cp_tep.files.tables.words import DAY_NUMBERS, numbered_names
from cp_tep.language import _
from cp_tep.model.units import DAY, clock_text

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar maerz april mai juni juli august september oktober november dezember",
)
MONTHS = {"jaenner": 1, "maer": 3, "mrz": 3, "sept": 9} | numbered_names(_MONTH_NAMES, [3], 1)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAME = r"(?P<month>[^\W\d]+)\.?"
_DATES = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?P<day>\d\d?)\.?[- ]?{_NAME}[- ]{_YEAR}",
        rf"{_NAME} (?P<day>\d\d?),? {_YEAR}",
    )
)
_EITHER_ORDER = re.compile(r"(\d\d?)(?:/|-(?=.*\d{4}))(\d\d?)[/-](\d{4}|\d\d)")
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? AM)$")
_MOMENT = re.compile(r"(?i)(.{6,30}?)(?:,? |T)(\d\d?:\d\d)(?::\d\d(?:\.\d+)?)?( ?(?:uhr|[ap]m))?")
_TIME = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?::00(?:\.0+)?)?)? ?(?:uhr|h|([ap])\.?m\.?)?")
_ONE_DAY = ("1899-12-31", "1900-01-01", "1904-01-02")
"""What a cell with the time 24:00 holds."""
# Other numbers than these, for this century, are more likely typing errors.
_SERIALS = range(36_526, 73_051)


def read_date(cell: Cell, day_first: bool | None, day_zero: dt.date = DAY_ZERO) -> str:
    """An ISO date. `day_first` is the order in which the sheet is seen to write 01/02/2027."""
    if isinstance(cell, dt.datetime):
        if cell.time() != dt.time():
            raise ValueError(_("has a time of day; give only the date"))
        cell = cell.date()
    if isinstance(cell, dt.date):
        return cell.isoformat()
    text = f"{cell:g}" if isinstance(cell, float) and cell < 10**6 else _bare(str(cell))
    if re.fullmatch("[0-9]{5}", text) and int(text) in _SERIALS:
        return (day_zero + dt.timedelta(days=int(text))).isoformat()
    year, month, day = _parts(text.removesuffix(".0"), day_first)
    try:
        return dt.date(year + 2000 if year < 100 else year, month, day).isoformat()
    except ValueError:
        raise ValueError(_("is not a day of the calendar; write it like 2027-03-01")) from None


def read_moment(cell: Cell, day_first: bool | None, day_zero: dt.date) -> tuple[str, str | None]:
    """An ISO date, and the time of day if the cell has one. 23:59 stands for the day's end."""
    if isinstance(cell, float) and int(cell) in _SERIALS:
        cell = dt.datetime.combine(day_zero, dt.time()) + dt.timedelta(minutes=round(cell * DAY))
    if isinstance(cell, dt.datetime):
        date, time = cell.date().isoformat(), f"{cell:%H:%M}"
    elif found := _MOMENT.fullmatch(" ".join(str(cell).split())):
        date, time = (
            read_date(found[1], day_first, day_zero),
            read_time(found[2] + (found[3] or "")),
        )
    else:
        return read_date(cell, day_first, day_zero), None
    return date, "24:00" if time == "23:59" else time


def is_day_first(cells: Iterable[Cell]) -> bool | None:
    """What dates such as 25/03/2027 show about the order of day and month; None if nothing."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    dates = filter(None, (_EITHER_ORDER.fullmatch(_bare(text).partition(" ")[0]) for text in texts))
    orders = {int(d[1]) > 12 for d in dates if max(int(d[1]), int(d[2])) > 12}
    return orders.pop() if len(orders) == 1 else None


def read_time(cell: Cell) -> str:
    """HH:MM, from 00:00 to 24:00."""
    minute = DAY if str(cell) == "23:59:59" else _minute(cell)
    if minute is None or not 0 <= minute <= DAY or abs(minute - round(minute)) > 0.01:
        raise ValueError(_("is not a time of day in hours and minutes; write it like 06:30"))
    return "24:00" if round(minute) == DAY else clock_text(round(minute))


def _bare(text: str) -> str:
    """Without a weekday in front and a midnight behind."""
    text = _MIDNIGHT.sub("", " ".join(text.split()))
    first, _, rest = text.partition(" ")
    return rest if fold(first) in DAY_NUMBERS else text


def _parts(text: str, day_first: bool | None) -> tuple[int, int, int]:
    if found := _EITHER_ORDER.fullmatch(text):
        one, other, year = map(int, found.groups())
        if one == other or max(one, other) > 12:
            day_first = one > 12
        if day_first is None:
            raise ValueError(_("could have the day or the month first; write it like 2027-03-01"))
        return (year, other, one) if day_first else (year, one, other)
    for pattern in _DATES:
        if found := pattern.fullmatch(text):
            name = found["month"]
            month = int(name) if name.isdecimal() else MONTHS.get(fold(name), 0)
            return int(found["year"]), month, int(found["day"])
    raise ValueError(_("is not a date; write it like 2027-03-01 or 01.03.2027"))


def _minute(cell: Cell) -> float | None:
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if isinstance(cell, dt.date):
        return DAY if str(cell).removesuffix(" 00:00:00") in _ONE_DAY else None
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, str):
        return _typed_minute(" ".join(cell.casefold().split()))
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return None
    if cell % 1 == 0:
        return cell * 60
    # A time cell that lost its format is a part of a day. But 6.3 may be 6:30 or 6:18.
    return cell * DAY if 0 < cell < 1 and round(cell * DAY) % 5 == 0 else None


def _typed_minute(text: str) -> float | None:
    found = _TIME.fullmatch(text)
    if not found or text in ("0.25", "0.50") or re.fullmatch(r"\d{3}", text):
        return None
    hour, minute = int(found[1]), int(found[2] or 0)
    if minute > 59 or (found[3] and not 1 <= hour <= 12):
        return None
    return (hour % 12 + 12 * (found[3] == "p") if found[3] else hour) * 60 + minute
