"""Read a month and a plan to resume from, plan it, and keep its plan saved."""

from __future__ import annotations

import threading
import warnings
from dataclasses import replace
from pathlib import Path

from cp_tep.checker import instance_warnings
from cp_tep.errors import InputWarning
from cp_tep.files.atomic import ensure_writable
from cp_tep.files.documents import read_instance, write_plan
from cp_tep.files.endings import file_stem, require_plan_ending
from cp_tep.files.saving import ResultFile
from cp_tep.model import Plan
from cp_tep.planning.published import after_the_past, fitted, read_published
from cp_tep.runtime.progress import OnProgress
from cp_tep.workflow.steps import PlanningOutcome, PlanningRequest, plan_month


class SolveJob:
    """Whatever is wrong with the input or the output is found here, before `run`."""

    def __init__(
        self, source: Path, output: Path | None, start: Path | None, request: PlanningRequest
    ) -> None:
        self.request = request
        self.instance = read_instance(source)
        for finding in instance_warnings(self.instance):
            warnings.warn(str(finding), InputWarning, stacklevel=2)
        self.old = None if start is None else self._read_old_plan(start)
        path = output or Path(f"{file_stem(self.instance.name)}.plan.json")
        require_plan_ending(path)
        # A published plan is replaced only if the caller names it as the output.
        kept = [start] if start and request.replans and output is None else []
        ensure_writable(path, [source, *kept])
        self.file = ResultFile[Plan](path, write_plan)

    def run(
        self, time_limit: float, on_progress: OnProgress, stop: threading.Event
    ) -> PlanningOutcome:
        """Afterwards the plan, if there is one, is in `self.file.path`."""
        outcome = plan_month(
            self.instance,
            replace(self.request, time_limit=time_limit),
            self.old,
            on_progress=on_progress,
            on_plan=self.file.save_interim,
            stop=stop,
        )
        if outcome.plan is not None:
            self.file.save_final(outcome.plan)
        return outcome

    def _read_old_plan(self, path: Path) -> Plan:
        plan = read_published(path)
        if misfits := len(after_the_past(self.instance, plan).tours) - len(
            fitted(self.instance, plan, path).tours
        ):
            text = f"{path}: {misfits} of its tours no longer fit the instance; left out"
            warnings.warn(text, InputWarning, stacklevel=2)
        return plan
