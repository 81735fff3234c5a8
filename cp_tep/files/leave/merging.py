"""Absences entered among a month's fixed entries, which change only if the user asks for it."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from cp_tep.files.leave.spans import PAID, Days, FixedData
from cp_tep.files.preview import ImportedEntry, ImportPreview
from cp_tep.language import N_, _, date_text, ngettext, number, pgettext
from cp_tep.model import Fixed, Inspector, Instance

_ONE_DAY = dt.timedelta(1)
_MOST_RUNS_NAMED = 4


@dataclass(frozen=True)
class ImportedAbsence:
    place: str
    days: Days

    @property
    def precedence(self) -> tuple[bool, bool, int]:
        """Of two rows for one day, leave counts before a day off, and a short row before a long."""
        entries = self.days.values()
        is_part = all(_is_part(entry) for entry in entries)
        return is_part, any(entry["kind"] == "off" for entry in entries), len(self.days)


@dataclass
class Absences:
    """What a file says."""

    by_inspector: defaultdict[str, list[ImportedAbsence]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """For everyone that it names, even without an absence."""
    kinds: set[str] = field(default_factory=set)
    dates: set[dt.date] = field(default_factory=set)
    """The kinds of absence, and the days, that it speaks about."""


class _EntriesByDate:
    """One inspector's entries. Whole days of sickness lie on top of the others."""

    def __init__(self, days: Iterable[tuple[dt.date, FixedData]] = ()) -> None:
        self.sick: Days = {}
        self.other: Days = {}
        for date, entry in days:
            self.enter(date, entry)

    def __iter__(self) -> Iterator[tuple[dt.date, FixedData]]:
        yield from self.other.items()
        yield from ((date, entry) for date, entry in self.sick.items() if not _is_part(entry))

    def rival(self, date: dt.date, entry: FixedData) -> FixedData | None:
        """The entry that keeps this one from being entered on that date."""
        return next((layer[date] for layer in self._layers(entry) if date in layer), None)

    def has(self, date: dt.date, entry: FixedData) -> bool:
        return _what(self.rival(date, entry) or {}) == _what(entry)

    def enter(self, date: dt.date, entry: FixedData) -> None:
        for layer in self._layers(entry):
            layer[date] = entry

    def _layers(self, entry: FixedData) -> list[Days]:
        if entry["kind"] != "sick":
            return [self.other]
        return [self.sick, self.other] if _is_part(entry) else [self.sick]


def merge(month: Instance, absences: Absences, replace: bool, preview: ImportPreview) -> Instance:
    """The month with the days that it lacks, so that merging again changes nothing.

    With `replace`, it loses those of its days that the file speaks about and does not have.
    """
    data, known_days = month.to_dict(), 0
    for inspector, person in zip(month.inspectors, data["inspectors"], strict=True):
        if inspector.id in absences.by_inspector:
            merger = _Merger(month, inspector, preview)
            if fixed := merger.fixed(absences, replace):
                person["fixed"] = fixed
            else:
                person.pop("fixed", None)
            known_days += merger.known_days
    if known_days:
        text = ngettext("{n} day that the month has", "{n} days that the month has", known_days)
        preview.passed_over.append(text)
    return Instance.from_dict(data)


class _Merger:
    """One inspector's entries in the file and in the month."""

    def __init__(self, month: Instance, inspector: Inspector, preview: ImportPreview) -> None:
        self.inspector, self.preview = inspector, preview
        past = month.past.tours if month.past else ()
        self.driven = {tour.date for tour in past if inspector.id in (tour.inspectors or ())}
        self.known_days = 0

    def fixed(self, absences: Absences, replace: bool) -> list[dict[str, Any]]:
        wanted = self._in_the_file(absences.by_inspector[self.inspector.id])
        kept = [
            entry
            for fixed in self.inspector.fixed
            for entry in self._kept(fixed, _outdated(fixed, wanted, absences), replace)
        ]
        held = _EntriesByDate(day for entry in kept for day in _days_of(entry))
        new, barred = [], defaultdict[tuple[str, str], list[dt.date]](list)
        for date, entry in wanted:
            rival = held.rival(date, entry)
            if held.has(date, entry):
                self.known_days += 1
            elif rival or (date in self.driven and not _is_part(entry)):
                barred[_describe(rival) if rival else _("a tour"), _describe(entry)].append(date)
            else:
                new.append((date, entry))
        for (old, other), dates in barred.items():
            text = _("{who} has {old} on {dates} in the month; that stays, in place of {new}")
            self._warn(text, old=old, new=other, dates=_dates_text(dates))
        added = _runs(new)
        self._note("added", added)
        uncredited = any(entry["kind"] in PAID and "hours" not in entry for entry in added)
        if uncredited and self.inspector.contract_hours is None and self.inspector.min_hours:
            self._warn(_("{who} has no contract, so absences credit no hours without --hours"))
        return kept + added

    def _in_the_file(self, absences: list[ImportedAbsence]) -> _EntriesByDate:
        wanted = _EntriesByDate()
        for absence in sorted(absences, key=lambda each: each.precedence):
            lost = []
            for date, entry in absence.days.items():
                if (rival := wanted.rival(date, entry)) is None:
                    wanted.enter(date, entry)
                elif not wanted.has(date, entry) and _is_part(rival) and _is_part(entry):
                    wanted.sick.pop(date, None)
                    wanted.enter(date, _joined(rival, entry))
                    text = _("{who} has two part days on {dates}, which are entered as one")
                    self._warn(text, dates=date_text(date))
                elif not wanted.has(date, entry) and entry["kind"] != "off":
                    lost.append(date)
            if lost:
                text = _("{place}: {who} has another absence on {dates}, which is entered instead")
                self._warn(text, place=absence.place, dates=_dates_text(lost))
        return wanted

    def _kept(self, fixed: Fixed, outdated: set[dt.date], replace: bool) -> list[dict[str, Any]]:
        entry = fixed.model_dump(exclude_none=True)
        if outdated and replace:
            days = list(_days_of(entry))
            self._note("removed", _runs([day for day in days if day[0] in outdated]))
            return _runs([day for day in days if day[0] not in outdated])
        if outdated:
            text = _("{who} has {old} on {dates} in the month, but not in the file; {remedy}")
            remedy = _("--replace drops it")
            self._warn(text, old=_describe(entry), dates=_dates_text(outdated), remedy=remedy)
        return [entry]

    def _note(self, action: Any, entries: list[dict[str, Any]]) -> None:
        for entry in entries:
            dates = _dates_text([date for date, _entry in _days_of(entry)])
            words = [f"{_kind_text(entry)} {dates}", _times_text(entry)]
            if "hours" in entry:
                words.append(f"{number(entry['hours'], 2)} h")
            text = ", ".join(filter(None, words))
            self.preview.entries.append(ImportedEntry(action, self.inspector.id, text))

    def _warn(self, text: str, **values: str) -> None:
        self.preview.warnings.append(text.format(who=self.inspector.id, **values))


def _outdated(fixed: Fixed, wanted: _EntriesByDate, absences: Absences) -> set[dt.date]:
    """The days of an entry that the file would have if they still held.

    A grid leaves the weekend inside two weeks of leave empty, and does not mean to end it.
    """
    if fixed.kind == "duty" or fixed.kind not in absences.kinds:
        return set()
    days = dict(_days_of(fixed.model_dump(exclude_none=True)))
    missing = {d for d, entry in days.items() if d in absences.dates and not wanted.has(d, entry)}
    is_weekend = all(date.weekday() >= 5 for date in missing) and len(missing) < len(days)
    return set() if is_weekend else missing


def _is_part(entry: FixedData) -> bool:
    return "start" in entry and entry["kind"] != "duty"


def _joined(one: FixedData, other: FixedData) -> FixedData:
    """A day holds one entry, so two part days become one that spans both."""
    end = max(one["end"], other["end"], key=lambda end: "24:00" if end == "00:00" else end)
    paid = [entry for entry in (one, other) if "hours" in entry]
    credit = {"hours": sum(entry["hours"] for entry in paid)} if paid else {}
    return (paid or [one])[0] | {"start": min(one["start"], other["start"]), "end": end} | credit


def _what(entry: FixedData) -> list[object]:
    return [entry.get(key) for key in ("kind", "start", "end")]


def _describe(entry: FixedData) -> str:
    return f'"{_kind_text(entry)}" {_times_text(entry)}'.strip()


def _kind_text(entry: FixedData) -> str:
    return {
        "leave": pgettext("kind", "leave"),
        "sick": pgettext("kind", "sick"),
        "unpaid": pgettext("kind", "unpaid"),
        "off": pgettext("kind", "off"),
        "duty": pgettext("kind", "duty"),
    }[entry["kind"]]


def _times_text(entry: FixedData) -> str:
    if "start" not in entry:
        return ""
    return _(_FROM_TO, first=entry["start"], last=entry["end"].replace("00:00", "24:00"))


_FROM_TO = N_("{first} to {last}")


def _dates_text(dates: Collection[dt.date]) -> str:
    runs = [(run["date"], run.get("until")) for run in _runs([(date, {}) for date in dates])]
    texts = [
        _(_FROM_TO, first=date_text(first), last=date_text(last)) if last else date_text(first)
        for first, last in runs[:_MOST_RUNS_NAMED]
    ]
    return ", ".join(texts + ["..."] * (len(runs) > len(texts)))


def _days_of(entry: dict[str, Any]) -> Iterator[tuple[dt.date, FixedData]]:
    rest = {key: value for key, value in entry.items() if key not in ("date", "until")}
    first = entry["date"]
    for day in range((entry.get("until", first) - first).days + 1):
        yield first + day * _ONE_DAY, rest


def _runs(days: list[tuple[dt.date, FixedData]]) -> list[dict[str, Any]]:
    """One entry for each run of equal days. With `until`, hours count only on working days."""
    runs: list[dict[str, Any]] = []
    ends: dict[tuple[str, dt.date], dict[str, Any]] = {}
    for date, entry in sorted(days, key=lambda day: day[0]):
        if run := ends.get((str(entry), date - _ONE_DAY)):
            run["until"] = date
        else:
            run = {"date": date} | ({"until": date} if "hours" in entry else {}) | entry
            runs.append(run)
        ends[str(entry), date] = run
    return runs
