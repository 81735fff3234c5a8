"""The method `sequential`: first the tours, then rosters for them, as without integration.

1. The most profitable tours are planned for each group's area, working hours and absences, under
   all rules on coverage. Rest, days off, nights, caps and costs play no part yet.
2. Legal rosters drive as many of these tours as they can, and fill up with the best other ones.

Both steps use the search of method `auto`, so the difference to it is what integration gains.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from cp_tep import limits
from cp_tep.mip import session, tuning
from cp_tep.model import Instance
from cp_tep.model.settings import Costs, OwnRules, Rules
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.cuts import ZoneCuts
from cp_tep.solver.pipeline import auto, default_params
from cp_tep.solver.run import Run
from heuristics.problem import NO_TOUR, Rosters
from heuristics.scales import Scales

_BALANCE = {"min_balance_hours", "max_balance_hours"}
_UNLIMITED = {"max_unsocial_hours": None, "wishes": (), "carried": ()}
_FREE = {"cost": 0, "max_per_week": None}


def sequential(run: Run) -> None:
    """It proves no bound. Either step keeps every legal plan, so "infeasible" is a proof."""
    session.require_fixed_crews(run)
    problem = run.problem
    run.phase = "tours"
    tours = _best_of(_step(run, _without_rosters(run.instance), tuning.TOUR_PLANNING_SHARE))
    planned = tours or Rosters.empty(problem)

    run.phase = "rosters"
    bonus = round(tuning.KEPT_TOUR_WORTH * problem.controls * Scales.of(problem).worth)
    network = problem.network._replace(
        kept_type=planned.duty_type, kept_route=planned.route, kept_bonus=float(bonus)
    )
    rostering = _step(run, run.instance, tuning.ROSTERING_SHARE)
    rostering.compiled = replace(run.compiled, problem=replace(problem, network=network))
    if rosters := _best_of(rostering):
        driven = (planned.duty_type != NO_TOUR) & (rosters.duty_type == planned.duty_type)
        driven &= (rosters.route == planned.route).all(axis=2)
        run.statistics["planned_tours"] = int((planned.duty_type != NO_TOUR).sum())
        run.statistics["planned_tours_driven"] = int(driven.sum())
        run.offer_plan(run.compiled.plan(rosters))


def _without_rosters(instance: Instance) -> Instance:
    """The month with no rule on an inspector's days but hours, absences and qualifications."""
    rules = Rules(min_rest_hours=0, max_work_days=limits.DAYS, min_days_off=1)
    inspectors = []
    for each in instance.inspectors:
        own = each.rules and OwnRules(**each.rules.model_dump(include=_BALANCE))
        inspectors.append(each.model_copy(update={"rules": own, **_UNLIMITED}))
    return instance.model_copy(
        update={
            "rules": rules.model_copy(update=instance.rules.model_dump(include=_BALANCE)),
            "costs": Costs(),
            "duty_types": tuple(each.model_copy(update=_FREE) for each in instance.duty_types),
            "inspectors": tuple(inspectors),
        }
    )


def _step(run: Run, instance: Instance, share: float) -> Run:
    """A run of its own, on that `share` of what is left of the budget."""
    settings = replace(run.settings, start=None, gap=tuning.STEP_GAP)
    step = Run(instance, run.budget.part(share * run.budget.remaining()), settings)
    step.halt = run.halt
    return step


def _best_of(step: Run) -> Rosters | None:
    with suppress(OutOfBudgetError):
        auto(step, default_params(step.problem).without(ZoneCuts))
    return step.best.rosters if step.best else None
