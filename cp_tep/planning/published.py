"""An earlier plan, fitted to the instance as it is now."""

from __future__ import annotations

import datetime as dt
from numbers import Integral

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.compiler import Anchor
from cp_tep.errors import InputError, quote
from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning.past import require_same_crews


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
    """Raise an `InputError` if a tour of `plan` lies outside the horizon."""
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
    """What a new plan has to stay close to.

    A tour whose crew is now absent is left out: it did not take place, or will not.
    """
    if published is None:
        raise InputError("keep_before and change_cost need the published plan; give it too")
    what = "the first day that may change"
    first_open = 0 if keep_before is None else day_in_horizon(instance, keep_before, what)
    schedule = Schedule(instance, fitted(instance, published))
    if keep_before:
        require_same_crews(schedule.month, published, keep_before)
    if change_cost is None:
        change_cost = tour_worth(instance, published)
    elif not (isinstance(change_cost, Integral) and 0 <= change_cost <= limits.COST):
        message = f"must be a whole number from 0 to {limits.COST}"
        raise InputError(f"change_cost {quote(change_cost)} {message}")
    groups = schedule.month.groups
    tours = (s.tour for s in schedule.shifts if len(s.crew) >= groups[s.tour.group].min_crew)
    return Anchor(Plan(tours=tuple(tours)), first_open, int(change_cost))


def kept_tours(instance: Instance, anchor: Anchor | None) -> list[Tour]:
    """The tours on the days that may not change."""
    if anchor is None:
        return []
    return [tour for tour in anchor.plan.tours if instance.day_of(tour.date) < anchor.keep_before]


def _fits(month: Month, tour: Tour) -> bool:
    return (
        tour.group in month.groups
        and tour.duty_type in month.duty_types
        and len(tour.sections) == month.shape(month.duty_types[tour.duty_type]).controls
        and all(section in month.sections for section in tour.sections)
    )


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
    tours = fitted(instance, plan).tours
    step = 10 if instance.deterrence else 1
    others = tuple(tour for index, tour in enumerate(tours) if index % step)
    whole, without = (check(instance, Plan(tours=each)).profit for each in (tours, others))
    return max(1, round((whole - without) / max(1, len(tours) - len(others))))
