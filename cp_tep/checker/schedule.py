"""A plan laid over its month: each tour with its times and crew, and each inspector's roster.

Amounts of time are in minutes.
"""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import NamedTuple

from cp_tep.checker.findings import Breach
from cp_tep.language import _
from cp_tep.model import DAY, Fixed, Inspector, Instance, Plan, Wish, minutes
from cp_tep.model.duties import Control, Duty, OtherDuty
from cp_tep.model.duties import Shift as Shift
from cp_tep.model.month import SATURDAY, SUNDAY, Month, Span
from cp_tep.model.plan import require_known_ids


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large plan makes many objects and no garbage; looking for it would take a third longer."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class RosterDay(NamedTuple):
    """All that an inspector has on one day.

    `shift` is a planned or a past tour. `fixed` is an entry of the instance, which may be a part
    day beside a tour or other work. `paid` is all that the day pays and credits.
    """

    shift: Shift | None
    other_work: OtherDuty | None
    fixed: Fixed | None
    span: Span | None
    paid: int


class Roster:
    """What one inspector does, by day: in the past, by the plan and by their fixed entries.

    `shifts` and `other_work` are the plan's. To the rules, a past tour is one of the `fixed` days.
    """

    def __init__(self, month: Month, inspector: Inspector) -> None:
        self.month = month
        self.inspector = inspector
        self.contract = month.contracts[inspector.id]
        self.rules = self.contract.rules
        self.fixed = self.contract.fixed
        self.shifts: dict[int, Shift] = {}
        self.other_work: dict[int, OtherDuty] = {}

    def day(self, day: int) -> RosterDay:
        """All that the inspector has on that day."""
        fixed, duty = self.fixed.get(day), self.duties.get(day)
        entry = (fixed.part_entry if fixed.tour else fixed.entry) if fixed else None
        paid = (fixed.credit if fixed else 0) + (duty.paid if duty else 0)
        return RosterDay(
            self.tours.get(day), self.other_work.get(day), entry, self.work.get(day), paid
        )

    @cached_property
    def tours(self) -> dict[int, Shift]:
        """The past and the planned tours, in order."""
        past = {day: fixed.tour for day, fixed in self.fixed.items() if fixed.tour}
        return dict(sorted((past | self.shifts).items()))

    @cached_property
    def duties(self) -> dict[int, Duty]:
        """What the plan gives: tours and other work."""
        return {**self.shifts, **self.other_work}

    @cached_property
    def fixed_work(self) -> dict[int, Span]:
        """The days with a fixed duty."""
        return {day: fixed.span for day, fixed in self.fixed.items() if fixed.span}

    @cached_property
    def work(self) -> dict[int, Span]:
        """The working days in order: those with a tour, other work or a fixed duty."""
        spans = self.fixed_work | {day: duty.span for day, duty in self.duties.items()}
        return dict(sorted(spans.items()))

    @cached_property
    def night_days(self) -> list[int]:
        """The working days that are nights, in order, also those outside the horizon."""
        return [day for day, span in self.work.items() if self.month.is_night(span)]

    def kind(self, day: int) -> str | None:
        """The kind of that day's fixed entry, which may be a part day."""
        return self.fixed[day].entry.kind if day in self.fixed else None

    def planned(self, *days: int) -> bool:
        """Whether the plan gives the inspector a duty on any of the days."""
        return any(day in self.duties for day in days)

    def credited(self, days: range) -> int:
        """What the fixed entries and past tours on those days credit."""
        return sum(self.fixed[day].credit for day in days if day in self.fixed)

    def driven(self, days: range) -> int:
        """The paid time of the plan's duties on those days."""
        return sum(self.duties[day].paid for day in days if day in self.duties)

    @cached_property
    def worked(self) -> int:
        """The horizon's credited time and the paid time of the plan's duties."""
        return self.credited(range(self.month.days)) + self.planned_time

    @property
    def planned_time(self) -> int:
        """The paid time of all duties that the plan gives."""
        return sum(duty.paid for duty in self.duties.values())

    @property
    def account(self) -> int:
        """What `min_hours` and `max_hours` limit: `account_hours` and the time worked."""
        return minutes(self.inspector.account_hours) + self.worked

    @cached_property
    def owed(self) -> int:
        """What the horizon owes; 0 without a contract."""
        return sum(map(self.contract.owed, range(self.month.days)))

    @property
    def balance(self) -> int | None:
        """The closing balance: the account less the time owed. None without a contract."""
        return None if self.inspector.contract_hours is None else self.account - self.owed

    @property
    def unsocial(self) -> int:
        """What `max_unsocial_hours` limits."""
        fixed = sum(each.unsocial for day, each in self.fixed.items() if 0 <= day < self.month.days)
        return fixed + sum(duty.unsocial for duty in self.duties.values())

    @property
    def nights(self) -> int:
        """The nights that start in the horizon."""
        return sum(0 <= day < self.month.days for day in self.night_days)

    @property
    def free_sundays(self) -> int:
        """The horizon's Sundays that no work touches."""
        return self.free_ends(SUNDAY, self.work.values())

    @property
    def free_weekends(self) -> int:
        """The weekends wholly in the horizon that no work touches."""
        return self.free_ends(SATURDAY, self.work.values())

    def free_ends(self, first_weekday: int, work: Iterable[Span]) -> int:
        """How many weeks are in the horizon, and free of `work`, from that weekday to their end."""
        touched = {day for begin, end in work for day in (begin // DAY, (end - 1) // DAY)}
        ends = (week[first_weekday:] for week in self.month.weeks())
        return sum(
            e.start >= 0 and e.stop <= self.month.days and touched.isdisjoint(e) for e in ends
        )

    def duty_type(self, day: int) -> str | None:
        """The type of that day's tour, be it planned, past or carried in as a fixed duty."""
        if day in self.shifts:
            return self.shifts[day].duty_type.id
        return self.fixed[day].entry.duty_type if day in self.fixed else None

    @property
    def guest_days(self) -> list[int]:
        """The days on which the plan puts the inspector on another group's tour."""
        own = partial(self.month.group_of, self.inspector)
        return [day for day, shift in self.shifts.items() if shift.tour.group != own(day)]

    def misses(self, wish: Wish) -> bool:
        """Whether the wish is not granted, in the past or by the plan."""
        day = self.month.instance.day_of(wish.date)
        duty = self.duties.get(day) or self.tours.get(day)
        has = duty is not None and wish.duty_type in (None, duty.kind)
        return (not has and 0 <= day < self.month.days) if wish.wanted else has

    def denies(self, wish: Wish) -> bool:
        """Whether the plan pays for the wish: it is missed, and not in the past."""
        day = self.month.instance.day_of(wish.date)
        return (day in self.duties or day >= self.month.first_day) and self.misses(wish)

    def rotation(self, day: int) -> int:
        """How much later that day's duty starts than the tour or other work of the day before."""
        if day not in self.duties:
            return 0
        if day - 1 in self.duties:
            return self.duties[day].span[0] - self.duties[day - 1].span[0] - DAY
        before = self.fixed[day - 1].rotation_start if day - 1 in self.fixed else None
        return 0 if before is None else self.duties[day].span[0] % DAY - before

    @cached_property
    def rotations(self) -> list[int]:
        """The `rotation` of each of the plan's duties that has one."""
        return list(filter(None, map(self.rotation, self.duties)))

    def breach(self, text: str, day: int | None, binding: bool, /, **values: object) -> Breach:
        """A breach by this inspector. `text` has `{who}`, and the placeholders in `values`."""
        inspector = self.inspector
        who = f"{inspector.id} ({inspector.name})" if inspector.name else inspector.id
        date = None if day is None else self.month.instance.date_of(day)
        group = self.month.group_of(inspector, day or 0)
        message = text.format(who=who, **values)
        if not binding and any(fixed.tour for fixed in self.fixed.values()):
            message = _("{message} (from past tours and fixed entries alone)", message=message)
        elif not binding:
            message = _("{message} (from fixed entries alone)", message=message)
        return Breach(message, date, inspector.id, group, binding=binding)


class Schedule:
    """A plan's shifts and rosters. To judge many plans of one instance, pass the same `month`."""

    @collector_paused()
    def __init__(self, instance: Instance, plan: Plan, month: Month | None = None) -> None:
        require_known_ids(instance, plan)
        self.instance = instance
        self.plan = plan
        self.month = month or Month(instance)
        self.shifts = list(map(self.month.shift, plan.tours))
        """The plan's tours."""
        self.tours = self.month.past_tours + self.shifts
        """The past's tours, and then the plan's."""
        self.rosters = {each.id: Roster(self.month, each) for each in instance.inspectors}
        for shift in self.shifts:
            for member in shift.crew:
                self.rosters[member.id].shifts[shift.day] = shift
        self.other_work: list[tuple[Roster, OtherDuty]] = []
        for each in plan.other_work:
            duty = self.month.other_duty(
                instance.day_of(each.date), self.month.other_work[each.work]
            )
            self.other_work.append((self.rosters[each.inspector], duty))
            self.rosters[each.inspector].other_work[duty.day] = duty

    @cached_property
    def controls(self) -> dict[str, list[tuple[Control, Shift]]]:
        """Each section's controls in the order of time, those of the past too."""
        found: dict[str, list[tuple[Control, Shift]]] = {name: [] for name in self.month.sections}
        for shift in self.tours:
            for control in shift.controls:
                found[control.section].append((control, shift))
        return {name: sorted(pairs, key=lambda p: p[0].span) for name, pairs in found.items()}

    @cached_property
    def control_minutes(self) -> dict[str, list[int]]:
        """For each section, the minutes of checking in each of the traffic week's 168 hours."""
        found = {name: [0] * 168 for name in self.month.sections}
        for shift in self.tours:
            for control in shift.controls:
                week = found[control.section]
                for hour, length in self.month.traffic_hours(control.checking):
                    week[hour] += length
        return found

    @cached_property
    def by_group_and_day(self) -> dict[tuple[str, int], list[Shift]]:
        """A legal plan has one shift in each list."""
        found: dict[tuple[str, int], list[Shift]] = {}
        for shift in self.shifts:
            found.setdefault((shift.tour.group, shift.day), []).append(shift)
        return found

    @cached_property
    def duties(self) -> Counter[str]:
        """Duties by type, those of the past too; a tour with a crew of two is two duties."""
        return Counter(tour.kind for each in self.rosters.values() for tour in each.tours.values())

    @property
    def trucks(self) -> int:
        """The weighted trucks that pass the controls. Without deterrence this is the profit."""
        return sum(control.profit for shift in self.tours for control in shift.controls)

    def breach(
        self, text: str, shift: Shift, section: str | None = None, /, **values: object
    ) -> Breach:
        """A breach by a tour. `text` has `{tour}`, perhaps `{section}`, and those in `values`."""
        group = shift.tour.group
        tour = _("{group} on {day}", group=group, day=self.month.day_name(shift.day))
        message = text.format(tour=tour, section=section, **values)
        return Breach(message, shift.tour.date, group=group, section=section)
