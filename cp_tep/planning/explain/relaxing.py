"""`relax`: the best plan among those that miss hours, quotas, targets and the duty mix least."""

from __future__ import annotations

import datetime as dt
import math
import threading
from dataclasses import dataclass, replace
from typing import Any

from cp_tep.checker import Finding, check
from cp_tep.errors import SolverError
from cp_tep.model import Instance, Plan
from cp_tep.planning import tuning
from cp_tep.planning.closeness import close_to
from cp_tep.planning.entries import entries_of, with_only, without
from cp_tep.planning.explain.conflicts import Status
from cp_tep.planning.explain.misses import LeastMisses
from cp_tep.planning.oracle import Oracle, dominant_cost, soft_goal
from cp_tep.planning.published import fitted
from cp_tep.planning.runs import ImpatientRun, search, without_figures
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.progress import OnProgress, Progress
from cp_tep.runtime.watching import watch
from cp_tep.solver.arguments import make_budget, make_settings, seed_for
from cp_tep.solver.driver import OnPlan, drive
from cp_tep.solver.run import Run, Settings


@dataclass(frozen=True)
class Relaxation:
    """`status` is that of the instance. `plan` is None if none keeps even the other rules."""

    status: Status
    plan: Plan | None = None
    misses: tuple[Finding, ...] = ()
    least: bool = False
    """Whether it is proven that no miss can be made smaller without making another larger."""


def relax(
    instance: Instance,
    *,
    published: Plan | None = None,
    keep_before: dt.date | None = None,
    change_cost: int | None = None,
    announced: Plan | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int | None = None,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Relaxation:
    """Plan a month that may be impossible, and miss as little as can be.

    The plan may miss minimums of hours and balance, quotas, hard targets and the duty mix, and
    misses them least in that order. It keeps every other rule.

    Parameters
    ----------
    instance
        The month.
    published
        A plan to start from.
    keep_before, change_cost, announced
        With any of them, the plan stays close to `published`, as in `replan`.
    time_limit, gap, seed, workers, work_limit, on_progress, on_plan, stop
        As in `solve`.

    Returns
    -------
    Relaxation
        The month's `status`, the `plan`, its `misses` as `check` words them, and whether they are
        proven `least`.

    Raises
    ------
    InputError
        If an argument is out of range, or `published` does not fit the month.
    SolverError
        If an engine fails.
    """
    budget = make_budget(time_limit, work_limit, stop)
    settings = make_settings(budget, seed_for(instance, seed), workers, gap=gap)
    if keep_before is None and change_cost is None and announced is None:
        settings = replace(settings, start=published and fitted(instance, published))
        return _relaxed(instance, budget, settings, on_progress, on_plan)
    month, closeness = close_to(instance, published, keep_before, change_cost, announced)
    near, settings = closeness.problem(settings)
    result = _relaxed(
        near,
        budget.part(tuning.SHARE_BEFORE_SETTLING * budget.remaining()) if near.crews else budget,
        settings,
        on_progress,
        on_plan and (lambda plan: on_plan(month.whole(plan))),
        anchored=True,
    )
    if result.plan is None:
        return result
    plan = closeness.settled(result.plan, budget)
    return replace(result, plan=month.whole(plan), misses=check(month.instance, plan).violations)


def _relaxed(
    instance: Instance,
    budget: Budget,
    settings: Settings,
    on_progress: OnProgress | None,
    on_plan: OnPlan | None,
    *,
    anchored: bool = False,
) -> Relaxation:
    start = settings.start
    found: list[Plan] = []
    misses = LeastMisses(entries_of(instance), found.append)
    run = Run(instance, budget.part(math.inf), settings)
    run.phase = "relaxing"

    def save(plan: Plan) -> None:
        if on_plan:
            on_plan(_scored(instance, plan, exact)[0])

    def report(progress: Progress) -> None:
        """Passes on the plans too, since lessening the misses may take most of a run."""
        if on_progress:
            on_progress(progress)
        while found:
            save(found.pop(0))

    exact = False
    drive(run, lambda run: misses.lessen(Oracle(run, instance, run.budget), start), report)
    if (plan := misses.plan) is None:
        return Relaxation(misses.status)
    save(plan)

    held, soft = misses.held()
    exact = held == misses.wanted and not soft and not anchored
    settings = replace(settings, start=plan, goal=soft_goal(soft, dominant_cost(instance)))
    run = (ImpatientRun if anchored else Run)(with_only(instance, held), budget, settings)
    if exact:
        best = drive(run, search, on_progress, save).plan
    else:
        best = _best_of(run, without_figures(on_progress), save)
    before = check(instance, plan).violations
    plan, missed = _scored(instance, best or plan, exact)
    # What stayed soft may have been traded for profit.
    least = misses.least and (not soft or missed == before)
    return Relaxation(misses.status if missed else "feasible", plan, missed, least or not missed)


def _best_of(run: Run, on_progress: OnProgress | None, on_plan: OnPlan) -> Plan | None:
    """As `drive`, for a run whose plans the checker would refuse."""
    error = watch(
        run, lambda: search(run), on_progress, lambda best: on_plan(run.compiled.plan(best.rosters))
    )
    if error and not isinstance(error, OutOfBudgetError):
        raise SolverError(f"the solver failed ({type(error).__name__}: {error})") from error
    return run.compiled.plan(run.best.rosters) if run.best else None


def hard_part(instance: Instance) -> Instance:
    """`instance` without the limits that `relax` may miss."""
    return with_only(instance, without(entries_of(instance), lambda entry: entry.may_miss))


def _scored(instance: Instance, plan: Plan, exact: bool) -> tuple[Plan, tuple[Finding, ...]]:
    """`exact` says that the plan was made for the instance itself, so that its bound holds."""
    if broken := check(hard_part(instance), plan).violations:
        raise SolverError(f"the relaxed plan breaks a rule ({broken[0]}); report this")
    verdict = check(instance, plan)
    score: dict[str, Any] = {key: getattr(verdict, key) for key in ("profit", "cost", "objective")}
    if not (exact and plan.status):
        score |= {"status": "feasible" if verdict.legal else "relaxed", "bound": None, "gap": None}
    return plan.model_copy(update=score), verdict.violations
