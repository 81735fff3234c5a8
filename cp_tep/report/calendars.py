"""The events of a plan: every tour, other work and closure, or one inspector's days."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from cp_tep.checker.schedule import Roster, Shift
from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.atomic import StrPath, write_atomically, write_together
from cp_tep.model import DAY, Fixed
from cp_tep.model.month import Month, Span
from cp_tep.report.changes import Assignment, assignments, times
from cp_tep.report.ical import Appointment, EventKey, Outbox
from cp_tep.report.looks import PRIVATE_KINDS, full_name, own_title
from cp_tep.report.review import Review, closure_text, itinerary, stops, title_of


def write_calendar(
    review: Review,
    path: StrPath,
    sent: Review | StrPath | None,
    inspector: str | None,
    memory: StrPath | None,
) -> None:
    """`sent` is a plan or a calendar that went out, besides those that the folders remember."""
    month, folders = review.month, [Path(path).parent, *filter(None, [memory])]
    outbox, earlier = Outbox(month, folders), {}
    # Somebody who has been taken out of the month still gets their cancellations.
    if inspector is not None and inspector not in month.inspectors:
        if not outbox.sent_to(inspector):
            raise _unknown(month, inspector)
    elif isinstance(sent, Review):
        earlier = dict(_published(sent, inspector))
    if not isinstance(sent, Review | None):
        outbox.add(sent, inspector)
    content, copy = calendar(review, outbox, inspector, earlier)
    for folder in folders:  # The copies come first: to remember too much does no harm.
        write_together(Path(folder, copy).parent, {Path(copy).name: content})
    write_atomically(path, content)


def calendar(
    review: Review,
    outbox: Outbox,
    inspector: str | None,
    earlier: dict[EventKey, Appointment] | None = None,
    routes: bool = True,
) -> tuple[bytes, str]:
    """See `Outbox.calendar`. An inspector's calendar may leave out the `routes`."""
    roster = review.schedule.rosters.get(inspector or "")
    whose = full_name(roster.inspector) if roster else inspector
    title = review.instance.name + (f": {whose}" if whose else "")
    live = dict(_own_events(roster, routes) if roster else () if inspector else _all_events(review))
    return outbox.calendar(inspector, title, live, earlier, routes)


def _unknown(month: Month, inspector: str) -> InputError:
    named = [each.id for each in month.inspectors.values() if each.name == inspector]
    remedy = f"give the id, {quote(named[0])}" if named else suggest(inspector, [*month.inspectors])
    return InputError(f"inspector {quote(inspector)} does not exist; {remedy}")


def _published(old: Review, inspector: str | None) -> Iterator[tuple[EventKey, Appointment]]:
    """The duties of an older plan, with the crews that it names."""
    if inspector is None:
        yield from _all_events(old)
    for (name, date), duty in assignments(old.plan, old.month).items():
        if name == inspector and duty.times:
            day = old.instance.day_of(date)
            span = day * DAY + duty.times[0], day * DAY + duty.times[1]
            route = f": {' > '.join(dict.fromkeys(duty.tour.sections))}" if duty.tour else ""
            event = Appointment(*_moments(old.month, span), duty.name + route)
            yield _key(old.month, "inspector", name, day), event


def _key(month: Month, whose: str, name: str, day: int, index: int = 0) -> EventKey:
    return whose, name, str(month.instance.date_of(day)), index


def _all_events(review: Review) -> Iterator[tuple[EventKey, Appointment]]:
    month, seen = review.month, Counter[tuple[str, int]]()
    for shift in review.tours:
        place = shift.tour.group, shift.day
        yield _key(month, "group", *place, seen[place]), _tour(month, shift, named=True)
        seen[place] += 1
    for roster, duty in review.schedule.other_work:
        title = f"{duty.work.name or duty.kind}: {full_name(roster.inspector)}"
        event = Appointment(*_moments(month, duty.span), title)
        yield _key(month, "work", roster.inspector.id, duty.day), event
    for closure in review.instance.closures:
        days = [day for day in month.days_of(closure.date, closure.until) if 0 <= day < month.days]
        if days:
            dates = month.instance.date_of(days[0]), month.instance.date_of(days[-1] + 1)
            event = Appointment(*dates, closure_text(closure.sections, closure.groups), busy=False)
            yield _key(month, "closure", repr([closure.sections, closure.groups]), days[0]), event


def _own_events(roster: Roster, routes: bool) -> Iterator[tuple[EventKey, Appointment]]:
    """A day's duty or whole fixed entry is its first event, and a part day its second."""
    month = roster.month
    for day in range(month.days):
        own, found = roster.day(day), []
        if shift := own.shift:
            guest = shift.tour.group != month.group_of(roster.inspector, 0)
            found.append(_tour(month, shift, guest) if routes else _secret_tour(roster, shift))
        elif own.other_work:
            found.append(Appointment(*_moments(month, own.other_work.span), title_of(own) or ""))
        for event in found:
            yield _key(month, "inspector", roster.inspector.id, day), event
        if own.fixed:
            index = 1 if own.fixed.part_day else 2 * len(found)
            event = _fixed(roster, day, own.fixed, routes)
            yield _key(month, "inspector", roster.inspector.id, day, index), event


def _tour(month: Month, shift: Shift, named: bool) -> Appointment:
    route, group = stops(shift), f"{shift.tour.group} " if named else ""
    return Appointment(
        *_moments(month, shift.span),
        summary=f"{group}{shift.kind}: {' > '.join(route)}",
        location=" > ".join(month.sections[name].name or name for name in route),
        description="\n".join([times(shift.span), *itinerary(month, shift)]),
    )


def _secret_tour(roster: Roster, shift: Shift) -> Appointment:
    month, group = roster.month, shift.tour.group
    partners = tuple(each.name or each.id for each in shift.crew if each is not roster.inspector)
    depot = month.depots.get(month.groups[group].depot or "")
    return Appointment(
        *_moments(month, shift.span),
        summary=str(Assignment(shift.kind, None, group, partners)),
        location=(depot.name or depot.id) if depot else "",
        description="\n".join([times(shift.span), *itinerary(month, shift, routes=False)]),
    )


def _fixed(roster: Roster, day: int, entry: Fixed, routes: bool) -> Appointment:
    span = roster.fixed[day].part or roster.fixed[day].span
    begin, end = _moments(roster.month, span) if span else _whole_day(roster.month, day)
    route = " > ".join((routes and entry.sections) or ())
    return Appointment(begin, end, own_title(entry), route, private=entry.kind in PRIVATE_KINDS)


def _whole_day(month: Month, day: int) -> tuple[dt.date, dt.date]:
    return month.instance.date_of(day), month.instance.date_of(day + 1)


def _moments(month: Month, span: Span) -> tuple[dt.datetime, dt.datetime]:
    """In UTC, which every program reads alike; without a time zone, on the reader's own clock."""
    begin, end = map(month.moment, span)
    if month.instance.timezone:
        begin, end = begin.astimezone(dt.UTC), end.astimezone(dt.UTC)
    # Short work that starts in the hour skipped in spring would else end before it begins.
    return begin, end if end > begin else begin + dt.timedelta(minutes=span[1] - span[0])
