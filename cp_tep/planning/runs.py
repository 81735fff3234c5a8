"""Runs that end when they stall, and runs inside another."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from cp_tep.model import Instance
from cp_tep.planning import tuning
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.progress import OnProgress
from cp_tep.solver.methods import load_method
from cp_tep.solver.run import Run, Settings
from heuristics.problem import Part, Rosters


class ImpatientRun(Run):
    """Ends its budget once better plans have stopped coming."""

    def __init__(self, instance: Instance, budget: Budget, settings: Settings) -> None:
        super().__init__(instance, budget, settings)
        self.enough = math.inf
        """After so many seconds, it ends with the next plan that it has."""
        self._improved = 0.0

    def offer(
        self, rosters: Rosters, objective_of: Callable[[Rosters], float], part: Part | None = None
    ) -> bool:
        better = super().offer(rosters, objective_of, part)
        now = self.budget.spent() - (0 if self.budget.repeatable else self.budget.excused)
        if better:
            self._improved = now
        stalled = now - self._improved > max(tuning.PATIENCE_SECONDS, self._improved)
        if self.best and (stalled or now > self.enough):
            self.budget.close()
        return better


class InnerRun(ImpatientRun):
    """One step of `outer`, on a part of its budget."""

    def __init__(self, outer: Run, instance: Instance, budget: Budget, settings: Settings) -> None:
        super().__init__(instance, budget, settings)
        self._outer = outer

    def note(self, text: str) -> None:
        self._outer.note(text)

    def search(self, seconds: float = math.inf) -> None:
        """Compile, and then search in this thread for at most so long."""
        self.budget.charge(tuning.WORK_TO_COMPILE_A_GROUP * len(self.instance.groups))
        with suppress(OutOfBudgetError):
            self.compiled  # noqa: B018
            self.budget = self.budget.part(seconds)
            with self.budget.interrupting(lambda: self.halt.fill(True)):
                search(self)


def search(run: Run) -> None:
    """Method `auto`, imported in the run's own thread, where the time limit and Ctrl-C hold."""
    load_method("auto")(run)


def without_figures(on_progress: OnProgress | None) -> OnProgress | None:
    """For a run on another problem than the instance, whose objective and bound would mislead."""
    if on_progress is None:
        return None
    return lambda progress: on_progress(replace(progress, objective=None, bound=None))
