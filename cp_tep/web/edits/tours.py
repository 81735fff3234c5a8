"""Edits of the plan: put, move, clear and pin tours, and choose who drives them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from cp_tep.checker import Schedule
from cp_tep.errors import InputError, quote
from cp_tep.language import N_, _, date_text, ngettext
from cp_tep.model import DutyType, OtherWorkDay, Plan, Tour
from cp_tep.model.instance import Pin
from cp_tep.model.plan import require_known_ids
from cp_tep.model.units import overlap
from cp_tep.report.changes import by_day
from cp_tep.validation import Date, Id, Many, Record
from cp_tep.web.draft import Draft, Planned, data_of, entries_of, with_crew
from cp_tep.web.edits.base import Edit, QuestionError, with_data

SlotKey = tuple[str, dt.date]


class Slot(Record):
    """A group's day, which holds one tour or none."""

    group: Id
    date: Date

    @property
    def key(self) -> SlotKey:
        return self.group, self.date


class FilledSlot(Slot):
    """With a route or a crew of its own. `joining` are added to a chosen crew that is new."""

    sections: Many[Id] | None = None
    inspectors: Many[Id] | None = None
    joining: Many[Id] = ()


class _PlanEdit(Edit):
    """With `move_pins`, the pin of a tour that changes goes along with it, once `confirmed`."""

    move_pins: bool = False

    def moves(self) -> Mapping[SlotKey, SlotKey]:
        """Where the tours go that change their slot."""
        return {}

    def result(self, draft: Draft) -> Draft:
        new = super().result(draft)
        if not self.move_pins:
            return new
        before, after, moves = by_day(draft.plan), by_day(new.plan), self.moves()
        pins, changed = [], 0
        for pin in draft.instance.pinned:
            key, followed = (pin.group, pin.date), pin
            if key in before and (key in moves or before[key] != after.get(key)):
                tour = after.get(moves.get(key, key))
                held = {name for name, value in pin if value is not None}
                followed = tour and Pin(**tour.model_dump(include=held))  # type: ignore[assignment]
            changed += followed != pin
            pins += [followed] if followed else []
        if changed and not self.confirmed:
            text = ngettext(
                "This changes {n} pinned tour. Its pin must follow, or Solve brings it back.",
                "This changes {n} pinned tours. The pins must follow, or Solve brings them back.",
                changed,
            )
            raise QuestionError(text, _("Change tour and pin"))
        return _with_pins(new, pins) if changed else new


class PutTours(_PlanEdit):
    """Without `sections`, a tour keeps its route, and a new one gets a busy free section."""

    label = N_("Set a tour")
    kind: Literal["put"]
    slots: Many[FilledSlot]
    duty_type: Id
    sections: Many[Id] | None = None

    def applied_to(self, draft: Draft) -> Draft:
        old, slots = by_day(draft.plan), {slot.key: slot for slot in self.slots}
        wanted = [
            Tour(
                group=slot.group,
                date=slot.date,
                duty_type=self.duty_type,
                sections=self.sections or slot.sections or (),
                inspectors=(*(slot.inspectors or ()), *slot.joining),
            )
            for slot in slots.values()
        ]
        _require_open(draft, wanted)
        draft = _without(draft, slots)
        schedule = Schedule(draft.instance, draft.plan, draft.month)
        kind = draft.month.duty_types[self.duty_type]
        controls = draft.month.shape(kind).controls
        placed = []
        for tour, slot in zip(wanted, slots.values(), strict=True):
            before = old.get(slot.key)
            route = (
                tour.sections or (before and before.sections) or _best_stop(schedule, tour, kind)
            )
            route = (*route, *[route[-1]] * controls)[:controls]
            crew = before.inspectors if before else slot.inspectors
            placed.append(tour.model_copy(update={"sections": route, "inspectors": crew}))
        return _with_tours(draft, placed, {key: slot.joining for key, slot in slots.items()})


class MoveTour(_PlanEdit):
    """A tour that stands at the target takes the place of the one that is moved."""

    label = N_("Move a tour")
    kind: Literal["move"]
    source: Slot
    target: Slot

    def moves(self) -> Mapping[SlotKey, SlotKey]:
        return {self.source.key: self.target.key, self.target.key: self.source.key}

    def applied_to(self, draft: Draft) -> Draft:
        tours, moved = by_day(draft.plan), []
        for key, (group, date) in self.moves().items():
            if tour := tours.get(key):
                crew = tour.inspectors if group == tour.group else None
                keys = {"group": group, "date": date, "inspectors": crew}
                moved.append(tour.model_copy(update=keys))
        _require_open(draft, moved)
        return _with_tours(_without(draft, self.moves()), moved, {})


class ClearTours(_PlanEdit):
    label = N_("Clear tours")
    kind: Literal["clear"]
    slots: Many[Slot]

    def applied_to(self, draft: Draft) -> Draft:
        return _without(draft, [slot.key for slot in self.slots])


class Seat(Record):
    """What one person does on a day: the tour of a `group`, other `work`, or else nothing."""

    inspector: Id
    date: Date
    group: Id | None = None
    work: Id | None = None


class SeatPeople(_PlanEdit):
    """Each leaves what they had that day. A tour that is left with nobody goes."""

    label = N_("Change who does what")
    kind: Literal["seat"]
    seats: Many[Seat]

    def applied_to(self, draft: Draft) -> Draft:
        if not draft.instance.crews:
            raise InputError(_("Crews are fixed in this month. Set up Crews under Rules first."))
        tours, seats = by_day(draft.plan), {(s.inspector, s.date): s for s in self.seats}
        for seat in seats.values():
            _require_open_day(draft, seat.date)
            if seat.inspector not in draft.month.inspectors:
                raise InputError(_("Select inspectors and days of this month."))
            if seat.group and (seat.group, seat.date) not in tours:
                raise InputError(_("{group} has no tour that day.", group=quote(seat.group)))
        work = [OtherWorkDay(**s.model_dump(exclude={"group"})) for s in seats.values() if s.work]
        require_known_ids(draft.instance, Plan(tours=(), other_work=tuple(work)), None)
        entries: list[Planned] = [*work]
        entries += (e for e in draft.plan.other_work if (e.inspector, e.date) not in seats)
        for key, tour in tours.items():
            old = tour.inspectors or ()
            crew = [name for name in old if (name, tour.date) not in seats]
            crew += (s.inspector for s in seats.values() if (s.group, s.date) == key and not s.work)
            if set(crew) == set(old):
                entries.append(tour)
            elif crew:
                entries.append(with_crew(tour, crew))
        return draft.with_entries(entries)


class PinTours(Edit):
    """Pin the tours in `slots` with their type, route and chosen crew, or take their pins away."""

    label = N_("Pin or unpin")
    kind: Literal["pin"]
    slots: Many[Slot]
    pinned: bool

    def applied_to(self, draft: Draft) -> Draft:
        slots = {slot.key for slot in self.slots}
        pins = [pin for pin in draft.instance.pinned if (pin.group, pin.date) not in slots]
        for key, tour in by_day(draft.plan).items():
            if self.pinned and key in slots:
                crew = tour.inspectors or None if draft.instance.crews else None
                pins.append(Pin(**tour.model_dump() | {"inspectors": crew}))
        return _with_pins(draft, pins)


class ClearMarks(Edit):
    label = N_("Clear the marks")
    kind: Literal["clear_marks"]

    def applied_to(self, draft: Draft) -> Draft:
        return replace(draft, published=None)


def _without(draft: Draft, slots: Iterable[SlotKey]) -> Draft:
    taken = set(slots)
    tours = (tour for tour in draft.plan.tours if (tour.group, tour.date) not in taken)
    return draft.with_entries((*tours, *draft.plan.other_work))


def _with_tours(draft: Draft, tours: list[Tour], joining: Mapping[SlotKey, Sequence[str]]) -> Draft:
    """Add tours. A chosen crew keeps those who can come, or else is drawn from the group."""
    month, crews = draft.month, draft.instance.crews
    if not crews:
        fixed = (tour.model_copy(update={"inspectors": None}) for tour in tours)
        return draft.with_entries((*entries_of(draft.plan), *fixed))
    driving = {(name, t.date) for t in draft.plan.tours for name in t.inspectors or ()}
    work = {(entry.inspector, entry.date): entry for entry in draft.plan.other_work}
    added = []
    for tour in tours:
        day = draft.instance.day_of(tour.date)
        idle = [p.id for p in month.crew(tour.group, day) if (p.id, tour.date) not in work]
        for names in tour.inspectors or (), (*joining.get((tour.group, tour.date), ()), *idle):
            free = [name for name in dict.fromkeys(names) if (name, tour.date) not in driving]
            if crew := [name for name in free if month.contracts[name].in_crew(day)]:
                break
        added.append(with_crew(tour, crew if tour.inspectors else crew[: crews.max_size]))
        driving |= {(name, tour.date) for name in added[-1].inspectors or ()}
    seated = {(name, tour.date) for tour in added for name in tour.inspectors or ()}
    others = (entry for key, entry in work.items() if key not in seated)
    return draft.with_entries((*draft.plan.tours, *added, *others))


def _with_pins(draft: Draft, pins: Sequence[Pin]) -> Draft:
    data = {key: value for key, value in data_of(draft.instance).items() if key != "pinned"}
    listed = [pin.model_dump(exclude_none=True) for pin in pins]
    return with_data(draft, data | ({"pinned": listed} if listed else {}))


def _require_open(draft: Draft, tours: list[Tour]) -> None:
    require_known_ids(draft.instance, Plan(tours=tuple(tours)), None)
    for tour in tours:
        _require_open_day(draft, tour.date)


def _require_open_day(draft: Draft, date: dt.date) -> None:
    instance, day = draft.instance, draft.instance.day_of(date)
    if not 0 <= day < instance.days:
        first, last = (date_text(instance.date_of(day)) for day in (0, instance.days - 1))
        raise InputError(_("Choose a day from {first} to {last}.", first=first, last=last))
    if day < draft.month.first_day:
        fault = _("{date} is recorded as past. Use Correct in the panel.", date=date_text(date))
        raise InputError(fault)


def _best_stop(schedule: Schedule, tour: Tour, kind: DutyType) -> tuple[str]:
    """The busiest section of the area; one that is open, free and allowed comes first."""
    month, day = schedule.month, schedule.instance.day_of(tour.date)
    span = month.span(day, kind)
    crew = month.crew_of(tour)

    def merit(name: str) -> tuple[bool, bool, bool, int]:
        allowed = all(member.sections is None or name in member.sections for member in crew)
        free = not any(overlap(control.span, span) for control, _shift in schedule.controls[name])
        is_open = not month.section_closed(name, span)
        return is_open, allowed, free, month.profit(month.sections[name], span)

    return (max(month.groups[tour.group].sections, key=merit),)
