"""Choosing a part of the plan to work on: groups that share sections, over a run of days."""

from __future__ import annotations

import numpy as np

from heuristics.problem import Flags, Ints, Part, Problem


def levels(covers: Flags, groups: Ints, rng: np.random.Generator) -> list[Ints]:
    """The `groups` by their distance from a random one, by steps to groups that share something.

    `covers` [G, any] says what each has, such as sections. Two levels share nothing unless one
    follows the other.
    """
    found, reached = [], np.zeros(covers.shape[1], bool)
    while len(groups):
        near = covers[groups] @ reached
        near[rng.integers(len(near))] |= not near.any()
        found.append(groups[near])
        groups, reached = groups[~near], covers[found[-1]].sum(axis=0) > 0
    return found


class Parts:
    """Draws the parts of the LNS, each around a group and day that have been in the fewest."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._covers = problem, problem.covers
        self._visits = np.zeros(problem.shape[:2])

    def choose(
        self, rng: np.random.Generator, sizes: tuple[float, float], fewest_days: int = 5
    ) -> Part:
        """A part of between about that many group-days, anything from few groups to few days."""
        size, (groups, month) = np.exp(rng.uniform(*np.log(sizes))), self._visits.shape
        shortest = min(month, max(fewest_days, size / groups))
        days = round(shortest * (month / shortest) ** min(1, rng.uniform(0, 1.3)))
        return self.of_shape(rng, max(2, round(size / days)), days)

    def of_shape(self, rng: np.random.Generator, groups: int, days: int) -> Part:
        """A part of that many days, and of that many groups if there are."""
        shape = self._visits.shape
        group, day = divmod(int((self._visits + rng.random(shape)).argmin()), shape[1])
        first = int(np.clip(day - days // 2, 0, shape[1] - days))
        part = Part.of(self._problem, self._around(rng, group, groups), first, first + days)
        self._visits[part.cells] += 1
        return part

    def _around(self, rng: np.random.Generator, group: int, count: int) -> Ints:
        """Grow from one group, preferring those whose areas overlap most with the ones so far."""
        chosen, pull = [group], np.full(len(self._covers), 1e-6)
        while len(chosen) < min(count, len(pull)):
            pull += self._covers[:, self._covers[chosen[-1]]].sum(axis=1)
            pull[chosen] = 0
            odds = pull**2
            chosen.append(int(rng.choice(len(pull), p=odds / odds.sum())))
        return np.sort(chosen)
