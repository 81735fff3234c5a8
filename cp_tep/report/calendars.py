"""The events of a plan: every tour, or one inspector's tours and fixed days."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from cp_tep.checker.schedule import Shift
from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.atomic import StrPath, write_atomically, write_together
from cp_tep.language import _
from cp_tep.model.month import FixedDay, Month, Span
from cp_tep.report.changes import assignments, times
from cp_tep.report.ical import Appointment, EventKey, Outbox
from cp_tep.report.looks import signs
from cp_tep.report.review import Review, full_name, itinerary, stops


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
) -> tuple[bytes, str]:
    """See `Outbox.calendar`."""
    person = review.month.inspectors.get(inspector or "")
    whose = full_name(person) if person else inspector
    title = review.instance.name + (f": {whose}" if whose else "")
    live = dict(events(review, inspector)) if person or not inspector else {}
    return outbox.calendar(inspector, title, live, earlier)


def _unknown(month: Month, inspector: str) -> InputError:
    named = [each.id for each in month.inspectors.values() if each.name == inspector]
    remedy = f"give the id, {quote(named[0])}" if named else suggest(inspector, [*month.inspectors])
    return InputError(f"inspector {quote(inspector)} does not exist; {remedy}")


def _published(old: Review, inspector: str | None) -> Iterator[tuple[EventKey, Appointment]]:
    if inspector is None:
        yield from events(old, None)
    for (name, date), duty in assignments(old.plan, old.month).items():
        if name == inspector and duty.tour:
            yield (
                ("inspector", name, str(date), 0),
                _tour(old.month, old.month.shift(duty.tour), False),
            )


def _key(month: Month, whose: str, name: str, day: int, index: int = 0) -> EventKey:
    return whose, name, str(month.instance.date_of(day)), index


def events(review: Review, inspector: str | None) -> Iterator[tuple[EventKey, Appointment]]:
    month = review.month
    if inspector is None:
        seen: Counter[tuple[str, int]] = Counter()
        for shift in review.shifts:
            place = shift.tour.group, shift.day
            yield _key(month, "group", *place, seen[place]), _tour(month, shift, named=True)
            seen[place] += 1
        return
    roster = review.schedule.rosters[inspector]
    for day, shift in roster.shifts.items():
        guest = shift.tour.group != month.group_of(roster.inspector, 0)
        yield _key(month, "inspector", inspector, day), _tour(month, shift, named=guest)
    for day, fixed in roster.fixed.items():
        if 0 <= day < month.days:
            # A part day may share its date with a tour, so it is the day's second event.
            key = _key(month, "inspector", inspector, day, int(fixed.part is not None))
            yield key, _fixed(month, day, fixed)


def _tour(month: Month, shift: Shift, named: bool) -> Appointment:
    route, group = stops(shift), f"{shift.tour.group} " if named else ""
    return Appointment(
        *_moments(month, shift.span),
        summary=f"{group}{shift.duty_type.id}: {' > '.join(route)}",
        location=" > ".join(month.sections[name].name or name for name in route),
        description="\n".join([times(shift.span), *itinerary(month, shift)]),
    )


def _fixed(month: Month, day: int, fixed: FixedDay) -> Appointment:
    """Calendars are shared and synchronised, so none says that somebody is sick."""
    kind, span = fixed.entry.kind, fixed.span or fixed.part
    begin, end = _moments(month, span) if span else _whole_day(month, day)
    private = kind in ("sick", "unpaid")
    title = _("Absent") if private else signs(private=True)[kind].name
    return Appointment(begin, end, title, " > ".join(fixed.entry.sections or ()), private=private)


def _whole_day(month: Month, day: int) -> tuple[dt.date, dt.date]:
    return month.instance.date_of(day), month.instance.date_of(day + 1)


def _moments(month: Month, span: Span) -> tuple[dt.datetime, dt.datetime]:
    """In UTC, which every program reads alike; without a time zone, on the reader's own clock."""
    begin, end = map(month.moment, span)
    if month.instance.timezone:
        begin, end = begin.astimezone(dt.UTC), end.astimezone(dt.UTC)
    # Short work that starts in the hour skipped in spring would else end before it begins.
    return begin, end if end > begin else begin + dt.timedelta(minutes=span[1] - span[0])
