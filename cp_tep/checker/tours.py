"""The rules on a single tour: its day, its route and its duty type."""

from __future__ import annotations

from itertools import pairwise

from cp_tep.checker.findings import Breach, Breaches, weekdays_text
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _, date_text
from cp_tep.model import WEEKDAYS


def horizon(schedule: Schedule) -> Breaches:
    """Each tour and all other work starts on a day of the horizon that is not past."""
    month, instance = schedule.month, schedule.instance
    first, last = (date_text(instance.date_of(day)) for day in (0, instance.days - 1))
    for shift in schedule.shifts:
        if not 0 <= shift.day < instance.days:
            text = _("{tour} has a tour outside the horizon, {first} to {last}")
            yield schedule.breach(text, shift, first=first, last=last)
        elif shift.day < month.first_day:
            text = _("{tour} has a planned tour, but that day is in the month's past")
            yield schedule.breach(text, shift)
    for roster, duty in schedule.other_work:
        if duty.day not in month.open_days:
            text = _("{who} has {kind} on {day}, which is past or outside the horizon")
            yield roster.breach(text, duty.day, True, kind=duty.kind, day=month.day_name(duty.day))


def one_tour_a_day(schedule: Schedule) -> Breaches:
    """A group has at most one tour a day."""
    for shifts in schedule.by_group_and_day.values():
        if len(shifts) > 1:
            yield schedule.breach(_("{tour} has {n} tours, not one"), shifts[0], n=len(shifts))


def route(schedule: Schedule) -> Breaches:
    """Controls follow each other on neighbours, within the area of the group and of its crew."""
    month = schedule.month
    for shift in schedule.shifts:
        sections, wanted = shift.tour.sections, month.shape(shift.duty_type).controls
        if len(sections) != wanted:
            text = _("{tour} has {n} controls, not {wanted}")
            yield schedule.breach(text, shift, n=len(sections), wanted=wanted)
        for here, there in pairwise(sections):
            if there not in month.neighbours[here]:
                text = _("{tour} goes from {here} to {section}, which are not neighbours")
                yield schedule.breach(text, shift, there, here=here)
        for section in dict.fromkeys(sections):
            if section not in month.groups[shift.tour.group].sections:
                text = _("{tour} controls {section}, outside the area of the group")
                yield schedule.breach(text, shift, section)
            for member in shift.crew:
                if member.sections is not None and section not in member.sections:
                    text = _("{tour} controls {section}, outside the area of {who}")
                    yield schedule.breach(text, shift, section, who=member.id)


def closed(schedule: Schedule) -> Breaches:
    """No tour starts while its group is closed, and no control touches a closed section's day."""
    month = schedule.month
    for shift in schedule.shifts if schedule.instance.closures else ():
        if month.group_closed(shift.tour.group, shift.day):
            yield schedule.breach(_("{tour} has a tour, but the group is closed"), shift)
        shut = (c.section for c in shift.controls if month.section_closed(c.section, c.span))
        for section in dict.fromkeys(shut):
            yield schedule.breach(_("{tour} controls {section} while it is closed"), shift, section)


def duty_type(schedule: Schedule) -> Breaches:
    """The type runs on that day, and each member of the crew may work it."""
    month = schedule.month
    for shift in schedule.shifts:
        kind = shift.duty_type
        if WEEKDAYS[month.weekday(shift.day)] not in kind.weekdays:
            text = _("{tour} has {kind}, which runs only on: {days}")
            yield schedule.breach(text, shift, kind=kind.id, days=weekdays_text(kind.weekdays))
        elif not kind.on_holidays and shift.day in month.holidays:
            text = _("{tour} has {kind}, which does not run on public holidays")
            yield schedule.breach(text, shift, kind=kind.id)
        for member in shift.crew:
            if member.duty_types is not None and kind.id not in member.duty_types:
                text = _("{tour} has {kind}, which {who} may not work")
                yield schedule.breach(text, shift, kind=kind.id, who=member.id)


def pinned(schedule: Schedule) -> Breaches:
    """Every pinned tour that is not past is in the plan."""
    for pin in schedule.month.pins:
        day = schedule.instance.day_of(pin.date)
        if not any(
            pin.duty_type in (None, shift.tour.duty_type)
            and pin.sections in (None, shift.tour.sections)
            and (pin.inspectors is None or {*pin.inspectors} == {each.id for each in shift.crew})
            for shift in schedule.by_group_and_day.get((pin.group, day), ())
        ):
            text = _("{group} on {day} lacks its pinned tour")
            message = text.format(group=pin.group, day=schedule.month.day_name(day))
            parts = pin.duty_type, " > ".join(pin.sections or ()), " + ".join(pin.inspectors or ())
            details = ", ".join(filter(None, parts))
            yield Breach(
                f"{message} ({details})" if details else message, pin.date, group=pin.group
            )


RULES = horizon, one_tour_a_day, route, closed, duty_type, pinned
