"""Choosing a part of the plan to work on: groups that share sections, over a run of days."""

from __future__ import annotations

import numpy as np

from heuristics import tuning
from heuristics.problem import Part, Problem


class Parts:
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._rng = rng
        self._groups, self._days, _ = problem.shape
        self._covers = problem.covers

    def choose(self, size: float) -> Part:
        """A part of about `size` group-days, anything from few groups to few days."""
        rng = self._rng
        shortest = min(self._days, max(tuning.SHORTEST_PART, size / self._groups))
        days = round(shortest * (self._days / shortest) ** min(1, rng.uniform(0, 1.3)))
        first = int(np.clip(rng.integers(-days // 2, self._days - days // 2), 0, self._days - days))
        count = int(np.clip(round(size / days), 2, None))
        if count >= self._groups:
            return Part(np.arange(self._groups), first, first + days)
        # Grow from one group, preferring those whose areas overlap most with the ones so far.
        chosen = [int(rng.integers(self._groups))]
        pull = np.full(self._groups, 1e-6)
        while len(chosen) < count:
            pull += self._covers[:, self._covers[chosen[-1]]].sum(axis=1)
            pull[chosen] = 0
            odds = pull**2
            chosen.append(int(rng.choice(self._groups, p=odds / odds.sum())))
        return Part(np.sort(chosen), first, first + days)
