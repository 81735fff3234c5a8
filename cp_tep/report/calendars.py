"""A plan as an iCalendar file (RFC 5545): every tour, or one inspector's tours and fixed days.

A calendar program knows an event by its UID, replaces it by one with a higher SEQUENCE, and deletes
nothing of its own accord. So each day of a group or an inspector keeps one UID from export to
export, and what was sent before and is gone now is listed as cancelled.
"""

from __future__ import annotations

import datetime as dt
import json
import re
import uuid
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from icalendar import Calendar, Component, Event, Timezone

from cp_tep.checker.schedule import Shift
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.text import read_text
from cp_tep.language import N_, _, spellings
from cp_tep.model import Instance
from cp_tep.model.instance import FileName
from cp_tep.model.month import FixedDay, Month, Span
from cp_tep.report.looks import signs
from cp_tep.report.review import Review, full_name, itinerary, stops, times

_UID_NAMESPACE = uuid.UUID("5d1c7c0e-3b0a-4f55-9a57-6f0f6c1e2b84")
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f]")
_NAME, _ROOT = "x-wr-calname", "x-cp-tep-month"
_CANCELLED = N_("Cancelled: ")

Key = tuple[str, str, str, int]
"""Whose event it is, their id, the date, and which of that day's events."""


@dataclass(frozen=True)
class _Entry:
    begin: dt.date
    end: dt.date
    summary: str
    location: str = ""
    description: str = ""
    private: bool = False


def calendar(review: Review, sent: Review | StrPath | None, inspector: str | None) -> bytes:
    """The file's content. `sent` is the plan, or the calendar file, that went out before."""
    month, now = review.month, dt.datetime.now(dt.UTC)
    root, sequence = _root(review.instance), max(0, int((now - _SEQUENCE_EPOCH).total_seconds()))
    earlier: dict[str, _Entry] = {}
    if isinstance(sent, Review):
        earlier = {_uid(root, key): entry for key, entry in _maybe_sent(sent, inspector)}
    elif sent is not None:
        root, earlier, last_sequence = _read_sent(sent, month, inspector)
        sequence = max(sequence, last_sequence + 1)
    entries = {_uid(root, key): entry for key, entry in _entries(review, inspector)}
    whose = f": {full_name(month.inspectors[inspector])}" if inspector else ""
    book = Calendar()
    book.add("prodid", "-//cp-tep//roster//EN")
    book.add("version", "2.0")
    for key, text in ((_NAME, review.instance.name + whose), (_ROOT, root)):
        book.add(key, _text(text), parameters={"VALUE": "TEXT"})
    for uid, entry in sorted((earlier | entries).items(), key=lambda pair: str(pair[1].begin)):
        event = _event(entry, live=uid in entries)
        for key, value in (("uid", uid), ("dtstamp", now), ("sequence", sequence)):
            event.add(key, value)
        book.add_component(event)
    if not book.subcomponents:  # RFC 5545 wants a component even in an empty calendar.
        book.add_component(Timezone.from_tzid("UTC"))
    return bytes(book.to_ical())


def _root(instance: Instance) -> str:
    """What tells this month's UIDs from another's: its name, or without one its sections."""
    if not isinstance(instance.name, FileName):
        return instance.name
    return str(uuid.uuid5(_UID_NAMESPACE, json.dumps(sorted(s.id for s in instance.sections))))


def _uid(root: str, key: Key) -> str:
    return f"{uuid.uuid5(_UID_NAMESPACE, json.dumps([root, *key]))}@cp-tep"


def _key(month: Month, whose: str, name: str, day: int, index: int = 0) -> Key:
    return whose, name, str(month.instance.date_of(day)), index


def _event(entry: _Entry, live: bool) -> Event:
    """Some programs ignore STATUS, so a cancelled event says so in its title and blocks no time."""
    event = Event()
    event.add("dtstart", entry.begin)
    event.add("dtend", entry.end)
    event.add("summary", _text(entry.summary if live else _(_CANCELLED) + entry.summary))
    for key in ("location", "description"):
        if text := getattr(entry, key):
            event.add(key, _text(text))
    event.add("status", "CONFIRMED" if live else "CANCELLED")
    event.add("transp", "OPAQUE" if live else "TRANSPARENT")
    event.add("x-microsoft-cdo-busystatus", "BUSY" if live else "FREE")
    if entry.private:
        event.add("class", "PRIVATE")
    return event


def _text(text: str) -> str:
    # The library would take the \N of A5\Nord for a line break; a word joiner hides it.
    return _NOT_TEXT.sub(" ", text).replace("\\N", "\\\u2060N")


# The events of a plan


def _entries(review: Review, inspector: str | None) -> Iterator[tuple[Key, _Entry]]:
    month = review.month
    if inspector is None:
        seen: Counter[tuple[str, int]] = Counter()
        for shift in review.shifts:
            place = shift.tour.group, shift.day
            yield _key(month, "group", *place, seen[place]), _tour(month, shift, named=True)
            seen[place] += 1
        return
    roster = review.schedule.rosters[inspector]
    for day, shift in roster.shifts.items():
        guest = shift.tour.group != month.group_of(roster.inspector, 0)
        yield _key(month, "inspector", inspector, day), _tour(month, shift, named=guest)
    for day, fixed in roster.fixed.items():
        if 0 <= day < month.days:
            # A part day may share its date with a tour, so it is the day's second event.
            key = _key(month, "inspector", inspector, day, int(fixed.part is not None))
            yield key, _fixed(month, day, fixed)


def _tour(month: Month, shift: Shift, named: bool) -> _Entry:
    route, group = stops(shift), f"{shift.tour.group} " if named else ""
    return _Entry(
        *_moments(month, shift.span),
        summary=f"{group}{shift.duty_type.id}: {' > '.join(route)}",
        location=" > ".join(month.sections[name].name or name for name in route),
        description="\n".join([times(shift.span), *itinerary(month, shift)]),
    )


def _fixed(month: Month, day: int, fixed: FixedDay) -> _Entry:
    """Calendars are shared and synchronised, so none says that somebody is sick."""
    kind, span = fixed.entry.kind, fixed.span or fixed.part
    begin, end = _moments(month, span) if span else _whole_day(month, day)
    private = kind in ("sick", "unpaid")
    title = _("Absent") if private else signs(private=True)[kind].name
    return _Entry(begin, end, title, " > ".join(fixed.entry.sections or ()), private=private)


def _whole_day(month: Month, day: int) -> tuple[dt.date, dt.date]:
    return month.instance.date_of(day), month.instance.date_of(day + 1)


def _moments(month: Month, span: Span) -> tuple[dt.datetime, dt.datetime]:
    """In UTC, which every program reads alike; without a time zone, on the reader's own clock."""
    begin, end = map(month.moment, span)
    if month.instance.timezone:
        begin, end = begin.astimezone(dt.UTC), end.astimezone(dt.UTC)
    # Short work that starts in the hour skipped in spring would else end before it begins.
    return begin, end if end > begin else begin + dt.timedelta(minutes=span[1] - span[0])


# What was sent before


def _maybe_sent(old: Review, inspector: str | None) -> Iterator[tuple[Key, _Entry]]:
    """The events that a calendar of the `old` plan may have held.

    A plan does not say who had leave, so any of an inspector's days may have held some.
    """
    if inspector is None:
        yield from _entries(old, None)
        return
    month = old.month
    for day in range(month.days):
        if shift := old.published.get((inspector, day)):
            entry = _tour(month, shift, named=False)
        else:
            entry = _Entry(*_whole_day(month, day), _("any earlier entry; the day is free"))
        yield _key(month, "inspector", inspector, day), entry


def _read_sent(
    path: StrPath, month: Month, inspector: str | None
) -> tuple[str, dict[str, _Entry], int]:
    """The root of a calendar file's UIDs, its events inside the horizon, and its last SEQUENCE."""
    content = read_text(path).encode()
    try:
        book = Calendar.from_ical(content)
        events = {str(event["uid"]): event for event in book.walk("VEVENT")}
        entries = {uid: _entry_of(event) for uid, event in events.items()}
        sequence = max((int(event.get("sequence", 0)) for event in events.values()), default=0)
        zone = month.moment(0).tzinfo
        days = {uid: month.instance.day_of(_date(e.begin, zone)) for uid, e in entries.items()}
    except Exception as error:  # The parser raises many kinds, and documents only ValueError.
        raise InputError("is not a whole calendar; give one that cp-tep wrote", path) from error
    # Release 0.1 wrote no root: it was the month's name, with which the calendar's name begins.
    words = str(book.get(_NAME, "")).split(": ")
    names = (": ".join(words[:count]) for count in range(len(words), 0, -1))
    owners = [("inspector", inspector)] if inspector else [("group", g) for g in month.groups]
    keys = [_key(month, *o, day, i) for o in owners for day in range(month.days) for i in (0, 1)]
    for root in (_root(month.instance), str(book.get(_ROOT, "")), *names):
        if not events or any(_uid(root, key) in events for key in keys):
            return root, {u: e for u, e in entries.items() if 0 <= days[u] < month.days}, sequence
    whose = f"of inspector {quote(inspector)}" if inspector else "of all tours"
    raise InputError(f"is not a calendar {whose} for these days; give the one last sent", path)


def _entry_of(event: Component) -> _Entry:
    summary = str(event["summary"])
    for prefix in spellings(_CANCELLED):
        summary = summary.removeprefix(prefix)
    begin, end = event.decoded("dtstart"), event.decoded("dtend")
    return _Entry(begin, end, summary, private=event.get("class") == "PRIVATE")


def _date(moment: dt.date, zone: dt.tzinfo | None) -> dt.date:
    if not isinstance(moment, dt.datetime):
        return moment
    return (moment.astimezone(zone) if moment.tzinfo and zone else moment).date()
