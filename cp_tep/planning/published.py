"""An earlier plan, fitted to the instance as it is now."""

from __future__ import annotations

import datetime as dt
from pathlib import Path

from cp_tep.checker import check
from cp_tep.errors import InputError, quote
from cp_tep.model import Instance, OtherWorkDay, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning.fixed_days import ONE_DAY
from cp_tep.report import changes


def fitted(instance: Instance, plan: Plan, source: object = "the plan") -> Plan:
    """The duties of `plan` that lie after the month's past and name nothing that it lacks.

    If most do not, it is the plan of another month or region, which is an `InputError`. Only
    chosen crews stay named.
    """
    month = Month(instance)
    inside = between(plan, instance.start_date, instance.date_of(instance.days - 1))
    if 2 * len(inside.tours) < len(plan.tours):
        raise _other_month(instance, plan, source)
    tours = [tour for tour in inside.tours if fits(month, tour) and _has_its_controls(month, tour)]
    if 2 * len(tours) < len(plan.tours):
        raise InputError(
            f"only {len(tours)} of its {len(plan.tours)} tours fit the groups, duty types and "
            f"sections of {quote(instance.name)}; give a plan of this instance",
            source,
        )

    def crew(tour: Tour) -> tuple[str, ...] | None:
        if not instance.crews:
            return None
        if tour.inspectors is None:  # It was made before crews were chosen.
            return tuple(each.id for each in month.crew(tour.group, instance.day_of(tour.date)))
        return tuple(name for name in tour.inspectors if name in month.inspectors)

    other_work = (each for each in inside.other_work if fits(month, each))
    named = (tour.model_copy(update={"inspectors": crew(tour)}) for tour in tours)
    return changes.after_the_past(month, Plan(tours=tuple(named), other_work=tuple(other_work)))


def rescored(instance: Instance, plan: Plan) -> Plan:
    """`plan` with its totals under `instance`, and without a bound. A relaxed plan stays one."""
    verdict = check(instance, plan)
    score = {key: getattr(verdict, key) for key in ("profit", "cost", "objective")}
    status = "relaxed" if plan.status == "relaxed" else "feasible"
    return plan.model_copy(
        update=score | {"instance": instance.name, "status": status, "bound": None, "gap": None}
    )


def read_published(path: Path) -> Plan:
    """The plan in a file, or the one that was last published in a folder."""
    from cp_tep.files.documents import read_plan
    from cp_tep.report.publication import is_publication, published_plan

    return published_plan(path) if is_publication(path) else read_plan(path)


def between(plan: Plan, first: dt.date, last: dt.date = dt.date.max) -> Plan:
    """The plan's duties on those days, without a score."""
    return Plan(
        instance=plan.instance,
        tours=tuple(each for each in plan.tours if first <= each.date <= last),
        other_work=tuple(each for each in plan.other_work if first <= each.date <= last),
    )


def first_open(instance: Instance) -> dt.date:
    """The first day that is not past."""
    after = instance.past.until + ONE_DAY if instance.past else instance.start_date
    return max(after, instance.start_date)


def after_the_past(instance: Instance, plan: Plan) -> Plan:
    """`plan` without the days that the month has since recorded as its past."""
    return changes.after_the_past(Month(instance), plan) if instance.past else plan


def require_in_horizon(instance: Instance, plan: Plan, source: object = "the plan") -> None:
    """Raise an `InputError` if a tour of `plan` lies outside the horizon."""
    if any(not 0 <= instance.day_of(date) < instance.days for date in _dates(plan)):
        raise _other_month(instance, plan, source)


def _dates(plan: Plan) -> list[dt.date]:
    return [tour.date for tour in plan.tours] + [each.date for each in plan.other_work]


def _other_month(instance: Instance, plan: Plan, source: object) -> InputError:
    dates = _dates(plan)
    return InputError(
        f"has tours from {min(dates)} to {max(dates)}, but {quote(instance.name)} runs from "
        f"{_horizon(instance)}; give the plan of this month",
        source,
    )


def fits(month: Month, entry: Tour | OtherWorkDay) -> bool:
    """Whether it lies in the month, and names nothing that the month lacks, its crew aside."""
    if not 0 <= month.instance.day_of(entry.date) < month.days:
        return False
    if isinstance(entry, OtherWorkDay):
        return entry.inspector in month.inspectors and entry.work in month.other_work
    known = entry.group in month.groups and entry.duty_type in month.duty_types
    return known and all(section in month.sections for section in entry.sections)


def _has_its_controls(month: Month, tour: Tour) -> bool:
    return len(tour.sections) == month.shape(month.duty_types[tour.duty_type]).controls


def _horizon(instance: Instance) -> str:
    return f"{instance.start_date} to {instance.date_of(instance.days - 1)}"


def day_in_horizon(instance: Instance, date: dt.date, what: str) -> int:
    """The day of a caller's `date`, which an `InputError` calls `what`."""
    if not isinstance(date, dt.date) or isinstance(date, dt.datetime):
        raise InputError(f"{what}, {quote(date)}, must be a datetime.date")
    if not 0 <= (day := instance.day_of(date)) < instance.days:
        raise InputError(
            f"{what}, {date}, lies outside the horizon; give a day from {_horizon(instance)}"
        )
    return day


def tour_worth(instance: Instance, plan: Plan) -> int:
    """The profit that a tour of `plan` adds on average; the default price of a change.

    The toll secured has diminishing returns, so there it is measured on every tenth tour.
    """
    if not (tours := fitted(instance, plan).tours):
        return max(1, round(Month(instance).tour_value)) if instance.past else 1
    step = 10 if instance.deterrence else 1
    others = tuple(tour for index, tour in enumerate(tours) if index % step)
    whole, without = (check(instance, Plan(tours=each)).profit for each in (tours, others))
    return max(1, round((whole - without) / max(1, len(tours) - len(others))))
