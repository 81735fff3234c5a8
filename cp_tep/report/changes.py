"""What changes from one plan to another: by tour, and by person with old and new times.

Crews count as the plans name them, since an older plan's differ from today's if somebody has
fallen sick or moved since. Days of the month's past are fact, and have no changes.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cp_tep.language import _
from cp_tep.model import DAY, Plan, Tour, clock_text
from cp_tep.model.month import Month, Span

PersonDay = tuple[str, dt.date]


class Assignment(NamedTuple):
    """What one person has to do on one day.

    `name` is the id of a duty type or of other work. `times` count from that day's midnight, and
    are None if no month tells them. Only a tour has a `group`, which is its vehicle.
    """

    name: str
    times: Span | None = None
    group: str | None = None
    partners: tuple[str, ...] = ()
    tour: Tour | None = None

    def __str__(self) -> str:
        """Such as `early 06:00-14:30, G01 with P02: A5-1 > A5-2`."""
        text = f"{self.name} {times(self.times)}" if self.times else self.name
        if self.group and self.partners:
            text += _(", {group} with {names}", group=self.group, names=", ".join(self.partners))
        elif self.group:
            text += f", {self.group}"
        return f"{text}: {' > '.join(self.tour.sections)}" if self.tour else text


@dataclass(frozen=True)
class Change:
    """One inspector's day, with the `old` and the `new` duty; None is no duty.

    `inspector` is the group's id if neither the plans nor a month tell the crews.
    """

    inspector: str
    date: dt.date
    old: Assignment | None
    new: Assignment | None

    @property
    def before(self) -> Tour | None:
        """The old duty, if it is a tour."""
        return self.old.tour if self.old else None

    @property
    def after(self) -> Tour | None:
        """The new duty, if it is a tour."""
        return self.new.tour if self.new else None

    @property
    def differs(self) -> frozenset[str]:
        """Some of "duty", "times", "vehicle", "partners" and "route"."""
        if not (self.old and self.new):
            return frozenset({"duty"} if self.old or self.new else ())
        routes = [tour and tour.sections for tour in (self.before, self.after)]
        aspects = "duty", "times", "vehicle", "partners", "route"
        pairs = zip(aspects, (*self.old[:4], routes[0]), (*self.new[:4], routes[1]), strict=True)
        return frozenset(aspect for aspect, old, new in pairs if old != new)

    @property
    def texts(self) -> tuple[str, str]:
        """The old and the new duty in words, each on one line."""
        return str(self.old or _("no duty")), str(self.new or _("no duty"))


class TourChange(NamedTuple):
    """One group's day. None is no tour."""

    group: str
    date: dt.date
    before: Tour | None
    after: Tour | None

    @property
    def altered(self) -> bool:
        """Whether the tour is added, dropped or other than it was, and not just its crew."""
        return work_of(self.before) != work_of(self.after)


class PlanChanges(NamedTuple):
    """`tours` are sorted by group and date, and `days` by inspector and date."""

    tours: tuple[TourChange, ...]
    days: tuple[Change, ...]

    @property
    def altered_tours(self) -> int:
        return sum(change.altered for change in self.tours)

    @property
    def inspectors(self) -> tuple[str, ...]:
        """All whose days change, be it only by a partner."""
        return tuple(dict.fromkeys(change.inspector for change in self.days))


def plan_changes(
    old: Plan, new: Plan, month: Month | None = None, old_month: Month | None = None
) -> PlanChanges:
    """`month` tells the times and the crews that a plan does not name.

    Give `old_month` too if the old plan was made for another version of the month.
    """
    old_month = old_month or month
    if month:
        old, new = after_the_past(month, old), after_the_past(month, new)
    old_crew, new_crew = (_crews(each, (*old.tours, *new.tours)) for each in (old_month, month))
    old_tours, new_tours = by_day(old), by_day(new)
    if old_month is month:  # An edit leaves most tours as they are.
        same = {key for key, tour in old_tours.items() if _same(tour, new_tours.get(key))}
        old_tours, new_tours = (
            {key: tour for key, tour in tours.items() if key not in same}
            for tours in (old_tours, new_tours)
        )
    tours = []
    for key in sorted(old_tours | new_tours):
        change = TourChange(*key, was := old_tours.get(key), now := new_tours.get(key))
        if change.altered or (was and now and set(old_crew(was)) != set(new_crew(now))):
            tours.append(change)
    before = _on_tours(old_tours.values(), old_month, old_crew) | _other_work(old, old_month)
    after = _on_tours(new_tours.values(), month, new_crew) | _other_work(new, month)
    return PlanChanges(tuple(tours), changed_days(before, after))


def assignments(plan: Plan, month: Month) -> dict[PersonDay, Assignment]:
    """What the plan gives each inspector on each date."""
    return _on_tours(plan.tours, month, _crews(month, ())) | _other_work(plan, month)


def changed_days(
    before: Mapping[PersonDay, Assignment], after: Mapping[PersonDay, Assignment]
) -> tuple[Change, ...]:
    """The days on which the two differ, by inspector and date."""
    changes = (Change(*key, before.get(key), after.get(key)) for key in sorted({*before, *after}))
    return tuple(change for change in changes if change.differs)


def after_the_past(month: Month, plan: Plan) -> Plan:
    """`plan` without its days that the month has recorded, and then without its totals."""
    if not month.first_day:
        return plan
    past = {month.instance.date_of(day) for day in range(month.first_day)}
    tours = tuple(tour for tour in plan.tours if tour.date not in past)
    work = tuple(each for each in plan.other_work if each.date not in past)
    if (len(tours), len(work)) == (len(plan.tours), len(plan.other_work)):
        return plan
    return Plan(instance=plan.instance, tours=tours, other_work=work)


def by_day(plan: Plan) -> dict[tuple[str, dt.date], Tour]:
    """The plan's tours by their group and date."""
    return {(tour.group, tour.date): tour for tour in plan.tours}


def work_of(tour: Tour | None) -> tuple[str, tuple[str, ...]] | None:
    """What must differ for a tour to count as altered."""
    return (tour.duty_type, tour.sections) if tour else None


def times(span: Span) -> str:
    """`22:00-06:30 (+1)` for work that ends on the next day."""
    later = " (+1)" if (span[1] - 1) // DAY > span[0] // DAY else ""
    return f"{clock_text(span[0])}\u2013{clock_text(span[1])}{later}"


def _same(tour: Tour, other: Tour | None) -> bool:
    return tour is other or tour == other


def _crews(month: Month | None, tours: Iterable[Tour]) -> Callable[[Tour], Sequence[str]]:
    if month is None:
        named = all(tour.inspectors for tour in tours)
        return lambda tour: tour.inspectors if named and tour.inspectors else [tour.group]

    def crew(tour: Tour) -> Sequence[str]:
        if tour.inspectors or tour.group not in month.groups:
            return tour.inspectors or [tour.group]
        return [each.id for each in month.crew_of(tour) or month.members[tour.group]]

    return crew


def _on_tours(
    tours: Iterable[Tour], month: Month | None, crew_of: Callable[[Tour], Sequence[str]]
) -> dict[PersonDay, Assignment]:
    found = {}
    for tour in tours:
        kind, crew = month and month.duty_types.get(tour.duty_type), sorted(crew_of(tour))
        span = month.span(0, kind) if month and kind else None
        for name in crew:
            partners = tuple(other for other in crew if other != name)
            found[name, tour.date] = Assignment(tour.duty_type, span, tour.group, partners, tour)
    return found


def _other_work(plan: Plan, month: Month | None) -> dict[PersonDay, Assignment]:
    spans = {name: month.span(0, work) for name, work in month.other_work.items()} if month else {}
    return {(e.inspector, e.date): Assignment(e.work, spans.get(e.work)) for e in plan.other_work}
