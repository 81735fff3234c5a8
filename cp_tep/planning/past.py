"""`record`: days gone by become the month's `past`, which is fact and is never judged.

Re-planning, `cover` and `swap` do the same with the days that they keep, in a `RunningMonth`.
"""

from __future__ import annotations

import datetime as dt
import os
import warnings
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cp_tep.checker.findings import names_text
from cp_tep.errors import InputWarning
from cp_tep.language import _, day_text
from cp_tep.model import Fixed, Inspector, Instance, OtherWorkDay, Past, PastTour, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.model.plan import require_known_ids
from cp_tep.planning.fixed_days import ONE_DAY, fixed_duty, with_entry, with_inspectors
from cp_tep.planning.published import (
    after_the_past,
    between,
    day_in_horizon,
    first_open,
    fitted,
    require_in_horizon,
    rescored,
)
from cp_tep.planning.undated import require_same_crews
from cp_tep.report.changes import PersonDay

if TYPE_CHECKING:
    from cp_tep.files.results import Results


def record(
    instance: Instance,
    plan: Plan,
    until: dt.date,
    results: str | os.PathLike[str] | None = None,
) -> Instance:
    """Turn the plan's days up to a date into the month's `past`.

    Parameters
    ----------
    instance
        The month. A past that it already has is extended, and corrected by `results`.
    plan
        Its plan. Tours count as planned, less those of their crew who were absent.
    until
        The last day gone by.
    results
        The path of the exported tour list, with the real times, crews, routes and counts.

    Returns
    -------
    Instance
        The month with its `past`. Other work gone by is a fixed duty.

    Warns
    -----
    InputWarning
        For planned tours that count as not driven, unless `results` says that they were not.

    Raises
    ------
    InputError
        If the date, the plan or the results do not fit the month.
    """
    day_in_horizon(instance, until, "the last day gone by")
    require_in_horizon(instance, plan)
    planned = between(plan, first_open(instance), until)
    month = Month(instance)
    require_same_crews(month, planned, until + ONE_DAY)
    require_known_ids(instance, planned)
    driven = as_driven(month, planned)
    tours = [*(instance.past.tours if instance.past else ()), *map(_past_tour, driven.tours)]
    other_work, explained = driven.other_work, set[tuple[str, dt.date]]()
    if results is not None:
        from cp_tep.files.results import read_results

        read = read_results(Path(results), _without_other_work(instance), until)
        on_tour = {(n, t.date) for t in read.tours if t.date <= until for n in t.inspectors}
        month = Month(_without_other_work(instance, on_tour))
        tours, other_work = _corrected(month, tours, other_work, read, until)
        other_work = tuple(e for e in other_work if (e.inspector, e.date) not in on_tour)
        explained = set(read.not_driven)
    explained |= set(map(_slot, tours))
    if lost := [tour for tour in planned.tours if _slot(tour) not in explained]:
        text = _("{tours}: counted as not driven, for want of a crew or of a row in the results")
        warnings.warn(text.format(tours=_tours_text(lost)), InputWarning, stacklevel=2)
    return _with_past(month, until, tours, other_work)


class RunningMonth:
    """A month and its published plan, with the days before `keep_before` taken as the past.

    `instance` is the month with that past, and `plan` holds the days that may still change.
    """

    def __init__(self, given: Instance, published: Plan, keep_before: dt.date | None) -> None:
        self.given, self.instance, self.plan = given, given, fitted(given, published)
        self.kept = Plan(tours=())
        """What was driven on the days that `given` does not have in its own past."""
        if keep_before and keep_before > first_open(given):
            month, until = Month(given), keep_before - ONE_DAY
            require_same_crews(month, after_the_past(given, published), keep_before)
            self.kept = as_driven(month, between(self.plan, dt.date.min, until))
            tours = *(given.past.tours if given.past else ()), *map(_past_tour, self.kept.tours)
            self.instance = _with_past(month, until, tours, self.kept.other_work)
            self.plan = between(self.plan, keep_before)

    def whole(self, later: Plan, given: Instance | None = None) -> Plan:
        """A plan for `instance` with the kept days too, scored for `given` or a change of it."""
        tours, other_work = self.kept.tours + later.tours, self.kept.other_work + later.other_work
        joined = later.model_copy(update={"tours": tours, "other_work": other_work})
        return rescored(given or self.given, joined)


def as_driven(month: Month, plan: Plan) -> Plan:
    """The plan without those who are absent, and without tours that this leaves no crew."""

    def present(name: str, date: dt.date) -> bool:
        fixed = month.fixed[name].get(month.instance.day_of(date))
        return fixed is None or fixed.entry.part_day

    def tours() -> Iterator[Tour]:
        for tour in plan.tours:
            crew = tuple(each.id for each in month.crew_of(tour) if present(each.id, tour.date))
            if len(crew) >= month.groups[tour.group].min_crew:
                yield tour.model_copy(update={"inspectors": crew})

    other_work = (each for each in plan.other_work if present(each.inspector, each.date))
    return Plan(instance=plan.instance, tours=tuple(tours()), other_work=tuple(other_work))


def _without_other_work(instance: Instance, days: Container[PersonDay] | None = None) -> Instance:
    """The month without the fixed duties that `record` made of other work, on those days or all."""
    titles, since = {work.name or work.id for work in instance.other_work}, first_open(instance)

    def others(inspector: Inspector) -> Iterator[Fixed]:
        for entry in inspector.fixed:
            recorded = entry.title in titles and instance.start_date <= entry.last < since
            if not recorded or (days is not None and (inspector.id, entry.date) not in days):
                yield entry

    staff = (each for each in instance.inspectors if any(e.title in titles for e in each.fixed))
    return with_inspectors(
        instance, (p.model_copy(update={"fixed": tuple(others(p))}) for p in staff)
    )


def _corrected(
    month: Month,
    tours: Sequence[PastTour],
    other_work: Sequence[OtherWorkDay],
    results: Results,
    until: dt.date,
) -> tuple[list[PastTour], tuple[OtherWorkDay, ...]]:
    """The results replace the plan from their first to their last day.

    A tour that is already recorded changes only if they have a row for it.
    """
    instance, dates = month.instance, [tour.date for tour in results.tours]
    dates += [each.date for each in results.other_work]
    dates += [date for _group, date in results.not_driven]
    first = max(min(dates, default=dt.date.max), first_open(instance))
    last = max(dates, default=dt.date.min)
    rows = [tour for tour in results.tours if tour.date <= until]
    named = {*map(_slot, rows), *(slot for slot in results.not_driven if slot[1] <= until)}
    others = [t for t in tours if _slot(t) not in named and not first <= t.date <= last]
    if results.other_work:
        other_work = [each for each in other_work if not first <= each.date <= last]
        for each in (each for each in results.other_work if each.date <= until):
            fixed = month.fixed[each.inspector].get(instance.day_of(each.date))
            if fixed is None or fixed.tour or fixed.entry.part_day:
                other_work.append(each)
    return [*others, *rows], tuple(other_work)


def _with_past(
    month: Month, until: dt.date, tours: Sequence[PastTour], other_work: Sequence[OtherWorkDay]
) -> Instance:
    instance, staff = month.instance, dict(month.inspectors)
    for each in other_work:
        day = instance.day_of(each.date)
        duty = month.other_duty(day, month.other_work[each.work])
        part_day = month.fixed[each.inspector].get(day)  # A fixed duty cannot share its day.
        entry = fixed_duty(each.date, duty.span, duty.paid + (part_day.credit if part_day else 0))
        titled = entry.model_copy(update={"title": duty.work.name or duty.kind})
        staff[each.inspector] = with_entry(staff[each.inspector], titled)
    past = Past(
        until=max(until, first_open(instance) - ONE_DAY),
        tours=tuple(sorted(tours, key=lambda tour: (tour.date, tour.group))),
    )
    recorded = with_inspectors(instance, staff.values()).model_copy(update={"past": past})
    return Instance.from_dict(recorded.to_dict())


def _past_tour(tour: Tour) -> PastTour:
    return PastTour(**tour.model_dump())


def _slot(tour: Tour) -> tuple[str, dt.date]:
    return tour.group, tour.date


def _tours_text(tours: Sequence[Tour]) -> str:
    return names_text([_("{group} on {day}", group=t.group, day=day_text(t.date)) for t in tours])
