"""An iCalendar file: one absence an event, whose summary names the person and the kind."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from itertools import takewhile
from typing import Any
from zoneinfo import ZoneInfo

import icalendar
from dateutil.rrule import rrulestr

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files import limits as file_limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.leave.codes import RESERVATION
from cp_tep.files.leave.records import UNTYPED, AbsenceRecord
from cp_tep.files.people import StaffIndex, Who
from cp_tep.files.preview import ImportPreview
from cp_tep.files.tables.table import Faults
from cp_tep.files.text import read_text
from cp_tep.language import _, date_text
from cp_tep.model import DAY, Instance
from cp_tep.validation import to_date

_SERIES_PARTS = {
    "DAILY": set(),
    "WEEKLY": {"BYDAY"},
    "MONTHLY": {"BYDAY", "BYMONTHDAY", "BYSETPOS"},
    "YEARLY": {"BYDAY", "BYMONTHDAY", "BYSETPOS", "BYMONTH"},
}
"""What calendar programs write for each frequency. Other series can take minutes to expand."""
_MOST_VERSIONS = 1_000
_BAD_DATA = (ValueError, TypeError, KeyError, AttributeError, IndexError, OverflowError, OSError)


@dataclass
class EventReader:
    month: Instance
    staff: StaffIndex
    preview: ImportPreview
    faults: Faults

    def records(self, path: StrPath) -> Iterator[AbsenceRecord]:
        text = read_text(path, file_limits.CALENDAR_BYTES)
        lines = re.sub(r"\r\n?", "\n", f"{text}\n")
        try:
            # As text, a single line would be taken for the name of a file.
            calendars = icalendar.Calendar.from_ical(lines.encode(), multiple=True)
        except _BAD_DATA:
            calendars = []
        if not any(calendar.walk("VEVENT") for calendar in calendars):
            raise InputError(_("holds no events that can be read; export it again as .ics"), path)
        for calendar in calendars:
            events = calendar.walk("VEVENT")
            # Events of one id are its later versions, and the changed days of a series.
            by_id = defaultdict(list)
            for event in events:
                by_id[str(event.get("uid", id(event)))].append(event)
            for number, event in enumerate(events, 1):
                summary = quote(str(event.get("summary", "")))
                place = _("event {number} {summary}", number=number, summary=summary)
                versions = by_id[str(event.get("uid", id(event)))][:_MOST_VERSIONS]
                try:
                    yield from self._records(place, event, calendar, versions)
                except _EventError as error:
                    self.faults.add(place, str(error))
                except _BAD_DATA:
                    self.faults.add(place, _("has dates that cannot be read; correct them"))

    def _records(
        self, place: str, event: Any, calendar: Any, versions: list[Any]
    ) -> Iterator[AbsenceRecord]:
        if any(name and name.upper().startswith(("DT", "RR", "EX")) for name, _e in event.errors):
            raise ValueError
        if any(_replaces(other, event) for other in versions):
            self.preview.passed_over.append(_("{place}, which has a later version", place=place))
            return
        people, code = self._people_and_code(event, calendar)
        if found := RESERVATION.search(str(event.get("description", ""))):
            doubt = _("{place}: its description mentions {word}, and is not read")
            self.preview.warnings.append(doubt.format(place=place, word=quote(found[0])))
        statuses = [str(event.get("status", "")).lower()]
        statuses += ["cancelled"] * (str(calendar.get("method")).upper() == "CANCEL")
        for begin, end in self._occurrences(place, event, versions):
            # An event ends just before its end.
            first, last = to_date(begin.date()), to_date((end - dt.timedelta(seconds=1)).date())
            if not 0 <= (last - first).days <= limits.FIXED_SPAN_DAYS or end <= begin:
                raise _EventError(_("does not end within ten years after its start; correct it"))
            for who in people:
                yield AbsenceRecord(
                    place,
                    who,
                    code,
                    first,
                    last,
                    statuses=tuple(filter(None, statuses)),
                    start=begin.hour * 60 + begin.minute,
                    end=end.hour * 60 + end.minute or DAY,
                )

    def _people_and_code(self, event: Any, calendar: Any) -> tuple[list[Who], str]:
        """Only a summary of nothing but a name takes its kind from the categories.

        One without a name takes its person from the attendees or the calendar's name.
        """
        summary = str(event.get("summary", ""))
        people, code = self.staff.split(summary)
        attendees = _listed(event.get("attendee")) or _listed(event.get("organizer"))
        names = [each.params.get("CN", "") for each in attendees]
        for name in (" ; ".join(names), calendar.get("x-wr-calname", "")):
            people = people or self.staff.split(str(name))[0]
        categories = [str(name) for each in _listed(event.get("categories")) for name in each.cats]
        return people or [Who("", summary)], code or ", ".join(categories) or UNTYPED

    def _occurrences(
        self, place: str, event: Any, versions: list[Any]
    ) -> list[tuple[dt.datetime, dt.datetime]]:
        """Each start and end, on the month's clock."""
        start = event["dtstart"].dt
        begin = self._local(start)
        if "dtend" in event:
            length = self._local(event["dtend"].dt) - begin
        else:
            is_timed = isinstance(start, dt.datetime)
            length = event["duration"].dt if "duration" in event else dt.timedelta(not is_timed)
        if not isinstance(start, dt.datetime):  # Some programs end a single day on that day.
            length = length or dt.timedelta(1)
        begins = self._series(place, event) if "rrule" in event else {begin}
        begins |= self._dates(event.get("rdate"))
        if "recurrence-id" not in event:
            begins -= {self._local(v["recurrence-id"].dt) for v in versions if "recurrence-id" in v}
        return [(each, each + length) for each in sorted(begins - self._dates(event.get("exdate")))]

    def _series(self, place: str, event: Any) -> set[dt.datetime]:
        """Its starts up to the month's end. It repeats on its own clock, which may be UTC."""
        rule, start = copy(event["rrule"]), event["dtstart"].dt
        allowed = _SERIES_PARTS.get(str(rule["FREQ"][0]))
        if allowed is None or {key for key in rule if key.startswith("BY")} - allowed:
            raise _EventError(_("repeats in a way that is not read; enter its days one by one"))
        if rule.get("INTERVAL", [1])[0] < 1:
            raise ValueError
        month_end = _midnight(self.month.date_of(self.month.days))
        latest = dt.datetime.max
        for until in rule.pop("UNTIL", ()):
            is_timed = isinstance(until, dt.datetime)
            latest = self._local(until) if is_timed else dt.datetime.combine(until, dt.time.max)
        start = start if isinstance(start, dt.datetime) else _midnight(start)
        starts = map(self._local, rrulestr(rule.to_ical().decode(), dtstart=start))
        begins = {self._local(start), *takewhile(lambda s: s <= min(latest, month_end), starts)}
        if latest > month_end and ("COUNT" not in rule or len(begins) < rule["COUNT"][0]):
            text = _("{place}, where it repeats after {date}")
            self.preview.passed_over.append(
                text.format(place=place, date=date_text(month_end.date()))
            )
        month_start = _midnight(self.month.start_date) - dt.timedelta(limits.DAYS)
        return {begin for begin in begins if begin >= month_start}

    def _dates(self, lines: Any) -> set[dt.datetime]:
        return {self._local(each.dt) for line in _listed(lines) for each in line.dts}

    def _local(self, moment: dt.date) -> dt.datetime:
        if not isinstance(moment, dt.datetime):
            return _midnight(moment)
        if moment.tzinfo and self.month.timezone:
            moment = moment.astimezone(ZoneInfo(self.month.timezone))
        elif moment.tzname() == "UTC":
            raise _EventError(_("has times in UTC; give the month its time zone"))
        return moment.replace(tzinfo=None)


class _EventError(Exception):
    """A fault of one event, in words."""


def _replaces(other: Any, event: Any) -> bool:
    same = other.get("recurrence-id") == event.get("recurrence-id")
    return same and int(other.get("sequence", 0)) > int(event.get("sequence", 0))


def _listed(value: Any) -> list[Any]:
    """A property that is there once is no list."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _midnight(date: dt.date) -> dt.datetime:
    return dt.datetime.combine(date, dt.time())
