"""What is kept of a run, and how the runs on one instance compare."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cp_tep.runtime.progress import lowest, relative_gap
from cp_tep.studies.solving import Attempt, TracePoint
from cp_tep.validation import Record

_MEGABYTE = 10**6


class RunRecord(Record):
    """Seconds count from the start of the run's process. `objective` is that of a checked plan."""

    instance: str
    method: str
    seed: int
    status: str
    objective: int | None
    bound: int | None
    first_plan_seconds: float | None
    seconds: float
    peak_mb: float
    reason: str | None
    plan: str | None
    statistics: dict[str, Any]
    trace: tuple[TracePoint, ...]

    def reached(self, objective: float) -> float | None:
        """When it first had a plan at least as good."""
        return _first_time(self.trace, objective)


class ComparedRun(RunRecord):
    """A run among the others on its instance."""

    best_bound: int | None
    gap: float | None
    """To `best_bound`, the best of any run."""
    auto_reached_seconds: float | None
    """When `auto` with the same seed first had a plan as good as this run's last."""


def record_of(instance: str, attempt: Attempt, plan_file: str) -> RunRecord:
    return RunRecord(
        instance=instance,
        method=attempt.options.method,
        seed=attempt.options.seed or 0,
        status=attempt.status,
        objective=attempt.objective,
        bound=attempt.bound,
        first_plan_seconds=_first_time(attempt.trace, float("-inf")),
        seconds=round(attempt.seconds, 3),
        peak_mb=round(attempt.peak_bytes / _MEGABYTE, 1),
        reason=attempt.reason,
        plan=plan_file if attempt.plan else None,
        statistics=dict(attempt.statistics),
        trace=tuple(attempt.trace),
    )


def compared(runs: Sequence[RunRecord]) -> Iterator[ComparedRun]:
    """The rows of `runs`, which are all on one instance."""
    best_bound = lowest(*(run.bound for run in runs))
    autos = {run.seed: run for run in runs if run.method == "auto"}
    for run in runs:
        gap = reached = None
        if run.objective is not None and best_bound is not None:
            gap = round(relative_gap(run.objective, best_bound), 9)
        if run.objective is not None and run.method != "auto" and run.seed in autos:
            reached = autos[run.seed].reached(run.objective)
        yield ComparedRun(**dict(run), best_bound=best_bound, gap=gap, auto_reached_seconds=reached)


def contradictions(rows: Sequence[ComparedRun]) -> Iterator[str]:
    """Proofs of one run that a checked plan of another refutes. Each is a fault of a method."""
    scores = sorted((row.objective, row.instance) for row in rows if row.objective is not None)
    best = {instance: objective for objective, instance in scores}
    for row in rows:
        if (most := best.get(row.instance)) is None:
            continue
        if row.status == "infeasible":
            yield f"{row.method} calls {row.instance} infeasible, but there is a legal plan"
        elif row.bound is not None and row.bound < most:
            yield f"the bound of {row.method} on {row.instance} is below a plan of {most}"


def _first_time(trace: Sequence[TracePoint], objective: float) -> float | None:
    return next((at for at, value, _ in trace if value is not None and value >= objective), None)
