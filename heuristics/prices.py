"""Prices on the rows, and the upper bound that they prove, by the volume algorithm.

In: a problem, and the roster DP as an oracle. Out: prices, between 0 and each row's cost, and

    bound = sum of the groups' best rosters at these prices + sum of price * limit - charges' bases

which no legal plan exceeds (Lagrangian relaxation). Each step moves from the best prices so far
along a running mean of the subgradients (Barahona and Anbil 2000, "The volume algorithm").
Resources are rows like the others at first. Later the DP keeps them exactly, which is slower and
tighter; their prices then only guide its labels.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from heuristics import tuning
from heuristics.evaluation import evaluate
from heuristics.jit import lean_kernel
from heuristics.labels import ROUNDING
from heuristics.problem import NEVER, Floats, Problem, Rosters
from heuristics.scales import Scales

Oracle = Callable[[Floats, Rosters, int], Floats]
"""As `Worker.best_rosters` for all groups: from prices, rosters to improve, and a beam's width."""


class Snapshot(NamedTuple):
    """Prices, with what they prove."""

    price: Floats  # [R]
    share: Floats  # [G] bounds on the groups' best rosters at these prices
    value: float  # the bound that they add up to
    slack: float  # at least its rounding error


class Prices:
    """One thread steps them. Others may read attributes, which are replaced and never changed."""

    def __init__(self, problem: Problem, scales: Scales) -> None:
        self.snapshot = Snapshot(np.zeros_like(problem.rows.limit), np.zeros(0), math.inf, 0.0)
        """The best prices so far."""
        self.latest = Rosters.empty(problem)
        """The best rosters at the prices tried last."""
        self.least_objective = _least_objective(problem)
        """A bound below this proves that there is no plan."""
        self.impossible_groups: list[int] = []
        self.stages_done = 0

        self._problem, self._money = problem, scales.money * problem.shape[0]
        self._weight = scales.price_weight.copy()
        self._trial = self._centre = self.price
        self._centre_value = self._stage_start = math.inf
        self._direction: Floats | None = None
        self._step, self._roaming = tuning.STAGES[0].first_step, 0

    @property
    def rough(self) -> bool:
        """Whether the first stage is still under way."""
        return self.stages_done == 0

    @property
    def converged(self) -> bool:
        """Whether no step is left to take."""
        return self.stages_done == len(tuning.STAGES)

    @property
    def price(self) -> Floats:
        """[R] the best prices so far."""
        return self.snapshot.price

    @property
    def bound(self) -> float:
        """A whole number that no legal plan exceeds."""
        return float(np.floor(self.snapshot.value + self.snapshot.slack))

    def step(self, oracle: Oracle) -> None:
        """Try one set of prices and choose the next."""
        stage, trial, rosters = tuning.STAGES[self.stages_done], self._trial, self.latest.copy()
        share, rows = oracle(trial, rosters, stage.width), self._problem.rows
        self.impossible_groups = np.flatnonzero(share == NEVER).tolist()
        if not np.isfinite(share).all():
            return
        self.latest, excess = rosters, evaluate(self._problem, rosters).excess
        if self._direction is None:
            self._direction = excess.copy()
        agrees = _blend(
            self._direction, excess, self._centre, rows.cost, self._weight, *stage.blend
        )

        limits = trial * rows.limit
        value = float(share.sum() + limits[: rows.first_resource].sum() - rows.charge_base.sum())
        if value < self.snapshot.value - ROUNDING:
            size = np.abs(share).sum() + np.abs(limits).sum() + np.abs(rows.charge_base).sum()
            slack = 10 * ROUNDING * len(share) + 1e-11 * size + rows.rounding_gain
            self.snapshot = Snapshot(trial, share, value, slack)
        if self._roaming:
            self._centre, self._centre_value, self._roaming = trial, value, self._roaming - 1
        elif value < self._centre_value - ROUNDING:
            self._centre, self._centre_value = trial, value
            self._step = min(self._step * (stage.growth if agrees else 1), tuning.LARGEST_STEP)
        else:
            self._step *= stage.shrinkage
        if self._step < stage.last_step:
            self._next_stage()
        self._trial, drop = np.empty_like(trial), self._step * self._money
        _move(self._trial, self._direction, self._centre, rows.cost, self._weight, drop)

    def _next_stage(self) -> None:
        """The last stage is repeated for as long as it pays."""
        self._weight[self._problem.rows.first_resource :] = 0
        gain, self._stage_start = self._stage_start - self.snapshot.value, self.snapshot.value
        if self.stages_done < len(tuning.STAGES) - 1 or gain < tuning.WORTHWHILE_GAIN * self._money:
            self.stages_done += 1
        if not self.converged:
            stage = tuning.STAGES[self.stages_done]
            self._step, self._roaming = stage.first_step, stage.roaming


@lean_kernel
def _blend(
    direction: Floats,
    excess: Floats,
    centre: Floats,
    cost: Floats,
    weight: Floats,
    least: float,
    most: float,
) -> bool:
    """Blend a subgradient into the direction, making that short. Returns whether the two agreed."""
    along = distance = agreement = 0.0
    for row in range(len(excess)):
        old, new = direction[row], excess[row]
        if (centre[row] > 0 or max(old, new) > 0) and (
            centre[row] < cost[row] or min(old, new) < 0
        ):
            along += weight[row] * old * (old - new)
            distance += weight[row] * (old - new) ** 2
            agreement += weight[row] * old * new
    share = min(max(along / (distance + 1e-12), least), most)
    for row in range(len(excess)):
        direction[row] += share * (excess[row] - direction[row])
    return agreement >= 0


@lean_kernel
def _move(
    trial: Floats, direction: Floats, centre: Floats, cost: Floats, weight: Floats, drop: float
) -> None:
    """Go from the centre as far as would lower the bound by `drop` if it were linear."""
    slope = 0.0
    for row in range(len(trial)):
        if centre[row] < cost[row] if direction[row] > 0 else centre[row] > 0:
            slope += weight[row] * direction[row] ** 2
    length = drop / max(slope, 1e-3)
    for row in range(len(trial)):
        trial[row] = min(max(centre[row] + length * weight[row] * direction[row], 0.0), cost[row])


def _least_objective(problem: Problem) -> float:
    """What a plan would cost if it earned nothing and paid the most for every day and row."""
    sequences, tallies, terms = problem.sequences, problem.tallies, problem.terms
    groups, days, _ = problem.shape
    duty, switch = (np.where(a > NEVER, a, 0) for a in (sequences.duty_value, sequences.switch))
    least = duty.min(axis=2).sum() + sequences.stayers.sum() * switch.min()
    for automata in (sequences.automata, problem.movers.automata):
        least += len(automata.layer) * days * automata.step_value.min(initial=0)
    rows = len(problem.rows.limit)
    most = groups * days * problem.controls * tallies.amount.max(initial=1)
    load = np.bincount(tallies.row, np.maximum(tallies.factor, 0) * most, rows)
    reach = np.abs(terms.tables).max(initial=0) * np.abs(terms.factor).sum(axis=1)
    load = load + np.bincount(terms.row, reach, rows)
    return float(least - problem.rows.charges(load - problem.rows.limit))
