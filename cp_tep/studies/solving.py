"""Many solves through an executor, as the caller sees them. No plan is taken over unchecked."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from cp_tep.checker.scoring import scored
from cp_tep.errors import InputError, SolverError, quote
from cp_tep.model import Instance, Plan
from cp_tep.runtime import limits
from cp_tep.runtime.executors.choice import open_executor
from cp_tep.runtime.executors.local import Executor
from cp_tep.runtime.processes.job import ENDED, NOTE, STARTED, Job, Outcome
from cp_tep.runtime.progress import DONE, WAITING, OnBatchProgress, Progress, lowest
from cp_tep.solver.arguments import make_budget, make_settings, seed_for
from cp_tep.solver.methods import require_method
from cp_tep.studies import solve_job

TracePoint = tuple[float, float | None, float | None]
"""Seconds, objective and bound."""


@dataclass(frozen=True)
class SolveOptions:
    """What `solve` gets in a job, checked before any process is started."""

    time_limit: float
    method: str = "auto"
    seed: int | None = None
    gap: float = 0.0
    mip_solver: str = "highs"

    def __post_init__(self) -> None:
        require_method(self.method)
        make_settings(make_budget(self.time_limit, None, None), self.seed or 0, None, gap=self.gap)
        if not 0 < (self.time_limit or 0) < math.inf:
            raise InputError(f"time_limit {quote(self.time_limit)} must be a number above 0")


@dataclass
class Attempt:
    """One solve: what is asked, and then what has come of it so far.

    The status is that of a `Result`, or else the state of an `Outcome` that is not `finished`.
    """

    name: str
    instance: Instance
    options: SolveOptions
    start: Plan | None = None
    status: str = "interrupted"
    plan: Plan | None = None
    bound: int | None = None
    reason: str | None = None
    seconds: float = 0.0
    peak_bytes: int = 0
    trace: list[TracePoint] = field(default_factory=list)
    statistics: Mapping[str, float] = field(default_factory=dict)
    excused: float = 0.0

    def __post_init__(self) -> None:
        self.options = replace(self.options, seed=seed_for(self.instance, self.options.seed))

    @property
    def objective(self) -> int | None:
        return self.plan.objective if self.plan else None

    @property
    def summary(self) -> str:
        return ": ".join(filter(None, [self.name, self.status, self.reason]))

    def job(self, workers: int) -> Job:
        payload = {
            "options": vars(self.options) | {"workers": workers},
            "instance": self.instance.to_dict(),
            "start": self.start and self.start.to_dict(),
        }
        kernels = {"method": self.options.method, "crews": self.instance.crews is not None}
        warm_up = Job(f"{solve_job.__name__}:warm_up", kernels, limits.COMPILE_SECONDS)
        return Job(f"{solve_job.__name__}:solve", payload, self.options.time_limit, warm_up)

    def record(self, now: Progress) -> None:
        self.excused = now.excused
        self.prove(now.bound)
        if (now.objective, now.bound) != (self.trace[-1][1:] if self.trace else (None, None)):
            self.trace.append((round(now.elapsed, 3), now.objective, now.bound))

    def prove(self, bound: float | None) -> None:
        self.bound = lowest(self.bound, bound)

    def offer(self, plan: Plan) -> None:
        """Keep the better plan: a job that a cluster starts afresh may send worse ones."""
        self.prove(plan.bound)
        plan = scored(self.instance, plan, self.bound)
        if self.objective is None or (plan.objective or 0) >= self.objective:
            self.plan = plan

    def end(self, outcome: Outcome) -> None:
        result: dict[str, Any] = outcome.value or {}
        self.seconds, self.peak_bytes = outcome.seconds - self.excused, outcome.peak_bytes
        self.status, self.reason = outcome.state, outcome.reason or result.get("reason")
        self.statistics = result.get("statistics", {})
        self.prove(result.get("bound"))
        if result.get("plan"):
            self.offer(Plan.from_dict(result["plan"]))
        if self.plan and self.plan.bound != self.bound:
            self.offer(self.plan)
        if outcome.state == "finished":
            self.status = (self.plan and self.plan.status) or result["status"]
        elif outcome.state == "interrupted" and self.plan and self.plan.status == "optimal":
            self.status = "optimal"


class Runner:
    """Where the solves of a batch run, and who watches them. See `solve_many` for the arguments."""

    def __init__(
        self,
        workers: int | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        on_progress: OnBatchProgress | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self.show = on_progress or (lambda *_: None)
        self.stop = stop or threading.Event()
        self.open = partial(open_executor, scheduler, jobs=jobs, workers=workers, stop=self.stop)
        """Gives the executor, for as many jobs at once as are `useful`."""

    def announce(self, names: Iterable[str]) -> None:
        for name in names:
            self.show(name, Progress(WAITING, 0.0))


def solve_all(
    executor: Executor, attempts: Sequence[Attempt], show: OnBatchProgress
) -> Iterator[tuple[Attempt, bool]]:
    """An attempt each time it has a better plan, with False, and once when it ends, with True."""
    faults: dict[int, str] = {}
    for number, kind, data in executor.run(each.job(executor.workers) for each in attempts):
        attempt = attempts[number]
        try:
            if kind == STARTED:
                attempt.trace.clear()
            elif kind == NOTE:
                show(attempt.name, Progress(WAITING, 0.0, note=data))
            elif kind == solve_job.PROGRESS:
                attempt.record(now := Progress(**data))
                if now.phase != DONE:
                    show(attempt.name, now)
            elif kind == solve_job.PLAN:
                attempt.offer(Plan.from_dict(data))
                yield attempt, False
            elif kind == ENDED:
                attempt.end(data)
        except SolverError as error:
            faults[number] = str(error)
        if kind == ENDED:
            if number in faults:
                attempt.status, attempt.reason, attempt.bound = "crashed", faults[number], None
            yield attempt, True
            figures = attempt.seconds, attempt.objective, attempt.bound
            show(attempt.name, Progress(DONE, *figures, note=attempt.summary))
