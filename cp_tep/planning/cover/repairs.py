"""A draft solved again, with only the groups concerned free to change."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from cp_tep.model import Closure, Instance, Pin, Plan
from cp_tep.model.month import Month
from cp_tep.planning.closeness import Closeness, judge_of, undone
from cp_tep.planning.cover.absence import SickCall
from cp_tep.planning.cover.situation import DraftWay, Situation
from cp_tep.planning.oracle import linked_groups
from cp_tep.planning.replanning import solve_near
from cp_tep.report.changes import by_day
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_settings

_WORK_OF_A_SOLVE = 0.6
_CREWS_WORK_FACTOR = 3
"""With chosen crews, a whole depot is planned again."""
REPAIR_PRICE_FACTOR = 20
"""A repair pays so many times the usual price of a change, and so makes as few as it can."""


def solved(
    call: SickCall, draft: DraftWay, change_cost: int, budget: Budget, seed: int, *, everyone: bool
) -> DraftWay | None:
    """The best legal plan near a draft for the sick call. `everyone` frees all groups."""
    if everyone:
        return repaired(
            call, draft, Closeness(draft.instance, draft.plan, change_cost), budget, seed
        )
    staff = call.month.inspectors
    groups = {staff[call.name].group_on(call.first), *(tour.group for tour in call.tours)}
    groups |= {staff[name].group_on(tour.date) for tour, name in draft.stand_ins.items()}
    closeness = Closeness(_held_to(call, draft), draft.plan, change_cost, groups)
    return repaired(call, draft, closeness, budget, seed)


def repaired(
    situation: Situation, draft: DraftWay, closeness: Closeness, budget: Budget, seed: int
) -> DraftWay | None:
    """The draft with a plan that breaks nothing new, if one is found."""
    if budget.expired():
        return None
    closeness = replace(closeness, instance=situation.eased(closeness.instance))
    if closeness.groups and closeness.instance.crews:
        closeness = replace(closeness, groups=linked_groups(closeness.instance, closeness.groups))
        budget = budget.part(_CREWS_WORK_FACTOR * _WORK_OF_A_SOLVE)
    elif closeness.groups:
        budget = budget.part(_WORK_OF_A_SOLVE)
    plan = solve_near(closeness, budget, make_settings(budget, seed, 1)).plan
    return _trimmed(situation, draft, closeness.instance, plan, budget) if plan else None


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


def _trimmed(
    situation: Situation, draft: DraftWay, held: Instance, plan: Plan, budget: Budget
) -> DraftWay | None:
    """Take back each change that neither a rule nor a lost tour calls for.

    The solver also mends what was poor in the published plan, but nobody has asked for that.
    `held` is the month that the solver was given.
    """

    verdict = judge_of(Month(held))

    @lru_cache(2)
    def judged(each: Plan) -> DraftWay:
        return situation.judged(draft.kind, draft.reseating, draft.instance, each)

    def better(trial: Plan, best: Plan) -> bool:
        makes_up = len(trial.tours) < min(len(best.tours), len(situation.published.tours))
        return not makes_up and verdict(trial).legal and not judged(trial).broken

    best = judged(undone(Month(draft.instance), draft.plan, plan, better, budget))
    return None if best.broken else best
