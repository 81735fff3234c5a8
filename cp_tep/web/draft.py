"""One state of a month on the desk. Every edit makes a new one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from cp_tep.model import Instance, OtherWorkDay, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning.published import fits

Data = dict[str, Any]
Planned = Tour | OtherWorkDay
"""An entry of a plan."""
P = TypeVar("P", bound=Planned)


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
    """Entries that ceased to fit the instance, as they were. They return when they fit again."""

    @property
    def instance(self) -> Instance:
        return self.month.instance

    @property
    def first_open_date(self) -> dt.date:
        """Earlier days are gone by: they are recorded, kept by a re-planning, or before today."""
        instance = self.instance
        dates = [date for date in (self.keep_before, today()) if date]
        inside = [date for date in dates if 0 <= instance.day_of(date) < instance.days]
        return max([*inside, instance.date_of(self.month.first_day)])

    @property
    def left_out(self) -> int:
        """How many shelved entries are missing from the plan altogether."""
        return self.misfits(self.shelved) if self.shelved else 0

    @property
    def whole_plan(self) -> Plan:
        """With the shelved entries, except where the planner has put another in their place."""
        if self.shelved is None:
            return self.plan
        month, entries = self.month, {_place(entry): entry for entry in entries_of(self.plan)}
        for entry in entries_of(self.shelved):
            remains = _cut_to(month, entry)
            if entries.get(_place(entry)) == (remains and _with_crew(month, remains)):
                entries[_place(entry)] = entry
        return _plan_of(entries.values(), bound=self.plan.bound)

    def misfits(self, plan: Plan) -> int:
        """How many entries of a plan have a day or an id that the month lacks, crews aside."""
        return sum(not fits(self.month, entry) for entry in entries_of(plan))

    def decisions(self, plan: Plan) -> Data:
        """A plan's data without what follows from the instance, such as a fixed crew."""
        given = set() if self.instance.crews else {"inspectors"}
        return {
            "tours": [tour.model_dump(mode="json", exclude=given) for tour in plan.tours],
            "other_work": [day.model_dump(mode="json") for day in plan.other_work],
        }

    def with_entries(self, entries: Iterable[Planned]) -> Draft:
        """With these tours and days of other work. A tour that names no crew gets its day's."""
        return replace(self, plan=bare_plan(self.month, entries, self.plan.bound))

    def with_plan(self, plan: Plan) -> Draft:
        """With a plan of this instance from the library, and the better of the two bounds."""
        bounds = [bound for bound in (self.plan.bound, plan.bound) if bound is not None]
        # A bound from a file is only believed, and a plan that scores more refutes it.
        bounds = [bound for bound in bounds if plan.objective is None or bound >= plan.objective]
        entries = filter(None, (_cut_to(self.month, entry) for entry in entries_of(plan)))
        new = bare_plan(self.month, entries, min(bounds, default=None))
        return replace(self, plan=new, shelved=None)

    def with_instance(self, instance: Instance) -> Draft:
        """With another instance. Fixed crews follow it only on the open days."""
        month = self.month if instance is self.instance else Month(instance)
        new = replace(self, month=month)
        first_open, entries, shelved = new.first_open_date, [], []
        for entry in entries_of(self.whole_plan):
            remains = _cut_to(month, entry)
            if remains is not entry:
                shelved.append(entry)
            if remains:
                stays = instance.crews or entry.date < first_open
                entries.append(remains if stays else _without_crew(remains))
        bound = self.plan.bound if _at_most_adds_pins(self.instance, instance) else None
        shelf = _plan_of(shelved) if shelved else None
        return replace(new, plan=bare_plan(month, entries, bound), shelved=shelf)

    def with_new_crews(self, names: Iterable[str], first: dt.date, last: dt.date) -> Draft:
        """After an absence was entered or removed, which changes crews on days gone by too."""
        month = self.month
        people = set(names)

        def is_away(name: str, date: dt.date) -> bool:
            return name in people and not month.contracts[name].in_crew(self.instance.day_of(date))

        def renewed(entry: Planned) -> Planned | None:
            if not first <= entry.date <= last:
                return entry
            if isinstance(entry, OtherWorkDay):
                return None if is_away(entry.inspector, entry.date) else entry
            if self.instance.crews:
                crew = entry.inspectors or ()
                return with_crew(entry, (name for name in crew if not is_away(name, entry.date)))
            members = (each.id for each in month.members[entry.group])
            return entry if people.isdisjoint(members) else _without_crew(entry)

        return self.with_entries(filter(None, map(renewed, entries_of(self.plan))))

    def without_absent(self) -> Draft:
        """After absences were entered for anybody, on any day."""
        first, last = self.instance.start_date, self.instance.date_of(self.month.days - 1)
        return self.with_new_crews(self.month.inspectors, first, last)

    def marking_changes(self) -> Draft:
        """Marks what changes from now on, unless changes are being marked already."""
        return replace(self, published=self.published or self.plan)

    def comparable_published(self) -> Plan | None:
        """The published plan, without what names an id that the instance no longer has."""
        if self.published is None:
            return None
        remains = (_cut_to(self.month, entry) for entry in entries_of(self.published))
        return bare_plan(self.month, filter(None, remains), None)


def today() -> dt.date:
    return dt.date.today()


def coming_month() -> dt.date:
    """The first day of the next calendar month."""
    return (today().replace(day=1) + dt.timedelta(days=31)).replace(day=1)


def entries_of(plan: Plan) -> tuple[Planned, ...]:
    return *plan.tours, *plan.other_work


def bare_plan(month: Month, entries: Iterable[Planned], bound: int | None) -> Plan:
    """The entries in a fixed order and with their crews, so that equal plans are equal data."""
    named = (_with_crew(month, entry) for entry in entries)
    return _plan_of(sorted(named, key=_place), instance=month.instance.name, bound=bound)


def data_of(document: Instance | Plan) -> Data:
    """As `to_dict`, but several times as fast, since it leaves 160.0 as it is."""
    is_instance = isinstance(document, Instance)
    data = document.model_dump(
        mode="json", by_alias=True, exclude_unset=is_instance, exclude_none=True
    )
    if isinstance(document, Instance) and "name" in data:
        data["name"] = document.name  # It may be a `FileName`.
    return data


def with_crew(entry: P, names: Iterable[str]) -> P:
    return entry.model_copy(update={"inspectors": tuple(names)})  # type: ignore[return-value]


def _plan_of(entries: Iterable[Planned], **keys: Any) -> Plan:
    listed = list(entries)
    tours = tuple(entry for entry in listed if isinstance(entry, Tour))
    other_work = tuple(entry for entry in listed if isinstance(entry, OtherWorkDay))
    return Plan(tours=tours, other_work=other_work, **keys)


def _place(entry: Planned) -> tuple[dt.date, bool, str]:
    is_tour = isinstance(entry, Tour)
    return entry.date, is_tour, entry.group if isinstance(entry, Tour) else entry.inspector


def _without_crew(entry: Planned) -> Planned:
    return entry.model_copy(update={"inspectors": None}) if isinstance(entry, Tour) else entry


def _with_crew(month: Month, entry: Planned) -> Planned:
    if isinstance(entry, Tour) and entry.inspectors is None and fits(month, entry):
        crew = month.crew(entry.group, month.instance.day_of(entry.date))
        return with_crew(entry, (member.id for member in crew))
    return entry


def _cut_to(month: Month, entry: Planned) -> Planned | None:
    """What remains of an entry in a month that may lack its ids, or have recorded its day."""
    if not fits(month, entry) or month.instance.day_of(entry.date) < month.first_day:
        return None
    crew = entry.inspectors or () if isinstance(entry, Tour) else ()
    known = [name for name in crew if name in month.inspectors]
    if len(known) == len(crew):
        return entry
    return with_crew(entry, known) if month.instance.crews else _without_crew(entry)


def _at_most_adds_pins(old: Instance, new: Instance) -> bool:
    """Then `new` has no plan that `old` lacks, so a bound of `old` holds for it."""
    others = Instance.model_fields.keys() - {"pinned"}
    same = all(getattr(old, key) == getattr(new, key) for key in others)
    return same and set(old.pinned) <= set(new.pinned)
