"""Every rule and every cost applied to a plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from cp_tep.checker import accounts, coverage, crews, sequences, tours
from cp_tep.checker.advice import instance_warnings
from cp_tep.checker.costs import costs
from cp_tep.checker.deterrence import Risks
from cp_tep.checker.findings import Breach, Finding, Verdict
from cp_tep.checker.plan_advice import plan_warnings
from cp_tep.checker.schedule import Schedule, collector_paused
from cp_tep.language import _
from cp_tep.model import Instance, Plan


def check(instance: Instance, plan: Plan) -> Verdict:
    """Judge a plan by every rule, and score it. No solver is involved.

    Parameters
    ----------
    instance
        The month.
    plan
        Its tours. Totals that the plan states are compared with the score, not trusted.

    Returns
    -------
    Verdict
        The broken rules, the warnings, the profit and the costs.

    Raises
    ------
    InputError
        If the plan names an id that the instance lacks.
    """
    return judge(Schedule(instance, plan))


@collector_paused()
def judge(schedule: Schedule) -> Verdict:
    """As `check`, for a caller that needs the schedule too."""
    verdict = bare_verdict(schedule)
    stale = (Finding("stated_score", text) for text in _stale_totals(schedule, verdict))
    advice = instance_warnings(schedule.instance)
    return replace(verdict, warnings=(*advice, *verdict.warnings, *plan_warnings(schedule), *stale))


@collector_paused()
def bare_verdict(schedule: Schedule) -> Verdict:
    """The rules and the score, without the advice on the instance and the plan."""
    violations: list[Finding] = []
    warnings: list[Finding] = []
    for rule, breach in _breaches(schedule):
        (violations if breach.binding else warnings).append(Finding(rule, *breach[:-1]))
    deterrence = schedule.instance.deterrence
    profit = Risks(schedule, deterrence).toll_secured if deterrence else schedule.trucks
    return Verdict(tuple(violations), tuple(warnings), profit, costs(schedule))


def rounding_slack(instance: Instance) -> int:
    """By how much floating point may move a score: the toll secured by 1, all else not at all."""
    return 1 if instance.deterrence else 0


def _breaches(schedule: Schedule) -> Iterator[tuple[str, Breach]]:
    for rule in (*tours.RULES, *crews.RULES, *coverage.RULES):
        yield from ((rule.__name__, breach) for breach in rule(schedule))
    for roster in schedule.rosters.values():
        for personal in (*sequences.RULES, *accounts.RULES):
            yield from ((personal.__name__, breach) for breach in personal(roster))


def _stale_totals(schedule: Schedule, verdict: Verdict) -> Iterator[str]:
    plan, slack = schedule.plan, rounding_slack(schedule.instance)
    texts = {
        "profit": _("the plan states a profit of {stated}; it is {actual}"),
        "cost": _("the plan states a cost of {stated}; it is {actual}"),
        "objective": _("the plan states an objective of {stated}; it is {actual}"),
    }
    for key, text in texts.items():
        stated, actual = getattr(plan, key), getattr(verdict, key)
        if stated is not None and abs(stated - actual) > slack:
            yield text.format(stated=stated, actual=actual)
    if verdict.legal and plan.bound is not None and plan.bound + slack < verdict.objective:
        yield _("the stated bound {bound} is below the objective", bound=plan.bound)
    reached = plan.bound is not None and abs(plan.bound - verdict.objective) <= slack
    if plan.status == "optimal" and not reached:
        yield _("the plan is called optimal, but its bound is not its score")
