"""The plans of a sweep that no other beats in both profit and rotations."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cp_tep.checker import Schedule, check
from cp_tep.checker.scoring import scored
from cp_tep.model import Instance, Plan
from cp_tep.runtime.progress import lowest
from cp_tep.studies.solving import Attempt


@dataclass(frozen=True)
class FrontPoint:
    """A plan, scored and bounded under the user's own instance, and the weight that gave it."""

    plan: Plan
    weight: float
    profit: int
    forward: int
    backward: int
    loss: float = 0.0
    """The share of profit given up against the first point of the front."""

    @property
    def rotations(self) -> int:
        return self.forward + self.backward


@dataclass(frozen=True)
class Front:
    """`points` run from the most profit to the fewest rotations."""

    points: tuple[FrontPoint, ...]
    infeasible: bool = False
    reason: str | None = None
    """Why there are no points, or why a weight was left unfinished."""
    seed: int | None = None

    @property
    def without_rotations(self) -> FrontPoint | None:
        return next((point for point in self.points if point.rotations == 0), None)


class Sweep:
    """What the weights have given so far."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.bound: int | None = None
        self.seconds: dict[float, float] = {}
        """The time limit under which each finished weight was solved."""
        self.infeasible: str | None = None
        self._trouble: str | None = None
        self._points: list[FrontPoint] = []
        self._latest: list[Plan] = []

    def take(self, weight: float, attempt: Attempt, ended: bool) -> None:
        """Take the plan of a weighted instance, and its bound only if that holds for ours."""
        if self._is_relaxed_by(attempt.instance):
            self.bound = lowest(self.bound, attempt.bound)
        if attempt.plan:
            self.add(weight, attempt.plan)
        if attempt.status == "infeasible":
            self.infeasible = attempt.reason or "no plan keeps every rule"
        elif attempt.status in ("optimal", "feasible"):
            self.seconds[weight] = float(attempt.options.time_limit)
        elif ended:
            self._trouble = attempt.summary

    def add(self, weight: float, plan: Plan) -> None:
        plan = scored(self.instance, plan, self.bound)
        rosters = Schedule(self.instance, plan).rosters.values()
        steps = [step for roster in rosters for step in roster.rotations]
        forward, backward = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
        self._latest = [plan]
        self._points = non_dominated(
            [*self._points, FrontPoint(plan, weight, plan.profit or 0, forward, backward)]
        )

    def best_under(self, month: Instance) -> Plan | None:
        """The last plan, unless an earlier one is better at the prices of `month`."""
        plans = [*self._latest, *(point.plan for point in self._points)]
        return max(plans, key=lambda plan: check(month, plan).objective, default=None)

    def front(self) -> Front:
        self._points = [self._up_to_date(point) for point in self._points]
        reason = self.infeasible or self._trouble
        return Front(tuple(self._points), self.infeasible is not None, reason)

    def _up_to_date(self, point: FrontPoint) -> FrontPoint:
        most, plan = self._points[0].profit, point.plan
        if plan.bound != self.bound:
            plan = scored(self.instance, plan, self.bound)
        return replace(point, plan=plan, loss=(most - point.profit) / max(1, most))

    def _is_relaxed_by(self, month: Instance) -> bool:
        """Where no rotation costs more than in our instance, no plan scores less than in ours."""
        theirs, ours = month.costs, self.instance.costs
        return (
            theirs.forward_rotation <= ours.forward_rotation
            and theirs.backward_rotation <= ours.backward_rotation
        )


def non_dominated(points: list[FrontPoint]) -> list[FrontPoint]:
    """By falling profit. Of two that tie in both, the one with the better objective stays."""
    kept: list[FrontPoint] = []
    for point in sorted(points, key=lambda p: (-p.profit, p.rotations, -(p.plan.objective or 0))):
        if not kept or point.rotations < kept[-1].rotations:
            kept.append(point)
    return kept
