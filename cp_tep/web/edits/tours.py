"""Edits of tours: put, move, clear and pin."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from cp_tep.checker import Schedule
from cp_tep.errors import InputError
from cp_tep.language import N_, _, date_text
from cp_tep.model import DutyType, Instance, Plan, Tour
from cp_tep.model.plan import require_known_ids
from cp_tep.model.units import overlap
from cp_tep.validation import Date, Id, Many, Record
from cp_tep.web.draft import Draft, data_of
from cp_tep.web.edits.base import Edit, with_data


class Slot(Record):
    """A group's day, which holds one tour or none."""

    group: Id
    date: Date

    @classmethod
    def of(cls, tour: Tour) -> Slot:
        return cls.model_construct(group=tour.group, date=tour.date)


class PutTours(Edit):
    """Without `sections`, a tour keeps its route, and a new one gets a busy free section."""

    label = N_("Set a tour")
    kind: Literal["put"]
    slots: Many[Slot]
    duty_type: Id
    sections: Many[Id] | None = None

    def applied_to(self, draft: Draft) -> Draft:
        old = {Slot.of(tour): tour for tour in draft.plan.tours}
        wanted = [
            Tour(**dict(slot), duty_type=self.duty_type, sections=self.sections or ())
            for slot in dict.fromkeys(self.slots)
        ]
        _require_in_month(draft.instance, wanted)
        others = _outside(draft, self.slots)
        schedule = Schedule(draft.instance, Plan(tours=tuple(others)), draft.month)
        kind = schedule.month.duty_types[self.duty_type]
        controls = schedule.month.shape(kind).controls
        for tour in wanted:
            before = old.get(Slot.of(tour))
            route = (
                tour.sections or (before and before.sections) or _best_stop(schedule, tour, kind)
            )
            route = (*route, *[route[-1]] * controls)[:controls]
            others.append(tour.model_copy(update={"sections": route}))
        return draft.with_tours(others)


class MoveTour(Edit):
    """A tour that stands at the target takes the place of the one that is moved."""

    label = N_("Move a tour")
    kind: Literal["move"]
    source: Slot
    target: Slot

    def applied_to(self, draft: Draft) -> Draft:
        swap = {self.source: self.target, self.target: self.source}
        moved = [
            tour.model_copy(update=dict(swap[Slot.of(tour)]) | {"inspectors": None})
            for tour in draft.plan.tours
            if Slot.of(tour) in swap
        ]
        _require_in_month(draft.instance, moved)
        return draft.with_tours([*_outside(draft, tuple(swap)), *moved])


class ClearTours(Edit):
    label = N_("Clear tours")
    kind: Literal["clear"]
    slots: Many[Slot]

    def applied_to(self, draft: Draft) -> Draft:
        return draft.with_tours(_outside(draft, self.slots))


class PinTours(Edit):
    """Pin the tours in `slots` with their type and route, or take their pins away."""

    label = N_("Pin or unpin")
    kind: Literal["pin"]
    slots: Many[Slot]
    pinned: bool

    def applied_to(self, draft: Draft) -> Draft:
        slots = set(self.slots)
        pins = [p for p in draft.instance.pinned if Slot(group=p.group, date=p.date) not in slots]
        data = [pin.model_dump(exclude_none=True) for pin in pins]
        if self.pinned:
            tours = (tour for tour in draft.plan.tours if Slot.of(tour) in slots)
            data += [tour.model_dump(exclude={"inspectors"}) for tour in tours]
        others = {key: value for key, value in data_of(draft.instance).items() if key != "pinned"}
        return with_data(draft, others | ({"pinned": data} if data else {}))


class ClearMarks(Edit):
    label = N_("Clear the marks")
    kind: Literal["clear_marks"]

    def applied_to(self, draft: Draft) -> Draft:
        return replace(draft, published=None)


def _outside(draft: Draft, slots: tuple[Slot, ...]) -> list[Tour]:
    taken = {(slot.group, slot.date) for slot in slots}
    return [tour for tour in draft.plan.tours if (tour.group, tour.date) not in taken]


def _require_in_month(instance: Instance, tours: list[Tour]) -> None:
    require_known_ids(instance, Plan(tours=tuple(tours)), None)
    if any(not 0 <= instance.day_of(tour.date) < instance.days for tour in tours):
        first, last = (date_text(instance.date_of(day)) for day in (0, instance.days - 1))
        raise InputError(_("Choose a day from {first} to {last}.", first=first, last=last))


def _best_stop(schedule: Schedule, tour: Tour, kind: DutyType) -> tuple[str]:
    """The busiest section of the area; one that is free and open to the crew comes first."""
    month, day = schedule.month, schedule.instance.day_of(tour.date)
    span = month.span(day, kind)
    crew = month.crew(tour.group, day)

    def merit(name: str) -> tuple[bool, bool, int]:
        allowed = all(member.sections is None or name in member.sections for member in crew)
        free = not any(overlap(control.span, span) for control, _shift in schedule.controls[name])
        return allowed, free, month.profit(month.sections[name], span)

    return (max(month.groups[tour.group].sections, key=merit),)
