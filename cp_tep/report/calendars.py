"""A plan as an iCalendar file: every tour, or one inspector's tours and fixed days."""

from __future__ import annotations

import datetime as dt
import json
import re
import uuid
from collections import Counter
from dataclasses import dataclass

from icalendar import Calendar, Event, Timezone

from cp_tep.checker.schedule import Shift
from cp_tep.model.month import FixedDay, Month, Span
from cp_tep.report.looks import FIXED_NAMES
from cp_tep.report.review import Review, full_name, itinerary, stops

_UID_NAMESPACE = uuid.UUID("5d1c7c0e-3b0a-4f55-9a57-6f0f6c1e2b84")
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f]")

Key = tuple[str, str, str, int]
"""Whose event it is, their id, the date, and which of that day's tours in an illegal plan."""


@dataclass(frozen=True)
class _Entry:
    begin: dt.date
    end: dt.date
    summary: str
    location: str = ""
    description: str = ""


def calendar(review: Review, other: Review | None, inspector: str | None) -> bytes:
    """What only the `other` plan has is listed as cancelled, so that a re-import drops it."""
    name, now = review.instance.name, dt.datetime.now(dt.UTC)
    entries = _entries(review, inspector)
    earlier = _entries(other, inspector) if other else {}
    whose = f": {full_name(review.month.inspectors[inspector])}" if inspector else ""
    book = Calendar()
    book.add("prodid", "-//cp-tep//roster//EN")
    book.add("version", "2.0")
    book.add("x-wr-calname", _text(name + whose), parameters={"VALUE": "TEXT"})
    for key, entry in sorted((earlier | entries).items()):
        event = _event(entry, now)
        event.add("uid", f"{uuid.uuid5(_UID_NAMESPACE, json.dumps([name, *key]))}@cp-tep")
        event.add("status", "CONFIRMED" if key in entries else "CANCELLED")
        book.add_component(event)
    if not book.subcomponents:  # RFC 5545 wants a component even in an empty calendar.
        book.add_component(Timezone.from_tzid("UTC"))
    return bytes(book.to_ical())


def _event(entry: _Entry, now: dt.datetime) -> Event:
    event = Event()
    event.add("dtstamp", now)
    # Calendar programs replace an event only by one with a higher number.
    event.add("sequence", max(0, int((now - _SEQUENCE_EPOCH).total_seconds())))
    event.add("dtstart", entry.begin)
    event.add("dtend", entry.end)
    for key in ("summary", "location", "description"):
        if text := getattr(entry, key):
            event.add(key, _text(text))
    return event


def _entries(review: Review, inspector: str | None) -> dict[Key, _Entry]:
    month, entries = review.month, {}
    if inspector is None:
        seen: Counter[tuple[str, int]] = Counter()
        for shift in review.shifts:
            group = shift.tour.group
            key = "group", group, str(shift.tour.date), seen[group, shift.day]
            entries[key] = _tour(month, shift, f"{group} ")
            seen[group, shift.day] += 1
        return entries
    roster = review.schedule.rosters[inspector]
    days = {d: _fixed(month, d, fixed) for d, fixed in roster.fixed.items() if 0 <= d < month.days}
    days |= {day: _tour(month, shift, "") for day, shift in roster.shifts.items()}
    date_of = month.instance.date_of
    return {("inspector", inspector, str(date_of(day)), 0): entry for day, entry in days.items()}


def _tour(month: Month, shift: Shift, prefix: str) -> _Entry:
    route = stops(shift)
    return _Entry(
        *_moments(month, shift.span),
        summary=f"{prefix}{shift.duty_type.id}: {' > '.join(route)}",
        location=" > ".join(month.sections[name].name or name for name in route),
        description="\n".join(itinerary(month, shift)),
    )


def _fixed(month: Month, day: int, fixed: FixedDay) -> _Entry:
    whole_day = month.instance.date_of(day), month.instance.date_of(day + 1)
    begin, end = _moments(month, fixed.span) if fixed.span else whole_day
    return _Entry(begin, end, FIXED_NAMES[fixed.entry.kind], " > ".join(fixed.entry.sections or ()))


def _moments(month: Month, span: Span) -> tuple[dt.datetime, dt.datetime]:
    """In UTC, which every program reads alike; without a time zone, on the reader's own clock."""
    begin, end = map(month.moment, span)
    if month.instance.timezone:
        begin, end = begin.astimezone(dt.UTC), end.astimezone(dt.UTC)
    # Short work that starts in the hour skipped in spring would else end before it begins.
    return begin, end if end > begin else begin + dt.timedelta(minutes=span[1] - span[0])


def _text(text: str) -> str:
    # The library would take the \N of A5\Nord for a line break; a word joiner hides it.
    return _NOT_TEXT.sub(" ", text).replace("\\N", "\\\u2060N")
