"""A draft solved again, with only the groups concerned free to change."""

from __future__ import annotations

from cp_tep.compiler import Anchor
from cp_tep.model import Fixed, Instance, Pin, Plan
from cp_tep.model.month import Month
from cp_tep.planning.changes import by_day, work_of
from cp_tep.planning.cover.absence import DraftWay, SickCall, with_inspectors
from cp_tep.planning.runs import ImpatientRun, search
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_settings
from cp_tep.solver.driver import drive


def solved(
    absence: SickCall,
    draft: DraftWay,
    change_cost: int,
    budget: Budget,
    seed: int,
    *,
    everyone: bool,
) -> DraftWay | None:
    """The best legal plan near the draft, if one is found. `everyone` frees all groups."""
    if budget.expired():
        return None
    groups = None if everyone else _groups_concerned(absence, draft)
    anchor = Anchor(draft.plan, draft.instance.day_of(absence.first), change_cost, groups)
    settings = make_settings(budget, seed, 1, start=draft.plan, anchor=anchor)
    instance = draft.instance if everyone else _held_to(absence, draft)
    plan = drive(ImpatientRun(instance, budget, settings), search).plan
    return _trimmed(absence, draft, Plan(tours=plan.tours)) if plan else None


def _groups_concerned(absence: SickCall, draft: DraftWay) -> frozenset[str]:
    staff = absence.month.inspectors
    own = {staff[absence.name].group_on(absence.first), *(tour.group for tour in absence.tours)}
    helping = {staff[name].group_on(tour.date) for tour, name in draft.stand_ins.items()}
    return frozenset(own | helping)


def _held_to(absence: SickCall, draft: DraftWay) -> Instance:
    """The draft's instance, in which the absent inspector's tours stay driven or dropped."""
    month, driven = Month(draft.instance), set(draft.plan.tours)
    pins = [Pin(group=tour.group, date=tour.date) for tour in absence.tours if tour in driven]
    staff = dict(month.inspectors)
    for tour in (tour for tour in absence.tours if tour not in driven):
        day = month.instance.day_of(tour.date)
        for member in month.crew(tour.group, day):
            if day not in month.fixed[member.id]:
                fixed = (*staff[member.id].fixed, Fixed(date=tour.date, kind="off"))
                staff[member.id] = member.model_copy(update={"fixed": fixed})
    instance = with_inspectors(draft.instance, staff.values())
    return instance.model_copy(update={"pinned": (*instance.pinned, *pins)})


def _trimmed(absence: SickCall, draft: DraftWay, plan: Plan) -> DraftWay | None:
    """Take back each change that neither a rule nor a lost tour calls for.

    The solver also mends what was poor in the published plan, but nobody has asked for that.
    """
    drafted, wanted = by_day(draft.plan), len(absence.published.tours)
    best = absence.judged(draft.kind, draft.stand_ins, draft.instance, plan)
    undone = True
    while undone:
        undone = False
        for key in sorted(drafted | by_day(best.plan), reverse=True):
            tours = by_day(best.plan)
            makes_up = key not in drafted and len(tours) <= wanted
            if makes_up or work_of(tours.pop(key, None)) == work_of(drafted.get(key)):
                continue
            kept = Plan(tours=(*tours.values(), *filter(None, [drafted.get(key)])))
            trial = absence.judged(draft.kind, draft.stand_ins, draft.instance, kept)
            if trial.verdict.legal:
                best, undone = trial, True
    return best if best.verdict.legal else None
