"""One state of a month on the desk. Every edit makes a new one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month


@dataclass(frozen=True)
class Draft:
    """An instance and a plan, which may break rules but names only what the instance has."""

    month: Month
    """Shared by all drafts of one instance, so that an edit of tours finds its calendar ready."""
    plan: Plan
    """Without totals. Its bound holds for the instance, so it outlasts an edit of the tours."""
    published: Plan | None = None
    """The plan against which changes are marked."""
    keep_before: dt.date | None = None
    shelved: Plan | None = None
    """Tours that ceased to fit the instance, as they were. They return when they fit again."""

    @property
    def instance(self) -> Instance:
        return self.month.instance

    @property
    def first_open_date(self) -> dt.date:
        """Earlier days are past: the date of the last re-planning, or today if that is later."""
        instance = self.instance
        dates = [date for date in (self.keep_before, today()) if date]
        inside = [date for date in dates if 0 <= instance.day_of(date) < instance.days]
        return max(inside, default=instance.start_date)

    @property
    def left_out(self) -> int:
        """How many shelved tours are missing from the plan altogether."""
        return self.misfits(self.shelved) if self.shelved else 0

    @property
    def whole_plan(self) -> Plan:
        """With the shelved tours, except where the planner has put another in their place."""
        if self.shelved is None:
            return self.plan
        month, tours = self.month, {(tour.group, tour.date): tour for tour in self.plan.tours}
        for tour in self.shelved.tours:
            remains = _cut_to(month, tour)
            if tours.get((tour.group, tour.date)) == (remains and _with_crew(month, remains)):
                tours[tour.group, tour.date] = tour
        return self.plan.model_copy(update={"tours": tuple(tours.values())})

    def misfits(self, plan: Plan) -> int:
        """How many tours of a plan have a day, group, duty type or section that the month lacks."""
        return sum(not _fits(self.month, tour) for tour in plan.tours)

    def decisions(self, plan: Plan) -> dict[str, Any]:
        """A plan's data without what follows from the instance, such as a fixed crew."""
        return {"tours": [t.model_dump(mode="json", exclude={"inspectors"}) for t in plan.tours]}

    def with_stated_crews(self, decisions: dict[str, Any], plan: Plan) -> dict[str, Any]:
        """The reverse of `decisions`: a tour takes the crew that `plan` names on its day."""
        crews = {(tour.group, tour.date.isoformat()): tour.inspectors for tour in plan.tours}
        tours = decisions["tours"]
        named = [{"inspectors": crews.get((t["group"], t["date"]))} | t for t in tours]
        return decisions | {"tours": named}

    def with_tours(self, tours: Iterable[Tour]) -> Draft:
        """With these tours. One that names no crew gets that of its day."""
        return replace(self, plan=bare_plan(self.month, tours, self.plan.bound))

    def with_plan(self, plan: Plan) -> Draft:
        """With a plan of this instance from the library, and the better of the two bounds."""
        bounds = [bound for bound in (self.plan.bound, plan.bound) if bound is not None]
        # A bound from a file is only believed, and a plan that scores more refutes it.
        bounds = [bound for bound in bounds if plan.objective is None or bound >= plan.objective]
        new = bare_plan(self.month, plan.tours, min(bounds, default=None))
        return replace(self, plan=new, shelved=None)

    def with_instance(self, instance: Instance) -> Draft:
        """With another instance. Its crews take over the open days, and past tours keep theirs."""
        month = self.month if instance is self.instance else Month(instance)
        new = replace(self, month=month)
        first_open, tours, shelved = new.first_open_date, [], []
        for tour in self.whole_plan.tours:
            remains = _cut_to(month, tour)
            if remains is not tour:
                shelved.append(tour)
            if remains:
                tours.append(remains if tour.date < first_open else without_crew(remains))
        bound = self.plan.bound if _at_most_adds_pins(self.instance, instance) else None
        shelf = Plan(tours=tuple(shelved)) if shelved else None
        return replace(new, plan=bare_plan(month, tours, bound), shelved=shelf)

    def with_new_crews(self, names: Iterable[str], first: dt.date, last: dt.date) -> Draft:
        """After an absence was entered or removed, which does change the crew of a past tour."""
        people = [self.month.inspectors[name] for name in names]

        def renewed(tour: Tour) -> Tour:
            groups = (person.group_on(tour.date) for person in people)
            return (
                without_crew(tour) if first <= tour.date <= last and tour.group in groups else tour
            )

        return self.with_tours(map(renewed, self.plan.tours))

    def marking_changes(self) -> Draft:
        """Marks what changes from now on, unless changes are being marked already."""
        return replace(self, published=self.published or self.plan)

    def comparable_published(self) -> Plan | None:
        """The published plan, without what names an id that the instance no longer has."""
        if self.published is None:
            return None
        tours = filter(None, (_cut_to(self.month, tour) for tour in self.published.tours))
        return bare_plan(self.month, tours, None)


def today() -> dt.date:
    return dt.date.today()


def bare_plan(month: Month, tours: Iterable[Tour], bound: int | None) -> Plan:
    """The tours in a fixed order and with their crews, so that equal plans are equal data."""
    named = (_with_crew(month, tour) for tour in tours)
    ordered = sorted(named, key=lambda tour: (tour.date, tour.group))
    return Plan(instance=month.instance.name, bound=bound, tours=tuple(ordered))


def data_of(document: Instance | Plan) -> dict[str, Any]:
    """As `to_dict`, but several times as fast, since it leaves 160.0 as it is."""
    is_instance = isinstance(document, Instance)
    data = document.model_dump(
        mode="json", by_alias=True, exclude_unset=is_instance, exclude_none=True
    )
    if isinstance(document, Instance) and "name" in data:
        data["name"] = document.name  # It may be a `FileName`.
    return data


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


def _cut_to(month: Month, tour: Tour) -> Tour | None:
    """What remains of a tour in a month that may lack some of its ids."""
    if not _fits(month, tour):
        return None
    known = all(name in month.inspectors for name in tour.inspectors or ())
    return tour if known else without_crew(tour)


def _at_most_adds_pins(old: Instance, new: Instance) -> bool:
    """Then `new` has no plan that `old` lacks, so a bound of `old` holds for it."""
    others = Instance.model_fields.keys() - {"pinned"}
    same = all(getattr(old, key) == getattr(new, key) for key in others)
    return same and set(old.pinned) <= set(new.pinned)
