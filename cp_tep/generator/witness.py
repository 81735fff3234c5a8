"""A legal plan for a draft month, laid run by run without a solver.

The draft has no limits yet but the sequence rules, which an empty plan keeps. A run is added only
if it keeps them too, so the plan is legal at every step; the limits are then read off it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import accumulate, pairwise
from random import Random

from cp_tep.generator.recipe import Recipe
from cp_tep.generator.staff import CONTRACT_HOURS
from cp_tep.model import DAY, DutyType, Group, Inspector, Plan, Tour, clock, minutes
from cp_tep.model.month import SATURDAY, Month, Span

_CLOCK_CHANGE = 60
"""Minutes of rest kept in hand, so that no night is too short when the clocks go forward."""
_OVERTIME = 6 * 60
_DAYTIME = range(6 * 60, 12 * 60)
_UNSOCIAL_MINUTES_A_DAY = {"unlimited": (DAY,), "capped": (0, 20, 40, 70), "forbidden": (0,)}


def contract_minutes(month: Month) -> int:
    """What a full-time inspector owes over the horizon."""
    workdays = sum(month.day_type(day) < SATURDAY for day in range(month.days))
    return minutes(CONTRACT_HOURS * workdays)


def find_witness(month: Month, recipe: Recipe, rng: Random) -> Plan:
    planner = _Planner(month, rng)
    for group in month.instance.groups:
        planner.plan_group(group, rng.choice(_UNSOCIAL_MINUTES_A_DAY[recipe.unsocial]))
    return Plan(tours=tuple(planner.tours))


class _Person:
    """An inspector's working days so far."""

    def __init__(self, month: Month, inspector: Inspector, owed: int) -> None:
        self.rules = month.instance.rules
        self.fixed = month.fixed[inspector.id]
        self.work = {day: fixed.span for day, fixed in self.fixed.items() if fixed.span}
        credited = sum(fixed.credit for day, fixed in self.fixed.items() if day >= 0)
        self.minutes_left = owed + _OVERTIME - credited
        self.tour_minutes = month.instance.tour.paid_minutes

    def can_take(self, run: dict[int, Span]) -> bool:
        own = self._own(run)
        if len(own) * self.tour_minutes > max(self.minutes_left, 0):
            return False
        if any(end > (day + 1) * DAY and day + 1 in self.fixed for day, (_, end) in own.items()):
            return False
        reach = self.rules.max_work_days + 1
        window = range(min(run) - reach, max(run) + reach + 1)
        work = [(day, span) for day in window if (span := own.get(day) or self.work.get(day))]
        rest, in_a_row = minutes(self.rules.min_rest_hours) + _CLOCK_CHANGE, 1
        for (before, (_, end)), (day, (begin, _)) in pairwise(work):
            in_a_row = in_a_row + 1 if day == before + 1 else 1
            too_few_off = 0 < day - before - 1 < self.rules.min_days_off
            if begin - end < rest or too_few_off or in_a_row > self.rules.max_work_days:
                return False
        return True

    def take(self, run: dict[int, Span]) -> None:
        own = self._own(run)
        self.work |= own
        self.minutes_left -= len(own) * self.tour_minutes

    def _own(self, run: dict[int, Span]) -> dict[int, Span]:
        return {day: span for day, span in run.items() if day not in self.fixed}


class _Planner:
    def __init__(self, month: Month, rng: Random) -> None:
        self.month = month
        self.rng = rng
        self.tours: list[Tour] = []
        self._owed = contract_minutes(month)
        self._visits: Counter[str] = Counter()
        self._unsocial: Counter[str] = Counter()
        self._busy: defaultdict[tuple[str, int], list[Span]] = defaultdict(list)
        kinds = month.instance.duty_types
        self._daytime = [kind for kind in kinds if clock(kind.start) in _DAYTIME]
        self._odds = list(accumulate(2 if kind in self._daytime else 1 for kind in kinds))

    def plan_group(self, group: Group, unsocial_a_day: int) -> None:
        """Give `group` its runs of tours, with about that many unsocial minutes a day."""
        month = self.month
        people = [_Person(month, member, self._owed) for member in month.members[group.id]]
        day = 0
        while day < month.days:
            social = self._unsocial[group.id] >= unsocial_a_day * (day + 1)
            length = self._add_run(group, people, day, social)
            day += length + month.instance.rules.min_days_off if length else 1

    def _add_run(self, group: Group, people: list[_Person], first: int, social: bool) -> int:
        """Add a run of one duty type from day `first`, and return its length; 0 if none fits.

        A `social` run has no unsocial minute.
        """
        month, rng = self.month, self.rng
        any_kind = rng.choices(month.instance.duty_types, cum_weights=self._odds)
        longest = 5 if social else rng.randint(4, 6)
        for kind in [*any_kind * (not social), rng.choice(self._daytime)]:
            days = self._drivable(
                group, kind, range(first, min(first + longest, month.days)), social
            )
            while days:
                run = {day: month.span(day, kind) for day in days}
                if all(person.can_take(run) for person in people):
                    for person in people:
                        person.take(run)
                    for day, route in days.items():
                        self._book(group, day, kind, route)
                    return max(days) - first + 1
                days.popitem()
        return 0

    def _drivable(
        self, group: Group, kind: DutyType, days: range, social: bool
    ) -> dict[int, tuple[str, ...]]:
        """A route for each day with a crew and room on the road; none if the first day has not."""
        routes: dict[int, tuple[str, ...]] = {}
        for day in days:
            begin = self.month.span(day, kind)[0]
            manned = len(self.month.crew(group.id, day)) >= group.min_crew
            allowed = manned and not (social and self.month.tour_unsocial(begin))
            if allowed and (route := self._route(group, begin)):
                routes[day] = route
            elif not routes:
                break
        return routes

    def _route(self, group: Group, begin: int) -> tuple[str, ...] | None:
        """Free sections, by preference those that have had few controls."""
        route: list[str] = []
        for span in self.month.controls(begin):
            near = self.month.neighbours[route[-1]] if route else None
            choices = [name for name in group.sections if near is None or name in near]
            choices.sort(key=lambda name: self._visits[name] + 4 * self.rng.random())
            free = next((name for name in choices if self._is_free(name, span)), None)
            if free is None:
                return None
            route.append(free)
        return tuple(route)

    def _is_free(self, section: str, span: Span) -> bool:
        return not any(
            begin < span[1] and span[0] < end
            for day in _days_touched(span)
            for begin, end in self._busy.get((section, day), ())
        )

    def _book(self, group: Group, day: int, kind: DutyType, route: tuple[str, ...]) -> None:
        month = self.month
        begin = month.span(day, kind)[0]
        self._unsocial[group.id] += month.tour_unsocial(begin)
        for section, span in zip(route, month.controls(begin), strict=True):
            self._visits[section] += 1
            for touched in _days_touched(span):
                self._busy[section, touched].append(span)
        date = month.instance.date_of(day)
        self.tours.append(Tour(group=group.id, date=date, duty_type=kind.id, sections=route))


def _days_touched(span: Span) -> range:
    return range(span[0] // DAY, span[1] // DAY + 1)
