"""The roster for given duties: how many rows, and which duty in which row.

Input: each day's duties with their times. Output: the best roster found. For a fixed number of
rows, simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) swaps days between rows, with a
rising penalty on broken rules. The numbers are tried in the order of a lower bound on their cost.
Where the best of them leave rules broken, bisection finds the fewest rows that do not, and a legal
roster then loses one row after another for as long as annealing can mend it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.arrays import DRIVEN, END, PAID, START, Floats, Ints
from cp_tep.transit.bounds import fewest_rows, under_way
from cp_tep.transit.clock import DAY, SATURDAY, SUNDAY
from cp_tep.transit.model import Week
from cp_tep.transit.rosters import rows as measures_of
from cp_tep.transit.rosters.annealing import anneal, fill
from cp_tep.transit.rosters.rows import (
    FAULTS,
    MEASURES,
    OFF,
    ROWS,
    WORK_A_DAY,
    RowRules,
    Slots,
    row_rules_of,
)

_MOVES_A_PAIR = 6_000
"""The most moves, for each day and pair of rows."""
_CHUNK_DAYS = 1_000_000
"""Moves between two looks at the budget, times the days of the horizon."""
_LEAST_CHUNKS = 100
_HOT, _COLD = 1.0, 0.015
_MILD, _SEVERE = 3.0, 30.0
"""Temperatures and penalties at the start and the end, in units of a typical cost."""
_WARM_STAGE = 0.4
"""How far along that way a search begins that starts from a roster."""
_PROBING_SHARE, _PROBE_SHARE, _PROBE_EFFORT = 0.5, 0.08, 0.1
_SHRINKING_SHARE = 0.7
_LEAST_PROBE_SECONDS = 0.1
_TOLERANCE = 1e-9
_rank = attrgetter("rank")


@dataclass(frozen=True)
class SlotRoster:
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
        week: Week,
        slots: Slots,
        random: np.random.Generator,
        found: Callable[[SlotRoster], object] = lambda _: None,
    ) -> None:
        self._rules, self._slots = row_rules_of(week), slots
        self._random, self._found = random, found
        days = [slots.times[slots.first[day] :][: slots.size[day]] for day in range(7)]
        paid, driven = np.concatenate(days).sum(axis=0)[[PAID, DRIVEN]].tolist()
        busy = np.array([under_way(times[:, START], times[:, END]) for times in days])
        counts, on_sunday = slots.size[:7].tolist(), int((days[SUNDAY][:, START] < DAY).sum())
        fewest = fewest_rows(week.roster_rules, busy, counts, on_sunday, paid, driven)
        self._bound = cost_bounds(self._rules, paid, slots.size[:7])
        self._bound[:fewest] = np.inf

    def best(self, budget: Budget) -> SlotRoster:
        """Probe the numbers of rows that could be best, then spend the rest on the likeliest."""
        first = self._first()
        probes = self._probes(first, budget)
        best = min([first, *probes.values()], key=_rank)
        # The first number gets another turn too: its probe may have been too short to become legal.
        likeliest = sorted(probes, key=lambda count: probes[count].rank)
        turns: dict[int, SlotRoster | None] = dict.fromkeys([*list(probes)[:1], *likeliest[:1]])
        if best.legal and any(probe.faults for probe in probes.values()):
            smallest = self._shrunk(best, budget.part(_SHRINKING_SHARE * budget.remaining()))
            best, turns = min(best, smallest, key=_rank), {len(smallest.rows): smallest}
        for turn, (count, start) in enumerate(turns.items()):
            if count in self._hopeful(best) and not budget.expired():
                time = budget.part(budget.remaining() / (len(turns) - turn))
                best = min(best, self.annealed(count, 1, time, start), key=_rank)
        return best

    def annealed(
        self, count: int, effort: float, budget: Budget, start: SlotRoster | None = None
    ) -> SlotRoster:
        """A search from scratch, or a cooler one from `count` rows of `start`."""
        rules, times = self._rules, self._slots.times
        rows, measures = self._filled(count, start)
        best, state = self._roster(rows, measures), self._random.integers(2**62, size=1)
        moves = int(effort * _MOVES_A_PAIR * rows.size * (count - 1) / 2)
        chunk, done = min(_CHUNK_DAYS // rows.shape[1], 1 + moves // _LEAST_CHUNKS), 0
        time, warm = budget.remaining(), 0 if start is None else _WARM_STAGE
        while done < moves and (left := budget.remaining()) > 0:
            if best.legal and best.cost <= self._bound[count] + _TOLERANCE:
                break
            if best.legal and start and count < len(start.rows):
                break
            stage = warm + (1 - warm) * max(done / moves, 1 - left / time if left < math.inf else 0)
            temperature = rules.scale * _HOT * (_COLD / _HOT) ** stage
            penalty = rules.scale * _MILD * (_SEVERE / _MILD) ** stage
            totals = measures[:count].sum(axis=0)
            anneal(rules, times, rows, measures, totals, state, chunk, temperature, penalty)
            best = min(best, self._roster(rows, measures), key=_rank)
            done += chunk
            budget.charge(2 * WORK_A_DAY * chunk * rows.shape[1])
        return best

    def _hopeful(self, best: SlotRoster) -> list[int]:
        """The numbers of rows that could beat `best`, the most promising first."""
        order = np.argsort(self._bound, kind="stable")
        limit = best.cost - _TOLERANCE if best.legal else math.inf
        counts: list[int] = order[self._bound[order] < limit].tolist()
        return counts

    def _probes(self, best: SlotRoster, budget: Budget) -> dict[int, SlotRoster]:
        """Short searches by number of rows. Once one leaves a rule broken, they bisect."""
        probes: dict[int, SlotRoster] = {}
        seconds = max(_PROBE_SHARE * budget.remaining(), _LEAST_PROBE_SECONDS)
        too_few, budget = 0, budget.part(_PROBING_SHARE * budget.remaining())
        while not budget.expired():
            counts = [n for n in self._hopeful(best) if n > too_few and n not in probes]
            if not counts:
                break
            count = counts[0]
            if too_few and not best.faults:
                count = min(counts, key=lambda n: abs(2 * n - too_few - len(best.rows)))
            probes[count] = self.annealed(count, _PROBE_EFFORT, budget.part(seconds))
            best = min(best, probes[count], key=_rank)
            too_few = count if probes[count].faults else too_few
        return probes

    def _shrunk(self, roster: SlotRoster, budget: Budget) -> SlotRoster:
        """Take rows away one by one, while that promises a gain and the rest can be made legal."""
        count = len(roster.rows)
        while self._bound[count - 1] < self._bound[count] and not budget.expired():
            if not (found := self.annealed(count - 1, 1, budget, roster)).legal:
                break
            roster, count = found, len(found.rows)
        return roster

    def _first(self) -> SlotRoster:
        """Filled greedily, with as many rows as it takes to break no rule."""
        count = 2 * int(self._slots.size.max())
        while True:
            roster = self._roster(*self._filled(count))
            if not roster.faults or len(roster.rows) < count:
                return roster
            count *= 2

    def _filled(self, count: int, start: SlotRoster | None = None) -> tuple[Ints, Floats]:
        rows = np.full((count, len(self._slots.first)), OFF)
        if start:
            fullest = start.rows[np.argsort((start.rows == OFF).sum(axis=1), kind="stable")[:count]]
            rows[: len(fullest)] = fullest
        measures = np.zeros((count + 2, MEASURES))
        fill(self._rules, self._slots, rows, measures)
        return rows, measures

    def _roster(self, rows: Ints, measures: Floats) -> SlotRoster:
        totals = measures[: len(rows)].sum(axis=0)
        excess = np.maximum(totals - self._rules.cap - _TOLERANCE, 0).sum()
        used = rows[measures[: len(rows), ROWS] > 0]
        cost = float(self._rules.cost @ totals)
        self._found(roster := SlotRoster(used, cost, float(totals[FAULTS]), float(excess)))
        return roster
