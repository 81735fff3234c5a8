"""Entries of an instance that are valid one by one, but do not go together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cp_tep import limits
from cp_tep.errors import quote
from cp_tep.faults import Fault, Location
from cp_tep.model.settings import overridden
from cp_tep.model.staff import repeated_dates
from cp_tep.model.units import DAY, minutes

if TYPE_CHECKING:
    from cp_tep.model.instance import Instance


def clashes(instance: Instance) -> Iterator[Fault]:
    """The faults that take more than one entry to see, other than those of ids."""
    yield from _large_groups(instance)
    yield from _long_days(instance)
    yield from _fixed_routes(instance)
    for fault in repeated_dates(instance.short_days):
        yield Fault(("short_days", *fault.location), fault.message)


def _large_groups(instance: Instance) -> Iterator[Fault]:
    """A group's size is limited on each day, so only days on which it can grow are looked at."""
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
                when = f" on {date}" if day else ""
                message = f"has more than the limit of {limits.GROUP_SIZE} members{when}; split it"
                key = "group" if group == inspector.group else "moves"
                yield Fault(("inspectors", index, key), f"{quote(group)} {message}")


def _long_days(instance: Instance) -> Iterator[Fault]:
    span = max(overridden(instance.tour, kind.tour).span_minutes for kind in instance.duty_types)
    rests: dict[Location, float] = {("rules",): instance.rules.min_rest_hours}
    for index, inspector in enumerate(instance.inspectors):
        if inspector.rules and inspector.rules.min_rest_hours is not None:
            rests["inspectors", index, "rules"] = inspector.rules.min_rest_hours
    for location, rest in rests.items():
        if span + minutes(rest) > DAY:
            yield Fault(
                (*location, "min_rest_hours"),
                f"{rest:g} plus a tour of {span / 60:g} h is more than 24 h; "
                "lower it or shorten the tour",
            )


def _fixed_routes(instance: Instance) -> Iterator[Fault]:
    own_tours = {kind.id: kind.tour for kind in instance.duty_types}
    for person, inspector in enumerate(instance.inspectors):
        for index, entry in enumerate(inspector.fixed):
            if entry.sections is None:
                continue
            controls = overridden(instance.tour, own_tours.get(entry.duty_type or "")).controls
            if (given := len(entry.sections)) != controls:
                message = f"has {given} entries; give one for each of the {controls} controls"
                yield Fault(("inspectors", person, "fixed", index, "sections"), message)
