"""Prices on the rows, and the upper bound that they prove, by the volume algorithm.

At any prices, the groups' best rosters plus the price of all limits bound every legal plan. Caps
are rows like the others at first. Later the DP keeps them exactly, which is slower and tighter;
their prices then only steer its labels.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from heuristics import tuning
from heuristics.labels import ROUNDING
from heuristics.problem import NEVER, Floats, Problem, Rosters
from heuristics.worker import Worker


class Snapshot(NamedTuple):
    price: Floats  # [rows]
    worth: Floats  # [G] bounds on the groups' best rosters at these prices
    value: float  # the bound that they add up to
    slack: float  # at least its rounding error


class Prices:
    """One thread steps them. Others may read attributes, which are replaced and never changed."""

    def __init__(self, problem: Problem) -> None:
        self.snapshot = Snapshot(np.zeros_like(problem.rows.limit), np.zeros(0), math.inf, 0.0)
        """The best prices so far."""
        self.latest = Rosters.empty(problem)
        """The best rosters at the prices tried last."""
        self.least_objective = _least_objective(problem)
        """A bound below this proves that there is no plan."""
        self.impossible_groups: list[int] = []

        self._rows = problem.rows
        self._weight = problem.rows.weights(**tuning.PRICE_WEIGHTS)
        self._trial = self._centre = self.price
        self._centre_value, self._roaming = math.inf, 0
        self._direction: Floats | None = None
        self.stages_done = 0
        self._stage_start = math.inf
        self._step = tuning.STAGES[0].first_step

    @property
    def rough(self) -> bool:
        return self.stages_done == 0

    @property
    def converged(self) -> bool:
        return self.stages_done == len(tuning.STAGES)

    @property
    def price(self) -> Floats:
        return self.snapshot.price

    @property
    def bound(self) -> float:
        """A whole number that no legal plan exceeds."""
        return float(np.floor(self.snapshot.value + self.snapshot.slack))

    def step(self, worker: Worker) -> None:
        """Try one set of prices and choose the next."""
        stage, trial, rosters = tuning.STAGES[self.stages_done], self._trial, self.latest.copy()
        worth = worker.best_rosters(trial, rosters, stage.width)
        self.impossible_groups = np.flatnonzero(worth == NEVER).tolist()
        if worker.halted or self.impossible_groups:
            return
        self.latest = rosters
        direction, agrees = self._turn(worker.measure(rosters).excess, stage)
        limits = trial * self._rows.limit
        value = float(worth.sum() + limits[: self._rows.first_cap].sum())
        if value < self.snapshot.value - ROUNDING:
            size = np.abs(worth).sum() + np.abs(limits).sum()
            self.snapshot = Snapshot(trial, worth, value, 10 * ROUNDING * len(worth) + 1e-11 * size)
        if self._roaming:
            self._centre, self._centre_value, self._roaming = trial, value, self._roaming - 1
        elif value < self._centre_value - ROUNDING:
            self._centre, self._centre_value = trial, value
            self._step = min(self._step * (stage.growth if agrees else 1), tuning.LARGEST_STEP)
        else:
            self._step *= stage.shrinkage
        money = worker.money * len(worth)
        if self._step < stage.last_step:
            self._next_stage(money)
        self._aim(direction, self._step * money)

    def _turn(self, excess: Floats, stage: tuning.Stage) -> tuple[Floats, bool]:
        """Blend a subgradient into the direction; returns that, and whether the two agreed."""
        direction = excess if self._direction is None else self._direction
        live = np.flatnonzero((self._centre > 0) | (direction > 0) | (excess > 0))
        weight, old, new = self._weight[live], direction[live], excess[live]
        shortest = (weight * old * (old - new)).sum() / ((weight * (old - new) ** 2).sum() + 1e-12)
        self._direction = direction + np.clip(shortest, *stage.blend) * (excess - direction)
        return self._direction, bool((weight * new * old).sum() >= 0)

    def _aim(self, direction: Floats, drop: float) -> None:
        """Go as far as would lower the bound by `drop` if it were linear."""
        live = np.flatnonzero((self._centre > 0) | (direction > 0))
        move = self._weight[live] * direction[live]
        length = drop / max(float((move * direction[live]).sum()), 1e-3)
        self._trial = self._centre.copy()
        self._trial[live] = np.maximum(0, self._centre[live] + length * move)

    def _next_stage(self, money: float) -> None:
        """The last stage is repeated for as long as it pays."""
        self._weight[self._rows.first_cap :] = 0
        gain, self._stage_start = self._stage_start - self.snapshot.value, self.snapshot.value
        if self.stages_done < len(tuning.STAGES) - 1 or gain < tuning.WORTHWHILE_GAIN * money:
            self.stages_done += 1
        if not self.converged:
            stage = tuning.STAGES[self.stages_done]
            self._step, self._roaming = stage.first_step, stage.roaming


def _least_objective(problem: Problem) -> float:
    """What a plan would cost if it earned nothing and paid the most for every day."""
    sequences = problem.sequences
    duty, switch = (np.where(a > NEVER, a, 0) for a in (sequences.duty_value, sequences.switch))
    worst_steps = sequences.crew.size * sequences.step_value.min()
    return float(duty.min(axis=2).sum() + sequences.stayers.sum() * switch.min() + worst_steps)
