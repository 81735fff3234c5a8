"""What `solve` does with one month: read it, call the library, write the plan."""

from __future__ import annotations

import datetime as dt
import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cp_tep
from cp_tep.cli.outcome import Outcome
from cp_tep.cli.running import seconds_left
from cp_tep.cli.terminal import tell
from cp_tep.cli.verify import save_model
from cp_tep.errors import InputError
from cp_tep.files.atomic import ensure_writable, is_stream
from cp_tep.files.endings import file_stem, require_plan_ending
from cp_tep.model import Instance, Plan
from cp_tep.planning.explain.conflicts import Explanation
from cp_tep.planning.explain.explaining import explain
from cp_tep.planning.explain.relaxing import hard_part, relax
from cp_tep.planning.published import anchor_of, fitted
from cp_tep.planning.replanning import replan
from cp_tep.runtime.budget import DEFAULT_SECONDS
from cp_tep.runtime.progress import OnProgress, Progress
from cp_tep.solver.driver import OnPlan


@dataclass(frozen=True)
class Options:
    time_limit: float | None
    work_limit: float | None
    gap: float
    method: str
    seed: int
    workers: int | None
    keep_before: dt.date | None
    change_cost: int | None
    relax: bool
    mip_solver: str
    verify: bool
    model: Path | None

    @property
    def replans(self) -> bool:
        return self.keep_before is not None or self.change_cost is not None


class Job:
    """Whatever is wrong with the input or the output is found here, before `run`."""

    def __init__(
        self, source: Path, output: Path | None, start: Path | None, options: Options
    ) -> None:
        if options.replans and start is None:
            raise InputError("--keep-before and --change-cost need the published plan; add --from")
        if options.method != "auto" and (options.replans or options.relax):
            raise InputError("--keep-before, --change-cost and --relax need method auto")
        if options.verify and (options.replans or options.relax or options.work_limit):
            raise InputError(
                "--verify does not go with --keep-before, --change-cost, --relax or --work-limit; "
                "run cp-tep verify on the plan afterwards"
            )
        self.options = options
        unlimited = options.time_limit is None and options.work_limit is None
        self.time_limit = DEFAULT_SECONDS if unlimited else options.time_limit
        self.instance = cp_tep.read_instance(source)
        self.old = None if start is None else self._read_old_plan(start)
        self.path = output or Path(f"{file_stem(self.instance.name)}.plan.json")
        require_plan_ending(self.path)
        # A published plan is replaced only if -o says so.
        kept = [start] if start and options.replans and output is None else []
        ensure_writable(self.path, [source, *kept])
        self._files = [source, self.path, *([start] if start else [])]

    def run(self, show: OnProgress, stop: threading.Event) -> Outcome:
        self._show, self._stop, self._excused = show, stop, 0.0
        options = self.options
        save_model(self.instance, options.model, self._files, stop, self.time_limit)
        outcome = (
            self._relax() if options.relax else self._replan() if options.replans else self._solve()
        )
        if outcome.plan is not None:
            self._save(outcome.plan)
            if options.verify and not stop.is_set():
                outcome = self._verified(outcome, outcome.plan)
        elif outcome.infeasible:
            month = hard_part(self.instance) if options.relax else self.instance
            outcome = replace(outcome, explanation=self._explain(month, outcome.reason))
        return outcome

    def _read_old_plan(self, path: Path) -> Plan:
        plan = cp_tep.read_plan(path)
        if misfits := len(plan.tours) - len(fitted(self.instance, plan, path).tours):
            tell(f"warning: {path}: {misfits} of its tours no longer fit the instance; left out")
        return plan

    def _solve(self) -> Outcome:
        start = self.old and fitted(self.instance, self.old)
        options, search = self.options, self._search()
        if options.verify:
            search["time_limit"] /= 2
        result = cp_tep.solve(
            self.instance,
            method=options.method,
            start=start,
            mip_solver=options.mip_solver,
            **search,
        )
        infeasible = result.status == "infeasible"
        outcome = Outcome(self.instance, self.path, result.plan, infeasible, result.reason)
        return replace(outcome, statistics=result.statistics)

    def _verified(self, outcome: Outcome, plan: Plan) -> Outcome:
        from cp_tep.mip.verification import best_known, verify

        limits = self._limits()
        shared = {key: limits[key] for key in ("time_limit", "on_progress", "stop")}
        result = verify(self.instance, plan, mip_solver=self.options.mip_solver, **shared)
        self._save(plan := best_known(self.instance, plan, result))
        return replace(outcome, plan=plan, verification=result, statistics={})

    def _replan(self) -> Outcome:
        assert self.old is not None
        result = replan(self.instance, self.old, **self._anchor(), **self._search())
        return self._compared(result.plan, result.status == "infeasible", result.reason)

    def _relax(self) -> Outcome:
        result = relax(self.instance, published=self.old, **self._anchor(), **self._search())
        outcome = self._compared(result.plan, result.status == "infeasible", None)
        return replace(outcome, relaxation=result)

    def _compared(self, plan: Plan | None, infeasible: bool, reason: str | None) -> Outcome:
        outcome = Outcome(self.instance, self.path, plan, infeasible, reason)
        if not self.options.replans:
            return outcome
        price = anchor_of(self.instance, self.old, **self._anchor()).change_cost
        keeps_days = self.options.keep_before is not None
        return replace(outcome, published=self.old, change_cost=price, keeps_days=keeps_days)

    def _explain(self, instance: Instance, proof: str | None) -> Explanation:
        keep_before = self.options.keep_before
        return explain(
            instance, proof=proof, published=self.old, keep_before=keep_before, **self._limits()
        )

    def _anchor(self) -> dict[str, Any]:
        return {"keep_before": self.options.keep_before, "change_cost": self.options.change_cost}

    def _search(self) -> dict[str, Any]:
        autosave: OnPlan | None = None if is_stream(self.path) else self._save
        return {"gap": self.options.gap, "on_plan": autosave, **self._limits()}

    def _limits(self) -> dict[str, Any]:
        """For one call of the library, which gets what the calls before have left of the time."""
        options, before = self.options, self._excused

        def on_progress(progress: Progress) -> None:
            self._excused = max(self._excused, before + progress.excused)
            self._show(replace(progress, excused=self._excused))

        return {
            "time_limit": self.time_limit and seconds_left(self.time_limit + before),
            "work_limit": options.work_limit,
            "seed": options.seed,
            "workers": options.workers,
            "on_progress": on_progress,
            "stop": self._stop,
        }

    def _save(self, plan: Plan) -> None:
        cp_tep.write_plan(plan, self.path)
