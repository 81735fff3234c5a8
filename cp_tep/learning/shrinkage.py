"""Hit rates by section and time of day, from a hierarchical gamma-Poisson model.

In go the trucks checked and the evaders caught in each control. Out come the posteriors of the
factors `a` and `g` in

    caught[i] ~ Poisson(checked[i] * pooled rate * a[section of i] * g[band of i])
    a[s] ~ Gamma(mean 1, spread sigma_a)        g[b] ~ Gamma(mean 1, spread sigma_g)

Given a spread, with k = 1 / spread^2, a factor's posterior is Gamma(k + caught, k + expected), so
that little data leaves it near 1 (Clayton and Kaldor's estimate of relative risks). The spreads are
not fixed at their likeliest values but averaged over, under a half-normal prior: the likeliest is
often 0 after one month, which would claim that all sections are surely alike. `a` and `g` are
fitted in turn, so that a section controlled mostly at night is not blamed for the night.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_SPREADS = np.linspace(0.02, 3, 150)
_SHAPES = 1 / _SPREADS**2
_LOG_PRIOR = -((_SPREADS / 0.75) ** 2) / 2
_LOG_PRIOR -= np.logaddexp.reduce(_LOG_PRIOR)
_ROUNDS = 12
_CONVINCING = math.log(3)
"""The log Bayes factor from which the time of day counts."""

_log_gamma = np.vectorize(math.lgamma, otypes=[float])


@dataclass(frozen=True)
class Controls:
    """An entry for each control."""

    sections: Indices
    bands: Indices
    months: Indices
    checked: Floats
    caught: Floats
    weights: Floats
    """From 1 down to 0, for a control that is to count less."""


class Factors:
    """The posterior of factors around 1, given the evaders caught and those expected at 1."""

    def __init__(self, caught: Floats, expected: Floats) -> None:
        self._shapes = _SHAPES[:, None] + caught
        self._rates = _SHAPES[:, None] + expected
        # Negative binomial over Poisson likelihood, for each spread.
        log_ratios = _log_gamma(self._shapes) - self._shapes * np.log(self._rates) + expected
        log_ratios += (_SHAPES * np.log(_SHAPES) - _log_gamma(_SHAPES))[:, None]
        log_posterior = log_ratios.sum(axis=1) + _LOG_PRIOR
        self.evidence = float(np.logaddexp.reduce(log_posterior))
        """The log Bayes factor of factors that differ against factors that are all 1."""
        self._chances = np.exp(log_posterior - self.evidence)
        self.means: Floats = self._chances @ (self._shapes / self._rates)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        """That many rows of factors."""
        spreads = random.choice(len(_SPREADS), count, p=self._chances / self._chances.sum())
        return random.gamma(self._shapes[spreads], 1 / self._rates[spreads])


@dataclass(frozen=True)
class Posterior:
    pooled_rate: float
    sections: Factors
    bands: Factors | None
    """None if the data does not show that the time of day matters."""


def fit(controls: Controls, sections: int, bands: int) -> Posterior:
    """At least one evader must have been caught."""
    weights = controls.weights / _dispersion(controls)
    checked, caught = np.zeros((2, sections, bands))
    np.add.at(checked, (controls.sections, controls.bands), weights * controls.checked)
    np.add.at(caught, (controls.sections, controls.bands), weights * controls.caught)
    pooled = float(caught.sum() / checked.sum())
    expected = pooled * checked
    by_section = alone = Factors(caught.sum(axis=1), expected.sum(axis=1))
    for _ in range(_ROUNDS):
        at_one = by_section.means @ expected
        by_band = Factors(caught.sum(axis=0), at_one * caught.sum() / at_one.sum())
        by_section = Factors(caught.sum(axis=1), expected @ by_band.means)
    if by_band.evidence < _CONVINCING:
        return Posterior(pooled, alone, None)
    return Posterior(pooled, by_section, by_band)


def _dispersion(controls: Controls) -> float:
    """Pearson's ratio to Poisson's variance, among controls of one section, band and month.

    Evaders come in convoys, and crews differ. Counts are divided by it, as in a quasi-likelihood.
    """
    kinds = np.column_stack([controls.sections, controls.bands, controls.months])
    cells = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
    caught, checked = np.bincount(cells, controls.caught), np.bincount(cells, controls.checked)
    expected = controls.checked * (caught / checked)[cells]
    hit = expected > 0
    freedom = hit.sum() - np.count_nonzero(caught)
    squares = ((controls.caught - expected)[hit] ** 2 / expected[hit]).sum()
    return max(1.0, float(squares / freedom)) if freedom else 1.0
