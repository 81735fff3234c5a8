"""The days of an absence, each as a fixed entry with its times and the hours that it credits.

Where a file gives only a word or one time, the working day is taken to run from 08:00 to 16:00. A
morning bars tours from midnight to noon, and an afternoon from noon to midnight.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cp_tep.files.leave.codes import AFTERNOON, HALF, MORNING, WHOLE, Codes, Meaning
from cp_tep.files.leave.records import NOON, AbsenceRecord
from cp_tep.language import _, number
from cp_tep.model import DAY, WEEKDAYS, clock, clock_text
from cp_tep.model.month import Month

FixedData = dict[str, Any]
"""A fixed entry as in the JSON file, without its dates."""
Days = dict[dt.date, FixedData]

PAID = ("leave", "sick")
_OPENS, _CLOSES = 8 * 60, 16 * 60
_MOST = 0.75
"""Fewer hours than this part of a day's are a part day."""
_SLACK = 0.1
"""The part of a working day by which times and counts may be off, as a break makes them."""


class UnknownHalfError(ValueError):
    """The file does not say which half of a day is meant."""


@dataclass
class AbsenceSpan:
    """One record of one inspector. `hours` is a day's credit for those without a contract."""

    month: Month
    inspector: str
    record: AbsenceRecord
    meaning: Meaning
    hours: float | None
    warn: Callable[[str], None]

    def __post_init__(self) -> None:
        """Some systems count two hours off as one day too. The finer count holds."""
        days, hours = self.record.days or 0, self.record.hours or 0
        if 0 < hours < _MOST * days * self.contract_day:
            self.record = replace(self.record, days=None)

    def days(self, codes: Codes) -> Days:
        """Raises a `ValueError` if the file does not say enough, or contradicts itself."""
        times, part = self._times(), self.meaning.part or codes.part(self.record.part)
        if self.meaning.kind == "duty":
            return self._duties(times)
        if times is None and self.meaning.times:
            return self._daily(clock(self.meaning.times[0]), clock(self.meaning.times[1]))
        if times:
            return self._timed(*times)
        if part in (MORNING, AFTERNOON):
            return self._halves(part)
        if part == HALF or self._counts_a_half():
            if (part := codes.part(HALF)) not in (MORNING, AFTERNOON, WHOLE):
                raise UnknownHalfError
            return self._whole(self.dates) if part == WHOLE else self._halves(part)
        self._check_count()
        return self._whole(self.dates)

    @cached_property
    def dates(self) -> list[dt.date]:
        return self.record.dates

    @cached_property
    def working(self) -> list[dt.date]:
        """The dates that are contract days and no public holidays."""
        contract, day_of = self.month.contracts[self.inspector], self.month.instance.day_of
        return [
            date
            for date in self.dates
            if WEEKDAYS[date.weekday()] in contract.terms(day_of(date)).contract_days
            and day_of(date) not in self.month.holidays
        ]

    @cached_property
    def contract_day(self) -> float:
        """The hours that a day owes; 0 without a contract."""
        day = self.month.instance.day_of(self.record.first)
        return self.month.contracts[self.inspector].terms(day).full_day / 60

    @property
    def day_hours(self) -> float:
        return self.contract_day or self.hours or (_CLOSES - _OPENS) / 60

    @property
    def count(self) -> float | None:
        """The file's own count, in days. Many lists count 0 for all but holiday leave."""
        return self.record.days or (self.record.hours or 0) / self.day_hours or None

    def _times(self) -> tuple[int, int] | None:
        """None for whole days, which files write as 00:00 to 00:00, 23:59 or 24:00."""
        start, end = self.record.start or 0, self.record.end
        end = DAY if end is None or end == DAY - 1 else end
        is_whole = start == end and (start == 0 or len(self.dates) == 1)
        return None if is_whole or (start, end) == (0, DAY) else (start, end)

    def _is_about(self, days: float, each: int = 1) -> bool:
        return self.count is not None and abs(self.count - days) <= _SLACK * each

    def _is_overnight(self, start: int, end: int) -> bool:
        return end < start and len(self.dates) <= 2 and end + DAY - start <= DAY // 2

    def _duties(self, times: tuple[int, int] | None) -> Days:
        """Other work takes only the working days of its span, unless the count says otherwise."""
        given = (clock_text(times[0]), clock_text(times[1])) if times else self.meaning.times
        if given is None:
            raise ValueError(_('has no times; give them here, or like --code "X=duty 8:00-16:00"'))
        dates, count = self.dates, self.record.days
        if times and self._is_overnight(*times):
            dates = dates[:1]
        elif len(dates) > 1 and count != len(dates):
            weekdays = [date for date in dates if date.weekday() < 5]
            fitting = [days for days in (self.working, weekdays) if count in (None, 0, len(days))]
            if not fitting:
                raise ValueError(self._miscount())
            dates = fitting[0]
            if not count and 0 < len(dates) < len(self.dates):
                self.warn(_("is entered only on its {days} working days", days=len(dates)))
        entry = {"kind": "duty", "start": given[0], "end": given[1], "title": self.record.code}
        return dict.fromkeys(dates or self.dates, entry)

    def _timed(self, start: int, end: int) -> Days:
        first, length = self.dates[0], (end - start) % DAY / 60
        if len(self.dates) == 1 or self._is_overnight(start, end):
            hours = min(length, (self.count or 1) * self.day_hours)
            is_whole = hours >= (1 - _SLACK) * self.day_hours and 0 < start < NOON < end < DAY
            if is_whole and (self.count or self.meaning.kind != "off"):
                return self._whole([first])
            return {first: self._part(start, end, hours)}
        days = len(self.working)
        shares = self._edge_shares(start, end)
        in_one_piece = days - sum(1 - share for d, share in shares.items() if d in self.working)
        daily = days * length / self.day_hours
        if start < end and self._is_about(daily, days) and not self._is_about(in_one_piece):
            return (
                self._daily(start, end) if daily < days * (1 - _SLACK) else self._whole(self.dates)
            )
        if shares and not self._is_about(in_one_piece):
            if self.count and self.count < days - len(shares):
                raise ValueError(self._miscount())
            doubt = _(
                "is entered as one absence from {start} on the first day to {end} on the last; "
                "if it is those hours of each day, give each day a row",
                start=clock_text(start),
                end=clock_text(end),
            )
            self.warn(doubt)
        return self._in_one_piece(start, end)

    def _edge_shares(self, start: int, end: int) -> dict[dt.date, float]:
        """The part of the working day that is missed on a first or last day, if it is not all."""
        missed = {self.dates[0]: _CLOSES - start, self.dates[-1]: end - _OPENS}
        shares = {date: max(0, length) / (_CLOSES - _OPENS) for date, length in missed.items()}
        return {date: share for date, share in shares.items() if share < 1 - _SLACK}

    def _in_one_piece(self, start: int, end: int) -> Days:
        days = self._whole(self.dates)
        for date, share in self._edge_shares(start, end).items():
            times = (start, DAY) if date == self.dates[0] else (0, end)
            days[date] = self._part(*times, share * self.day_hours)
        if end == 0:
            del days[self.dates[-1]]
        return days

    def _halves(self, part: str) -> Days:
        """Half of each day; or, if the count says so, a first afternoon or a last morning."""
        start, end = (0, NOON) if part == MORNING else (NOON, DAY)
        days = len(self.working) or len(self.dates)
        if len(self.dates) == 1 or self._is_about(days / 2) or self.count is None:
            return dict.fromkeys(self.dates, self._part(start, end, self.day_hours / 2))
        if not self._is_about(days - 0.5):
            raise ValueError(self._miscount())
        return self._in_one_piece(start, end)

    def _daily(self, start: int, end: int) -> Days:
        return dict.fromkeys(self.dates, self._part(start, end, (end - start) % DAY / 60))

    def _counts_a_half(self) -> bool:
        """Half days that the month itself has, such as 24 December, need no times."""
        day_of, short = self.month.instance.day_of, self.month.short_days
        if self._is_about(sum(short.get(day_of(date), 1) for date in self.working)):
            return False
        if self.record.days:
            return self.record.days % 1 == 0.5 and self.record.days < len(self.dates)
        return self._is_about((len(self.working) or 1) - 0.5)

    def _check_count(self) -> None:
        """The dates hold, but too few hours or a fraction of a day means part days."""
        count, days = self.count, len(self.working)
        if count is None or self._is_about(days, days) or self._is_about(len(self.dates)):
            return
        if self.record.days:
            is_part = count % 1 != 0 and not self.month.short_days
        else:
            is_part = count < _MOST * max(days, 1)
        if is_part and count < len(self.dates):
            fault = _(
                "is for part of a day, but its times are missing; add the columns Start time and "
                "End time"
            )
            raise ValueError(fault)
        if count > len(self.dates) * (1 if self.record.days else 1.5):
            raise ValueError(self._miscount())
        if self.record.days and count != sum(date.weekday() < 5 for date in self.dates):
            doubt = _("counts {count} days, but has {days} working days; its dates are entered")
            self.warn(doubt.format(count=number(count, 2), days=days))

    def _miscount(self) -> str:
        return _(
            "counts {count} days, which does not fit its {days} working days; correct it, or give "
            "each day a row",
            count=number(self.count, 2),
            days=len(self.working),
        )

    def _whole(self, dates: list[dt.date]) -> Days:
        entry: FixedData = {"kind": self.meaning.kind}
        if self.meaning.kind in PAID and self.hours is not None and not self.contract_day:
            entry["hours"] = self.hours
        return dict.fromkeys(dates, entry)

    def _part(self, start: int, end: int, hours: float) -> FixedData:
        kind = self.meaning.kind
        if kind == "unpaid":
            raise ValueError(_("unpaid leave is for whole days; remove the times"))
        credit = {"hours": round(hours, 4)} if kind in PAID else {}
        return {"kind": kind, "start": clock_text(start), "end": clock_text(end)} | credit
