"""Giving somebody another duty on a day, under fixed and under chosen crews."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from cp_tep.model import Fixed, Inspector, Instance, Move, OtherWorkDay, Plan, Tour
from cp_tep.model.month import Month, with_crews
from cp_tep.planning.fixed_days import with_entry, with_inspectors
from cp_tep.report.changes import PersonDay, by_day

Seat = Tour | OtherWorkDay | None
"""A place on a tour, a day of other work, or no duty."""


@dataclass(frozen=True)
class Reseating:
    """New `seats` for some people's days, and tours that are `dropped` or `added` with a crew."""

    seats: Mapping[PersonDay, Seat] = field(default_factory=dict)
    dropped: Collection[Tour] = ()
    added: Collection[Tour] = ()

    def applied(self, month: Month, plan: Plan) -> tuple[Instance, Plan]:
        """The month and the plan afterwards, less the tours that are left without a crew.

        A fixed crew changes by a move or a day off. The pin of a lost tour goes with it.
        """
        instance, tours = month.instance, by_day(plan)
        for tour in self.dropped:
            tours.pop((tour.group, tour.date), None)
        tours |= {(tour.group, tour.date): tour for tour in self.added}
        left = {k for k, t in tours.items() for n in t.inspectors or () if (n, k[1]) in self.seats}
        staff = dict[str, Inspector]()
        for (name, date), seat in self.seats.items():
            inspector = staff.get(name, month.inspectors[name])
            staff[name] = _seated(
                month, inspector, date, seat, (inspector.group_on(date), date) in tours
            )
        if staff:
            month = Month(instance := with_inspectors(instance, staff.values()))
        tours = {key: self._recrewed(tour) for key, tour in tours.items()}
        tours = {k: t for k, t in tours.items() if k not in left or can_be_driven(month, t)}
        lost = by_day(plan).keys() - tours.keys()
        pins = tuple(
            pin.model_copy(update={"inspectors": None}) if (pin.group, pin.date) in left else pin
            for pin in instance.pinned
            if (pin.group, pin.date) not in lost
        )
        if pins != instance.pinned:
            instance = instance.model_copy(update={"pinned": pins})
        other_work = [e for e in plan.other_work if (e.inspector, e.date) not in self.seats]
        other_work += [
            OtherWorkDay(inspector=name, date=date, work=seat.work)
            for (name, date), seat in self.seats.items()
            if isinstance(seat, OtherWorkDay)
        ]
        ordered = sorted(tours.values(), key=lambda tour: tour.date)
        return instance, with_crews(month, Plan(tours=tuple(ordered), other_work=tuple(other_work)))

    def _recrewed(self, tour: Tour) -> Tour:
        crew = [name for name in tour.inspectors or () if (name, tour.date) not in self.seats]
        crew += [
            name
            for (name, date), seat in self.seats.items()
            if isinstance(seat, Tour) and (seat.group, date) == (tour.group, tour.date)
        ]
        named = tuple(crew)
        return tour if named == tour.inspectors else tour.model_copy(update={"inspectors": named})


def can_be_driven(month: Month, tour: Tour) -> bool:
    """Whether the tour's crew is large enough."""
    return len(month.crew_of(tour)) >= least_crew(month, tour)


def least_crew(month: Month, tour: Tour) -> int:
    """How many the tour needs, given who is on it."""
    alone = all(member.drives_alone for member in month.crew_of(tour))
    sizes = month.groups[tour.group].min_crew, month.duty_types[tour.duty_type].min_crew
    return max(*sizes, 1 if alone else 2)


def can_move(inspector: Inspector, date: dt.date) -> bool:
    """Whether a move may begin on that date, as no other does."""
    return all(move.date != date for move in inspector.moves)


def _seated(
    month: Month, inspector: Inspector, date: dt.date, seat: Seat, group_drives: bool
) -> Inspector:
    day = month.instance.day_of(date)
    if isinstance(seat, Tour) and not month.may_join(inspector, seat.group, day):
        move = Move(date=date, until=date, group=seat.group)
        return inspector.model_copy(update={"moves": (*inspector.moves, move)})
    in_fixed_crew = not month.instance.crews and month.contracts[inspector.id].in_crew(day)
    if seat is None and in_fixed_crew and group_drives:
        part_day = month.fixed[inspector.id].get(day)
        credit = part_day.credit / 60 if part_day and part_day.credit else None
        return with_entry(inspector, Fixed(date=date, kind="off", hours=credit))
    return inspector
