"""Every rule and every cost applied to a plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from cp_tep.checker.costs import COST_TERMS
from cp_tep.checker.findings import Finding, Verdict
from cp_tep.checker.roster_rules import ROSTER_RULES
from cp_tep.checker.schedule import Schedule
from cp_tep.checker.tour_rules import TOUR_RULES
from cp_tep.model import Instance, Plan


def check(instance: Instance, plan: Plan) -> Verdict:
    """Judge and score `plan`. Raises `InputError` if it names an id that `instance` lacks."""
    verdict = judge(Schedule(instance, plan))
    return replace(verdict, warnings=(*verdict.warnings, *_stale_totals(plan, verdict)))


def judge(schedule: Schedule) -> Verdict:
    rosters = schedule.rosters.values()
    violations = [finding for rule in TOUR_RULES for finding in rule(schedule)]
    warnings = []
    for roster in rosters:
        for rule in ROSTER_RULES:
            for finding, binding in rule(roster):
                if binding:
                    violations.append(finding)
                else:
                    message = f"{finding.message} (from fixed entries alone)"
                    warnings.append(replace(finding, message=message))
    profit = sum(control.profit for shift in schedule.shifts for control in shift.controls)
    costs = {term.__name__: sum(map(term, rosters)) for term in COST_TERMS}
    return Verdict(tuple(violations), tuple(warnings), profit, costs)


def _stale_totals(plan: Plan, verdict: Verdict) -> Iterator[Finding]:
    for key in ("profit", "cost", "objective"):
        stated, actual = getattr(plan, key), getattr(verdict, key)
        if stated not in (None, actual):
            yield Finding("stated_score", f"the plan states a {key} of {stated}; it is {actual}")
    if verdict.legal and plan.bound is not None and plan.bound < verdict.objective:
        yield Finding("stated_score", f"the stated bound {plan.bound} is below the objective")
    if plan.status == "optimal" and plan.bound != verdict.objective:
        yield Finding("stated_score", "the plan is called optimal, but its bound is not its score")
