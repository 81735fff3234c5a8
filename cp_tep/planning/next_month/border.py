"""The old month's last days, as fixed entries of the new one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

from cp_tep.checker.schedule import Roster
from cp_tep.model import Fixed, Inspector, Instance
from cp_tep.model.month import Month
from cp_tep.planning.fixed_days import ONE_DAY, fixed_duty, hours, outside, with_inspectors


def fixed_entries(roster: Roster, new: Month) -> list[Fixed]:
    """Entries that still bear on a rule or lie ahead, and the last duties, past or planned."""
    old, since = roster.month.instance, new.instance.date_of(new.reach.start)
    whole_days = [e for e in roster.inspector.fixed if not e.part_day and e.last >= since]
    # A part day may share its day with a tour, so those gone by are written day by day.
    part_days = (entry for entry in roster.inspector.fixed if entry.part_day)
    entries = [*whole_days, *outside(part_days, dt.date.min, new.instance.start_date - ONE_DAY)]
    for day in range(old.day_of(since), old.days):
        if not any(each.date <= old.date_of(day) <= each.last for each in whole_days):
            entries += _day_gone_by(roster, day)
    return sorted(entries, key=lambda entry: entry.date)


def _day_gone_by(roster: Roster, day: int) -> Iterator[Fixed]:
    """The day's work as a fixed duty, or else its part day; with all that the day credited."""
    month, (shift, other, entry, span, paid) = roster.month, roster.day(day)
    date = month.instance.date_of(day)
    if shift:
        # A fixed duty's controls follow from its start, and it has all of them or none.
        as_planned = shift.span[0] == month.span(day, shift.duty_type)[0]
        whole = as_planned and len(shift.controls) == month.shape(shift.duty_type).controls
        tour = {"duty_type": shift.kind, "sections": shift.tour.sections if whole else None}
        yield fixed_duty(date, shift.span, paid).model_copy(update=tour)
    elif other and span:
        title = other.work.name or other.kind
        yield fixed_duty(date, span, paid).model_copy(update={"title": title})
    elif entry:
        yield entry.model_copy(update={"date": date, "until": None, "hours": hours(paid)})


def updated(existing: Instance, fresh: Instance) -> Instance:
    """`existing` with the accounts, fair shares and border days of `fresh`. All else stays."""
    staff = {each.id: each for each in fresh.inspectors}
    own = (_updated(existing, e, staff[e.id]) for e in existing.inspectors if e.id in staff)
    return with_inspectors(existing, own)


def _updated(existing: Instance, inspector: Inspector, fresh: Inspector) -> Inspector:
    start = existing.start_date
    shared = [entry for entry in inspector.fixed if entry in fresh.fixed]
    before = outside((e for e in fresh.fixed if e not in shared), start, dt.date.max)
    ahead = outside((e for e in inspector.fixed if e not in shared), dt.date.min, start - ONE_DAY)
    fixed = [_with_known_ids(existing, entry) for entry in (*shared, *before, *ahead)]
    keys = {
        "account_hours": fresh.account_hours,
        "fixed": tuple(sorted(fixed, key=lambda entry: entry.date)),
        # What release 0.2.0 wrote into the rules has to stay known as such.
        "carried": (*fresh.carried, *_written_shares(inspector)),
    }
    return inspector.model_copy(update=keys)


def _written_shares(inspector: Inspector) -> Iterator[object]:
    written = (each for each in inspector.carried if each.written is not None)
    return (each.model_copy(update={"ahead": 0}) for each in written)


def _with_known_ids(instance: Instance, entry: Fixed) -> Fixed:
    """A former tour whose duty type or sections the month no longer has is a plain duty."""
    sections = {section.id for section in instance.sections}
    kinds = {None, *(kind.id for kind in instance.duty_types)}
    if entry.duty_type in kinds and sections.issuperset(entry.sections or ()):
        return entry
    return entry.model_copy(update={"duty_type": None, "sections": None})
