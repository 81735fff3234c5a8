"""`replan`: a new plan that keeps the past and stays close to the published one."""

from __future__ import annotations

import datetime as dt
import threading
from dataclasses import dataclass, replace

from cp_tep.model import Instance, Plan
from cp_tep.planning.changes import changed_tours
from cp_tep.planning.explain.runs import ImpatientRun, search, without_figures
from cp_tep.planning.published import anchor_of
from cp_tep.runtime.progress import OnProgress
from cp_tep.solver.arguments import make_budget, make_settings
from cp_tep.solver.driver import OnPlan, drive
from cp_tep.solver.result import Result


@dataclass(frozen=True)
class Replanned(Result):
    """The price of the changes, `changed_tours * change_cost`, is no part of the plan's cost."""

    changed_tours: int = 0
    change_cost: int = 0


def replan(
    instance: Instance,
    published: Plan,
    *,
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
) -> Replanned:
    """Keep the days before `keep_before`, and pay `change_cost` for each later tour that changes.

    That is by default the mean profit of a published tour. The run ends early once it is proven
    or has stalled. The other arguments are those of `solve`.
    """
    budget = make_budget(time_limit, work_limit, stop)
    anchor = anchor_of(instance, published, keep_before, change_cost)
    settings = make_settings(budget, seed, workers, gap=gap, start=anchor.plan, anchor=anchor)
    run = ImpatientRun(instance, budget, settings)
    result = drive(run, search, without_figures(on_progress), on_plan)
    return Replanned(
        **vars(replace(result, bound=None)),
        changed_tours=changed_tours(published, result.plan) if result.plan else 0,
        change_cost=anchor.change_cost,
    )
