"""Which services of a GTFS feed run on which dates."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from cp_tep.errors import InputError
from cp_tep.transit.imports.feed import Feed

_COLUMNS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"


@dataclass(frozen=True)
class _ServicePeriod:
    service: str
    first: dt.date
    last: dt.date
    weekdays: frozenset[int]


class Services:
    """calendar.txt and calendar_dates.txt; a feed may have either or both."""

    def __init__(self, feed: Feed) -> None:
        if not feed.has("calendar.txt") and not feed.has("calendar_dates.txt"):
            message = "has neither calendar.txt nor calendar_dates.txt; a GTFS feed needs one"
            raise InputError(message, feed.path)
        self._periods = [
            _ServicePeriod(
                entry.text("service_id"),
                entry.date("start_date"),
                entry.date("end_date"),
                frozenset(
                    n for n, day in enumerate(_COLUMNS) if entry.choice(day, "0", "1") == "1"
                ),
            )
            for entry in feed.table(
                "calendar.txt", "service_id", "start_date", "end_date", *_COLUMNS, optional=True
            )
        ]
        self._added: set[tuple[str, dt.date]] = set()
        self._removed: set[tuple[str, dt.date]] = set()
        columns = "service_id", "date", "exception_type"
        for entry in feed.table("calendar_dates.txt", *columns, optional=True):
            added = entry.choice("exception_type", "1", "2") == "1"
            key = entry.text("service_id"), entry.date("date")
            if key in (self._removed if added else self._added):
                raise entry.error("date", "both adds and removes its service; keep one line")
            (self._added if added else self._removed).add(key)

    def on(self, date: dt.date) -> set[str]:
        regular = {period.service for period in self._periods if self._runs(period, date)}
        return regular | {service for service, day in self._added if day == date}

    def suspended_on(self, date: dt.date) -> bool:
        """Whether a regular service is taken out on this date, as on a holiday."""
        return any(
            _covers(period, date) and (period.service, date) in self._removed
            for period in self._periods
        )

    def spans(self, services: Collection[str]) -> dict[str, tuple[dt.date, dt.date]]:
        """The first and the last date of each of these services that has any."""
        dates: dict[str, list[dt.date]] = {service: [] for service in services}
        for service, date in self._added:
            if service in dates:
                dates[service].append(date)
        for period in self._periods:
            if period.service in dates and period.weekdays:
                dates[period.service].extend(self._ends(period))
        return {service: (min(found), max(found)) for service, found in dates.items() if found}

    def _ends(self, period: _ServicePeriod) -> Iterator[dt.date]:
        days = range(period.first.toordinal(), period.last.toordinal() + 1)
        for way in (days, reversed(days)):
            dates = (date for date in map(dt.date.fromordinal, way) if self._runs(period, date))
            if end := next(dates, None):
                yield end

    def _runs(self, period: _ServicePeriod, date: dt.date) -> bool:
        return _covers(period, date) and (period.service, date) not in self._removed


def _covers(period: _ServicePeriod, date: dt.date) -> bool:
    return period.first <= date <= period.last and date.weekday() in period.weekdays
