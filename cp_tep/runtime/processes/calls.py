"""An engine's call in a child process, which is killed when its budget ends."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from cp_tep.errors import SolverError
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.processes.job import Context, Job
from cp_tep.runtime.processes.parent import run_job

Report = Callable[[Any], object]
_Result = TypeVar("_Result")


def run_in_child(
    call: Callable[[Report, Path], _Result], on_report: Report, budget: Budget, remedy: str = ""
) -> _Result:
    """The result of `call(report, scratch_folder)`. What it reports goes to `on_report` at once.

    The call, its reports and its result must be picklable. Raises `OutOfBudgetError` if the budget
    ends first, and `SolverError`, with the `remedy`, if the process fails.
    """
    job = Job(f"{__name__}:_make_call", call, math.inf, pickled=True)
    outcome = run_job(job, lambda _, report: on_report(report), budget.expired, grace=0)
    if outcome.state == "interrupted":
        raise OutOfBudgetError
    if outcome.state != "finished":
        raise SolverError("; ".join(filter(None, [outcome.reason, remedy])))
    return cast(_Result, outcome.value)


def _make_call(call: Callable[[Report, Path], object], context: Context) -> object:
    return call(lambda report: context.emit("report", report), context.folder)
