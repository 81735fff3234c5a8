"""What an instance's entries mean on its calendar: tours' times, crews, hours owed and trips.

Days count from `start_date`, times are wall-clock minutes from its midnight, and amounts of time
are minutes. No rule is judged here: the checker and the compiler each do that on their own.
"""

from __future__ import annotations

from functools import cache, cached_property

from cp_tep.model.calendar import Calendar
from cp_tep.model.contract import Contract, FixedDay
from cp_tep.model.instance import DutyType, Instance, Section
from cp_tep.model.settings import Rules, TourShape, overridden
from cp_tep.model.staff import Inspector
from cp_tep.model.targets import DEFAULT_BANDS, Trip, Window
from cp_tep.model.units import DAY, SATURDAY, SUNDAY, Span, clock, rounded

__all__ = ["SATURDAY", "SUNDAY", "FixedDay", "Month", "Span"]


class Month(Calendar):
    """An instance with its ids looked up, its dates turned into days and its defaults filled in."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.duty_types = {duty_type.id: duty_type for duty_type in instance.duty_types}
        self.sections = {section.id: section for section in instance.sections}
        self.groups = {group.id: group for group in instance.groups}
        self.inspectors = {inspector.id: inspector for inspector in instance.inspectors}
        self.contracts = {each.id: Contract(self, each) for each in instance.inspectors}
        self._shapes = {k.id: overridden(instance.tour, k.tour) for k in instance.duty_types}
        self._crews = cache(self._crews_of)

    # Tours

    def shape(self, duty_type: DutyType) -> TourShape:
        """The type's own keys over the instance's `tour`."""
        return self._shapes[duty_type.id]

    def span(self, day: int, duty_type: DutyType) -> Span:
        """A tour from its start to its end."""
        begin = day * DAY + clock(duty_type.start)
        return begin, begin + self.shape(duty_type).span_minutes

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

    def duty_cost(self, day: int, duty_type: DutyType) -> int:
        """What each crew member's tour of that type costs on that day."""
        cost = duty_type.cost
        return cost if isinstance(cost, int) else cost[self.day_type(day)]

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

    def crew(self, group: str, day: int) -> list[Inspector]:
        """Who drives if the group has a tour on that day. Do not change the list: it is shared."""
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

    # Sections

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """Where the next control may be: on the same section, or one that either side names."""
        near = {name: {name, *section.neighbours} for name, section in self.sections.items()}
        for section in self.instance.sections:
            for other in section.neighbours:
                near[other].add(section.id)
        return near

    @cached_property
    def fixed_controls(self) -> list[tuple[str, Span]]:
        """The controls of fixed duties that name their sections, such as last month's tours."""
        controls: set[tuple[str, Span]] = set()
        for day in (day for days in self.fixed.values() for day in days.values()):
            if day.span and day.entry.sections:
                spans = self.controls(day.span[0], self._shapes.get(day.entry.duty_type or ""))
                controls.update(zip(day.entry.sections, spans, strict=True))
        return sorted(controls)

    @property
    def bands(self) -> tuple[Window, ...]:
        """The parts of the week that drivers tell apart."""
        return self.instance.deterrence.bands if self.instance.deterrence else DEFAULT_BANDS

    @cached_property
    def trips(self) -> tuple[Trip, ...]:
        """The instance's trips, or else one for each section with its week's traffic."""
        return self.instance.trips or tuple(
            Trip(sections=(section.id,), trucks=section.week_traffic)
            for section in self.instance.sections
        )

    def profit(self, section: Section, span: Span) -> int:
        """The trucks that pass the section during the span, times its weight."""
        traffic, total = section.traffic, 0.0
        for hour, length in self.traffic_hours(span):
            total += length * traffic[hour % len(traffic)]
        return rounded(total * section.weight / 60)
