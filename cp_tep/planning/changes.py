"""`diff`: what changes for each inspector from one plan to another."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from cp_tep.errors import InputError
from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning.published import fitted


@dataclass(frozen=True)
class Change:
    """One inspector's tour on one day, `before` and `after`; None is no tour.

    `inspector` is the group's id if neither the plan nor an instance tells the crew.
    """

    inspector: str
    date: dt.date
    before: Tour | None
    after: Tour | None


def diff(old: Plan, new: Plan, instance: Instance | None = None) -> tuple[Change, ...]:
    """What changes for each inspector from one plan to another.

    Parameters
    ----------
    old, new
        Two plans of one month.
    instance
        Tells the crews, if the plans do not name them.

    Returns
    -------
    tuple of Change
        By `inspector` and `date`, each with the tour `before` and `after`; None is no tour.

    Raises
    ------
    InputError
        If the plans are of different months.
    """
    if instance is not None:
        fitted(instance, old, "the old plan")
        fitted(instance, new, "the new plan")
    elif old.tours and new.tours:
        _require_same_days(old, new)
    crew = _crews(instance, (*old.tours, *new.tours))
    before, after = ({(n, t.date): t for t in plan.tours for n in crew(t)} for plan in (old, new))
    return tuple(
        Change(*key, before.get(key), after.get(key))
        for key in sorted(before | after)
        if work_of(before.get(key)) != work_of(after.get(key))
    )


def changed_tours(old: Plan, new: Plan) -> int:
    """Tours that are added, dropped or altered. One that only loses a crew member is not."""
    before, after = by_day(old), by_day(new)
    return sum(work_of(before.get(key)) != work_of(after.get(key)) for key in before | after)


def by_day(plan: Plan) -> dict[tuple[str, dt.date], Tour]:
    """The plan's tours by their group and date."""
    return {(tour.group, tour.date): tour for tour in plan.tours}


def work_of(tour: Tour | None) -> tuple[str, tuple[str, ...]] | None:
    """What must differ for a tour to count as altered."""
    return (tour.duty_type, tour.sections) if tour else None


def _crews(instance: Instance | None, tours: Iterable[Tour]) -> Callable[[Tour], Iterable[str]]:
    if instance is None:
        named = all(tour.inspectors for tour in tours)
        return lambda tour: tour.inspectors if named and tour.inspectors else [tour.group]
    month = Month(instance)

    def crew(tour: Tour) -> Iterable[str]:
        if tour.inspectors or tour.group not in month.groups:
            return tour.inspectors or [tour.group]
        members = month.crew(tour.group, instance.day_of(tour.date)) or month.members[tour.group]
        return [member.id for member in members]

    return crew


def _require_same_days(old: Plan, new: Plan) -> None:
    dates = ([tour.date for tour in plan.tours] for plan in (old, new))
    (first, last), (since, until) = ((min(each), max(each)) for each in dates)
    same_name = old.instance is not None and old.instance == new.instance
    apart = max(since - last, first - until).days
    if apart > 0 and not (same_name and first.replace(day=1) == since.replace(day=1)):
        raise InputError(
            f"the old plan runs from {first} to {last}, and the new one from {since} to {until}; "
            "give two plans of one month"
        )
