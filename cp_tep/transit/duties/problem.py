"""The set partitioning problem of an operating day, or of what some duties leave of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.network import DutyLimits, TaskNetwork, in_order, limits_of, network_of
from cp_tep.transit.lp import LpMatrix
from cp_tep.transit.model import OperatingDay, Week
from cp_tep.transit.rules import CostWeights, DutyMix

TEMPLATE_MINUTES = 120
TOLERANCE = 1e-7
_COUNT_WEIGHT = 3.0
"""Makes the dual of a row on the number of duties move as fast as a duty's tasks together."""
_PAID_UNIT = 120
"""Rows on paid time count in this many minutes, to be of a size with those that count duties."""


class MixRows(NamedTuple):
    """Rows of the form: the sum over duties of `by_kind + by_paid * minutes` is at most `most`."""

    by_kind: Floats  # [kind, row]
    by_paid: Floats  # [row]
    most: Floats  # [row]

    def of(self, duties: DutyColumns) -> Floats:
        entries: Floats = self.by_kind[duties.kind] + duties.paid[:, None] * self.by_paid
        return entries


@dataclass(frozen=True)
class DayProblem:
    network: TaskNetwork
    limits: DutyLimits
    costs: CostWeights
    typical_cost: float
    """About what a full duty costs: the scale of every tolerance and penalty."""
    sign_on: Ints  # [task of the day]: when a duty starts, if this is its first task
    sign_off: Ints  # [task of the day, home]
    start_class: Ints  # [task of the day]: templates and mix rows tell only classes apart
    end_class: Ints  # [task of the day, home]
    mix: MixRows
    surcharge: Floats  # [kind]: the relaxed Benders cuts
    paid_surcharge: float = 0.0
    """For each paid minute."""
    own_surcharge: Mapping[int, float] = field(default_factory=dict)
    """By key, for duties that are templates of their own; it replaces that of their kind."""

    @property
    def size(self) -> int:
        return len(self.network.task)

    @cached_property
    def kinds(self) -> tuple[int, int, int]:
        """A duty's kind is a flat index into [start class, end class, split]."""
        return int(self.start_class.max()) + 1, int(self.end_class.max()) + 1, 2

    @property
    def penalty(self) -> float:
        """For a task without a duty, and for a unit too much in a mix row."""
        return 10 * self.typical_cost

    @cached_property
    def place(self) -> Ints:
        """For each task of the day its number here, or -2; the padding -1 stays as it is."""
        place = np.full(len(self.sign_on) + 1, -2, np.int32)
        place[self.network.task], place[-1] = np.arange(self.size), -1
        return place

    @property
    def demand(self) -> Floats:
        return np.concatenate([np.ones(self.size), self.mix.most])

    def kind_of(self, first: Ints, last: Ints, splits: Ints) -> Ints:
        """The kinds of duties that begin and end with these tasks of the network."""
        task, home = self.network.task, self.network.home[first]
        kind = self.start_class[task[first]], self.end_class[task[last], home], splits.clip(0, 1)
        return np.asarray(np.ravel_multi_index(kind, self.kinds))

    def charged(self, duties: DutyColumns) -> Floats:
        extra = self.surcharge[duties.kind]
        if self.own_surcharge:
            pairs = zip(duties.key.tolist(), extra.tolist(), strict=True)
            extra = np.array([self.own_surcharge.get(key, other) for key, other in pairs])
        return duties.cost + extra + self.paid_surcharge * duties.paid

    def matrix(self, duties: DutyColumns) -> LpMatrix:
        return LpMatrix(self.place[duties.tasks], self.mix.of(duties), self.charged(duties))

    def fitting(self, duties: DutyColumns) -> NDArray[np.bool_]:
        fits: NDArray[np.bool_] = np.all(self.place[duties.tasks] >= -1, axis=1)
        return fits

    def faults(self, duties: DutyColumns) -> float:
        """Tasks that these disjoint duties leave out, plus their excess in the mix rows."""
        excess = self.mix.of(duties).sum(axis=0) - self.mix.most
        return (
            self.size - len(duties.held()) + float(np.maximum(excess, 1)[excess > TOLERANCE].sum())
        )

    def value(self, duties: DutyColumns) -> float:
        return float(self.charged(duties).sum()) + self.penalty * self.faults(duties)

    def after(self, fixed: DutyColumns) -> DayProblem:
        """What is left to do once some duties are fixed."""
        left = np.ones(self.size, bool)
        left[self.place[fixed.held()]] = False
        mix = self.mix._replace(most=self.mix.most - self.mix.of(fixed).sum(axis=0))
        return replace(self, network=self.network.among(np.flatnonzero(left)), mix=mix)

    def counting(self, least: int, most: int) -> DayProblem:
        """The same with limits on the number of duties."""
        both = np.tile([-_COUNT_WEIGHT, _COUNT_WEIGHT], (len(self.surcharge), 1))
        mix = MixRows(
            np.hstack([self.mix.by_kind, both]),
            np.append(self.mix.by_paid, [0, 0]),
            np.append(self.mix.most, [-_COUNT_WEIGHT * least, _COUNT_WEIGHT * most]),
        )
        return replace(self, mix=mix)


def problem_of(week: Week, day: OperatingDay) -> DayProblem:
    network, tasks = network_of(week, day), in_order(day)
    sign_on = np.array([task.start for task in tasks]) - network.lead_in
    sign_off = np.array([[task.end] for task in tasks]) + network.lead_out
    rows = [row for row in week.duty_mix if set(row.weekdays) & set(day.weekdays)]
    starts, start_class = _classes(
        sign_on, [t for r in rows for t in (r.start_from, r.start_before)]
    )
    ends, end_class = _classes(sign_off, [t for r in rows for t in (r.end_from, r.end_before)])
    start, end, split = (a.ravel() for a in np.meshgrid(starts, ends, [0, 1], indexing="ij"))
    entries = [entry for row in rows for entry in _mix_rows(row, start, end, split)]
    by_kind = np.array([entry[0] for entry in entries], float).reshape(-1, len(start))
    by_paid, most = (np.array([entry[part] for entry in entries], float) for part in (1, 2))
    mix = MixRows(np.ascontiguousarray(by_kind.T), by_paid, most)
    return DayProblem(
        network, limits_of(week.duty_rules), week.costs, _typical_cost(week),
        sign_on, sign_off, start_class, end_class, mix, np.zeros(len(start)),
    )  # fmt: skip


def _typical_cost(week: Week) -> float:
    rules, costs = week.duty_rules, week.costs
    hours = min(rules.max_work_minutes, rules.max_span_minutes) / 60
    cost = costs.duty + hours * (costs.paid_hour + costs.span_hour)
    return max(cost, costs.change, costs.split) or 1.0


def _classes(times: Ints, borders: list[int | None]) -> tuple[Ints, Ints]:
    """A time in each class, and each time's class. No class spans a border or two templates."""
    cuts = sorted(border for border in borders if border is not None)
    slot = times // TEMPLATE_MINUTES + np.searchsorted(cuts, times, side="right")
    _, sample, classes = np.unique(slot, return_index=True, return_inverse=True)
    return times.ravel()[sample], classes.reshape(times.shape)


def _mix_rows(
    row: DutyMix, start: Ints, end: Ints, split: Ints
) -> Iterator[tuple[NDArray[Any], float, float]]:
    chosen = _within(start, row.start_from, row.start_before)
    chosen *= _within(end, row.end_from, row.end_before)
    if row.split is not None:
        chosen *= split == row.split
    for sign, count, share, average in (
        (-1, row.min, row.min_share, row.min_average_paid_minutes),
        (1, row.max, row.max_share, row.max_average_paid_minutes),
    ):
        if count is not None:
            yield sign * chosen, 0, sign * count
        if share is not None:
            yield sign * (chosen - share), 0, 0
        if average is not None:
            yield -sign * chosen * average / _PAID_UNIT, sign / _PAID_UNIT, 0


def _within(times: Ints, since: int | None, before: int | None) -> Floats:
    late_enough = times >= (-np.inf if since is None else since)
    return (late_enough & (times < (np.inf if before is None else before))).astype(float)
