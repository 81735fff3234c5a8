"""Entries of an instance that are valid one by one, but do not go together."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cp_tep import limits
from cp_tep.errors import quote
from cp_tep.faults import Fault, Location, named
from cp_tep.language import _
from cp_tep.model.settings import overridden
from cp_tep.model.staff import repeated_dates
from cp_tep.model.units import DAY, minutes, span_on

if TYPE_CHECKING:
    from cp_tep.model.instance import Instance


def clashes(instance: Instance) -> Iterator[Fault]:
    """The faults that take more than one entry to see, other than those of ids."""
    yield from _large_groups(instance)
    yield from _long_days(instance)
    yield from _fixed_routes(instance)
    yield from _missing_settings(instance)
    yield from _large_factors(instance)
    yield from _past_tours(instance)
    for fault in repeated_dates(instance.short_days):
        yield Fault(("short_days", *fault.location), fault.message)


def _large_groups(instance: Instance) -> Iterator[Fault]:
    """A group's size is limited on each day, so only days on which it can grow are looked at.

    The limit is on those who must drive together, so it does not hold where crews are chosen.
    """
    if instance.crews:
        return
    people = instance.inspectors
    changes = {each.joins for each in people} | {m.date for each in people for m in each.moves}
    returns = {instance.day_of(m.until) + 1 for each in people for m in each.moves if m.until}
    days = {0} | {instance.day_of(date) for date in changes if date} | returns
    reported = set()
    for day in sorted(days.intersection(range(instance.days))):
        date, sizes = instance.date_of(day), Counter[str]()
        for index, inspector in enumerate(people):
            group = inspector.group_on(date)
            sizes[group] += inspector.employed_on(date)
            if sizes[group] > limits.GROUP_SIZE and group not in reported:
                reported.add(group)
                text = _("{group} has more than the limit of {n} members{when}; split it")
                when = _(" on {date}", date=date) if day else ""
                message = text.format(group=quote(group), n=limits.GROUP_SIZE, when=when)
                key = "group" if group == inspector.group else "moves"
                yield Fault(("inspectors", index, key), message)


def _long_days(instance: Instance) -> Iterator[Fault]:
    tour = max(overridden(instance.tour, kind.tour).span_minutes for kind in instance.duty_types)
    works = (span_on(0, work.start, work.end) for work in instance.other_work)
    span = max([tour, *(end - begin for begin, end in works)])
    rests: dict[Location, float] = {("rules",): instance.rules.min_rest_hours}
    for index, inspector in enumerate(instance.inspectors):
        if inspector.rules and inspector.rules.min_rest_hours is not None:
            rests["inspectors", index, "rules"] = inspector.rules.min_rest_hours
    for location, rest in rests.items():
        if span + minutes(rest) > DAY:
            text = _(
                "{rest} plus a tour of {hours} h is more than 24 h; lower it or shorten the tour"
            )
            if span > tour:
                text = _(
                    "{rest} plus other work of {hours} h is more than 24 h; lower or shorten it"
                )
            message = text.format(rest=f"{rest:g}", hours=f"{span / 60:g}")
            yield Fault((*location, "min_rest_hours"), message)


def _fixed_routes(instance: Instance) -> Iterator[Fault]:
    own_tours = {kind.id: kind.tour for kind in instance.duty_types}
    for person, inspector in enumerate(instance.inspectors):
        for index, entry in enumerate(inspector.fixed):
            if entry.sections is None:
                continue
            controls = overridden(instance.tour, own_tours.get(entry.duty_type or "")).controls
            if (given := len(entry.sections)) != controls:
                message = _(
                    "has {given} entries; give one for each of the {n} controls",
                    given=given,
                    n=controls,
                )
                yield Fault(("inspectors", person, "fixed", index, "sections"), message)


def _missing_settings(instance: Instance) -> Iterator[Fault]:
    if instance.other_work and not instance.crews:
        text = _("needs chosen crews; turn on {key}, or remove the other work", key=named("crews"))
        yield Fault(("other_work",), text)
    for index, section in enumerate(() if instance.deterrence else instance.sections):
        if section.gantry_chance:
            message = _("needs deterrence; give its settings, or remove the chance")
            yield Fault(("sections", index, "gantry_chance"), message)


def _large_factors(instance: Instance) -> Iterator[Fault]:
    """Factors multiply each other, so their product is largest on a day on which one begins."""
    rises = {n: each for n, each in enumerate(instance.traffic_changes) if each.factor > 1}
    peaks = {each.id: max(each.peak_profit, 1) for each in instance.sections} if rises else {}
    for index, rise in rises.items():
        at_once = [each for each in rises.values() if each.date <= rise.date <= each.last]
        common = math.prod(each.factor for each in at_once if each.sections is None)
        own = defaultdict[str, float](lambda: 1.0)
        for each in at_once:
            for name in each.sections or ():
                own[name] *= each.factor
        if any(peak * common * own[name] > limits.HOURLY_PROFIT for name, peak in peaks.items()):
            message = _(
                "takes the weighted traffic above {n} an hour; lower it", n=limits.HOURLY_PROFIT
            )
            yield Fault(("traffic_changes", index, "factor"), message)


def _past_tours(instance: Instance) -> Iterator[Fault]:
    if not instance.past:
        return
    last = min(instance.past.until, instance.date_of(instance.days - 1))
    shapes = {kind.id: overridden(instance.tour, kind.tour) for kind in instance.duty_types}
    whole_days = {p.id: [e for e in p.fixed if not e.part_day] for p in instance.inspectors}
    driven = set()
    for index, tour in enumerate(instance.past.tours):
        at, date = ("past", "tours", index), tour.date
        if not instance.start_date <= date <= last:
            text = _('"{date}" is not a day of the month up to {last}; correct it, or the past')
            yield Fault((*at, "date"), text.format(date=date, last=last))
        if (shape := shapes.get(tour.duty_type)) and len(tour.sections) > shape.controls:
            text = _("has {given} entries; give at most one for each of the {n} controls")
            yield Fault((*at, "sections"), text.format(given=len(tour.sections), n=shape.controls))
        for seat, name in enumerate(tour.inspectors):
            if (name, date) in driven:
                text = _("{who} is on another past tour on {date}; keep one")
            elif any(entry.date <= date <= entry.last for entry in whole_days.get(name, ())):
                text = _("{who} has a fixed entry on {date}; remove one, or make it a part day")
            else:
                driven.add((name, date))
                continue
            yield Fault((*at, "inspectors", seat), text.format(who=quote(name), date=date))
