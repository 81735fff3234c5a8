"""What an instance says of its sections on the calendar: traffic, evasion, closures and travel.

A calendar hour counts from the horizon's first midnight, and a week hour from Monday 00:00.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from statistics import fmean

from cp_tep.model.calendar import Calendar
from cp_tep.model.instance import Instance, Section
from cp_tep.model.targets import DEFAULT_BANDS, Target, Trip, Window, week_hours
from cp_tep.model.units import DAY, WEEKDAYS, Span, overlap, rounded, two_digits

_DAYTIME = [24 * day + hour for day in range(5) for hour in range(6, 18)]


class Roads(Calendar):
    """The part of `Month` that is about sections, and about what controls on them achieve."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.sections = {section.id: section for section in instance.sections}
        self.groups = {group.id: group for group in instance.groups}
        self.depots = {depot.id: depot for depot in instance.depots}
        self._closed_sections = defaultdict[str, list[Span]](list)
        self._closed_groups = defaultdict[str, list[range]](list)
        for closure in instance.closures:
            days = self.days_of(closure.date, closure.until)
            for name in closure.sections:
                self._closed_sections[name].append((days.start * DAY, days.stop * DAY))
            for name in closure.groups:
                self._closed_groups[name].append(days)
        self._changes = [(self.days_of(c.date, c.until), c) for c in instance.traffic_changes]
        self.traffic_factor = cache(self._traffic_factor)

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """Where the next control may be: on the same section, or one that either side names."""
        near = {name: {name, *section.neighbours} for name, section in self.sections.items()}
        for section in self.instance.sections:
            for other in section.neighbours:
                near[other].add(section.id)
        return near

    def section_closed(self, section: str, span: Span) -> bool:
        """Whether a minute of the span lies on a day on which the section is closed."""
        return any(overlap(span, closed) for closed in self._closed_sections.get(section, ()))

    def group_closed(self, group: str, day: int) -> bool:
        """Whether no tour of the group may start on that day."""
        return any(day in days for days in self._closed_groups.get(group, ()))

    def travel(self, group: str, section: str) -> int:
        """The minutes from the group's depot to the section."""
        depot = self.groups[group].depot
        return self.depots[depot].travel.get(section, 0) if depot else 0

    def checking(self, group: str, route: Sequence[str], controls: Sequence[Span]) -> list[Span]:
        """What is left of each control on a route after the travel out and back; maybe nothing."""
        spans = list(controls[: len(route)])
        if spans and self.groups[group].depot:
            spans[0] = spans[0][0] + self.travel(group, route[0]), spans[0][1]
            if len(spans) == len(route):
                spans[-1] = spans[-1][0], spans[-1][1] - self.travel(group, route[-1])
            spans = [(begin, max(begin, end)) for begin, end in spans]
        return spans

    # Traffic

    def traffic(self, section: Section, hour: int) -> float:
        """The trucks that pass in a calendar hour, with the changes of that day."""
        usual = section.traffic[self.week_hour(hour) % len(section.traffic)]
        return usual * self.traffic_factor(section.id, hour // 24) if self._changes else usual

    def traffic_during(self, section: Section, span: Span) -> list[tuple[int, int, float]]:
        """For each hour that the span touches: its week hour, its minutes, and its `traffic`."""
        hours, usual = self.traffic_hours(span), section.traffic
        if not self._changes:  # The same, but faster.
            return [(hour, length, usual[hour % len(usual)]) for hour, length in hours]
        return [(*each, self.traffic(section, n)) for n, each in enumerate(hours, span[0] // 60)]

    def evasion(self, section: Section, hour: int) -> float:
        """How often the trucks of a calendar hour evade, relative to the average."""
        return section.evasion_at(self.week_hour(hour))

    def passing(self, section: Section) -> list[float]:
        """The trucks that pass on the horizon's days, for each of the 168 week hours."""
        days = [0.0] * 7
        for day in range(self.days):
            days[self.day_type(day)] += self.traffic_factor(section.id, day) if self._changes else 1
        traffic = section.traffic
        return [days[hour // 24] * traffic[hour % len(traffic)] for hour in range(168)]

    def profit(self, section: Section, span: Span, share: float = 1.0) -> int:
        """The trucks that pass during the span, times their evasion, the weight and `share`."""
        total = 0.0
        if self._changes or section.evasion != 1:
            for hour, length, trucks in self.traffic_during(section, span):
                total += length * (trucks * section.evasion_at(hour))
        else:  # The same, but faster.
            for hour, length in self.traffic_hours(span):
                total += length * section.traffic[hour % len(section.traffic)]
        return rounded(total * section.weight * share / 60)

    @cached_property
    def tour_value(self) -> int:
        """What a full crew's tour is typically worth, to two digits: the scale for costs.

        It is the mean over the sections in the groups' areas, from Monday to Friday between 06:00
        and 18:00. Under deterrence, each truck that can be checked is worth the fine.
        """
        game, tour = self.instance.deterrence, self.instance.tour
        fine, most = (game.fine, game.checks_per_hour) if game else (1, math.inf)
        covered = {name for group in self.instance.groups for name in group.sections}
        hourly = fmean(
            each.weight * each.evasion_at(hour) * min(most, each.traffic[hour % len(each.traffic)])
            for each in self.instance.sections
            if each.id in covered
            for hour in _DAYTIME
        )
        return two_digits(fine * hourly * tour.controls * tour.control_minutes / 60)

    def _traffic_factor(self, section: str, day: int) -> float:
        """The product of the changes of traffic on that section and day."""
        changes = (change for days, change in self._changes if day in days)
        return math.prod(c.factor for c in changes if c.sections is None or section in c.sections)

    # Targets and deterrence

    def target_days(self, target: Target) -> Sequence[int | None]:
        """The days for each of which a daily target holds, or else a single None.

        A day's sum is over the tours that start on it, and that of None over all tours.
        """
        if not target.daily:
            return [None]
        dates = self.days_of(target.date, target.until) if target.date else self.open_days
        days = (day for day in self.open_days if day in dates)
        return [day for day in days if WEEKDAYS[self.day_type(day)] in target.weekdays]

    def target_minutes(self, target: Target, span: Span) -> int:
        """The minutes of a span of checking that count for one of the target's sums."""
        if target.date and not target.daily:
            days = self.days_of(target.date, target.until)
            span = max(span[0], days.start * DAY), min(span[1], days.stop * DAY)
        hours = week_hours(WEEKDAYS if target.daily else target.weekdays, target.from_, target.to)
        return sum(length for hour, length in self.traffic_hours(span) if hour in hours)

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
