"""Projected subgradient steps on a vector of prices, each on its own scale.

In: a subgradient g at the present prices. Out: the next prices, and their running mean.

    mean = blend of g          square = blend of g * g
    price = clip(price + step * (scale + |price|) * mean / sqrt(square), lowest, highest)

Dividing by the size of its recent subgradients lets one step suit a row that a single control loads
and a row that all groups load (Kingma and Ba 2015, "Adam"). The prices keep swinging around the
best ones, so their running mean is better than any of them (Polyak and Juditsky 1992, "Acceleration
of stochastic approximation by averaging").

Where two rows are almost parallel, the prices creep along a narrow valley. So a pass that is run
again starts with momentum, at `average + (average - the average of the pass before)`. That is the
pattern move of Hooke and Jeeves (1961, "Direct search solution of numerical and statistical
problems").
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heuristics.jit import lean_kernel
from heuristics.problem import Floats


class Iterate(NamedTuple):
    """Arrays over the prices."""

    price: Floats
    average: Floats  # of the recent prices
    earlier: Floats  # the average at the end of the stage before
    mean: Floats  # of the recent subgradients, counted in units
    square: Floats  # of their squares
    unit: Floats  # of the subgradient
    scale: Floats  # of the price
    lowest: Floats
    highest: Floats

    @classmethod
    def from_zero(
        cls, unit: Floats, scale: Floats, lowest: ArrayLike, highest: ArrayLike
    ) -> Iterate:
        """Prices that all start at 0."""
        price, average, earlier, mean, square = np.zeros((5, len(unit)))
        low, high = np.full(len(unit), lowest, float), np.full(len(unit), highest, float)
        return cls(price, average, earlier, mean, square, unit, scale, low, high)

    def restart(self, ahead: bool) -> None:
        """Go on from the average, or `ahead` of it by as much as it has moved in this stage."""
        start = self.average + ahead * (self.average - self.earlier)
        self.price[:], self.earlier[:] = np.clip(start, self.lowest, self.highest), self.average


class Gains(NamedTuple):
    """The step, and how much the newest value counts in each running mean."""

    step: float
    mean: float
    square: float
    average: float
    noise: float  # subgradients below this many units move their price less than in full
    growth: float  # how much of a price is added to its scale


@lean_kernel
def advance(iterate: Iterate, subgradient: Floats, gains: Gains, first: int, end: int) -> None:
    """Step the prices first..end - 1."""
    for index in range(first, end):
        slope, price = subgradient[index] / iterate.unit[index], iterate.price[index]
        mean = iterate.mean[index] + gains.mean * (slope - iterate.mean[index])
        square = iterate.square[index] + gains.square * (slope * slope - iterate.square[index])
        # Numbers that have decayed to almost 0 are slow to compute with.
        iterate.square[index], iterate.mean[index] = square + 1e-30, mean + 1e-30
        length = gains.step * (iterate.scale[index] + gains.growth * abs(price))
        price += length * mean / math.sqrt(square + gains.noise**2)
        price = iterate.price[index] = min(
            max(price, iterate.lowest[index]), iterate.highest[index]
        )
        average = iterate.average[index] + gains.average * (price - iterate.average[index])
        iterate.average[index] = average if abs(average) > 1e-30 else 0.0
