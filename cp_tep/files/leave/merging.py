"""Absences added to a month's fixed entries. No entry of the month is changed or removed."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cp_tep.files.leave.reading import Absence, Absences
from cp_tep.model import DAY, Instance, clock

Entry = dict[str, Any]
"""A fixed entry as in the JSON file."""

_PAID = ("leave", "sick")
_ONE_DAY = dt.timedelta(1)


@dataclass
class Merged:
    """A month with the absences, and what a planner should know about them."""

    instance: Instance
    added: dict[str, list[Entry]]
    """The new entries by inspector."""
    known_days: int = 0
    """The days of absence that the month had already."""
    warnings: list[str] = field(default_factory=list)

    @property
    def uncredited(self) -> list[str]:
        """Those who would have to work their new absences off to reach their `min_hours`."""
        return [
            each.id
            for each in self.instance.inspectors
            if each.contract_hours is None and each.min_hours is not None
            if any(e["kind"] in _PAID and "hours" not in e for e in self.added.get(each.id, ()))
        ]


class _Calendar:
    """One inspector's entries by date. Whole days of sickness lie on top of the others."""

    def __init__(self) -> None:
        self.sick: dict[dt.date, Entry] = {}
        self.other: dict[dt.date, Entry] = {}

    def layers(self, entry: Entry) -> list[dict[dt.date, Entry]]:
        if entry["kind"] != "sick":
            return [self.other]
        return [self.sick, self.other] if "start" in entry else [self.sick]

    def rival(self, entry: Entry, date: dt.date) -> Entry | None:
        """The entry that keeps this one from being entered on that date."""
        return next((layer[date] for layer in self.layers(entry) if date in layer), None)

    def enter(self, entry: Entry, date: dt.date) -> None:
        for layer in self.layers(entry):
            layer[date] = entry


def merge(month: Instance, absences: Absences, hours: float | None = None) -> Merged:
    """Add the days that have no entry yet, so that merging again changes nothing.

    `hours` are credited for each day of leave or sickness of those who have no contract hours.
    """
    calendars = _calendars(month)
    contracts = {each.id for each in month.inspectors if each.contract_hours is not None}
    merged, new = Merged(month, {}), defaultdict[str, list[tuple[dt.date, Entry]]](list)
    for absence in absences.taken:
        who, place = absence.inspector, absence.record.place
        entry = absence.meaning | _credit(absence, None if who in contracts else hours)
        kept: list[tuple[dt.date, Entry]] = []
        for date in absence.dates:
            if (rival := calendars[who].rival(entry, date)) is None:
                calendars[who].enter(entry, date)
                new[who].append((date, entry))
            elif _describe(rival) == _describe(entry):
                merged.known_days += 1
            else:
                kept.append((date, rival))
        if kept:
            (date, rival), more = kept[0], f" and {len(kept) - 1} more" * (len(kept) > 1)
            has = f"{who} has {_describe(rival)} on {date}{more}"
            merged.warnings.append(f"{place}: {has}; that stays, in place of {_describe(entry)}")
        if absence.record.has_half_day and "start" not in entry:
            remedy = "give Start time and End time for a part day"
            merged.warnings.append(f"{place}: half a day is entered as a whole one; {remedy}")
    merged.warnings += _withdrawn(absences, calendars)
    merged.added = {who: _runs(days) for who, days in new.items()}
    data = month.to_dict()
    for inspector in (each for each in data["inspectors"] if each["id"] in new):
        inspector["fixed"] = [*inspector.get("fixed", ()), *merged.added[inspector["id"]]]
    merged.instance = Instance.from_dict(data)
    return merged


def _calendars(month: Instance) -> dict[str, _Calendar]:
    calendars = {inspector.id: _Calendar() for inspector in month.inspectors}
    for inspector in month.inspectors:
        for fixed in inspector.fixed:
            entry = fixed.model_dump(exclude_none=True)
            for day in range((fixed.last - fixed.date).days + 1):
                calendars[inspector.id].enter(entry, fixed.date + day * _ONE_DAY)
    return calendars


def _credit(absence: Absence, hours: float | None) -> Entry:
    """A paid part day credits its length."""
    meaning = absence.meaning
    if meaning["kind"] not in _PAID:
        return {}
    if "start" in meaning:
        return {"hours": (clock(meaning["end"]) - clock(meaning["start"])) % DAY / 60}
    return {} if hours is None else {"hours": hours}


def _describe(entry: Entry) -> str:
    times = f" from {entry['start']} to {entry['end']}" if "start" in entry else ""
    return f'"{entry["kind"]}"{times}'


def _withdrawn(absences: Absences, calendars: dict[str, _Calendar]) -> Iterator[str]:
    """A warning for each row that is left out while the month still has its days."""
    approved = {(each.inspector, date) for each in absences.taken for date in each.dates}
    for absence in (each for each in absences.left_out if "kind" in each.meaning):
        who, kind = absence.inspector, absence.meaning["kind"]
        for date in absence.dates:
            entry = calendars[who].rival(absence.meaning, date)
            if entry and entry["kind"] == kind and (who, date) not in approved:
                still = f'{who} still has "{kind}" on {date} in the month'
                yield f"{absence.record.place}: {still}; remove it there if it no longer holds"
                break


def _runs(days: list[tuple[dt.date, Entry]]) -> list[Entry]:
    """One entry for each run of equal days. With `until`, hours count only on working days."""
    runs: list[Entry] = []
    ends: dict[tuple[str, dt.date], Entry] = {}
    for date, entry in sorted(days, key=lambda day: day[0]):
        if run := ends.get((str(entry), date - _ONE_DAY)):
            run["until"] = date
        else:
            runs.append(
                run := {"date": date} | ({"until": date} if "hours" in entry else {}) | entry
            )
        ends[str(entry), date] = run
    return runs
