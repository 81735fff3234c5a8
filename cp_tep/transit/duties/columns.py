"""Duties as the columns of a set partitioning problem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cp_tep.transit import limits
from cp_tep.transit.arrays import PAID, Floats, Ints
from cp_tep.transit.model import Week

_TASK_KEYS = np.append(np.random.default_rng(0).integers(2**62, size=limits.TASKS_A_DAY), 0)


@dataclass(frozen=True)
class DutyColumns:
    tasks: Ints  # [duty, place]: tasks of the whole day, the last one first, then -1
    cost: Floats  # [duty]
    times: Ints  # [duty, START .. DRIVEN]
    kind: Ints  # [duty]: see `DayProblem.kinds`
    key: Ints  # [duty]: a hash of its tasks

    @classmethod
    def of(cls, tasks: Ints, cost: Floats, times: Ints, kind: Ints) -> DutyColumns:
        return cls(tasks.astype(np.int32), cost, times, kind, _TASK_KEYS[tasks].sum(axis=1))

    @classmethod
    def none(cls) -> DutyColumns:
        nothing = np.zeros((0, 4), np.int64)
        return cls.of(nothing, np.zeros(0), nothing, nothing[:, 0])

    @property
    def paid(self) -> Ints:
        return self.times[:, PAID]

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, which: NDArray[Any]) -> DutyColumns:
        parts = self.tasks, self.cost, self.times, self.kind, self.key
        return DutyColumns(*(part[which] for part in parts))

    def __add__(self, other: DutyColumns) -> DutyColumns:
        width = max(self.tasks.shape[1], other.tasks.shape[1])
        tasks = np.full((len(self) + len(other), width), -1, np.int32)
        tasks[: len(self), : self.tasks.shape[1]] = self.tasks
        tasks[len(self) :, : other.tasks.shape[1]] = other.tasks
        return DutyColumns(
            tasks,
            np.concatenate([self.cost, other.cost]),
            np.concatenate([self.times, other.times]),
            np.concatenate([self.kind, other.kind]),
            np.concatenate([self.key, other.key]),
        )

    def held(self) -> Ints:
        """All their tasks."""
        return self.tasks[self.tasks >= 0]

    def also_in(self, other: DutyColumns) -> NDArray[np.bool_]:
        known = set(other.key.tolist())
        return np.array([key in known for key in self.key.tolist()], bool)

    def without(self, other: DutyColumns) -> DutyColumns:
        return self[~self.also_in(other)]

    def disjoint(self, order: Ints, most: int) -> DutyColumns:
        """At most `most` duties that share no task, taken greedily in this order."""
        taken: set[int] = set()
        chosen: list[int] = []
        for index in order.tolist():
            tasks = self.tasks[index].tolist()
            if taken.isdisjoint(tasks):
                taken.update(tasks)
                taken.discard(-1)
                chosen.append(index)
                if len(chosen) == most:
                    break
        return self[np.array(chosen, np.int64)]


Schedules = tuple[DutyColumns, ...]
"""The duties of each operating day."""


def duty_cost(week: Week, schedules: Schedules) -> float:
    pairs = zip(week.days, schedules, strict=True)
    return sum(len(day.weekdays) * float(duties.cost.sum()) for day, duties in pairs)
