"""The gate that every solver's plan passes on its way out."""

from __future__ import annotations

from cp_tep.checker.judge import bare_verdict, rounding_slack
from cp_tep.checker.schedule import Schedule
from cp_tep.errors import SolverError
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.runtime.progress import relative_gap


def scored(instance: Instance, plan: Plan, bound: int | None, month: Month | None = None) -> Plan:
    """`plan` with its totals under `instance`, for which `bound` must hold.

    A caller that scores many plans saves time by passing the same `month` of the instance.
    """
    verdict = bare_verdict(Schedule(instance, plan, month))
    if not verdict.legal:
        raise SolverError(f"the solver's plan breaks a rule ({verdict.violations[0]}); report this")
    if bound is not None and bound < verdict.objective:
        if bound + rounding_slack(instance) < verdict.objective:
            raise SolverError(
                f"the bound {bound} is below a plan of {verdict.objective}; report this"
            )
        bound = verdict.objective
    score = {
        "status": "optimal" if bound == verdict.objective else "feasible",
        "profit": verdict.profit,
        "cost": verdict.cost,
        "objective": verdict.objective,
        "bound": bound,
        "gap": None if bound is None else round(relative_gap(verdict.objective, bound), 9),
    }
    return plan.model_copy(update=score)
