"""The hard rules on one inspector's roster: one function a rule, named as the rule.

Each yields its findings together with whether a tour of the plan has a part in them. What fixed
entries alone break is a warning, not a violation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from cp_tep.checker.findings import Finding, hours_text
from cp_tep.checker.schedule import Roster
from cp_tep.model import DAY, clock_text, minutes

Findings = Iterator[tuple[Finding, bool]]


def rest(roster: Roster) -> Findings:
    month = roster.month
    least = minutes(month.instance.rules.min_rest_hours)
    for (before, (_, end)), (day, (begin, _)) in pairwise(roster.work.items()):
        lost_to_clock_change = max(0, month.clock_shift(begin) - month.clock_shift(end))
        if (rested := begin - end - lost_to_clock_change) < least:
            message = (
                f"rests {hours_text(rested)} before {month.day_name(day)} {clock_text(begin)}, "
                f"{hours_text(least - rested)} short of {hours_text(least)}"
            )
            yield roster.finding("rest", day, message), _has_tour(roster, before, day)


def days_off(roster: Roster) -> Findings:
    least = roster.month.instance.rules.min_days_off
    for before, after in pairwise(roster.work):
        free = range(before + 1, after)
        if 0 < len(free) < least and "leave" not in map(roster.kind, free):
            since = roster.month.day_name(free[0])
            message = f"has only {len(free)} of {least} days off in a row from {since}"
            yield roster.finding("days_off", free[0], message), _has_tour(roster, before, after)


def work_days(roster: Roster) -> Findings:
    most = roster.month.instance.rules.max_work_days
    for _, pairs in groupby(enumerate(roster.work), lambda pair: pair[1] - pair[0]):
        run = [day for _, day in pairs]
        if len(run) > most:
            message = (
                f"works {len(run)} days in a row from {roster.month.day_name(run[0])}, "
                f"{len(run) - most} more than {most}"
            )
            marked = max(run[most], min(0, run[-1]))
            yield roster.finding("work_days", marked, message), _has_tour(roster, *run)


def into_absence(roster: Roster) -> Findings:
    for day, (_, end) in roster.work.items():
        kind = roster.kind(day + 1)
        if end > (day + 1) * DAY and kind in ("leave", "off"):
            absence = "leave" if kind == "leave" else "a day off"
            message = (
                f"works {hours_text(end - (day + 1) * DAY)} into {absence} "
                f"on {roster.month.day_name(day + 1)}"
            )
            yield roster.finding("into_absence", day, message), _has_tour(roster, day)


def hours(roster: Roster) -> Findings:
    inspector = roster.inspector
    limits = inspector.min_hours, inspector.max_hours
    for breach, binding in _breaches(roster.account, bool(roster.shifts), *limits):
        yield roster.finding("hours", None, f"ends the horizon with {breach}"), binding


def week_hours(roster: Roster) -> Findings:
    month, inspector = roster.month, roster.inspector
    for week in month.weeks():
        whole = week.start >= 0 and week.stop <= month.days
        limits = inspector.min_week_hours if whole else None, inspector.max_week_hours
        driven = roster.driven(week)
        for breach, binding in _breaches(roster.credited(week) + driven, driven > 0, *limits):
            message = f"ends the week of {month.day_name(week.start)} with {breach}"
            yield roster.finding("week_hours", max(week.start, 0), message), binding


def max_per_week(roster: Roster) -> Findings:
    month = roster.month
    for week in month.weeks():
        for name, count in Counter(filter(None, map(roster.duty_type, week))).items():
            most = month.duty_types[name].max_per_week
            if most is not None and count > most:
                days = [day for day in week if roster.duty_type(day) == name]
                message = (
                    f"has {name} {count} times in the week of {month.day_name(week.start)}, "
                    f"{count - most} more than {most}"
                )
                yield roster.finding("max_per_week", days[-1], message), _has_tour(roster, *days)


def unsocial_hours(roster: Roster) -> Findings:
    added = any(shift.unsocial for shift in roster.shifts.values())
    most = roster.inspector.max_unsocial_hours
    for breach, binding in _breaches(roster.unsocial, added, None, most):
        yield roster.finding("unsocial_hours", None, f"has unsocial time of {breach}"), binding


def _has_tour(roster: Roster, *days: int) -> bool:
    return any(day in roster.shifts for day in days)


def _breaches(
    total: int, added_to: bool, least_hours: float | None, most_hours: float | None
) -> Iterator[tuple[str, bool]]:
    """A minimum always binds; a maximum only if the plan added to the total."""
    if least_hours is not None and total < (least := minutes(least_hours)):
        under = f"{hours_text(least - total)} under the minimum of {hours_text(least)}"
        yield f"{hours_text(total)}, {under}", True
    if most_hours is not None and total > (most := minutes(most_hours)):
        over = f"{hours_text(total - most)} over the maximum of {hours_text(most)}"
        yield f"{hours_text(total)}, {over}", added_to


ROSTER_RULES = (
    rest,
    days_off,
    work_days,
    into_absence,
    hours,
    week_hours,
    max_per_week,
    unsocial_hours,
)
