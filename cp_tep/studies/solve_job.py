"""`solve` as it runs inside a job's process."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import cp_tep
from cp_tep.model import Instance, Plan
from cp_tep.runtime import limits
from cp_tep.runtime.processes.job import EXCUSED, NOTE, Context
from cp_tep.runtime.progress import Progress

PROGRESS, PLAN = "progress", "plan"

_WARM_UP_SECONDS = 20.0
_WARM_UP_MONTH = {
    "format": "cp-tep/instance",
    "version": 1,
    "start_date": "2027-03-01",
    "days": 3,
    "duty_types": [{"id": "early", "start": "06:00"}, {"id": "late", "start": "13:00"}],
    "sections": [{"id": "a", "traffic": [1] * 24}],
    "groups": [{"id": "G", "sections": ["a"]}],
    "inspectors": [{"id": "P", "group": "G"}],
}


def solve(payload: dict[str, Any], context: Context) -> dict[str, Any]:
    """The time limit and every reported time count from the start of the process."""
    solver = cp_tep.solve  # Imports the solver, which is part of the head start.
    instance = Instance.from_dict(payload["instance"])
    start = payload["start"] and Plan.from_dict(payload["start"])
    options, head_start = payload["options"], context.elapsed()
    options["time_limit"] = max(0.0, options["time_limit"] - head_start)

    def report(now: Progress) -> None:
        # Where the cache of kernels cannot be written, each process has to compile them.
        if now.excused or _starts_compiling(now):
            context.emit(EXCUSED, now.excused or limits.COMPILE_SECONDS)
        context.emit(PROGRESS, vars(replace(now, elapsed=head_start + now.elapsed - now.excused)))

    result = solver(
        instance,
        start=start,
        on_progress=report,
        on_plan=lambda plan: context.emit(PLAN, plan.to_dict()),
        stop=context.stop,
        **options,
    )
    plan = result.plan and result.plan.to_dict()
    return vars(result) | {"plan": plan, "statistics": dict(result.statistics)}


def warm_up(kernels: dict[str, Any], context: Context) -> None:
    """Have the kernels of a `method` compiled, for chosen `crews` or fixed ones."""

    def report(now: Progress) -> None:
        if _starts_compiling(now):
            context.emit(NOTE, now.note)

    cp_tep.solve(
        Instance.from_dict(_WARM_UP_MONTH | ({"crews": {}} if kernels["crews"] else {})),
        method=kernels["method"],
        time_limit=_WARM_UP_SECONDS,
        gap=1.0,
        workers=1,
        on_progress=report,
        stop=context.stop,
    )


def _starts_compiling(now: Progress) -> bool:
    return now.phase == "compiling" and now.note is not None
