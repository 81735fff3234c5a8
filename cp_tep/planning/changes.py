"""`diff`: what changes for each inspector from one plan to another."""

from __future__ import annotations

from cp_tep.errors import InputError
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.published import fitted
from cp_tep.report.changes import Change, plan_changes


def diff(
    old: Plan, new: Plan, instance: Instance | None = None, *, partners: bool = False
) -> tuple[Change, ...]:
    """What changes for each inspector from one plan to another.

    Parameters
    ----------
    old, new
        Two plans of one month.
    instance
        Tells the crews, if the plans do not name them.
    partners
        Whether to list also those who keep their duty, but with another partner or with none.

    Returns
    -------
    tuple of Change
        By `inspector` and `date`, each with the tour `before` and `after`; None is no tour.
        Its `texts` are the old and the new duty in words, other work included.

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
    days = plan_changes(old, new, Month(instance) if instance else None).days
    return tuple(change for change in days if partners or change.differs != {"partners"})


def changed_tours(old: Plan, new: Plan) -> int:
    """Tours that are added, dropped or altered. One that only loses a crew member is not."""
    return plan_changes(old, new).altered_tours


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
