"""`replan`: a new plan that keeps the past and stays close to the published one."""

from __future__ import annotations

import datetime as dt
import threading
from dataclasses import dataclass, replace

from cp_tep.model import Instance, Plan
from cp_tep.planning import tuning
from cp_tep.planning.changes import changed_tours
from cp_tep.planning.closeness import Closeness, close_to
from cp_tep.planning.published import after_the_past
from cp_tep.planning.runs import ImpatientRun, search, without_figures
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.progress import OnProgress
from cp_tep.solver.arguments import make_budget, make_settings, seed_for
from cp_tep.solver.driver import OnPlan, drive
from cp_tep.solver.result import Result
from cp_tep.solver.run import Settings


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
    announced: Plan | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int | None = None,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Replanned:
    """Plan a changed month again, keeping the past and changing few tours.

    The run ends early once its plan is proven best, or has stopped improving.

    Parameters
    ----------
    instance
        The month as it is now.
    published
        The plan to stay close to.
    keep_before
        The first day that may change. Earlier days count as the past, and are not judged.
    change_cost
        The price of a tour that is added, dropped or altered; by default what a published tour adds
        to the profit.
    announced
        The plan that the inspectors were last given. A duty that differs from it costs twice.
    time_limit, gap, seed, workers, work_limit, on_progress, on_plan, stop
        As in `solve`.

    Returns
    -------
    Replanned
        A `Result` without a bound, with `changed_tours` and the `change_cost` of one. Its plan
        has all days after the instance's own `past`, the kept ones too.

    Raises
    ------
    InputError
        If `published` does not fit the month, or the crew of a kept tour would change.
    SolverError
        If an engine fails.
    """
    budget = make_budget(time_limit, work_limit, stop)
    month, closeness = close_to(instance, published, keep_before, change_cost, announced)
    settings = make_settings(budget, seed_for(instance, seed), workers, gap=gap)
    result = solve_near(
        closeness,
        budget,
        settings,
        without_figures(on_progress),
        on_plan and (lambda plan: on_plan(month.whole(plan))),
    )
    plan = result.plan and month.whole(closeness.settled(result.plan, budget))
    return Replanned(
        **vars(
            replace(result, status="feasible" if plan else result.status, plan=plan, bound=None)
        ),
        changed_tours=changed_tours(after_the_past(instance, published), plan) if plan else 0,
        change_cost=closeness.change_cost,
    )


def solve_near(
    closeness: Closeness,
    budget: Budget,
    settings: Settings,
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
) -> Result:
    """Search until the plan stops improving. With chosen crews, time is left to settle it."""
    instance, settings = closeness.problem(settings)
    if instance.crews:
        budget = budget.part(tuning.SHARE_BEFORE_SETTLING * budget.remaining())
    return drive(ImpatientRun(instance, budget, settings), search, on_progress, on_plan)
