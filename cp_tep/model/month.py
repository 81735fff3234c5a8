"""What an instance's entries mean on its calendar: tours' times, crews and hours owed.

Days count from `start_date`, times are wall-clock minutes from its midnight, and amounts of time
are minutes. No rule is judged here: the checker and the compiler each do that on their own.
"""

from __future__ import annotations

from functools import cache, cached_property

from cp_tep.model.contract import Contract, FixedDay
from cp_tep.model.crews import OtherWork
from cp_tep.model.duties import Control, OtherDuty, Shift
from cp_tep.model.instance import DutyType, Instance, Pin
from cp_tep.model.plan import Plan
from cp_tep.model.roads import Roads
from cp_tep.model.settings import Rules, TourShape, overridden
from cp_tep.model.staff import WISH_SHARES, Inspector, Wish
from cp_tep.model.tours import PastTour, Tour
from cp_tep.model.units import (
    DAY,
    SATURDAY,
    SUNDAY,
    Span,
    clock,
    clock_text,
    minutes,
    span_on,
    two_digits,
)

__all__ = ["SATURDAY", "SUNDAY", "FixedDay", "Month", "Span", "with_crews"]


class Month(Roads):
    """An instance with its ids looked up, its dates turned into days and its defaults filled in."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.duty_types = {duty_type.id: duty_type for duty_type in instance.duty_types}
        self.other_work = {work.id: work for work in instance.other_work}
        self.inspectors = {inspector.id: inspector for inspector in instance.inspectors}
        self._shapes = {k.id: overridden(instance.tour, k.tour) for k in instance.duty_types}
        self._crews = cache(self._crews_of)
        self._times = cache(self._times_of)  # Many tours share a day and a duty type.
        self.past_tours = list(map(self.shift, instance.past.tours if instance.past else ()))
        """The tours that were driven. Each is also among the `fixed` days of its crew."""
        driven: dict[str, list[Shift]] = {name: [] for name in self.inspectors}
        for tour in self.past_tours:
            for member in tour.crew:
                driven[member.id].append(tour)
        self.contracts = {p.id: Contract(self, p, driven[p.id]) for p in instance.inspectors}

    # Tours and other work

    def shape(self, duty_type: DutyType) -> TourShape:
        """The type's own keys over the instance's `tour`."""
        return self._shapes[duty_type.id]

    def span(self, day: int, kind: DutyType | OtherWork) -> Span:
        """A tour, or other work, from its start to its end."""
        if isinstance(kind, OtherWork):
            return span_on(day, kind.start, kind.end)
        begin = day * DAY + clock(kind.start)
        return begin, begin + self.shape(kind).span_minutes

    def paid(self, kind: DutyType | OtherWork) -> int:
        """The paid time of a tour, or of other work."""
        if isinstance(kind, DutyType):
            return self.shape(kind).paid_minutes
        begin, end = self.span(0, kind)
        return end - begin if kind.hours is None else minutes(kind.hours)

    def controls(self, begin: int, shape: TourShape | None = None) -> list[Span]:
        """The controls of a tour that starts at `begin`; by default of the instance's shape."""
        shape = shape or self.instance.tour
        spans = []
        for index in range(shape.controls):
            offset = shape.setup_minutes + index * shape.control_minutes
            offset += shape.break_minutes if offset >= shape.minutes_before_break else 0
            spans.append((begin + offset, begin + offset + shape.control_minutes))
        return spans

    def tour_unsocial(self, begin: int, shape: TourShape | None = None) -> int:
        """The paid unsocial minutes of a tour that starts at `begin`."""
        shape = shape or self.instance.tour
        pause = begin + shape.minutes_before_break
        after = pause + shape.break_minutes, begin + shape.span_minutes
        return self.unsocial((begin, pause)) + self.unsocial(after)

    def duty_cost(self, day: int, kind: DutyType | OtherWork) -> int:
        """What a tour of that type, or that work, costs on that day for each who has it."""
        return kind.cost if isinstance(kind.cost, int) else kind.cost[self.day_type(day)]

    def wish_cost(self, wish: Wish) -> int:
        """What it costs to go against the wish. A word is a share of `tour_value`."""
        if isinstance(wish.cost, int):
            return wish.cost
        return two_digits(WISH_SHARES[wish.cost] * self.tour_value)

    def crew_share(self, size: int) -> float:
        """The part of a full crew's yield that a crew of that size has."""
        return self.instance.crews.lone_yield if self.instance.crews and size == 1 else 1.0

    def shift(self, tour: Tour) -> Shift:
        """A tour of a plan or of the past, with its times, its crew and its controls."""
        day, kind = self.instance.day_of(tour.date), self.duty_types[tour.duty_type]
        span, pause, times, cost = self._times(day, kind.id)
        if isinstance(tour, PastTour):
            # Of the planned break, only what lies within the real times was taken.
            start, end = map(clock_text, span)
            span, cost = span_on(day, tour.start or start, tour.end or end), 0
            pause = min(max(pause[0], span[0]), span[1]), min(max(pause[1], span[0]), span[1])
        paid = span[1] - span[0] - (pause[1] - pause[0])
        unsocial = self.unsocial((span[0], pause[0])) + self.unsocial((pause[1], span[1]))
        crew = self.crew_of(tour)
        share, checking = (
            self.crew_share(len(crew)),
            self.checking(tour.group, tour.sections, times),
        )
        controls = [
            Control(name, whole, part, self.profit(self.sections[name], part, share))
            for name, whole, part in zip(tour.sections, times, checking, strict=False)
        ]
        return Shift(tour, day, kind, span, crew, controls, unsocial, paid, cost, share, pause)

    def other_duty(self, day: int, work: OtherWork) -> OtherDuty:
        """That work on that day. It has no break, so all its minutes can be unsocial."""
        span, cost = self.span(day, work), self.duty_cost(day, work)
        return OtherDuty(work, day, span, self.unsocial(span), self.paid(work), cost)

    @cached_property
    def pins(self) -> list[Pin]:
        """The pins that bind: all but those on past days."""
        past = range(self.first_day)
        return [pin for pin in self.instance.pinned if self.instance.day_of(pin.date) not in past]

    @cached_property
    def fixed_controls(self) -> list[tuple[str, Span]]:
        """The controls of past tours, and of fixed duties that name their sections."""
        controls = {(each.section, each.span) for tour in self.past_tours for each in tour.controls}
        for day in (day for days in self.fixed.values() for day in days.values()):
            if day.span and day.entry.sections:
                spans = self.controls(day.span[0], self._shapes.get(day.entry.duty_type or ""))
                controls.update(zip(day.entry.sections, spans, strict=True))
        return sorted(controls)

    def _times_of(self, day: int, duty_type: str) -> tuple[Span, Span, list[Span], int]:
        """A tour's span, its break, its controls and its cost."""
        kind = self.duty_types[duty_type]
        span, shape = self.span(day, kind), self.shape(kind)
        pause = span[0] + shape.minutes_before_break
        controls = self.controls(span[0], shape)
        return span, (pause, pause + shape.break_minutes), controls, self.duty_cost(day, kind)

    # Staff

    @cached_property
    def members(self) -> dict[str, list[Inspector]]:
        """For each group, all who belong to it on some day of the horizon."""
        members: dict[str, list[Inspector]] = {group: [] for group in self.groups}
        for inspector in self.instance.inspectors:
            days = range(self.days if inspector.moves else 1)
            for group in {self.group_of(inspector, day) for day in days}:
                members[group].append(inspector)
        return members

    @cached_property
    def fixed(self) -> dict[str, dict[int, FixedDay]]:
        """Each inspector's fixed days within reach."""
        return {name: contract.fixed for name, contract in self.contracts.items()}

    def rules_of(self, inspector: Inspector) -> Rules:
        """The inspector's own keys over the instance's `rules`."""
        return self.contracts[inspector.id].rules

    def group_of(self, inspector: Inspector, day: int) -> str:
        """The inspector's group on that day."""
        if not inspector.moves:
            return inspector.group
        return inspector.group_on(self.instance.date_of(day))

    def available(self, inspector: Inspector, day: int) -> bool:
        """See `Contract.available`."""
        return self.contracts[inspector.id].available(day)

    def owed(self, inspector: Inspector, day: int) -> int:
        """See `Contract.owed`."""
        return self.contracts[inspector.id].owed(day)

    def week_minimum(self, inspector: Inspector, week: range) -> int | None:
        """See `Contract.week_minimum`."""
        return self.contracts[inspector.id].week_minimum(week)

    # Crews

    def crew_of(self, tour: Tour) -> list[Inspector]:
        """Who is on a tour. Only here is a fixed crew filled in. Do not change the list.

        A past tour, and any tour of a month with `crews`, has those whom it names.
        """
        if self.instance.crews or isinstance(tour, PastTour):
            return [self.inspectors[name] for name in dict.fromkeys(tour.inspectors or ())]
        return self.crew(tour.group, self.instance.day_of(tour.date))

    def may_join(self, inspector: Inspector, group: str, day: int) -> bool:
        """Whether the inspector is free that day, and in the group or a possible guest of it."""
        own, depot = self.group_of(inspector, day), self.groups[group].depot
        as_guest = bool(self.instance.crews and depot and self.groups[own].depot == depot)
        return (own == group or as_guest) and self.contracts[inspector.id].in_crew(day)

    def guests(self, shift: Shift) -> list[Inspector]:
        """Those of a tour's crew who belong to another group that day."""
        return [each for each in shift.crew if self.group_of(each, shift.day) != shift.tour.group]

    @cached_property
    def never_with(self) -> dict[str, set[str]]:
        """Whom each inspector never drives with, whichever of the two says so."""
        apart = {name: set(each.never_with) for name, each in self.inspectors.items()}
        for inspector in self.instance.inspectors:
            for other in inspector.never_with:
                apart[other].add(inspector.id)
        return apart

    def crew(self, group: str, day: int) -> list[Inspector]:
        """The group's members who are free that day: its crew, unless crews are chosen.

        Do not change the list: it is shared.
        """
        if 0 <= day < self.days:
            return self._crews(group)[day]
        return [each for each in self.instance.inspectors if self._drives(each, group, day)]

    def _drives(self, inspector: Inspector, group: str, day: int) -> bool:
        return self.group_of(inspector, day) == group and self.contracts[inspector.id].in_crew(day)

    def _crews_of(self, group: str) -> list[list[Inspector]]:
        """The crew of each day. Most days have all members, so only the others are looked at."""
        members = self.members[group]
        crews = [members] * self.days
        for member in members:
            usual = not member.moves and self.contracts[member.id].always_available
            for day in self.contracts[member.id].fixed if usual else range(self.days):
                if 0 <= day < self.days and not self._drives(member, group, day):
                    crews[day] = [each for each in crews[day] if each is not member]
        return crews


def with_crews(month: Month, plan: Plan) -> Plan:
    """`plan` with each tour naming its crew. A fixed crew replaces whoever was named."""

    def named(tour: Tour) -> Tour:
        names = tuple(member.id for member in month.crew_of(tour))
        return tour if names == tour.inspectors else tour.model_copy(update={"inspectors": names})

    return plan.model_copy(update={"tours": tuple(map(named, plan.tours))})
