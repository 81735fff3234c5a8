"""One state of a month on the desk. Every edit makes a new one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month


@dataclass(frozen=True)
class Draft:
    """An instance and a plan, which may break rules but names only what the instance has."""

    instance: Instance
    plan: Plan
    """Without totals. Its bound holds for the instance, so it outlasts an edit of the tours."""
    published: Plan | None = None
    """The plan against which changes are marked."""
    keep_before: dt.date | None = None
    left_out: int = field(default=0, compare=False)
    """The tours that this step dropped because they no longer fit the instance."""

    @property
    def first_open_date(self) -> dt.date:
        """Earlier days are past: the date of the last re-planning, or today if that is later."""
        instance = self.instance
        dates = [date for date in (self.keep_before, dt.date.today()) if date]
        inside = [date for date in dates if 0 <= instance.day_of(date) < instance.days]
        return max(inside, default=instance.start_date)

    def with_tours(self, tours: Iterable[Tour]) -> Draft:
        """With these tours. One that names no crew gets that of its day."""
        return replace(self, plan=bare_plan(self.instance, tours, self.plan.bound), left_out=0)

    def with_plan(self, plan: Plan) -> Draft:
        """With a plan of this instance from the library, and the better of the two bounds."""
        bounds = [bound for bound in (plan.bound, self.plan.bound) if bound is not None]
        new = bare_plan(self.instance, plan.tours, min(bounds, default=None))
        return replace(self, plan=new, left_out=0)

    def with_instance(self, instance: Instance) -> Draft:
        """With another instance. Its crews take over the open days, and past tours keep theirs."""
        new = replace(self, instance=instance)
        month, first_open = Month(instance), new.first_open_date
        tours = [
            tour if tour.date < first_open and _crew_exists(month, tour) else without_crew(tour)
            for tour in self.plan.tours
            if _fits(month, tour)
        ]
        bound = self.plan.bound if _at_most_adds_pins(self.instance, instance) else None
        left_out = len(self.plan.tours) - len(tours)
        return replace(new, plan=bare_plan(instance, tours, bound), left_out=left_out)

    def marking_changes(self) -> Draft:
        """Marks what changes from now on, unless changes are being marked already."""
        return replace(self, published=self.published or self.plan)

    def comparable_published(self) -> Plan | None:
        """The published plan, without what names an id that the instance no longer has."""
        if self.published is None:
            return None
        month = Month(self.instance)
        fitting = (tour for tour in self.published.tours if _fits(month, tour))
        tours = (tour if _crew_exists(month, tour) else without_crew(tour) for tour in fitting)
        return bare_plan(self.instance, tours, None)


def bare_plan(instance: Instance, tours: Iterable[Tour], bound: int | None) -> Plan:
    """The tours in a fixed order and with their crews, so that equal plans are equal data."""
    month = Month(instance)
    named = (_with_crew(month, tour) for tour in tours)
    ordered = sorted(named, key=lambda tour: (tour.date, tour.group))
    return Plan(instance=instance.name, bound=bound, tours=tuple(ordered))


def without_crew(tour: Tour) -> Tour:
    return tour.model_copy(update={"inspectors": None})


def _with_crew(month: Month, tour: Tour) -> Tour:
    if tour.inspectors is not None or not _fits(month, tour):
        return tour
    crew = month.crew(tour.group, month.instance.day_of(tour.date))
    return tour.model_copy(update={"inspectors": tuple(member.id for member in crew)})


def _fits(month: Month, tour: Tour) -> bool:
    return (
        0 <= month.instance.day_of(tour.date) < month.days
        and tour.group in month.groups
        and tour.duty_type in month.duty_types
        and all(section in month.sections for section in tour.sections)
    )


def _crew_exists(month: Month, tour: Tour) -> bool:
    return all(name in month.inspectors for name in tour.inspectors or ())


def _at_most_adds_pins(old: Instance, new: Instance) -> bool:
    """Then `new` has no plan that `old` lacks, so a bound of `old` holds for it."""
    others = Instance.model_fields.keys() - {"pinned"}
    same = all(getattr(old, key) == getattr(new, key) for key in others)
    return same and set(old.pinned) <= set(new.pinned)
