"""Solving close to a published plan.

With fixed crews the solver prices each changed tour itself, by an `Anchor`. With chosen crews each
person's published day becomes a wish, and vehicles, partners and routes are put back afterwards.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral

from cp_tep import limits
from cp_tep.checker import Schedule, Verdict
from cp_tep.checker.judge import judge
from cp_tep.compiler import Anchor
from cp_tep.errors import InputError, quote
from cp_tep.model import Closure, Instance, OtherWorkDay, Pin, Plan, Tour, Wish
from cp_tep.model.month import Month
from cp_tep.planning.fixed_days import with_inspectors
from cp_tep.planning.past import RunningMonth, as_driven
from cp_tep.planning.published import day_in_horizon, fitted, rescored, tour_worth
from cp_tep.report.changes import assignments, by_day, plan_changes
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Settings

Judge = Callable[[Plan], Verdict]


@dataclass(frozen=True)
class Closeness:
    """Each tour in which a plan of `instance` differs from `plan` costs `change_cost`.

    Only `groups` may change, if they are given. A duty that differs from the `announced` plan,
    which the inspectors know, costs as much again.
    """

    instance: Instance
    plan: Plan
    change_cost: int
    groups: Set[str] | None = None
    announced: Plan | None = None

    def problem(self, settings: Settings) -> tuple[Instance, Settings]:
        """What the solver is given. Its objective is not the instance's."""
        month = Month(instance := self.instance)
        plan = as_driven(month, self.plan)
        for wanted in filter(None, [self.announced, plan if instance.crews else None]):
            instance = _wishing_for(Month(instance), wanted, self._cost_of_a_day)
        if not instance.crews:
            groups = None if self.groups is None else frozenset(self.groups)
            anchor = Anchor(plan, change_cost=self.change_cost, groups=groups)
            return instance, replace(settings, start=plan, anchor=anchor)
        if self.groups is not None:
            instance = _frozen(instance, plan, month.groups.keys() - self.groups)
        return instance, replace(settings, start=plan)

    def settled(self, plan: Plan, budget: Budget) -> Plan:
        """The solver's plan without changes that are not worth their price, and without a bound."""
        if self.instance.crews:
            month = Month(self.instance)
            verdict, told = judge_of(month), [self.plan, *filter(None, [self.announced])]

            @lru_cache(2)
            def merit(each: Plan) -> float:
                changed = sum(len(plan_changes(old, each, month).days) for old in told)
                return verdict(each).objective - self._cost_of_a_day * changed

            def better(trial: Plan, best: Plan) -> bool:
                breaks_more = set(verdict(trial).violations) - set(verdict(best).violations)
                return not breaks_more and merit(trial) >= merit(best)

            plan = undone(month, as_driven(month, self.plan), plan, better, budget)
        return rescored(self.instance, plan)

    @property
    def _cost_of_a_day(self) -> int:
        """A tour is most often two people's day."""
        return -(-self.change_cost // 2)


def close_to(
    instance: Instance,
    published: Plan | None,
    keep_before: dt.date | None,
    change_cost: int | None,
    announced: Plan | None = None,
) -> tuple[RunningMonth, Closeness]:
    """A caller's arguments for a re-plan, checked."""
    if published is None:
        raise InputError("keep_before and change_cost need the published plan; give it too")
    if keep_before is not None:
        day_in_horizon(instance, keep_before, "the first day that may change")
    month = RunningMonth(instance, published, keep_before)
    if change_cost is None:
        change_cost = tour_worth(instance, published)
    elif not (isinstance(change_cost, Integral) and 0 <= change_cost <= limits.COST):
        message = f"must be a whole number from 0 to {limits.COST}"
        raise InputError(f"change_cost {quote(change_cost)} {message}")
    announced = announced and fitted(month.instance, announced, "the announced plan")
    return month, Closeness(month.instance, month.plan, int(change_cost), announced=announced)


def judge_of(month: Month) -> Judge:
    """`check` for many plans of one month, which remembers the last few."""
    return lru_cache(4)(lambda plan: judge(Schedule(month.instance, plan, month)))


def undone(
    month: Month, old: Plan, new: Plan, better: Callable[[Plan, Plan], bool], budget: Budget
) -> Plan:
    """`new` with parts of `old` put back for as long as `better(trial, best)` says so."""
    best, going_on = new, True
    while going_on:
        going_on = False
        for undo in _undoings(month, old, best):
            if budget.cancelled or budget.overdue():
                return best
            trial = undo(best)
            if duties_of(trial) != duties_of(best) and better(trial, best):
                best, going_on = trial, True
    return best


def _undoings(month: Month, old: Plan, new: Plan) -> Iterator[Callable[[Plan], Plan]]:
    """Large parts first, since changes hold each other in place. A fixed crew is its own depot."""

    def place(duty: Tour | OtherWorkDay) -> tuple[str, dt.date]:
        if isinstance(duty, Tour):
            name = duty.group
        else:
            name = month.inspectors[duty.inspector].group_on(duty.date)
        return (month.groups[name].depot if month.instance.crews else None) or name, duty.date

    def put_back(days: Set[tuple[str, dt.date]]) -> Callable[[Plan], Plan]:
        def undo(plan: Plan) -> Plan:
            parts = {
                key: sorted(
                    [each for each in getattr(plan, key) if place(each) not in days]
                    + [each for each in getattr(old, key) if place(each) in days],
                    key=lambda each: each.date,
                )
                for key in ("tours", "other_work")
            }
            return plan.model_copy(update={key: tuple(part) for key, part in parts.items()})

        return undo

    def reroute(keys: Set[tuple[str, dt.date]]) -> Callable[[Plan], Plan]:
        def undo(plan: Plan) -> Plan:
            tours = by_day(plan)
            for key in keys & tours.keys():
                if tours[key].duty_type == routes[key].duty_type:
                    tours[key] = tours[key].model_copy(update={"sections": routes[key].sections})
            return plan.model_copy(update={"tours": tuple(tours.values())})

        return undo

    routes, changed = by_day(old), set(map(place, duties_of(old) ^ duties_of(new)))
    depots, dates = (
        [
            {day for day in changed if day[part] == each}
            for each in sorted({d[part] for d in changed})
        ]
        for part in (0, 1)
    )
    days = [{day} for day in sorted(changed, reverse=True)]
    parts = changed, *(changed - depot for depot in depots), *depots, *dates[::-1], *days
    yield from map(put_back, dict.fromkeys(map(frozenset, parts)))
    if month.instance.crews:
        tours = [key for key, tour in routes.items() if place(tour) in changed]
        by_date = ({key for key in tours if place(routes[key]) in date} for date in dates)
        yield from map(reroute, (set(tours), *by_date, *({key} for key in tours)))


def duties_of(plan: Plan) -> set[Tour | OtherWorkDay]:
    """Tours with their crews in order, so that equal duties are equal."""
    crews = ({"inspectors": tuple(sorted(tour.inspectors or ()))} for tour in plan.tours)
    tours = (tour.model_copy(update=crew) for tour, crew in zip(plan.tours, crews, strict=True))
    return {*tours, *plan.other_work}


def _wishing_for(month: Month, plan: Plan, cost: int) -> Instance:
    """The month in which everybody wishes for their duties in `plan`, and for their free days."""
    instance, duties, staff = month.instance, assignments(plan, month), []
    for inspector in instance.inspectors:
        wishes = list(inspector.wishes)
        for day in filter(month.contracts[inspector.id].in_crew, month.open_days):
            duty = duties.get((inspector.id, date := instance.date_of(day)))
            kind = duty.name if duty else None
            wishes.append(Wish(date=date, cost=cost, duty_type=kind, wanted=bool(duty)))
        staff.append(inspector.model_copy(update={"wishes": tuple(wishes)}))
    return with_inspectors(instance, staff) if cost else instance


def _frozen(instance: Instance, plan: Plan, groups: Set[str]) -> Instance:
    """The month in which these groups drive their tours in `plan`, and no others."""
    tours = by_day(plan)
    pins = [Pin(**tour.model_dump()) for tour in plan.tours if tour.group in groups]
    closures = [
        Closure(date=date, groups=idle)
        for date in map(instance.date_of, range(instance.days))
        if (idle := tuple(sorted(group for group in groups if (group, date) not in tours)))
    ]
    return instance.model_copy(
        update={"pinned": (*instance.pinned, *pins), "closures": (*instance.closures, *closures)}
    )
