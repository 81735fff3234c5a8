"""Warnings about a plan that breaks no rule by them, but that no planner would want."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from cp_tep.checker.findings import Finding, names_text
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _
from cp_tep.model import DAY
from cp_tep.model.duties import Control
from cp_tep.model.month import SATURDAY, Month
from cp_tep.model.units import overlap

_DAYTIME = 6 * 60, 18 * 60


def plan_warnings(schedule: Schedule) -> Iterator[Finding]:
    """At most one of each kind, marked at the first day concerned."""
    for kind in no_daytime_control, crowded_night, no_traffic:
        for day, message in kind(schedule):
            yield Finding(kind.__name__, message, schedule.instance.date_of(day))


def no_daytime_control(schedule: Schedule) -> Iterator[tuple[int, str]]:
    """Working days without a control by day, if the plan has tours enough for all of them."""
    month = schedule.month
    working = [day for day in month.open_days if month.day_type(day) < SATURDAY]
    seen = {
        shift.day
        for shift in schedule.shifts
        for control in shift.controls
        if overlap(control.span, (shift.day * DAY + _DAYTIME[0], shift.day * DAY + _DAYTIME[1]))
    }
    days = [day for day in working if day not in seen]
    if days and len(schedule.shifts) >= len(working):
        text = _(
            "no tour controls between 06:00 and 18:00 on {days}; a daily target with a minimum "
            "prevents that"
        )
        yield days[0], text.format(days=names_text([month.day_name(day) for day in days]))


def crowded_night(schedule: Schedule) -> Iterator[tuple[int, str]]:
    """Nights that several groups work, and more than half of all."""
    month = schedule.month
    teams = Counter(shift.day for shift in schedule.shifts if month.is_night(shift.span))
    if days := sorted(day for day, n in teams.items() if n > max(1, len(month.groups) / 2)):
        text = _(
            "up to {n} of the {total} groups work the same night, on {days}; a daily target with "
            "a maximum prevents that"
        )
        listed = names_text([month.day_name(day) for day in days])
        yield days[0], text.format(n=max(teams.values()), total=len(month.groups), days=listed)


def no_traffic(schedule: Schedule) -> Iterator[tuple[int, str]]:
    """Controls during which no truck passes, or whose time is all spent on travel."""
    month = schedule.month
    idle = sorted(
        (shift.day, control.section)
        for shift in schedule.shifts
        for control in shift.controls
        if not control.profit and not _sees_trucks(month, control)
    )
    if idle:
        text = _(
            "no truck can be checked during {n} of the controls, on {sections}; check their "
            "traffic and travel times"
        )
        sections = list(dict.fromkeys(section for _day, section in idle))
        yield idle[0][0], text.format(n=len(idle), sections=names_text(sections))


def _sees_trucks(month: Month, control: Control) -> bool:
    section = month.sections[control.section]
    return any(trucks for *_time, trucks in month.traffic_during(section, control.checking))
