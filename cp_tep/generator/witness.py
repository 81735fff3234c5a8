"""A legal plan for a draft month, laid run by run without a solver.

The draft has no limits yet but the sequence rules and free weekends, which an empty plan keeps. A
run is added only if the checker's rules pass it, so the plan is legal at every step. It is the
witness that the month is feasible: the month's other limits are read off it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate
from random import Random

from cp_tep.checker import sequences
from cp_tep.checker.schedule import Roster
from cp_tep.generator.recipe import Recipe
from cp_tep.generator.staff import CONTRACT_HOURS
from cp_tep.model import DAY, DutyType, Group, Inspector, Plan, Tour, clock, minutes
from cp_tep.model.contract import Contract
from cp_tep.model.month import SATURDAY, Month, Span
from cp_tep.model.units import overlap

Run = dict[int, Span]

_CLOCK_CHANGE = 1
"""Hours of rest kept in hand, so that no night is too short when the clocks go forward."""
_OVERTIME = 6 * 60
_DAYTIME = range(6 * 60, 12 * 60)
_UNSOCIAL_MINUTES_A_DAY = {"unlimited": (DAY,), "capped": (0, 20, 40, 70), "forbidden": (0,)}


def due_minutes(contract: Contract) -> int:
    """What an inspector owes over the horizon; without a contract, what a usual one would."""
    month, days = contract.calendar, range(contract.calendar.days)
    if contract.inspector.contract_hours is not None:
        return sum(map(contract.owed, days))
    workdays = sum(month.day_type(day) < SATURDAY and contract.available(day) for day in days)
    return minutes(CONTRACT_HOURS * workdays)


def find_witness(month: Month, recipe: Recipe, rng: Random) -> Plan:
    """A plan that keeps the draft's rules, and gives everyone about the hours that they owe."""
    planner = _Planner(month, rng)
    for group in month.instance.groups:
        unsocial_a_day = rng.choice(_UNSOCIAL_MINUTES_A_DAY[recipe.unsocial])
        planner.plan_group(group, unsocial_a_day)
        if recipe.contracts:
            planner.fill_gaps(group, social=recipe.unsocial == "forbidden")
    return Plan(tours=tuple(planner.tours))


def _cautious(month: Month) -> Month:
    """The month with rest in hand, and without the absences that would excuse a single day off."""
    instance, rules = month.instance, month.instance.rules
    rests = "min_rest_hours", "rest_after_nights_hours"
    longer = rules.model_copy(update={key: getattr(rules, key) + _CLOCK_CHANGE for key in rests})
    staff = tuple(Inspector(id=each.id, group=each.group) for each in instance.inspectors)
    return Month(
        instance.model_copy(update={"rules": longer, "inspectors": staff, "timezone": None})
    )


class _Person:
    """An inspector's working days so far. Their runs hold only days on which they drive."""

    def __init__(self, month: Month, cautious: Month, inspector: Inspector) -> None:
        self.month, self.cautious = month, cautious
        self.roster = Roster(month, inspector)
        self.work = dict(self.roster.fixed_work)
        credited = self.roster.credited(range(month.days))
        self.minutes_left = due_minutes(self.roster.contract) + _OVERTIME - credited

    def can_take(self, run: Run, paid: int, days: range) -> bool:
        """Whether the run's tours, each of `paid` minutes, keep the rules around those days."""
        if len(run) * paid > max(self.minutes_left, 0):
            return False
        if any(sequences.into_absence(self._with_work(self.month, run))):
            return False
        reach, work = self.roster.rules.max_work_days + 1, self.work | run
        window = range(days.start - reach, days.stop + reach)
        around = self._with_work(self.cautious, {day: work[day] for day in window if day in work})
        if any(any(rule(around)) for rule in sequences.RULES):
            return False
        wanted = self.roster.rules.min_free_weekends
        return not wanted or self.roster.free_ends(SATURDAY, work.values()) >= wanted

    def take(self, run: Run, paid: int) -> None:
        self.work |= run
        self.minutes_left -= len(run) * paid

    def _with_work(self, month: Month, work: Run) -> Roster:
        roster = Roster(month, month.inspectors[self.roster.inspector.id])
        roster.work = work
        return roster


class _Planner:
    def __init__(self, month: Month, rng: Random) -> None:
        self.month = month
        self.rng = rng
        self.tours: list[Tour] = []
        cautious = _cautious(month)
        self._people = {p.id: _Person(month, cautious, p) for p in month.instance.inspectors}
        self._driven: set[tuple[str, int]] = set()
        self._visits: Counter[str] = Counter()
        self._unsocial: Counter[str] = Counter()
        self._busy: defaultdict[tuple[str, int], list[Span]] = defaultdict(list)
        kinds = month.instance.duty_types
        self._daytime = [kind for kind in kinds if clock(kind.start) in _DAYTIME]
        self._odds = list(accumulate(2 if kind in self._daytime else 1 for kind in kinds))

    def plan_group(self, group: Group, unsocial_a_day: int) -> None:
        """Give `group` its runs of tours, with about that many unsocial minutes a day."""
        day = 0
        while day < self.month.days:
            social = self._unsocial[group.id] >= unsocial_a_day * (day + 1)
            length = self._add_run(group, day, social)
            day += length + self.month.instance.rules.min_days_off if length else 1

    def fill_gaps(self, group: Group, social: bool) -> None:
        """Add what still fits on the days that are left, since contracts ask for their hours."""
        for day in range(self.month.days):
            self._add_run(group, day, social)

    def _add_run(self, group: Group, first: int, social: bool) -> int:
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
            paid = month.shape(kind).paid_minutes
            while days:
                runs, reach = self._runs(group, kind, days), range(first, max(days) + 1)
                if all(person.can_take(run, paid, reach) for person, run in runs.items()):
                    for person, run in runs.items():
                        person.take(run, paid)
                    for day, route in days.items():
                        self._book(group, day, kind, route)
                    return len(reach)
                days.popitem()
        return 0

    def _runs(self, group: Group, kind: DutyType, days: Iterable[int]) -> dict[_Person, Run]:
        """Each member's part in the group's tours on those days."""
        runs: dict[_Person, Run] = {self._people[m.id]: {} for m in self.month.members[group.id]}
        for day in days:
            for member in self.month.crew(group.id, day):
                runs[self._people[member.id]][day] = self.month.span(day, kind)
        return runs

    def _drivable(
        self, group: Group, kind: DutyType, days: range, social: bool
    ) -> dict[int, tuple[str, ...]]:
        """A route for each day with a crew and room on the road; none if the first day has not."""
        routes: dict[int, tuple[str, ...]] = {}
        month, shape = self.month, self.month.shape(kind)
        for day in days:
            begin = month.span(day, kind)[0]
            ready = (group.id, day) not in self._driven
            manned = len(month.crew(group.id, day)) >= group.min_crew
            allowed = ready and manned and not (social and month.tour_unsocial(begin, shape))
            if allowed and (route := self._route(group, month.controls(begin, shape))):
                routes[day] = route
            elif not routes:
                break
        return routes

    def _route(self, group: Group, controls: list[Span]) -> tuple[str, ...] | None:
        """Free sections, by preference those that have had few controls."""
        route: list[str] = []
        for span in controls:
            near = self.month.neighbours[route[-1]] if route else None
            choices = [name for name in group.sections if near is None or name in near]
            choices.sort(key=lambda name: self._visits[name] + 4 * self.rng.random())
            free = next((name for name in choices if self._is_free(name, span)), None)
            if free is None:
                return None
            route.append(free)
        return tuple(route)

    def _is_free(self, section: str, span: Span) -> bool:
        busy = (other for day in _days_touched(span) for other in self._busy[section, day])
        return not any(overlap(span, other) for other in busy)

    def _book(self, group: Group, day: int, kind: DutyType, route: tuple[str, ...]) -> None:
        month = self.month
        begin, shape = month.span(day, kind)[0], month.shape(kind)
        self._driven.add((group.id, day))
        self._unsocial[group.id] += month.tour_unsocial(begin, shape)
        for section, span in zip(route, month.controls(begin, shape), strict=True):
            self._visits[section] += 1
            for touched in _days_touched(span):
                self._busy[section, touched].append(span)
        date = month.instance.date_of(day)
        self.tours.append(Tour(group=group.id, date=date, duty_type=kind.id, sections=route))


def _days_touched(span: Span) -> range:
    return range(span[0] // DAY, span[1] // DAY + 1)
