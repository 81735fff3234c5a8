"""Sickness entered into a month. Each day credits the hours that were planned for it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping

from cp_tep.checker import Schedule
from cp_tep.checker.schedule import Roster
from cp_tep.errors import InputError
from cp_tep.model import DAY, Fixed, Instance, OtherWorkDay, PastTour, Plan, Tour, clock_text
from cp_tep.model.month import Month
from cp_tep.planning.cover.seats import Reseating, Seat, can_be_driven
from cp_tep.planning.cover.situation import DraftWay, Situation
from cp_tep.planning.cover.ways import Kind
from cp_tep.planning.fixed_days import (
    ONE_DAY,
    dates_from,
    fixed_duty,
    hours,
    outside,
    with_entry,
    with_inspectors,
)
from cp_tep.planning.past import RunningMonth
from cp_tep.planning.published import after_the_past, first_open, fitted
from cp_tep.report.changes import PersonDay


class SickCall(Situation):
    """`name` is sick from `first` to `last`, and misses `tours` of the published plan.

    With `at`, they went home at that time of the first day, which thereby becomes past.
    """

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        name: str,
        days: tuple[dt.date, dt.date],
        keep_before: dt.date | None = None,
        at: dt.time | None = None,
    ) -> None:
        self.name, (self.first, self.last) = name, days
        sick, since = instance, self.first
        if at is not None:
            instance = RunningMonth(instance, plan, since := since + ONE_DAY).instance
            sick = _gone_home(instance, name, self.first, at)
        sick = report_sick(sick, plan, name, since, self.last)
        keep_before = max(keep_before or since, since, first_open(instance))
        super().__init__(instance, sick, plan, keep_before)
        self._dates = dates_from(keep_before, self.last)
        named = {(t.group, t.date) for t in plan.tours if name in (t.inspectors or ())}
        self.tours = [
            tour
            for tour in self.published.tours
            if keep_before <= tour.date <= self.last
            and (name in (tour.inspectors or ()) or (tour.group, tour.date) in named)
        ]
        self.uncrewed = [t for t in self.tours if not can_be_driven(self.month, self.without(t))]
        """Those of `tours` that the others may not drive by themselves."""

    def without(self, tour: Tour) -> Tour:
        """The tour without the sick inspector."""
        others = tuple(name for name in tour.inspectors or () if name != self.name)
        return tour.model_copy(update={"inspectors": others})

    def draft(
        self, kind: Kind, stand_ins: Mapping[Tour, str], dropped: Iterable[Tour] = ()
    ) -> DraftWay:
        """The published plan with these stand-ins, less the tours that are left without a crew.

        Whoever loses their tour gets other work instead, where the rules allow it.
        """
        seats: dict[PersonDay, Seat] = {(self.name, date): None for date in self._dates}
        seats |= {(name, tour.date): tour for tour, name in stand_ins.items()}
        lost = *dropped, *(tour for tour in self.uncrewed if tour not in stand_ins)
        best = self.drafted(kind, Reseating(seats, lost))
        for name, date in list(self._left_idle(best)) if kind != "shift" else ():
            for work in self.instance.other_work:
                seat = {(name, date): OtherWorkDay(inspector=name, date=date, work=work.id)}
                busy = self.drafted(kind, Reseating({**best.reseating.seats, **seat}, lost))
                if set(busy.broken) <= set(best.broken) or len(busy.broken) < len(best.broken):
                    best = busy
                    break
        return best

    def _left_idle(self, draft: DraftWay) -> Iterator[PersonDay]:
        driven = {(tour.group, tour.date) for tour in draft.plan.tours}
        for tour in (t for t in self.published.tours if (t.group, t.date) not in driven):
            days = ((name, tour.date) for name in tour.inspectors or ())
            yield from (day for day in days if day not in draft.reseating.seats)


def report_sick(
    instance: Instance, plan: Plan, name: str, first: dt.date, last: dt.date
) -> Instance:
    """The month with one `sick` entry for each of those days that has no such whole day yet.

    The inspector is taken off tours of the month's past on those days.
    """
    if last < first:
        return instance
    planned = fitted(instance, after_the_past(instance, plan))
    roster = Schedule(instance, planned).rosters[name]
    entries = [e for e in roster.inspector.fixed if not (e.kind == "sick" and e.part_day)]
    entries += outside((e for e in roster.inspector.fixed if e not in entries), first, last)
    is_planned = bool(plan.tours or plan.other_work)
    for date in dates_from(first, last):
        if not any(entry.kind == "sick" and entry.date <= date <= entry.last for entry in entries):
            entries.append(_sick_day(roster, date, is_planned))
    sick = with_inspectors(
        instance, [roster.inspector.model_copy(update={"fixed": tuple(entries)})]
    )
    if not instance.past:
        return sick
    tours = (_without(t, name) if first <= t.date <= last else t for t in instance.past.tours)
    return _with_past_tours(sick, tours)


def _sick_day(roster: Roster, date: dt.date, is_planned: bool) -> Fixed:
    """A day for which there is no plan yet credits what it owes."""
    month = roster.month
    if (day := month.instance.day_of(date)) >= (month.days if is_planned else month.first_day):
        return Fixed(date=date, kind="sick")
    return Fixed(date=date, kind="sick", hours=hours(roster.day(day).paid))


def _gone_home(instance: Instance, name: str, date: dt.date, at: dt.time) -> Instance:
    """The past day's work ends at that time, and a part day of sickness credits the rest."""
    month, day = Month(instance), instance.day_of(date)
    worked, inspector = month.fixed[name].get(day), month.inspectors[name]
    if not (worked and worked.span):
        raise InputError(f"{name} has no duty on {date} to go home from; leave the time out")
    begin, end = worked.span
    if not begin < (moment := begin + (60 * at.hour + at.minute - begin) % DAY) < end:
        times = f"from {clock_text(begin)} to {clock_text(end)}"
        raise InputError(f"{name} works {times} on {date}; give a time between these")
    if not worked.tour:  # A fixed duty cannot share its day with a part day.
        cut = fixed_duty(date, (begin, moment), worked.credit)
        titled = cut.model_copy(update={"title": worked.entry.title})
        return with_inspectors(instance, [with_entry(inspector, titled)])
    assert instance.past
    tour = next(each for each in instance.past.tours if each == worked.tour.tour)
    rest = _without(tour, name)
    goes_on = bool(rest.inspectors) and can_be_driven(month, rest)
    begun = 0 if goes_on else sum(control.span[0] < moment for control in worked.tour.controls)
    keys = {key: (getattr(tour, key) or ())[:begun] or None for key in ("checked", "caught")}
    keys |= {"sections": tour.sections[:begun]}
    own = tour.model_copy(update=keys | {"inspectors": (name,), "end": clock_text(moment)})
    if not goes_on and rest.inspectors:  # The controls were a pair's; the partner's day goes on.
        rest = rest.model_copy(update=keys)
        own = own.model_copy(update={"sections": (), "checked": None, "caught": None})
    since = (moment, end) if moment // DAY == day else (begin, end)
    part_day = Fixed(
        date=date,
        kind="sick",
        start=clock_text(since[0]),
        end=clock_text(since[1]),
        hours=hours(worked.credit - month.shift(own).paid),
    )
    tours = (*(each for each in instance.past.tours if each != tour), rest, own)
    return _with_past_tours(with_inspectors(instance, [with_entry(inspector, part_day)]), tours)


def _without(tour: PastTour, name: str) -> PastTour:
    return tour.model_copy(update={"inspectors": tuple(n for n in tour.inspectors if n != name)})


def _with_past_tours(instance: Instance, tours: Iterable[PastTour]) -> Instance:
    assert instance.past
    driven = sorted((t for t in tours if t.inspectors), key=lambda tour: (tour.date, tour.group))
    past = instance.past.model_copy(update={"tours": tuple(driven)})
    return instance.model_copy(update={"past": past})
