"""The hard rules on tours and sections: one function a rule, named as the rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from cp_tep.checker.findings import Finding, hours_text
from cp_tep.checker.schedule import Schedule, Shift
from cp_tep.model import WEEKDAYS, clock_text

_SHARE_TOLERANCE = 1e-9


def horizon(schedule: Schedule) -> Iterator[Finding]:
    instance = schedule.instance
    dates = f"{instance.start_date} to {instance.date_of(instance.days - 1)}"
    for shift in schedule.shifts:
        if not 0 <= shift.day < instance.days:
            yield schedule.finding("horizon", shift, f"has a tour outside the horizon, {dates}")


def one_tour_a_day(schedule: Schedule) -> Iterator[Finding]:
    for shifts in _by_group_and_day(schedule).values():
        if len(shifts) > 1:
            yield schedule.finding("one_tour_a_day", shifts[0], f"has {len(shifts)} tours, not one")


def route(schedule: Schedule) -> Iterator[Finding]:
    month, controls = schedule.month, schedule.instance.tour.controls
    for shift in schedule.shifts:
        sections = shift.tour.sections
        if len(sections) != controls:
            yield schedule.finding("route", shift, f"has {len(sections)} controls, not {controls}")
        for here, there in pairwise(sections):
            if there not in month.neighbours[here]:
                message = f"goes from {here} to {there}, which are not neighbours"
                yield schedule.finding("route", shift, message, there)
        areas = [("the group", month.groups[shift.tour.group].sections)]
        areas += [(each.id, each.sections) for each in shift.crew if each.sections is not None]
        for owner, area in areas:
            for section in dict.fromkeys(sections):
                if section not in area:
                    message = f"controls {section}, outside the area of {owner}"
                    yield schedule.finding("route", shift, message, section)


def crew(schedule: Schedule) -> Iterator[Finding]:
    for shift in schedule.shifts:
        least = schedule.month.groups[shift.tour.group].min_crew
        free, named = sorted(member.id for member in shift.crew), shift.tour.inspectors
        if len(free) < least:
            message = f"needs a crew of {least}, but has {len(free)} without a fixed entry"
            yield schedule.finding("crew", shift, message)
        elif named is not None and sorted(named) != free:
            message = f"names {', '.join(named) or 'nobody'}, but its crew is {', '.join(free)}"
            yield schedule.finding("crew", shift, message)


def duty_type(schedule: Schedule) -> Iterator[Finding]:
    for shift in schedule.shifts:
        kind = shift.duty_type
        if WEEKDAYS[schedule.month.weekday(shift.day)] not in kind.weekdays:
            message = f"has {kind.id}, which runs only on: {', '.join(kind.weekdays) or 'no day'}"
            yield schedule.finding("duty_type", shift, message)
        for member in shift.crew:
            if member.duty_types is not None and kind.id not in member.duty_types:
                message = f"has {kind.id}, which {member.id} may not work"
                yield schedule.finding("duty_type", shift, message)


def section_overlap(schedule: Schedule) -> Iterator[Finding]:
    for section, controls in schedule.controls.items():
        for (first, other), (second, shift) in pairwise(controls):
            if (shared := first.span[1] - second.span[0]) > 0:
                message = (
                    f"controls {section} from {clock_text(second.span[0])}, "
                    f"{hours_text(shared)} before {other.tour.group} leaves it"
                )
                yield schedule.finding("section_overlap", shift, message, section)
    for section, (begin, end) in schedule.month.fixed_controls:
        for control, shift in schedule.controls[section]:
            if control.span[0] < end and begin < control.span[1]:
                message = (
                    f"controls {section} while a fixed duty holds it, "
                    f"{clock_text(begin)} to {clock_text(end)}"
                )
                yield schedule.finding("section_overlap", shift, message, section)


def min_controls(schedule: Schedule) -> Iterator[Finding]:
    for section in schedule.instance.sections:
        count, least = len(schedule.controls[section.id]), section.min_controls
        if count < least:
            message = f"{section.id} gets {count} of its {least} controls, {least - count} too few"
            yield Finding("min_controls", message, section=section.id)


def duty_mix(schedule: Schedule) -> Iterator[Finding]:
    total = schedule.duties.total()
    for kind in schedule.instance.duty_types:
        count = schedule.duties[kind.id]
        if count < kind.min_share * total - _SHARE_TOLERANCE:
            limit = f"under its minimum of {100 * kind.min_share:g} %"
        elif count > kind.max_share * total + _SHARE_TOLERANCE:
            limit = f"over its maximum of {100 * kind.max_share:g} %"
        else:
            continue
        share = f"{count} of {total} duties ({100 * count / total:.2f} %)"
        yield Finding("duty_mix", f"{kind.id} has {share}, {limit}", duty_type=kind.id)


def pinned(schedule: Schedule) -> Iterator[Finding]:
    shifts = _by_group_and_day(schedule)
    for pin in schedule.instance.pinned:
        day = schedule.instance.day_of(pin.date)
        if not any(
            pin.duty_type in (None, shift.tour.duty_type)
            and pin.sections in (None, shift.tour.sections)
            for shift in shifts.get((pin.group, day), ())
        ):
            details = ", ".join(filter(None, [pin.duty_type, " > ".join(pin.sections or ())]))
            message = f"{pin.group} on {schedule.month.day_name(day)} lacks its pinned tour"
            yield Finding(
                "pinned",
                f"{message} ({details})" if details else message,
                pin.date,
                None,
                pin.group,
            )


def _by_group_and_day(schedule: Schedule) -> dict[tuple[str, int], list[Shift]]:
    shifts = defaultdict(list)
    for shift in schedule.shifts:
        shifts[shift.tour.group, shift.day].append(shift)
    return shifts


TOUR_RULES = (
    horizon,
    one_tour_a_day,
    route,
    crew,
    duty_type,
    section_overlap,
    min_controls,
    duty_mix,
    pinned,
)
