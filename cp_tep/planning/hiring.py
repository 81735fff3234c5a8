"""A month with more or fewer people, and the order in which they come or go.

Input: a month and its plan. Output: a sequence of staffings, each one `StaffChange` from the last.

Each step takes the change with the best gain per person, found by planning only the changed
vehicles around all other tours. Gains shrink as staff is added, so an earlier gain serves as an
optimistic estimate, and only the leading ones are tried again: the lazy greedy algorithm.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from statistics import median_low, mode
from typing import Any

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.compiler import Anchor, InfeasibleError
from cp_tep.model import Closure, Group, Inspector, Instance, Pin, Plan
from cp_tep.model.month import Month
from cp_tep.planning import tuning
from cp_tep.planning.runs import InnerRun
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run

_RETRIES = 4
"""The most changes that a step tries again, once one has a gain; fewer if time is short."""
_VEHICLE_WORK, _DEPOT_WORK = 0.2, 0.5
"""For the search of a try that plans one new vehicle, and of one that plans a whole depot."""
_NO_OBLIGATIONS: dict[str, Any] = {
    key: Inspector.model_fields[key].default
    for key in ("joins", "contract_hours", "changes", "min_hours", "min_week_hours", "wishes")
}


@dataclass(frozen=True)
class StaffChange:
    """People and vehicles that join at the depot and area of `group`; if negative, it leaves."""

    group: str
    depot: str | None
    people: int
    vehicles: int


@dataclass(frozen=True)
class Staffing:
    """A month after a `change`, with a plan that keeps the other vehicles' tours.

    After hires the plan is legal. After a vehicle has left, it need not be.
    """

    instance: Instance
    plan: Plan
    profit: int
    objective: int
    change: StaffChange | None = None

    @classmethod
    def of(cls, instance: Instance, plan: Plan, change: StaffChange | None = None) -> Staffing:
        verdict = check(instance, plan)
        return cls(instance, plan, verdict.profit, verdict.objective, change)


def staff_by_group(month: Month) -> dict[str, list[Inspector]]:
    """The groups that can drive on the last day, with those who then belong to them."""
    day = month.days - 1
    staff: dict[str, list[Inspector]] = {name: [] for name in month.groups}
    for each in month.instance.inspectors:
        if month.contracts[each.id].employed(day):
            staff[month.group_of(each, day)].append(each)
    chosen = month.instance.crews is not None
    return {name: people for name, people in staff.items() if people or chosen}


def sites(month: Month) -> list[Group]:
    """The first group of each distinct depot and area."""
    found: dict[object, Group] = {}
    for group in map(month.groups.__getitem__, staff_by_group(month)):
        found.setdefault((group.depot, frozenset(group.sections)), group)
    return list(found.values())


def team_size(month: Month, site: Group) -> int:
    """The people who come with a new vehicle: a pair, or as many as most fixed crews have."""
    crews = month.instance.crews
    usual = min(2, crews.max_size) if crews else mode(map(len, staff_by_group(month).values()))
    return max(usual, site.min_crew)


def average_colleague(instance: Instance, plan: Plan) -> Inspector:
    """A hire with the usual limits, who may work as many hours as `plan` gives the average person.

    That allows for leave, part-time and fixed duties. The hire has no minimum, so every plan that
    is legal without them stays legal.
    """
    schedule, staff = Schedule(instance, plan), instance.inspectors
    month, days = schedule.month, schedule.month.open_days
    worked = sum(duty.paid for each in schedule.rosters.values() for duty in each.duties.values())
    employed = sum(month.contracts[each.id].employed(day) for each in staff for day in days)
    half_a_tour = max(map(month.paid, instance.duty_types)) / 2  # A limit rounds tours down.
    values: dict[str, Any] = {
        key: mode(getattr(each, key) for each in staff)
        for key in ("weekdays", "duty_types", "rules", "drives_alone")
    }
    for key in ("max_week_hours", "max_unsocial_hours"):
        hours = median_low(math.inf if (h := getattr(each, key)) is None else h for each in staff)
        values[key] = None if hours == math.inf else hours
    if worked:
        values["max_hours"] = round((worked * len(days) / employed + half_a_tour) / 60, 1)
    joins = instance.date_of(month.first_day)
    return Inspector(id="new", group="new").model_copy(update=values | {"joins": joins})


def with_hires(instance: Instance, change: StaffChange, hire: Inspector) -> tuple[Instance, str]:
    """The larger month, and the group that the hires belong to."""
    groups = instance.groups
    like = next(group for group in groups if group.id == change.group)
    if change.vehicles:
        home = like.model_copy(update={"id": next(_new_ids("new-G", groups))})
        groups = (*groups, home)
    else:
        staff = staff_by_group(Month(instance))
        home = min(_at_depot(instance, like), key=lambda group: len(staff[group.id]))
    hires = (
        hire.model_copy(update={"id": name, "group": home.id})
        for name in islice(_new_ids("new-P", instance.inspectors), change.people)
    )
    update = {"groups": groups, "inspectors": (*instance.inspectors, *hires)}
    return instance.model_copy(update=update), home.id


def without_group(staffing: Staffing, change: StaffChange) -> Staffing:
    """The group and its people stay in the month, where the past may name them, but do not work."""
    instance, month = staffing.instance, Month(staffing.instance)
    first, last = instance.date_of(month.first_day), instance.date_of(month.days - 1)
    gone = {each.id for each in month.members[change.group]}
    leaving = _NO_OBLIGATIONS | {"leaves": instance.date_of(month.first_day - 1)}
    staff = (p.model_copy(update=leaving) if p.id in gone else p for p in instance.inspectors)
    update: dict[str, Any] = {"inspectors": tuple(staff)}
    tours = [tour for tour in staffing.plan.tours if tour.group != change.group]
    if instance.crews:
        closure = Closure(date=first, until=last, groups=(change.group,))
        update["closures"] = (*instance.closures, closure)
        crews = (tuple(name for name in t.inspectors or () if name not in gone) for t in tours)
        pairs = zip(tours, crews, strict=True)
        tours = [tour.model_copy(update={"inspectors": crew}) for tour, crew in pairs if crew]
    other_work = tuple(day for day in staffing.plan.other_work if day.inspector not in gone)
    plan = Plan(tours=tuple(tours), other_work=other_work)
    return Staffing.of(instance.model_copy(update=update), plan, change)


def replanned(
    run: Run, instance: Instance, plan: Plan, groups: Set[str], work: float
) -> Plan | None:
    """`plan` with only these groups planned anew; None if `run` ends before the search does.

    The search is paced by `work` and not by the clock, or a busy machine would find no gain.
    """
    if instance.crews:
        instance = _others_pinned(instance, plan, groups)
        settings = replace(run.settings, start=plan, workers=1)
    else:
        anchor = Anchor(plan, groups=frozenset(groups))
        settings = replace(run.settings, start=None, anchor=anchor, workers=1)
    budget = run.budget
    if not budget.repeatable:
        budget = Budget(budget.remaining(), work=math.inf, stop=budget.stop)
    for limit in work, work + tuning.QUESTION_SECONDS:
        if budget.expired():
            break
        inner = InnerRun(run, instance, budget, settings)
        inner.enough = work
        with suppress(InfeasibleError):
            inner.search(limit)
        if inner.best and not (budget.overdue() or budget.cancelled):
            return inner.compiled.plan(inner.best.rosters)
    return None


class HiringOrder:
    """The steps from today's staffing, for as long as the budget of `run` lasts."""

    def __init__(self, run: Run, today: Staffing) -> None:
        self._run, self._today, self._month = run, today, Month(today.instance)
        self.hire = average_colleague(today.instance, today.plan)
        self._gains: dict[StaffChange, float] = defaultdict(lambda: math.inf)
        """Per person, when each change was last tried."""
        self._tries = 0

    def growing(self, people: int, profit: float = math.inf) -> Iterator[Staffing]:
        """Until so many people are hired, the profit is reached, or no hire gains anything."""
        now, pace = self._today, max(1.0, self._today.profit / len(self._month.inspectors) / 4)
        while people and now.profit < profit:
            steps = 1 + min(people, (profit - now.profit) / pace) / 2
            budget, changes = self._run.budget, self._hires(now.instance, people)
            tries_left = self._tries * budget.remaining() / max(budget.spent(), 1e-9)
            best = self._best(now, changes, self._hired, min(_RETRIES, max(1, tries_left / steps)))
            if best is None or best.change is None or best.objective <= now.objective:
                return
            pace = max(1.0, (best.profit - now.profit) / best.change.people)
            now, people = best, people - best.change.people
            yield now

    def shrinking(self) -> Iterator[Staffing]:
        """Vehicle by vehicle. One stays, as do all that a pin or a move depends on."""
        month, now = self._month, self._today
        pinned = {name for pin in month.pins for name in pin.inspectors or ()}
        held = {pin.group for pin in month.pins}
        held |= {g for g, all_ in month.members.items() for p in all_ if p.moves or p.id in pinned}
        changes = [
            StaffChange(name, month.groups[name].depot, -len(people), -1)
            for name, people in staff_by_group(month).items()
            if people and name not in held
        ]
        while len(changes) > (not held) and (best := self._best(now, changes, without_group)):
            changes = [change for change in changes if change != best.change]
            yield (now := best)

    def _hires(self, instance: Instance, most: int) -> list[StaffChange]:
        """A team with a vehicle at each site; with chosen crews also one person without."""
        changes, depots = [], set()
        staff = staff_by_group(Month(instance))
        for site in sites(self._month):
            if (people := min(most, team_size(self._month, site))) >= site.min_crew:
                changes.append(StaffChange(site.id, site.depot, people, 1))
            room = any(len(staff[g.id]) < limits.GROUP_SIZE for g in _at_depot(instance, site))
            if instance.crews and room and (site.depot is None or site.depot not in depots):
                changes.append(StaffChange(site.id, site.depot, 1, 0))
                depots.add(site.depot)
        return changes

    def _hired(self, now: Staffing, change: StaffChange) -> Staffing | None:
        larger, home = with_hires(now.instance, change, self.hire)
        groups, work = {home}, _VEHICLE_WORK
        if not change.vehicles:
            groups = {group.id for group in _at_depot(larger, self._month.groups[change.group])}
            work = _DEPOT_WORK
        self._tries += 1
        plan = replanned(self._run, larger, now.plan, groups, work)
        return Staffing.of(larger, plan, change) if plan else None

    def _best(
        self,
        now: Staffing,
        changes: Sequence[StaffChange],
        applied: Callable[[Staffing, StaffChange], Staffing | None],
        most_retries: float = _RETRIES,
    ) -> Staffing | None:
        """None if the budget ends first: the best of a few would be a guess."""
        gains, retries = self._gains, 0
        tried: dict[StaffChange, Staffing | None] = {}
        while changes and (leader := max(changes, key=gains.__getitem__)) not in tried:
            if retries >= most_retries and any(gains[change] > 0 for change in tried):
                break
            retries += gains[leader] < math.inf
            tried[leader] = after = applied(now, leader)
            if self._run.budget.expired():
                return None
            gains[leader] = (after.objective - now.objective) / abs(leader.people) if after else 0
        return tried[max(tried, key=gains.__getitem__)] if tried else None


def _others_pinned(instance: Instance, plan: Plan, free: Set[str]) -> Instance:
    """Every group but the `free` ones has its tours of `plan` pinned, and its other days closed."""
    kept = {(tour.group, tour.date): tour for tour in plan.tours if tour.group not in free}
    pins = [pin for pin in instance.pinned if pin.group in free]
    pins += (Pin(**{key: getattr(tour, key) for key in Pin.model_fields}) for tour in kept.values())
    others = [group.id for group in instance.groups if group.id not in free]
    closures = [
        Closure(date=date, groups=idle)
        for date in map(instance.date_of, Month(instance).open_days)
        if (idle := tuple(name for name in others if (name, date) not in kept))
    ]
    update = {"pinned": tuple(pins), "closures": (*instance.closures, *closures)}
    return instance.model_copy(update=update)


def _at_depot(instance: Instance, site: Group) -> list[Group]:
    """The groups among which people can change with chosen crews."""
    return [g for g in instance.groups if g.id == site.id or (g.depot and g.depot == site.depot)]


def _new_ids(prefix: str, taken: Iterable[Group | Inspector]) -> Iterator[str]:
    ids = {each.id for each in taken}
    return (name for number in count(1) if (name := f"{prefix}{number}") not in ids)
