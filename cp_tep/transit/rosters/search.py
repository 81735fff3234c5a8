"""The roster for given duties: how many rows, and which duty in which row."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.arrays import PAID, Floats, Ints
from cp_tep.transit.clock import SATURDAY, SUNDAY
from cp_tep.transit.rosters import rows as measures_of
from cp_tep.transit.rosters.annealing import anneal, fill
from cp_tep.transit.rosters.rows import FAULTS, MEASURES, OFF, ROWS, WORK_A_DAY, RowRules, Slots

_MOVES_A_PAIR = 6_000
"""The most moves, for each day and pair of rows."""
_CHUNK_DAYS = 1_000_000
"""Moves between two looks at the budget, times the days of the horizon."""
_LEAST_CHUNKS = 100
_HOT, _COLD = 1.0, 0.015
_MILD, _SEVERE = 3.0, 30.0
"""Temperatures and penalties at the start and the end, in units of a typical cost."""
_PROBE_SHARE = 0.1
_LEAST_PROBE_SECONDS = 0.1
_TOLERANCE = 1e-9
_rank = attrgetter("rank")


@dataclass(frozen=True)
class Roster:
    rows: Ints  # [row, day of the horizon]: slots, or OFF
    cost: float
    faults: float
    excess: float
    """Over the caps of the mix rows."""

    @property
    def legal(self) -> bool:
        return self.rank[0] == 0

    @property
    def rank(self) -> tuple[float, float]:
        return self.faults + self.excess, self.cost


def cost_bounds(rules: RowRules, paid: int, counts: Ints) -> Floats:
    """By number of rows, a lower bound on the cost of a week's `paid` minutes and `counts` [7]."""
    rows = np.arange(rules.weeks * counts.sum() + 1)
    spare = (rows * rules.target - paid) * rules.weeks / 60
    least = np.zeros((MEASURES, len(rows)))
    least[ROWS], least[measures_of.WEEK_HOURS] = rows, paid / 60
    least[measures_of.UNDER], least[measures_of.OVER] = np.maximum([spare, -spare], 0)
    least[measures_of.SPLIT_WEEKENDS] = rules.weeks * abs(counts[SATURDAY] - counts[SUNDAY])
    possible = (rows >= counts.max()) & (rows * rules.most_paid >= paid)
    if rules.reduced_rest:
        possible &= 6 * rows >= counts.sum()
    possible &= np.all(least <= rules.cap[:, None] + _TOLERANCE, axis=0)
    return np.where(possible, (rules.cost[:, None] * least).sum(axis=0), np.inf)


class RosterSearch:
    """`found` gets each roster on the way, so that a run can save the best as it goes."""

    def __init__(
        self,
        rules: RowRules,
        slots: Slots,
        random: np.random.Generator,
        found: Callable[[Roster], object] = lambda _: None,
    ) -> None:
        self._rules, self._slots, self._random, self._found = rules, slots, random, found
        week = zip(slots.first[:7], slots.size[:7], strict=True)
        paid = sum(int(slots.times[first : first + size, PAID].sum()) for first, size in week)
        self._floor = cost_bounds(rules, paid, slots.size[:7])

    def best(self, budget: Budget) -> Roster:
        """Probe the numbers of rows that could be best, then spend the rest on the likeliest."""
        best = self._first()

        def hopeful(count: int) -> bool:
            return bool(self._floor[count] < (best.cost - _TOLERANCE if best.legal else math.inf))

        probes: dict[int, Roster] = {}
        too_few, step, probing = 0, 1, budget.part(0.5 * budget.remaining())
        for count in np.argsort(self._floor, kind="stable").tolist():
            if probing.expired() or not hopeful(count):
                break
            if count > too_few:
                time = probing.part(max(_PROBE_SHARE * budget.remaining(), _LEAST_PROBE_SECONDS))
                probes[count] = self.annealed(count, _PROBE_SHARE, time)
                best = min(best, probes[count], key=_rank)
                if probes[count].faults:
                    too_few, step = count + step - 1, 2 * step
        # The first number gets another turn too: its probe may have been too short to become legal.
        likeliest = sorted(probes, key=lambda count: probes[count].rank)
        counts = dict.fromkeys([*list(probes)[:1], *likeliest[:1]])
        for turn, count in enumerate(counts):
            if hopeful(count) and not budget.expired():
                time = budget.part(budget.remaining() / (len(counts) - turn))
                best = min(best, self.annealed(count, 1, time), key=_rank)
        return best

    def annealed(self, count: int, effort: float, budget: Budget) -> Roster:
        rules, times = self._rules, self._slots.times
        rows, measures = self._filled(count)
        best, state = self._roster(rows, measures), self._random.integers(2**62, size=1)
        moves = int(effort * _MOVES_A_PAIR * rows.size * (count - 1) / 2)
        chunk, done = min(_CHUNK_DAYS // rows.shape[1], 1 + moves // _LEAST_CHUNKS), 0
        time = budget.remaining()
        while done < moves and (left := budget.remaining()) > 0:
            if best.legal and best.cost <= self._floor[count] + _TOLERANCE:
                break
            stage = max(done / moves, 1 - left / time if left < math.inf else 0)
            temperature = rules.scale * _HOT * (_COLD / _HOT) ** stage
            penalty = rules.scale * _MILD * (_SEVERE / _MILD) ** stage
            totals = measures[:count].sum(axis=0)
            anneal(rules, times, rows, measures, totals, state, chunk, temperature, penalty)
            best = min(best, self._roster(rows, measures), key=_rank)
            done += chunk
            budget.charge(2 * WORK_A_DAY * chunk * rows.shape[1])
        return best

    def _first(self) -> Roster:
        """Filled greedily, with as many rows as it takes to break no rule."""
        count = 2 * int(self._slots.size.max())
        while True:
            roster = self._roster(*self._filled(count))
            if not roster.faults or len(roster.rows) < count:
                return roster
            count *= 2

    def _filled(self, count: int) -> tuple[Ints, Floats]:
        rows = np.full((count, len(self._slots.first)), OFF)
        measures = np.zeros((count + 2, MEASURES))
        fill(self._rules, self._slots, rows, measures)
        return rows, measures

    def _roster(self, rows: Ints, measures: Floats) -> Roster:
        totals = measures[: len(rows)].sum(axis=0)
        excess = np.maximum(totals - self._rules.cap - _TOLERANCE, 0).sum()
        used = rows[measures[: len(rows), ROWS] > 0]
        cost = float(self._rules.cost @ totals)
        self._found(roster := Roster(used, cost, float(totals[FAULTS]), float(excess)))
        return roster
