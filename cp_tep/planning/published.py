"""An earlier plan, fitted to the instance as it is now."""

from __future__ import annotations

import datetime as dt
from numbers import Integral

from cp_tep import limits
from cp_tep.checker import Schedule
from cp_tep.compiler import Anchor
from cp_tep.errors import InputError, quote
from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month


def fitted(instance: Instance, plan: Plan, source: object = "the plan") -> Plan:
    """The tours of `plan` that lie in the horizon and name nothing that `instance` lacks.

    If most do not, it is the plan of another month or region, which is an `InputError`.
    """
    month = Month(instance)
    inside = [tour for tour in plan.tours if 0 <= instance.day_of(tour.date) < instance.days]
    if 2 * len(inside) < len(plan.tours):
        raise _other_month(instance, plan, source)
    tours = tuple(tour for tour in inside if _fits(month, tour))
    if 2 * len(tours) < len(plan.tours):
        raise InputError(
            f"only {len(tours)} of its {len(plan.tours)} tours fit the groups, duty types and "
            f"sections of {quote(instance.name)}; give a plan of this instance",
            source,
        )
    return Plan(tours=tuple(tour.model_copy(update={"inspectors": None}) for tour in tours))


def require_in_horizon(instance: Instance, plan: Plan, source: object = "the plan") -> None:
    if any(not 0 <= instance.day_of(tour.date) < instance.days for tour in plan.tours):
        raise _other_month(instance, plan, source)


def _other_month(instance: Instance, plan: Plan, source: object) -> InputError:
    dates = [tour.date for tour in plan.tours]
    return InputError(
        f"has tours from {min(dates)} to {max(dates)}, but {quote(instance.name)} runs from "
        f"{_horizon(instance)}; give the plan of this month",
        source,
    )


def anchor_of(
    instance: Instance, published: Plan | None, keep_before: dt.date | None, change_cost: int | None
) -> Anchor:
    """A tour whose crew is now absent is left out: it did not take place, or will not."""
    if published is None:
        raise InputError("keep_before and change_cost need the published plan; give it too")
    first_open = _first_open_day(instance, keep_before)
    schedule = Schedule(instance, fitted(instance, published))
    if change_cost is None:
        change_cost = _mean_profit(schedule)
    elif not (isinstance(change_cost, Integral) and 0 <= change_cost <= limits.COST):
        message = f"must be a whole number from 0 to {limits.COST}"
        raise InputError(f"change_cost {quote(change_cost)} {message}")
    groups = schedule.month.groups
    tours = (s.tour for s in schedule.shifts if len(s.crew) >= groups[s.tour.group].min_crew)
    return Anchor(Plan(tours=tuple(tours)), first_open, int(change_cost))


def kept_tours(instance: Instance, anchor: Anchor | None) -> list[Tour]:
    if anchor is None:
        return []
    return [tour for tour in anchor.plan.tours if instance.day_of(tour.date) < anchor.keep_before]


def _fits(month: Month, tour: Tour) -> bool:
    return (
        tour.group in month.groups
        and tour.duty_type in month.duty_types
        and len(tour.sections) == month.instance.tour.controls
        and all(section in month.sections for section in tour.sections)
    )


def _horizon(instance: Instance) -> str:
    return f"{instance.start_date} to {instance.date_of(instance.days - 1)}"


def _first_open_day(instance: Instance, keep_before: dt.date | None) -> int:
    if keep_before is None:
        return 0
    if not isinstance(keep_before, dt.date) or isinstance(keep_before, dt.datetime):
        raise InputError(f"keep_before {quote(keep_before)} must be a datetime.date")
    if not 0 <= (day := instance.day_of(keep_before)) < instance.days:
        raise InputError(
            f"the date to keep before, {keep_before}, lies outside the horizon; "
            f"give the first day that may change, from {_horizon(instance)}"
        )
    return day


def _mean_profit(schedule: Schedule) -> int:
    """The default price of a change: one that gains less than a whole tour is not worth it."""
    profit = sum(control.profit for shift in schedule.shifts for control in shift.controls)
    return max(1, round(profit / max(1, len(schedule.shifts))))
