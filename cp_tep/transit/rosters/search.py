"""The roster for given duties: how many rows, and which duty in which row."""

from __future__ import annotations

import math
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from cp_tep.budget import Budget
from cp_tep.transit.clock import SATURDAY, SUNDAY
from cp_tep.transit.lp import Floats, Ints
from cp_tep.transit.rosters import rows as measures_of
from cp_tep.transit.rosters.annealing import anneal, fill
from cp_tep.transit.rosters.rows import FAULTS, MEASURES, OFF, PAID, ROWS, Frame, Slots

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


def floors(frame: Frame, paid: int, counts: Ints) -> Floats:
    """By number of rows, a lower bound on the cost of a week's `paid` minutes and `counts` [7]."""
    rows = np.arange(frame.weeks * counts.sum() + 1)
    spare = (rows * frame.target - paid) * frame.weeks / 60
    least = np.zeros((MEASURES, len(rows)))
    least[ROWS], least[measures_of.WEEK_HOURS] = rows, paid / 60
    least[measures_of.UNDER], least[measures_of.OVER] = np.maximum([spare, -spare], 0)
    least[measures_of.SPLIT_WEEKENDS] = frame.weeks * abs(counts[SATURDAY] - counts[SUNDAY])
    possible = (rows >= counts.max()) & (rows * frame.most_paid >= paid)
    if frame.reduced_rest:
        possible &= 6 * rows >= counts.sum()
    possible &= np.all(least <= frame.cap[:, None] + _TOLERANCE, axis=0)
    return np.where(possible, (frame.cost[:, None] * least).sum(axis=0), np.inf)


def first_roster(frame: Frame, slots: Slots) -> Roster:
    """Filled greedily, with as many rows as it takes to break no rule."""
    count = 2 * int(slots.size.max())
    while True:
        rows, measures = _filled(frame, slots, count)
        roster = _roster(frame, rows, measures)
        if not roster.faults or len(roster.rows) < count:
            return roster
        count *= 2


def best_roster(frame: Frame, slots: Slots, budget: Budget, random: np.random.Generator) -> Roster:
    """Probe the numbers of rows that could be best, then spend the rest on the likeliest."""
    week = zip(slots.first[:7], slots.size[:7], strict=True)
    paid = sum(int(slots.times[first : first + size, PAID].sum()) for first, size in week)
    floor = floors(frame, paid, slots.size[:7])
    best = first_roster(frame, slots)

    def hopeful(count: int) -> bool:
        return bool(floor[count] < (best.cost - _TOLERANCE if best.legal else math.inf))

    probes: dict[int, Roster] = {}
    too_few, step, probing = 0, 1, budget.part(0.5 * budget.remaining())
    for count in np.argsort(floor, kind="stable").tolist():
        if probing.expired() or not hopeful(count):
            break
        if count > too_few:
            time = probing.part(max(_PROBE_SHARE * budget.remaining(), _LEAST_PROBE_SECONDS))
            probes[count] = annealed(frame, slots, count, floor[count], _PROBE_SHARE, time, random)
            best = min(best, probes[count], key=_rank)
            if probes[count].faults:
                too_few, step = count + step - 1, 2 * step
    # The first number gets another turn too: its probe may have been too short to become legal.
    counts = dict.fromkeys([*list(probes)[:1], *sorted(probes, key=lambda n: probes[n].rank)[:1]])
    for turn, count in enumerate(counts):
        if hopeful(count) and not budget.expired():
            time = budget.part(budget.remaining() / (len(counts) - turn))
            best = min(
                best, annealed(frame, slots, count, floor[count], 1, time, random), key=_rank
            )
    return best


def annealed(
    frame: Frame,
    slots: Slots,
    count: int,
    floor: float,
    effort: float,
    budget: Budget,
    random: np.random.Generator,
) -> Roster:
    rows, measures = _filled(frame, slots, count)
    best, state = _roster(frame, rows, measures), random.integers(2**62, size=1)
    moves = int(effort * _MOVES_A_PAIR * rows.size * (count - 1) / 2)
    chunk, done = min(_CHUNK_DAYS // rows.shape[1], 1 + moves // _LEAST_CHUNKS), 0
    time = budget.remaining()
    while done < moves and (left := budget.remaining()) > 0:
        if best.legal and best.cost <= floor + _TOLERANCE:
            break
        stage = max(done / moves, 1 - left / time if left < math.inf else 0)
        temperature = frame.scale * _HOT * (_COLD / _HOT) ** stage
        penalty = frame.scale * _MILD * (_SEVERE / _MILD) ** stage
        totals = measures[:count].sum(axis=0)
        anneal(frame, slots.times, rows, measures, totals, state, chunk, temperature, penalty)
        best = min(best, _roster(frame, rows, measures), key=_rank)
        done += chunk
    return best


def _filled(frame: Frame, slots: Slots, count: int) -> tuple[Ints, Floats]:
    rows, measures = np.full((count, len(slots.first)), OFF), np.zeros((count + 2, MEASURES))
    fill(frame, slots, rows, measures)
    return rows, measures


def _roster(frame: Frame, rows: Ints, measures: Floats) -> Roster:
    totals = measures[: len(rows)].sum(axis=0)
    excess = np.maximum(totals - frame.cap - _TOLERANCE, 0).sum()
    used = rows[measures[: len(rows), ROWS] > 0]
    return Roster(used, float(frame.cost @ totals), float(totals[FAULTS]), float(excess))
