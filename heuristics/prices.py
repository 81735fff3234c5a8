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
from heuristics.problem import NEVER, Floats, Problem, Rosters
from heuristics.roster import PRICED_CAPS
from heuristics.worker import Worker


class Snapshot(NamedTuple):
    price: Floats  # [rows]
    worth: Floats  # [G] bounds on the groups' best rosters at these prices
    value: float  # the bound that they add up to
    slack: float  # at least its rounding error


class Prices:
    """One thread steps them. Others may read attributes, which are replaced and never changed."""

    def __init__(self, problem: Problem, settings: tuning.Volume = tuning.VOLUME) -> None:
        self._rows, self._settings = problem.rows, settings
        self.snapshot = Snapshot(np.zeros_like(problem.rows.limit), np.zeros(0), math.inf, 0.0)
        """The best prices so far."""
        self.latest = Rosters.empty(problem)
        """The best rosters at the prices tried last."""
        self.least_objective = _least_objective(problem)
        """A bound below this proves that there is no plan."""
        self.impossible_groups: list[int] = []
        self.rough = True
        self.converged = False
        self.steps = 0

        quota = settings.quota_weight
        self._weight = problem.rows.weights(
            1, quota, quota, settings.mix_weight, settings.cap_weight
        )
        self._width = PRICED_CAPS
        self._trial = self.price
        self._direction = np.zeros_like(self.price)
        self._step, self._failures, self._window_start = settings.first_step, 0, math.inf

    @property
    def price(self) -> Floats:
        return self.snapshot.price

    @property
    def bound(self) -> float:
        """A whole number that no legal plan exceeds."""
        return float(np.floor(self.snapshot.value + self.snapshot.slack))

    def step(self, worker: Worker) -> None:
        """Try one set of prices and choose the next."""
        rows, trial, rosters = self._rows, self._trial, self.latest.copy()
        worth = worker.best_rosters(trial, rosters, self._width)
        self.impossible_groups = np.flatnonzero(worth == NEVER).tolist()
        if worker.halted or self.impossible_groups:
            return
        self.latest, self.steps = rosters, self.steps + 1
        agrees = self._turn(worker.measure(rosters).excess)
        limits = trial * rows.limit
        value = float(worth.sum() + limits[: rows.first_cap].sum())
        if value < self.snapshot.value:
            slack = 1e-5 * len(worth) + 1e-11 * (np.abs(worth).sum() + np.abs(limits).sum())
            self.snapshot = Snapshot(trial, worth, value, slack)
            self._step *= self._settings.growth if agrees else 1
            self._failures = 0
        else:
            self._failures += 1
            if self._failures % self._settings.patience == 0:
                self._step *= self._settings.shrinkage
        if self.steps % self._settings.window == 0:
            self._review(worker.money)
        self._aim(worker.money * len(worth))

    def _turn(self, excess: Floats) -> bool:
        """Blend a subgradient into the direction; returns whether the two agree."""
        if self.steps == 1:
            self._direction = excess
            return False
        live = np.flatnonzero((self.price > 0) | (self._direction > 0) | (excess > 0))
        weight, direction, new = self._weight[live], self._direction[live], excess[live]
        change = new - direction
        shortest = -(weight * direction * change).sum() / ((weight * change**2).sum() + 1e-12)
        self._direction += np.clip(shortest, *self._settings.blend) * (excess - self._direction)
        return bool((weight * new * direction).sum() >= 0)

    def _aim(self, money: float) -> None:
        live = np.flatnonzero((self.price > 0) | (self._direction > 0))
        move = self._weight[live] * self._direction[live]
        length = self._step * money / max(float((move * self._direction[live]).sum()), 1e-3)
        self._trial = self.price.copy()
        self._trial[live] = np.maximum(0, self.price[live] + length * move)

    def _review(self, money: float) -> None:
        settings, value = self._settings, self.snapshot.value
        progress = (self._window_start - value) / max(abs(value), money)
        self._window_start = value
        if self.rough and progress < settings.priced_progress:
            self.rough = False
            if len(self._rows.cap_use):
                self._width = settings.width
                self._weight[self._rows.first_cap :] = 0
                self._step *= settings.restart
        elif progress < settings.final_progress:
            self.converged = True


def _least_objective(problem: Problem) -> float:
    """What a plan would cost if it earned nothing and paid the most for every day."""
    sequences = problem.sequences
    duty, switch = (np.where(a > NEVER, a, 0) for a in (sequences.duty_value, sequences.switch))
    worst_steps = sequences.crew.size * sequences.step_value.min()
    return float(duty.min(axis=2).sum() + sequences.stayers.sum() * switch.min() + worst_steps)
