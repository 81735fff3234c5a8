"""The rules on who works what: the crew of each tour, and other work."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from cp_tep.checker.findings import Breaches, weekdays_text
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _
from cp_tep.model import WEEKDAYS, Crews
from cp_tep.model.duties import Shift


def crew(schedule: Schedule) -> Breaches:
    """A crew is large enough, holds no two who are never together, and is rightly made up.

    A fixed crew is everyone in the group who is free. A chosen one is named by the tour.
    """
    month, crews = schedule.month, schedule.instance.crews
    for shift in schedule.shifts:
        size = len(shift.crew)
        least = max(month.groups[shift.tour.group].min_crew, shift.duty_type.min_crew)
        if size < least:
            text = _("{tour} needs a crew of {least}, but has {n} free to drive")
            text = _("{tour} needs a crew of {least}, but names {n}") if crews else text
            yield schedule.breach(text, shift, least=least, n=size)
        elif size == 1 and not shift.crew[0].drives_alone:
            text = _("{tour} has only {who}, who does not drive alone")
            yield schedule.breach(text, shift, who=shift.crew[0].id)
        for one, other in combinations(shift.crew, 2):
            if other.id in month.never_with[one.id]:
                text = _("{tour} has {one} and {other}, who never drive together")
                yield schedule.breach(text, shift, one=one.id, other=other.id)
        if crews:
            yield from _chosen_crew(schedule, shift, crews)
        elif size >= least:
            yield from _fixed_crew(schedule, shift)


def one_duty_a_day(schedule: Schedule) -> Breaches:
    """An inspector has at most one tour or other work a day."""
    if not schedule.instance.crews:
        return  # A fixed crew's second tour breaks `one_tour_a_day`.
    duties = Counter((member.id, shift.day) for shift in schedule.shifts for member in shift.crew)
    duties.update((roster.inspector.id, duty.day) for roster, duty in schedule.other_work)
    for (name, day), count in duties.items():
        if count > 1:
            text = _("{who} has {n} duties on {day}, not one")
            day_name = schedule.month.day_name(day)
            yield schedule.rosters[name].breach(text, day, True, n=count, day=day_name)


def other_work(schedule: Schedule) -> Breaches:
    """Other work lies on its weekdays, goes to somebody who is free, and keeps its `max_days`."""
    month, given = schedule.month, Counter[tuple[str, str]]()
    for roster, duty in schedule.other_work:
        day, work = duty.day, duty.work
        given[roster.inspector.id, work.id] += 1
        texts = []
        if WEEKDAYS[month.weekday(day)] not in work.weekdays:
            texts.append(_("{who} has {kind} on {day}, but it is only for: {days}"))
        elif day in month.holidays:
            texts.append(_("{who} has {kind} on {day}, which is a public holiday"))
        if not roster.contract.in_crew(day):
            texts.append(_("{who} has {kind} on {day}, but is not free that day"))
        if given[roster.inspector.id, work.id] - 1 == work.max_days:
            texts.append(_("{who} has {kind} on {day}, beyond its maximum of {most} days"))
        for text in texts:
            values = {"kind": work.id, "days": weekdays_text(work.weekdays), "most": work.max_days}
            yield roster.breach(text, day, True, day=month.day_name(day), **values)


def _fixed_crew(schedule: Schedule, shift: Shift) -> Breaches:
    free, named = sorted([member.id for member in shift.crew]), shift.tour.inspectors
    if named is not None and sorted(named) != free:
        text = _("{tour} names {named}, but its crew is {crew}")
        names = {"named": ", ".join(named) or _("nobody"), "crew": ", ".join(free)}
        yield schedule.breach(text, shift, **names)


def _chosen_crew(schedule: Schedule, shift: Shift, crews: Crews) -> Breaches:
    if len(shift.crew) > crews.max_size:
        text = _("{tour} has a crew of {n}, where {most} is the maximum")
        yield schedule.breach(text, shift, n=len(shift.crew), most=crews.max_size)
    for name, text in _misplaced(schedule, shift):
        yield schedule.breach(text, shift, who=name)._replace(inspector=name)


def _misplaced(schedule: Schedule, shift: Shift) -> Iterator[tuple[str, str]]:
    month, named = schedule.month, shift.tour.inspectors or ()
    for member in shift.crew:
        if named.count(member.id) > 1:
            yield member.id, _("{tour} names {who} twice")
        if not month.contracts[member.id].in_crew(shift.day):
            yield member.id, _("{tour} names {who}, who is not free that day")
        elif not month.may_join(member, shift.tour.group, shift.day):
            yield member.id, _("{tour} names {who}, who belongs neither to it nor to its depot")


RULES = crew, one_duty_a_day, other_work
