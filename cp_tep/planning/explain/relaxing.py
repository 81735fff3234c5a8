"""`relax`: the best plan among those that miss hour minimums, quotas and the duty mix least."""

from __future__ import annotations

import datetime as dt
import math
import threading
from dataclasses import dataclass, replace
from typing import Any, Literal

from cp_tep.checker import Finding, check
from cp_tep.errors import SolverError
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.explain import pacing
from cp_tep.planning.explain.entries import entries_of, with_only
from cp_tep.planning.explain.probes import Prober
from cp_tep.planning.explain.ratchet import Ratchet, hard_entries
from cp_tep.planning.explain.runs import ImpatientRun, search, without_figures
from cp_tep.planning.explain.steering import with_floors
from cp_tep.planning.published import anchor_of, fitted
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.progress import OnProgress, Progress
from cp_tep.solver.arguments import make_budget, make_settings
from cp_tep.solver.driver import OnPlan, drive
from cp_tep.solver.run import Run, Settings

_SOFT_RULES = ("hours", "week_hours", "min_controls", "duty_mix")


@dataclass(frozen=True)
class Relaxation:
    """`status` is that of the instance. `plan` is None if none keeps even the other rules."""

    status: Literal["infeasible", "feasible", "unknown"]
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
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Relaxation:
    """A plan that keeps every rule but hour minimums, quotas and the mix, and misses those least.

    `published` is a plan to start from; with `keep_before` or `change_cost`, one to stay close to
    as in `replan`. The other arguments are those of `solve`.
    """
    budget = make_budget(time_limit, work_limit, stop)
    anchored = keep_before is not None or change_cost is not None
    anchor = anchor_of(instance, published, keep_before, change_cost) if anchored else None
    start = published and fitted(instance, published)
    settings = make_settings(budget, seed, workers, gap=gap, start=start, anchor=anchor)
    ratchet = Ratchet(instance, entries_of(instance))
    run = Run(instance, budget.part(math.inf), settings)

    def lessen(run: Run) -> None:
        run.phase = "relaxing"
        ratchet.lessen(Prober(run, Month(instance), run.budget), start)

    drive(run, lessen, _saving(ratchet, on_progress, on_plan))
    if (plan := ratchet.plan) is None:
        return Relaxation(ratchet.status)
    if on_plan and not budget.expired():
        on_plan(_scored(instance, plan, exact=False)[0])
    plan, misses = _earning(
        ratchet, plan, replace(settings, start=plan), budget, on_progress, on_plan
    )
    status = "feasible" if not misses else "infeasible" if ratchet.least else ratchet.status
    return Relaxation(status, plan, misses, ratchet.least or not misses)


def _saving(ratchet: Ratchet, on_progress: OnProgress | None, on_plan: OnPlan | None) -> OnProgress:
    """Passes on the ratchet's plans too, since lessening the misses may take most of a run."""
    saved, saved_at = None, 0.0

    def report(progress: Progress) -> None:
        nonlocal saved, saved_at
        if on_progress:
            on_progress(progress)
        plan, due = ratchet.plan, progress.elapsed - saved_at >= pacing.SAVING_SECONDS
        if on_plan and plan and plan is not saved and due:
            saved, saved_at = plan, progress.elapsed
            on_plan(_scored(ratchet.instance, plan, exact=False)[0])

    return report


def _earning(
    ratchet: Ratchet,
    plan: Plan,
    settings: Settings,
    budget: Budget,
    on_progress: OnProgress | None,
    on_plan: OnPlan | None,
) -> tuple[Plan, tuple[Finding, ...]]:
    """The best plan that misses no more than `plan` does."""
    instance, (held, floors) = ratchet.instance, ratchet.held(plan)
    exact = held == ratchet.wanted and not settings.anchor
    run = (ImpatientRun if settings.anchor else Run)(with_only(instance, held), budget, settings)

    def earn(run: Run) -> None:
        run.compiled = with_floors(run.compiled, floors)
        search(run)

    show = on_progress if exact else without_figures(on_progress)
    save = None if on_plan is None else lambda best: on_plan(_scored(instance, best, exact)[0])
    return _scored(instance, drive(run, earn, show, save).plan or plan, exact)


def hard_part(instance: Instance) -> Instance:
    """`instance` without the limits that `relax` may miss."""
    return with_only(instance, hard_entries(entries_of(instance)))


def _scored(instance: Instance, plan: Plan, exact: bool) -> tuple[Plan, tuple[Finding, ...]]:
    """`exact` says that the plan was made for the instance itself, so that its bound holds."""
    verdict = check(instance, plan)
    if broken := [found for found in verdict.violations if found.rule not in _SOFT_RULES]:
        raise SolverError(f"the relaxed plan breaks a rule ({broken[0]}); report this")
    score: dict[str, Any] = {key: getattr(verdict, key) for key in ("profit", "cost", "objective")}
    if not (exact and plan.status):
        score |= {"status": "feasible" if verdict.legal else "relaxed", "bound": None, "gap": None}
    return plan.model_copy(update=score), verdict.violations
