"""A draft solved again, with only the groups concerned free to change."""

from __future__ import annotations

from functools import lru_cache

from cp_tep.model import Closure, Instance, Pin, Plan
from cp_tep.model.month import Month
from cp_tep.planning.closeness import Closeness, undone
from cp_tep.planning.cover.absence import SickCall
from cp_tep.planning.cover.situation import DraftWay
from cp_tep.planning.oracle import linked_groups
from cp_tep.planning.replanning import solve_near
from cp_tep.report.changes import by_day
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_settings


def solved(
    call: SickCall, draft: DraftWay, change_cost: int, budget: Budget, seed: int, *, everyone: bool
) -> DraftWay | None:
    """The best legal plan near the draft, if one is found. `everyone` frees all groups."""
    if budget.expired():
        return None
    groups = None if everyone else _groups_concerned(call, draft)
    instance = call.eased(draft.instance if everyone else _held_to(call, draft))
    closeness = Closeness(instance, draft.plan, change_cost, groups)
    plan = solve_near(closeness, budget, make_settings(budget, seed, 1)).plan
    return _trimmed(call, draft, plan, budget) if plan else None


def _groups_concerned(call: SickCall, draft: DraftWay) -> set[str]:
    staff = call.month.inspectors
    groups = {staff[call.name].group_on(call.first), *(tour.group for tour in call.tours)}
    groups |= {staff[name].group_on(tour.date) for tour, name in draft.stand_ins.items()}
    return linked_groups(call.instance, groups) if call.instance.crews else groups


def _held_to(call: SickCall, draft: DraftWay) -> Instance:
    """The draft's instance, in which the absent inspector's tours stay driven or dropped."""
    instance, driven = draft.instance, by_day(draft.plan)
    pins, closures = list(instance.pinned), list(instance.closures)
    for lost in call.tours:
        if tour := driven.get((lost.group, lost.date)):
            crew = tour.inspectors if instance.crews else None
            pins.append(Pin(group=tour.group, date=tour.date, inspectors=crew))
        else:
            closures.append(Closure(date=lost.date, groups=(lost.group,)))
    return instance.model_copy(update={"pinned": tuple(pins), "closures": tuple(closures)})


def _trimmed(call: SickCall, draft: DraftWay, plan: Plan, budget: Budget) -> DraftWay | None:
    """Take back each change that neither a rule nor a lost tour calls for.

    The solver also mends what was poor in the published plan, but nobody has asked for that.
    """

    @lru_cache(2)
    def judged(each: Plan) -> DraftWay:
        return call.judged(draft.kind, draft.reseating, draft.instance, each)

    def better(trial: Plan, best: Plan) -> bool:
        makes_up = len(trial.tours) < min(len(best.tours), len(call.published.tours))
        return not (makes_up or judged(trial).broken)

    best = judged(undone(Month(draft.instance), draft.plan, plan, better, budget))
    return None if best.broken else best
