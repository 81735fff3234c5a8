"""Runs that end when they stall, and runs inside another."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral, Real

from cp_tep.budget import Budget, available_cores
from cp_tep.compiler import Anchor
from cp_tep.model import Instance, Plan
from cp_tep.planning import pacing
from cp_tep.progress import OnProgress
from cp_tep.solver.driver import _require
from cp_tep.solver.methods import load_method
from cp_tep.solver.run import Run, Settings
from heuristics.problem import Part, Rosters


class ImpatientRun(Run):
    """Ends its budget once better plans have stopped coming."""

    def __init__(self, instance: Instance, budget: Budget, settings: Settings) -> None:
        super().__init__(instance, budget, settings)
        self._improved = 0.0

    def offer(
        self, rosters: Rosters, objective_of: Callable[[Rosters], float], part: Part | None = None
    ) -> bool:
        better = super().offer(rosters, objective_of, part)
        now = self.budget.spent() - (0 if self.budget.repeatable else self.excused)
        if better:
            self._improved = now
        elif self.best and now - self._improved > max(pacing.PATIENCE_SECONDS, self._improved):
            self.budget.close()
        return better


class InnerRun(ImpatientRun):
    """One step of `outer`, whose clock waits too while kernels are compiled."""

    def __init__(self, outer: Run, instance: Instance, budget: Budget, settings: Settings) -> None:
        super().__init__(instance, budget, settings)
        self._outer = outer

    def note(self, text: str) -> None:
        self._outer.note(text)

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Every budget between the two is cut from the one above it, so all of them wait."""
        budgets, since = list(_with_parents(self.budget)), self.budget.elapsed()
        allowed = [budget.seconds for budget in budgets]
        for budget in budgets:
            budget.seconds = math.inf
        try:
            yield
        finally:
            waited = self.budget.elapsed() - since
            self.excused, self._outer.excused = waited, self._outer.excused + waited
            for budget, seconds in zip(budgets, allowed, strict=True):
                budget.seconds = seconds + waited


def _with_parents(budget: Budget | None) -> Iterator[Budget]:
    while budget is not None:
        yield budget
        budget = budget._parent


def search(run: Run) -> None:
    """Method `auto`, imported in the run's own thread, where the time limit and Ctrl-C hold."""
    load_method("auto")(run)


def make_settings(
    budget: Budget,
    seed: int,
    workers: int | None,
    *,
    gap: float = 0.0,
    start: Plan | None = None,
    anchor: Anchor | None = None,
) -> Settings:
    _require("gap", gap, Real, 0)
    _require("seed", seed, Integral, 0)
    _require("workers", 1 if workers is None else workers, Integral, 1)
    workers = 1 if budget.repeatable else workers or available_cores()
    return Settings(gap=gap, seed=seed, workers=workers, start=start, anchor=anchor)


def without_figures(on_progress: OnProgress | None) -> OnProgress | None:
    """For a run on another problem than the instance, whose objective and bound would mislead."""
    if on_progress is None:
        return None
    return lambda progress: on_progress(replace(progress, objective=None, bound=None))
