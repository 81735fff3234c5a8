"""What the engines of one run share: the problem, the budget, the best plan and the bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cp_tep.compiler import Anchor, Compiled, Goal, compile_instance
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.run import BaseRun
from cp_tep.solver.warm_up import load_kernels
from heuristics.jit import while_compiling
from heuristics.problem import Ints, Part, Problem, Rosters


@dataclass(frozen=True)
class Settings:
    gap: float = 0.0
    seed: int = 0
    workers: int = 1
    start: Plan | None = None
    anchor: Anchor | None = None
    goal: Goal | None = None
    mip_solver: str = "highs"


@dataclass(frozen=True)
class Incumbent:
    rosters: Rosters
    objective: int


class Run(BaseRun[Incumbent]):
    """A run on one month. Raising `InfeasibleError` in a method ends it as proven.

    A bound given to `prove` is already rounded down to a whole number.
    """

    def __init__(self, instance: Instance, budget: Budget, settings: Settings) -> None:
        super().__init__(budget, settings.gap)
        self.instance, self.settings = instance, settings
        self.statistics["seed"] = settings.seed

    @cached_property
    def month(self) -> Month:
        """The calendar, which remembers what the checker has asked it for earlier plans."""
        return Month(self.instance)

    @cached_property
    def compiled(self) -> Compiled:
        """The instance's problem. The kernels that build and solve it are loaded first."""
        with while_compiling(self.compiling):
            load_kernels(self.instance.crews is not None)
        return self.compile()

    def compile(self, zone: Ints | None = None) -> Compiled:
        """The instance's problem, perhaps with the cuts of these zones [S]."""
        anchor, goal = self.settings.anchor, self.settings.goal
        return compile_instance(self.instance, anchor, self.budget.checkpoint, goal, zone)

    @property
    def problem(self) -> Problem:
        return self.compiled.problem

    def offer(
        self, rosters: Rosters, objective_of: Callable[[Rosters], float], part: Part | None = None
    ) -> bool:
        """Keep `rosters` if they are legal and no worse; returns whether they were better.

        `objective_of` gives -inf for illegal rosters. Given a `part`, only that is taken over, so
        that what another thread improved elsewhere meanwhile is not lost.
        """
        with self._lock:
            if part is not None and self.best is not None:
                rosters = part.merged(rosters, self.best.rosters)
            objective = objective_of(rosters)
            return objective > -math.inf and self.keep(Incumbent(rosters.copy(), round(objective)))

    def offer_plan(self, plan: Plan) -> bool:
        """As `offer`, judged by the checker: for engines that use no kernels."""
        from cp_tep.checker import check

        verdict = check(self.instance, plan)
        objective = verdict.objective if verdict.legal else -math.inf
        return self.offer(self.compiled.rosters(plan), lambda _: objective)
