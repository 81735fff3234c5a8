"""The entries of an instance that restrict its plans, and the instance with only some of them.

Leaving one out never makes a legal plan illegal. That is not so for fixed days, which credit hours
and change crews; they and the rest rules are taken as given.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cp_tep.checker import Schedule
from cp_tep.checker.schedule import Roster
from cp_tep.model import WEEKDAYS, Instance, Pin
from cp_tep.model.month import Month

MINIMUM, MAXIMUM = 1, -1
_MINUTE, _PERCENT = 1 / 60, 0.01


@dataclass(frozen=True)
class Scale:
    """The values of a limit as whole levels; a higher level is stricter."""

    sign: int
    step: float

    def level(self, value: float) -> int:
        """The strictest level that `value` meets."""
        return math.floor(self.sign * value / self.step + 1e-6)

    def value(self, level: int) -> float:
        value = round(self.sign * level * self.step, 2)
        return int(value) if value == int(value) else value


@dataclass(frozen=True)
class Kind:
    table: str
    neutral: Any
    """The value that restricts nothing."""
    reached: Callable[[Schedule, str], Any]
    """The strictest value that a plan keeps to, by the id of the entry's owner."""
    scale: Scale | None = None


@dataclass(frozen=True)
class Entry:
    """A `key` of the inspector, group, section or duty type with the id `owner`; or a pin."""

    key: str
    owner: str
    pin: Pin | None = None

    @property
    def scale(self) -> Scale | None:
        return None if self.pin else KINDS[self.key].scale

    @property
    def neutral(self) -> Any:
        return None if self.pin else KINDS[self.key].neutral

    def reached(self, schedule: Schedule) -> Any:
        return KINDS[self.key].reached(schedule, self.owner)

    def group(self, month: Month) -> str | None:
        """The one group that it bears on, if there is only one."""
        table = "groups" if self.pin else KINDS[self.key].table
        if table == "inspectors":
            return month.inspectors[self.owner].group
        return self.owner if table == "groups" else None


Entries = Mapping[Entry, Any]
"""Entries with their values; that of a pin is the pin."""


def whole_weeks(month: Month) -> list[range]:
    return [week for week in month.weeks() if week.start >= 0 and week.stop <= month.days]


def week_minutes(roster: Roster, week: range) -> int:
    return roster.credited(week) + roster.driven(week)


def _account(schedule: Schedule, inspector: str) -> float:
    return schedule.rosters[inspector].account / 60


def _shortest_week(schedule: Schedule, inspector: str) -> float:
    roster = schedule.rosters[inspector]
    return min((week_minutes(roster, w) for w in whole_weeks(roster.month)), default=math.inf) / 60


def _longest_week(schedule: Schedule, inspector: str) -> float:
    roster = schedule.rosters[inspector]
    weeks = filter(roster.driven, roster.month.weeks())
    return max((week_minutes(roster, week) for week in weeks), default=0) / 60


def _unsocial(schedule: Schedule, inspector: str) -> float:
    return schedule.rosters[inspector].unsocial / 60


def _types_worked(schedule: Schedule, inspector: str) -> list[str]:
    return [shift.duty_type.id for shift in schedule.rosters[inspector].shifts.values()]


def _sections_worked(schedule: Schedule, inspector: str) -> list[str]:
    shifts = schedule.rosters[inspector].shifts.values()
    return [section for shift in shifts for section in shift.tour.sections]


def _smallest_crew(schedule: Schedule, group: str) -> float:
    return min((len(s.crew) for s in schedule.shifts if s.tour.group == group), default=math.inf)


def _controls(schedule: Schedule, section: str) -> int:
    return len(schedule.controls[section])


def _share(if_no_duties: float) -> Callable[[Schedule, str], float]:
    def share(schedule: Schedule, duty_type: str) -> float:
        total = schedule.duties.total()
        return schedule.duties[duty_type] / total if total else if_no_duties

    return share


def _most_in_a_week(schedule: Schedule, duty_type: str) -> int:
    rosters, weeks = schedule.rosters.values(), schedule.month.weeks()
    return max(Counter(map(r.duty_type, week))[duty_type] for r in rosters for week in weeks)


def _weekdays_worked(schedule: Schedule, duty_type: str) -> list[str]:
    days = (shift.day for shift in schedule.shifts if shift.duty_type.id == duty_type)
    return [WEEKDAYS[schedule.month.weekday(day)] for day in days]


# In the order in which a planner would rather change them.
KINDS = {
    "min_controls": Kind("sections", 0, _controls, Scale(MINIMUM, 1)),
    "min_share": Kind("duty_types", 0, _share(1), Scale(MINIMUM, _PERCENT)),
    "max_share": Kind("duty_types", 1, _share(0), Scale(MAXIMUM, _PERCENT)),
    "min_hours": Kind("inspectors", None, _account, Scale(MINIMUM, _MINUTE)),
    "min_week_hours": Kind("inspectors", None, _shortest_week, Scale(MINIMUM, _MINUTE)),
    "max_hours": Kind("inspectors", None, _account, Scale(MAXIMUM, _MINUTE)),
    "max_unsocial_hours": Kind("inspectors", None, _unsocial, Scale(MAXIMUM, _MINUTE)),
    "max_week_hours": Kind("inspectors", None, _longest_week, Scale(MAXIMUM, _MINUTE)),
    "max_per_week": Kind("duty_types", None, _most_in_a_week, Scale(MAXIMUM, 1)),
    "min_crew": Kind("groups", 1, _smallest_crew, Scale(MINIMUM, 1)),
    "duty_types": Kind("inspectors", None, _types_worked),
    "sections": Kind("inspectors", None, _sections_worked),
    "weekdays": Kind("duty_types", WEEKDAYS, _weekdays_worked),
}
HOUR_MINIMUMS = ("min_hours", "min_week_hours")
QUOTAS = ("min_controls",)
SHARES = ("min_share", "max_share")


def entries_of(instance: Instance) -> dict[Entry, Any]:
    pins = {Entry("pinned", pin.group, pin): pin for pin in instance.pinned}
    return pins | dict(_limits(instance))


def without(entries: Entries, unwanted: Callable[[Entry], bool]) -> dict[Entry, Any]:
    return {entry: value for entry, value in entries.items() if not unwanted(entry)}


def with_only(instance: Instance, entries: Entries) -> Instance:
    """`instance` with these values, and with every other entry left out."""
    return amended(instance, {entry: entry.neutral for entry in entries_of(instance)} | {**entries})


def amended(instance: Instance, entries: Entries) -> Instance:
    """`instance` with these values. None for a pin removes it."""
    rows: dict[str, dict[str, dict[str, Any]]] = {kind.table: {} for kind in KINDS.values()}
    for entry, value in entries.items():
        if not entry.pin:
            rows[KINDS[entry.key].table].setdefault(entry.owner, {})[entry.key] = value
    tables = {
        table: tuple(row.model_copy(update=new.get(row.id)) for row in getattr(instance, table))
        for table, new in rows.items()
    }
    pinned = tuple(p for p in instance.pinned if entries.get(Entry("pinned", p.group, p), p))
    return instance.model_copy(update=tables | ({"pinned": pinned} if instance.pinned else {}))


def _limits(instance: Instance) -> Iterator[tuple[Entry, Any]]:
    for key, kind in KINDS.items():
        for row in getattr(instance, kind.table):
            if (value := getattr(row, key)) != kind.neutral:
                yield Entry(key, row.id), value
