"""The tour pool: the tours that descents have ended on, for CP-SAT to recombine."""

from __future__ import annotations

import threading

import numpy as np

from heuristics.problem import Ints, Part, Problem
from heuristics.tourlist import DAY, GROUP, first_occurrences


class TourPool:
    """It keeps about `tours_a_day` for each group and day. Several threads may use it."""

    def __init__(self, problem: Problem, tours_a_day: int = 12) -> None:
        groups, days, _ = problem.shape
        self._capacity = tours_a_day * groups * days
        self._tours = np.zeros((0, 3 + problem.controls), np.int64)  # newest first
        self._lock = threading.Lock()

    def add(self, tours: Ints) -> None:
        with self._lock:
            self._tours = np.vstack([tours, self._tours])
            if len(self._tours) > 2 * self._capacity:
                self._tours = _first_of_each(self._tours)[: self._capacity]

    def newest(self, part: Part, count: int) -> Ints:
        tours = self._tours
        days = tours[:, DAY]
        inside = np.isin(tours[:, GROUP], part.groups) & (days >= part.first) & (days < part.last)
        return _first_of_each(tours[inside])[:count]


def _first_of_each(tours: Ints) -> Ints:
    return tours[np.sort(first_occurrences(tours))]
