"""An absence entered into a month, and drafts of how the month goes on."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from cp_tep.checker import Schedule, Verdict, check
from cp_tep.checker.schedule import Roster
from cp_tep.model import DAY, Fixed, Inspector, Instance, Move, Plan, Tour, clock_text
from cp_tep.model.month import Month
from cp_tep.planning.changes import changed_tours
from cp_tep.planning.cover.ways import Kind
from cp_tep.planning.published import tour_worth

StandIns = Mapping[Tour, str]
"""For tours of the absent inspector, who takes their place."""


@dataclass(frozen=True)
class DraftWay:
    """A way that may still break rules. `merit` is its objective less the price of its changes."""

    kind: Kind
    stand_ins: StandIns
    instance: Instance
    plan: Plan
    verdict: Verdict
    merit: float

    @property
    def rank(self) -> tuple[int, float]:
        """Sorts the legal drafts first, and then the better."""
        return len(self.verdict.violations), -self.merit


class SickCall:
    """`name` is sick from `first` to `last`, and misses `tours` of the `published` plan."""

    def __init__(
        self, instance: Instance, published: Plan, name: str, first: dt.date, last: dt.date
    ) -> None:
        self.name, self.first, self.last = name, first, last
        tours = tuple(tour.model_copy(update={"inspectors": None}) for tour in published.tours)
        self.published = Plan(tours=tours)
        self.before = Schedule(instance, self.published)
        self.objective = check(instance, self.published).objective
        self.change_cost = max(1, tour_worth(instance, self.published) // 2)
        """So that a lost tour is worth making up for, and a small gain is not worth a change."""
        roster = self.before.rosters[name]
        sick = _out_of_the_crew(_reported_sick(roster, first, last), first, self.before)
        self.instance = with_inspectors(instance, [sick])
        self.month = Month(self.instance)
        self.tours = [
            tour
            for tour, named in zip(tours, published.tours, strict=True)
            if first <= tour.date <= last
            and tour.group == roster.inspector.group_on(tour.date)
            and (instance.day_of(tour.date) in roster.shifts or name in (named.inspectors or ()))
        ]
        self.uncrewed = [tour for tour in self.tours if not self._has_crew(self.month, tour)]
        """Those of `tours` that the others of the group may not drive by themselves."""

    def draft(self, kind: Kind, stand_ins: StandIns, dropped: Iterable[Tour] = ()) -> DraftWay:
        """The published plan with these stand-ins, less the tours that are left without a crew."""
        staff = {name: self.month.inspectors[name] for name in stand_ins.values()}
        for tour, name in stand_ins.items():
            staff[name] = _moved(staff[name], tour.date, tour.group)
        instance = with_inspectors(self.instance, staff.values())
        month, dropped = Month(instance), set(dropped)
        lost = {
            (tour.group, tour.date)
            for tour in self.published.tours
            if tour in dropped or not self._has_crew(month, tour)
        }
        if any((pin.group, pin.date) in lost for pin in instance.pinned):
            pins = tuple(pin for pin in instance.pinned if (pin.group, pin.date) not in lost)
            instance = instance.model_copy(update={"pinned": pins})
        tours = tuple(t for t in self.published.tours if (t.group, t.date) not in lost)
        return self.judged(kind, stand_ins, instance, Plan(tours=tours))

    def judged(self, kind: Kind, stand_ins: StandIns, instance: Instance, plan: Plan) -> DraftWay:
        """A draft with its verdict. A stand-in's day counts as one change."""
        verdict = check(instance, plan)
        changes = changed_tours(self.published, plan) + len(stand_ins)
        merit = verdict.objective - self.change_cost * changes
        return DraftWay(kind, stand_ins, instance, plan, verdict, merit)

    def _has_crew(self, month: Month, tour: Tour) -> bool:
        crew = [each.id for each in month.crew(tour.group, month.instance.day_of(tour.date))]
        if self.name in crew and self.first <= tour.date <= self.last:
            return False
        return len(crew) >= month.groups[tour.group].min_crew


def with_inspectors(instance: Instance, changed: Iterable[Inspector]) -> Instance:
    """`instance` with these inspectors in the place of those with the same ids."""
    staff = {each.id: each for each in (*instance.inspectors, *changed)}
    return instance.model_copy(update={"inspectors": tuple(staff.values())})


def _reported_sick(roster: Roster, first: dt.date, last: dt.date) -> Inspector:
    """The inspector with one `sick` entry for each day that has no such whole day yet."""
    instance, inspector = roster.month.instance, roster.inspector
    dates = [first + dt.timedelta(n) for n in range((last - first).days + 1)]
    entries = [
        part
        for entry in inspector.fixed
        for part in (_outside(entry, dates) if entry.kind == "sick" and entry.part_day else [entry])
    ]
    for date in dates:
        if not any(entry.kind == "sick" and entry.date <= date <= entry.last for entry in entries):
            entries.append(_sick_day(roster, instance.day_of(date), is_first=date == first))
    return inspector.model_copy(update={"fixed": tuple(entries)})


def _outside(entry: Fixed, dates: list[dt.date]) -> Iterator[Fixed]:
    """What is left of an entry before and after `dates`."""
    if entry.last < dates[0] or entry.date > dates[-1]:
        yield entry
        return
    if entry.date < dates[0]:
        yield entry.model_copy(update={"until": dates[0] - dt.timedelta(1)})
    if entry.last > dates[-1]:
        yield entry.model_copy(update={"date": dates[-1] + dt.timedelta(1)})


def _sick_day(roster: Roster, day: int, is_first: bool) -> Fixed:
    """It credits the hours that were planned; after the horizon, those that the day owes."""
    date = roster.month.instance.date_of(day)
    if day >= roster.month.days:
        return Fixed(date=date, kind="sick")
    days = range(day, day + 1)
    hours = round((roster.credited(days) + roster.driven(days)) / 60, 2)
    eve = roster.shifts.get(day - 1)
    if is_first and eve and eve.span[1] > day * DAY and day not in roster.fixed:
        # Last night's tour was driven to its end, so the sickness begins there.
        return Fixed(
            date=date, kind="sick", hours=hours, start=clock_text(eve.span[1]), end="00:00"
        )
    return Fixed(date=date, kind="sick", hours=hours)


def _out_of_the_crew(sick: Inspector, date: dt.date, schedule: Schedule) -> Inspector:
    """A part day leaves one in the crew. A move to a group that is off lets the others drive."""
    driving = {shift.tour.group for shift in schedule.shifts if shift.tour.date == date}
    idle = [group for group in schedule.month.groups if group not in driving]
    part_day = any(e.kind == "sick" and e.date == date and e.part_day for e in sick.fixed)
    if not (part_day and idle and sick.group_on(date) in driving and can_move(sick, date)):
        return sick
    return _moved(sick, date, min(idle, key=lambda group: len(schedule.month.members[group])))


def can_move(inspector: Inspector, date: dt.date) -> bool:
    """Whether a move may begin on that date, as no other does."""
    return all(move.date != date for move in inspector.moves)


def _moved(inspector: Inspector, date: dt.date, group: str) -> Inspector:
    move = Move(date=date, until=date, group=group)
    return inspector.model_copy(update={"moves": (*inspector.moves, move)})
