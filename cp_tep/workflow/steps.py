"""Solve, re-plan or relax a month; then verify its plan, or explain why it has none."""

from __future__ import annotations

import datetime as dt
import math
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from cp_tep.model import Instance, Plan
from cp_tep.planning.explain.conflicts import Explanation
from cp_tep.planning.explain.explaining import explain
from cp_tep.planning.explain.relaxing import Relaxation, hard_part, relax
from cp_tep.planning.published import fitted, tour_worth
from cp_tep.planning.replanning import replan
from cp_tep.runtime.progress import OnProgress, Progress
from cp_tep.solver.arguments import seed_for
from cp_tep.solver.driver import OnPlan, solve

if TYPE_CHECKING:
    from cp_tep.mip.verification import Verification


@dataclass(frozen=True, kw_only=True)
class PlanningRequest:
    """What is asked, in the words of `solve`, `replan` and `relax`."""

    time_limit: float = math.inf
    """For all steps together. Verifying takes half of it."""
    work_limit: float | None = None
    gap: float = 0.0
    method: str = "auto"
    seed: int | None = None
    workers: int | None = None
    mip_solver: str = "highs"
    keep_before: dt.date | None = None
    change_cost: int | None = None
    announced: Plan | None = None
    relax: bool = False
    verify: bool = False

    @property
    def replans(self) -> bool:
        return (self.keep_before, self.change_cost, self.announced) != (None, None, None)


@dataclass(frozen=True)
class PlanningOutcome:
    """What came of a `PlanningRequest`, whose seed is now the one that was used."""

    instance: Instance
    request: PlanningRequest
    plan: Plan | None
    infeasible: bool
    """A proof. With `relax` there may still be a plan."""
    reason: str | None = None
    statistics: Mapping[str, float] = field(default_factory=dict)
    explanation: Explanation | None = None
    relaxation: Relaxation | None = None
    verification: Verification | None = None
    published: Plan | None = None
    """The plan that a re-plan stayed close to, at `change_cost` for each changed tour."""
    change_cost: int = 0


def plan_month(
    instance: Instance,
    request: PlanningRequest,
    old: Plan | None = None,
    *,
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> PlanningOutcome:
    """Do what `request` asks. `old` is the plan to start from, or the published one."""
    request = replace(request, seed=seed_for(instance, request.seed))
    clock = _Clock(request.time_limit, on_progress, stop or threading.Event())
    effort: dict[str, Any] = {
        "work_limit": request.work_limit,
        "seed": request.seed,
        "workers": request.workers,
    }
    limits = clock.limits(share=0.5 if request.verify else 1.0)
    outcome = _search(instance, request, old, gap=request.gap, on_plan=on_plan, **effort, **limits)
    if outcome.plan is None and outcome.infeasible:
        explanation = explain(
            hard_part(instance) if request.relax else instance,
            proof=outcome.reason,
            published=old,
            keep_before=request.keep_before,
            **effort,
            **clock.limits(),
        )
        return replace(outcome, explanation=explanation)
    if outcome.plan is not None and request.verify and not clock.stop.is_set():
        from cp_tep.mip.verification import best_known, verify

        if on_plan:
            on_plan(outcome.plan)
        result = verify(instance, outcome.plan, mip_solver=request.mip_solver, **clock.limits())
        plan = best_known(instance, outcome.plan, result)
        return replace(outcome, plan=plan, verification=result, statistics={})
    return outcome


def _search(
    instance: Instance, request: PlanningRequest, old: Plan | None, **options: Any
) -> PlanningOutcome:
    anchor: dict[str, Any] = {
        "keep_before": request.keep_before,
        "change_cost": request.change_cost,
        "announced": request.announced,
    }
    if request.relax:
        relaxed = relax(instance, published=old, **anchor, **options)
        infeasible = relaxed.status == "infeasible"
        outcome = PlanningOutcome(instance, request, relaxed.plan, infeasible, relaxation=relaxed)
    else:
        if request.replans and old is not None:
            result: Any = replan(instance, old, **anchor, **options)
        else:
            options |= {"method": request.method, "mip_solver": request.mip_solver}
            result = solve(instance, start=old and fitted(instance, old), **options)
        infeasible = result.status == "infeasible"
        outcome = PlanningOutcome(
            instance, request, result.plan, infeasible, result.reason, result.statistics
        )
    if not request.replans or old is None:
        return outcome
    price = tour_worth(instance, old) if request.change_cost is None else request.change_cost
    return replace(outcome, published=old, change_cost=price)


class _Clock:
    """One time limit for several calls, each of which gets what those before it have left."""

    def __init__(self, seconds: float, show: OnProgress | None, stop: threading.Event) -> None:
        self.stop, self._show = stop, show
        self._deadline = time.monotonic() + seconds
        self._excused = 0.0

    def limits(self, share: float = 1.0) -> dict[str, Any]:
        """The arguments for the next call, which may use that `share` of the time left."""
        before = self._excused

        def on_progress(progress: Progress) -> None:
            self._excused = max(self._excused, before + progress.excused)
            if self._show:
                self._show(replace(progress, excused=self._excused))

        seconds = share * max(0.0, self._deadline + before - time.monotonic())
        return {"time_limit": seconds, "on_progress": on_progress, "stop": self.stop}
