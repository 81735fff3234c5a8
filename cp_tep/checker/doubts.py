"""Single values that the format allows, but that are most likely typing errors."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence

from cp_tep.faults import Fault, Location, named
from cp_tep.language import _, date_text, number
from cp_tep.model import Fixed, Inspector, Instance, Rules
from cp_tep.model.limit import limits_of
from cp_tep.model.settings import overridden
from cp_tep.model.units import SATURDAY, SUNDAY
from cp_tep.validation import Record

_LONGEST_WEEK, _LONGEST_DAY = 60, 24
"""Hours. The Arbeitszeitgesetz allows six days of ten."""
_FAR_DAYS = 180


def doubts(instance: Instance) -> Iterator[Fault]:
    """Each with its place, so that a form can mark it. A message names its owner and its key."""
    yield from _of(
        _("all staff"), ("rules",), _rules(instance, instance.rules, [*limits_of(Rules)])
    )
    for index, inspector in enumerate(instance.inspectors):
        yield from _of(inspector.id, ("inspectors", index), _inspector(instance, inspector))
    for key in "duty_types", "other_work", "groups", "targets":
        for index, entry in enumerate(getattr(instance, key)):
            owner = _("target {n}", n=index + 1) if key == "targets" else entry.id
            yield from _of(owner, (key, index), _entry(instance, entry))
    for key in "pinned", "closures", "traffic_changes", "targets":
        yield from _of(named(key), (key,), _far_dates(instance, getattr(instance, key)))


def _of(owner: str, at: Location, faults: Iterator[Fault]) -> Iterator[Fault]:
    return (Fault((*at, *fault.location), f"{owner}: {fault.message}") for fault in faults)


def _within(at: Location, faults: Iterator[Fault]) -> Iterator[Fault]:
    return (Fault((*at, *fault.location), fault.message) for fault in faults)


def _doubt(key: str, text: str, value: float = 0, **values: object) -> Fault:
    return Fault((key,), text.format(key=named(key), value=number(value, 4), **values))


def _crossed_limits(record: Record, given: Sequence[str] | None = None) -> Iterator[Fault]:
    """Each `min_...` above its `max_...`; with `given`, only if one of the two is among those."""
    limits = limits_of(type(record))
    for low, high in ((key, key.replace("min_", "max_", 1)) for key in limits):
        if high == low or high not in limits or not (given is None or {low, high} & {*given}):
            continue
        least, most = getattr(record, low), getattr(record, high)
        if least is not None and most is not None and least > most:
            text = _("{key} {value} is above {other} {most}; swap them, or correct one")
            yield _doubt(low, text, least, other=named(high), most=number(most, 4))


def _rules(instance: Instance, rules: Rules, given: Sequence[str]) -> Iterator[Fault]:
    yield from _crossed_limits(rules, given)
    if "max_work_days" in given and not rules.max_work_days:
        yield _doubt("max_work_days", _("{key} 0 forbids all work; give at least 1"))
    for key, first in ("min_free_sundays", SUNDAY), ("min_free_weekends", SATURDAY):
        starts = range((first - instance.start_date.weekday()) % 7, instance.days, 7)
        there = sum(start + SUNDAY - first < instance.days for start in starts)
        if key in given and getattr(rules, key) > there > 0:
            text = _("{key} {value} is more than the {n} that the month has, so all stay free")
            yield _doubt(key, text, getattr(rules, key), n=there)


def _entry(instance: Instance, entry: Record) -> Iterator[Fault]:
    yield from _crossed_limits(entry)
    if getattr(entry, "weekdays", None) == ():
        yield _doubt("weekdays", _("{key} is an empty list, so it never applies; name some days"))
    if instance.crews and (least := getattr(entry, "min_crew", 1)) > instance.crews.max_size:
        text = _("{key} {value} is above {other} {most}; swap them, or correct one")
        yield _doubt("min_crew", text, least, other=named("max_size"), most=instance.crews.max_size)
    yield from _long_day(entry)


def _inspector(instance: Instance, inspector: Inspector) -> Iterator[Fault]:
    yield from _crossed_limits(inspector)
    yield from _terms(inspector, inspector)
    for index, change in enumerate(inspector.changes):
        yield from _within(("changes", index), _terms(inspector, change))
    if inspector.rules:
        own = list(inspector.rules.model_dump(exclude_none=True))
        rules = overridden(instance.rules, inspector.rules)
        yield from _within(("rules",), _rules(instance, rules, own))
        yield from _within(("rules",), _old_fair_shares(instance, inspector))
    for index, entry in enumerate(inspector.fixed):
        yield from _within(("fixed", index), _fixed(instance, entry))
    yield from _within(("fixed",), _far_dates(instance, inspector.fixed))
    yield from _within(("wishes",), _far_dates(instance, inspector.wishes))


def _terms(inspector: Inspector, terms: Record) -> Iterator[Fault]:
    """`terms` is the inspector, or a change of their contract."""
    for key in "contract_hours", "min_week_hours":
        if (hours := getattr(terms, key, None) or 0) > _LONGEST_WEEK:
            text = _("{key} {value} is more than {n} h; give the hours of one week")
            yield _doubt(key, text, hours, n=_LONGEST_WEEK)
    if inspector.contract_hours and getattr(terms, "weekdays", None) == ():
        text = _("{key} is an empty list, so the contract owes nothing and gets no duty")
        yield _doubt("weekdays", text)


def _old_fair_shares(instance: Instance, inspector: Inspector) -> Iterator[Fault]:
    """Older releases wrote fair shares as personal rules, which override the general ones."""
    for each in inspector.carried:
        own, general = (getattr(r, each.rule, None) for r in (inspector.rules, instance.rules))
        written = own is not None and own == each.written
        if written and limits_of(Rules)[each.rule].is_stricter(general, own):
            text = _(
                "{key} {value}, an earlier month's fair share, is laxer than the general {n} and "
                "overrides it; remove it from the personal rules"
            )
            yield _doubt(each.rule, text, own or 0, n=general)


def _fixed(instance: Instance, entry: Fixed) -> Iterator[Fault]:
    if instance.day_of(entry.last) < 0 or instance.day_of(entry.date) >= instance.days:
        return
    if entry.part_day and entry.kind != "off" and entry.hours is None:
        text = _("the part day on {date} credits nothing; give its {key}, or 0 if that is meant")
        yield _doubt("hours", text, date=date_text(entry.date))
    yield from _long_day(entry)


def _long_day(entry: Record) -> Iterator[Fault]:
    if (hours := getattr(entry, "hours", None) or 0) > _LONGEST_DAY:
        text = _("{key} {value} is credited on each day; give the hours of one day")
        yield _doubt("hours", text, hours)


def _far_dates(instance: Instance, entries: Sequence[Record]) -> Iterator[Fault]:
    """Entries in another year and far from the month. Leave for all of this year is usual."""
    start, end = instance.start_date, instance.date_of(instance.days - 1)
    for index, entry in enumerate(entries):
        first: dt.date = getattr(entry, "date", None) or start
        last: dt.date = getattr(entry, "until", None) or first
        far = max(start - last, first - end).days > _FAR_DAYS
        if far and (last.year < start.year or first.year > end.year):
            text = _("the entry on {date} is in another year than the month; check the year")
            yield Fault((index, "date"), text.format(date=date_text(first)))
