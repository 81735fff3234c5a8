"""Calendar files (RFC 5545) that stay right when they are imported one after another.

A calendar program knows an event by its UID, replaces it by one with a higher SEQUENCE, and deletes
nothing of its own accord. So each day of a group or an inspector keeps one UID, and each file lists
as cancelled all that any earlier file held and is gone now. The earlier files are the memory: those
that lie in the folder, and a hidden copy of the latest, which outlives one that is moved or mailed.
"""

from __future__ import annotations

import datetime as dt
import json
import re
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from icalendar import Calendar, Component, Event, Timezone

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.text import read_text, warn
from cp_tep.language import N_, _, spellings
from cp_tep.model import Instance
from cp_tep.model.instance import FileName
from cp_tep.model.month import Month
from cp_tep.report.exporting import SENT_CALENDARS

_UID_NAMESPACE = uuid.UUID("5d1c7c0e-3b0a-4f55-9a57-6f0f6c1e2b84")
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f]")
_PRODUCT = "-//cp-tep//roster//EN"
_NAME, _ROOT, _SERIES = "x-wr-calname", "x-cp-tep-month", "x-cp-tep-series"
_CANCELLED = N_("Cancelled: ")
_GUESSED = N_("any earlier entry; the day is free")
"""Release 0.2 cancelled an event of this title on free days. None was ever sent."""
_SECTION_MARKS = 8
_EVENTS_A_DAY = 3

EventKey = tuple[str, str, str, int]
"""The kind of thing whose event it is, its id, the date, and which of that day's events."""


@dataclass(frozen=True)
class Appointment:
    """What an event says. With dates in place of times it takes whole days."""

    begin: dt.date
    end: dt.date
    summary: str
    location: str = ""
    description: str = ""
    private: bool = False
    busy: bool = True


class SentFile:
    """A calendar that went out. Parsing is slow, so its events are read only when one is gone."""

    def __init__(self, path: StrPath) -> None:
        self.path, self._text = path, read_text(path)
        lines = re.sub(r"\r?\n[ \t]", "", self._text)
        self.uids = frozenset(re.findall(r"^UID:(\S+)", lines, re.M))
        self.sequence = max(map(int, re.findall(r"^SEQUENCE:(\d{1,10})", lines, re.M)), default=0)
        stated = re.search(rf"^{_SERIES}:(\S+) (\S+)(.*)", lines, re.M | re.I)
        self.series, self.name_mark, marks = stated.groups() if stated else ("", "", "")
        self.section_marks = frozenset(marks.split())

    def header(self, key: str) -> str:
        """A property of the calendar itself."""
        with suppress(ValueError):
            head = self._text.partition("\nBEGIN:")[0]
            return str(Calendar.from_ical(f"{head}\nEND:VCALENDAR\n".encode()).get(key, ""))
        return ""

    @cached_property
    def events(self) -> dict[str, tuple[Appointment, bool]]:
        """By UID, each with whether it was live."""
        try:
            found = Calendar.from_ical(self._text.encode()).walk("VEVENT")
            return {str(e["uid"]): (_read(e), e.get("status") != "CANCELLED") for e in found}
        except Exception as error:  # The parser raises many kinds, and documents only ValueError.
            fault = "is not a whole calendar; give one that cp-tep wrote"
            raise InputError(fault, self.path) from error


class Outbox:
    """The calendars of one month, with what `folders` hold of earlier ones.

    A calendar belongs to an `owner`: an inspector's id, or None for that of all tours.
    """

    def __init__(self, month: Month, folders: Iterable[StrPath]) -> None:
        self._month = month
        self._root = _root(month.instance)
        self._marks = section_marks(month.instance)
        self._uids = cache(self._possible_uids)
        self._series = cache(self._series_of)
        self._sent = [(file, self._root_in(file)) for file in _files_in(folders)]

    def add(self, path: StrPath, owner: str | None) -> None:
        """Count a file as sent that the user names as such, whatever the month was called then."""
        file = SentFile(path)
        # Release 0.1 wrote no root: it was the month's name, with which the calendar's name begins.
        words = file.header(_NAME).split(": ")
        names = (": ".join(words[:count]) for count in range(len(words), 0, -1))
        roots = (self._root, file.header(_ROOT), *names)
        root = next((each for each in roots if self._belongs(file, each, owner)), None)
        if file.events and root is None:
            whose = f"of inspector {quote(owner)}" if owner else "of all tours"
            fault = f"is not a calendar {whose} for these days; give the one last sent"
            raise InputError(fault, path)
        self._sent.append((file, root or self._root))

    def sent_to(self, owner: str | None) -> list[tuple[SentFile, str]]:
        """The owner's earlier files, the latest first, each with the root of its UIDs."""
        found = [(file, root) for file, root in self._sent if self._belongs(file, root, owner)]
        return sorted(found, key=lambda pair: -pair[0].sequence)

    def calendar(
        self,
        owner: str | None,
        title: str,
        events: Mapping[EventKey, Appointment],
        also_sent: Mapping[EventKey, Appointment] | None = None,
        routes: bool = True,
    ) -> tuple[bytes, str]:
        """The file's content, and the path inside a folder at which its copy is to be kept.

        Without `routes`, a cancelled tour's title loses the route that it may have had.
        """
        sent, now = self.sent_to(owner), dt.datetime.now(dt.UTC)
        root = sent[0][1] if sent else self._root
        series = self._series(root, owner)
        seconds = int((now - _SEQUENCE_EPOCH).total_seconds())
        sequence = max(0, seconds, *(file.sequence + 1 for file, _root in sent))
        live = {_uid(root, key): event for key, event in events.items()}
        listed = {_uid(root, key): event for key, event in (also_sent or {}).items()}
        listed |= self._gone([file for file, _root in sent], set(live), series)
        if not routes:
            listed = {
                u: replace(e, summary=e.summary.partition(": ")[0]) for u, e in listed.items()
            }
        listed |= live
        book = Calendar()
        book.add("prodid", _PRODUCT)
        book.add("version", "2.0")
        for key, text in ((_NAME, title), (_ROOT, root)):
            book.add(key, _text(text), parameters={"VALUE": "TEXT"})
        book.add(_SERIES, " ".join([series, _mark(self._root), *sorted(self._marks)]))
        for uid, appointment in sorted(listed.items(), key=lambda pair: str(pair[1].begin)):
            event = _event(appointment, live=uid in live)
            for key, value in (("uid", uid), ("dtstamp", now), ("sequence", sequence)):
                event.add(key, value)
            book.add_component(event)
        if not book.subcomponents:  # RFC 5545 wants a component even in an empty calendar.
            book.add_component(Timezone.from_tzid("UTC"))
        return bytes(book.to_ical()), f"{SENT_CALENDARS}/{series}.ics"

    def _gone(self, files: list[SentFile], seen: set[str], series: str) -> dict[str, Appointment]:
        """The latest version of each event that is not `seen`.

        A day outside the horizon may be another month's by now, so it is cancelled only once.
        """
        gone = {}
        for file in files:
            try:
                unseen = {uid: file.events[uid] for uid in file.uids - seen}
            except (InputError, KeyError):
                warn("is damaged, so what it held cannot be cancelled; delete it", file.path)
                continue
            seen |= file.uids
            for uid, (event, live) in unseen.items():
                ours = self._in_horizon(event.begin) or (live and file.series == series)
                if ours and event.summary not in spellings(_GUESSED):
                    gone[uid] = event
        return gone

    def _root_in(self, file: SentFile) -> str:
        """A month that was renamed, or has other sections now, keeps the UIDs that it had."""
        known = file.name_mark == _mark(self._root) or self._has_our_sections(file)
        return (known and file.header(_ROOT)) or self._root

    def _has_our_sections(self, file: SentFile) -> bool:
        return share_most(file.section_marks, self._marks)

    def _belongs(self, file: SentFile, root: str, owner: str | None) -> bool:
        if file.series == self._series(root, owner) and self._has_our_sections(file):
            return True
        return not file.uids.isdisjoint(self._uids(root, owner))

    def _possible_uids(self, root: str, owner: str | None) -> set[str]:
        month = self._month
        owners = [("inspector", owner)] if owner else [("group", name) for name in month.groups]
        dates = [str(month.instance.date_of(day)) for day in range(month.days)]
        keys = ((*o, date, n) for o in owners for date in dates for n in range(_EVENTS_A_DAY))
        return {_uid(root, key) for key in keys}

    def _series_of(self, root: str, owner: str | None) -> str:
        start = str(self._month.instance.start_date)
        return uuid.uuid5(_UID_NAMESPACE, json.dumps([root, owner, start])).hex

    def _in_horizon(self, moment: dt.date) -> bool:
        zone = self._month.moment(0).tzinfo
        if isinstance(moment, dt.datetime):
            moment = (moment.astimezone(zone) if moment.tzinfo and zone else moment).date()
        return 0 <= self._month.instance.day_of(moment) < self._month.days


def _files_in(folders: Iterable[StrPath]) -> Iterator[SentFile]:
    """Those that cp-tep wrote. A folder may hold anybody's calendars."""
    places = {Path(folder, inner).resolve() for folder in folders for inner in ("", SENT_CALENDARS)}
    for path in sorted(path for place in places for path in place.glob("*.[iI][cC][sS]")):
        with suppress(OSError, InputError):
            if path.is_file():
                with path.open("rb") as file:
                    ours = _PRODUCT.encode() in file.read(200)
                if ours:
                    yield SentFile(path)


def _root(instance: Instance) -> str:
    """What tells this month's UIDs from another's: its name, or without one its sections."""
    if not isinstance(instance.name, FileName):
        return instance.name
    return str(uuid.uuid5(_UID_NAMESPACE, json.dumps(sorted(s.id for s in instance.sections))))


def section_marks(instance: Instance) -> frozenset[str]:
    """The least hashes of the sections (MinHash): most stay the same when a few sections change."""
    marks = sorted(_mark([each.id, round(each.week_traffic)]) for each in instance.sections)
    return frozenset(marks[:_SECTION_MARKS])


def share_most(earlier: Iterable[str], marks: frozenset[str]) -> bool:
    """Whether two months' `section_marks` are those of one region."""
    return 2 * len(marks.intersection(earlier)) > len(marks)


def _mark(data: object) -> str:
    return f"{zlib.crc32(json.dumps(data).encode()):08x}"


def _uid(root: str, key: EventKey) -> str:
    return f"{uuid.uuid5(_UID_NAMESPACE, json.dumps([root, *key]))}@cp-tep"


def _event(appointment: Appointment, live: bool) -> Event:
    """Some programs ignore STATUS, so a cancelled event says so in its title and blocks no time."""
    event = Event()
    event.add("dtstart", appointment.begin)
    event.add("dtend", appointment.end)
    event.add("summary", _text(("" if live else _(_CANCELLED)) + appointment.summary))
    for key in ("location", "description"):
        if live and (text := getattr(appointment, key)):
            event.add(key, _text(text))
    event.add("status", "CONFIRMED" if live else "CANCELLED")
    busy = live and appointment.busy
    event.add("transp", "OPAQUE" if busy else "TRANSPARENT")
    event.add("x-microsoft-cdo-busystatus", "BUSY" if busy else "FREE")
    if appointment.private:
        event.add("class", "PRIVATE")
    return event


def _read(event: Component) -> Appointment:
    summary = str(event["summary"])
    for prefix in spellings(_CANCELLED):
        summary = summary.removeprefix(prefix)
    begin, end = event.decoded("dtstart"), event.decoded("dtend")
    return Appointment(begin, end, summary, private=event.get("class") == "PRIVATE")


def _text(text: str) -> str:
    # The library would take the \N of A5\Nord for a line break; a word joiner hides it.
    return _NOT_TEXT.sub(" ", text).replace("\\N", "\\\u2060N")
