"""The search for one operating day's duties: relax, dive, then plan parts of the day anew.

Input: the day's problem. Output: the best duties found, and a proven bound on all. After column
generation and a dive comes a large neighbourhood search (Shaw, 1998): a few related duties are
taken apart, and their tasks get a column generation and a dive of their own.
"""

from __future__ import annotations

import math
import threading

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.duties import proof
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.master import RestrictedMaster, dive, fair_shares, greedy
from cp_tep.transit.duties.pricing import PricingEffort
from cp_tep.transit.duties.problem import TOLERANCE, DayProblem
from cp_tep.transit.duties.sampling import is_dense

_ROOT_ROUNDS = 120
_CLOSE_ROUNDS = 10
_GROUPS, _FEW_HOMES = 32, 8
_QUICK_WIDTH, _QUICK_ROUNDS = 8, 4
_CLOSE_EXTENSIONS = 20_000_000
"""The arcs times the labels a task of a close search, which has a width within the next two."""
_CLOSE_WIDTHS = 8, 500
_PART_ROUNDS = 10
_DIVE_ROUNDS = 3
_CAPPED_DIVES, _COUNT_SLACK = 3, 0.2
_PART_DUTIES = 4, 22
_PATIENCE_A_DUTY = 12
"""Parts in a row that may bring nothing before a day is left alone."""
_EXACT_SECONDS = 15
_EXACT_VIOLATION = 0.001
"""Duals that some duty undercuts by more than this share of its cost leave too many to list."""
_EXACT_TASKS = 300
"""The largest day on which the exact finish is tried."""


class DaySearch:
    """The best duties of a day so far. Several threads may `improve` them at once."""

    def __init__(self, problem: DayProblem, random: np.random.Generator, fewest: int = 0) -> None:
        """No schedule has under `fewest` duties."""
        self.problem = problem
        self.best = DutyColumns.none()
        self.bound = proof.counted_bound(problem, fewest)
        """On the cost of all schedules; infinite if there is none."""
        self.ceiling = math.inf
        """The most that a change may raise the cost to, surcharges aside."""
        self._failures = 0
        self._patience: int | None = None
        self._root = RestrictedMaster.start(problem, self.best, random)
        self._lock = threading.Lock()

    @property
    def cost(self) -> float:
        return float(self.best.cost.sum())

    @property
    def legal(self) -> bool:
        return not self.problem.faults(self.best)

    @property
    def proven(self) -> bool:
        slack = 1e-6 * self.problem.typical_cost
        return self.bound == math.inf or (self.legal and self.cost <= self.bound + slack)

    @property
    def settled(self) -> bool:
        patience = _PATIENCE_A_DUTY * (len(self.best) + 1) * (1 if self.legal else 10)
        return self.proven or self._failures > (self._patience or patience)

    def begin(self, budget: Budget, kept: DutyColumns | None = None) -> None:
        """Greedy duties for the tasks that the `kept` ones leave."""
        duties, rest = (
            (kept, self.problem.after(kept)) if kept else (DutyColumns.none(), self.problem)
        )
        if rest.size:
            duties += greedy(rest, fair_shares(rest), budget)
        self._offer(duties)

    def solve(self, budget: Budget, workers: int = 1) -> None:
        """Solve the LP, prove a bound with its duals, and dive."""
        if budget.expired():
            return
        root = self._root
        root.add(self.best)
        self.bound = max(self.bound, proof.quick_bound(self.problem, root.duals, budget))
        root.converge(budget.part(0.25 * budget.remaining()), _ROOT_ROUNDS, patience=3)
        certificate = self._certified(budget, workers)
        self.bound = max(self.bound, certificate.bound)
        if budget.expired():
            return
        self._dive(budget)
        if self.problem.size <= _EXACT_TASKS and not self.proven:
            self._finish(certificate, budget.part(min(0.3 * budget.remaining(), _EXACT_SECONDS)))

    def _certified(self, budget: Budget, workers: int) -> proof.DualCertificate:
        """Bring the LP to its optimum with ever closer searches, and prove a bound from it."""
        root, network = self._root, self.problem.network
        width = int(np.clip(_CLOSE_EXTENSIONS / (len(network.head) + 1), *_CLOSE_WIDTHS))
        # Each home has tables of its own, so with many homes they count in steps of two minutes.
        shift = int(network.lead_out.shape[1] > _FEW_HOMES)
        exact = PricingEffort(2 * width, shift, groups=_GROUPS, workers=workers)
        close, quick = (
            exact._replace(width=width, shift=shift + 1),
            exact._replace(width=_QUICK_WIDTH),
        )
        closing = budget.part(0.4 * budget.remaining())
        for _ in range(_CLOSE_ROUNDS):
            root.converge(closing, _QUICK_ROUNDS, like=quick)
            if closing.expired() or not root.generate(closing, close):
                break
        if not is_dense(network):
            root.solve(budget, steps=60)
        self.bound = max(self.bound, proof.quick_bound(self.problem, root.duals, budget))
        time = budget.part(0.5 * budget.remaining())
        return proof.certify(self.problem, root.duals, exact, time, root.least)

    def _dive(self, budget: Budget) -> None:
        """A dive tends to end with more duties than the LP has, so further ones get a cap."""
        root, began = self._root, budget.spent()
        self._offer(dive(root.on(self.problem, root.random), budget, _DIVE_ROUNDS))
        took, cap = budget.spent() - began, math.ceil(root.values.sum() - _COUNT_SLACK)
        for _ in range(_CAPPED_DIVES):
            if len(self.best) <= cap or self.proven or budget.remaining() < 2 * took:
                return
            capped = root.on(self.problem.counting(0, cap), root.random)
            capped.converge(budget, _PART_ROUNDS)
            self._offer(dive(capped, budget, _DIVE_ROUNDS))
            cap = (cap + len(self.best)) // 2

    def _finish(self, certificate: proof.DualCertificate, budget: Budget) -> None:
        best = self.cost if self.legal else math.inf
        if certificate.least < -_EXACT_VIOLATION * self.problem.typical_cost and self.legal:
            return
        for finish in proof.finishes(self.problem, certificate, best, budget):
            self._offer(finish.duties)
            self.bound = max(self.bound, finish.bound)

    def with_surcharges(
        self,
        problem: DayProblem,
        start: DutyColumns,
        known: DutyColumns,
        ceiling: float,
        patience: int,
    ) -> DaySearch:
        """A search from `start` on the same tasks, under surcharges and further mix rows."""
        search = DaySearch(problem, self._root.random)
        search.best, search.ceiling, search.bound = start, ceiling, -math.inf
        search._patience = patience
        search._root = self._root.on(problem, self._root.random)
        search._root.add(known)
        return search

    def improve(self, budget: Budget, random: np.random.Generator) -> None:
        """Take some related duties apart, and plan their tasks and any left over anew."""
        best = self.best
        freed = best[self._related(best, random)]
        kept = best.without(freed)
        problem = self.problem.after(kept)
        master = self._root.on(problem, random)
        master.add(freed)
        master.converge(budget, _PART_ROUNDS, patience=2)
        cutoff = problem.value(freed) - 0.002 * problem.typical_cost
        found = dive(master, budget, _DIVE_ROUNDS, cutoff)
        with self._lock:
            self._failures += 1
            if found is not None and freed.also_in(self.best).all():
                self._offer(self.best.without(freed) + found)

    def _offer(self, duties: DutyColumns | None) -> None:
        if duties is None or len(np.unique(duties.held())) < len(duties.held()):
            return
        problem = self.problem
        faults = problem.faults(duties), problem.faults(self.best)
        gain = problem.value(self.best) - problem.value(duties)
        if duties.cost.sum() > max(self.ceiling, self.cost) or (faults[0] and not faults[1]):
            return
        if gain > -TOLERANCE or (faults[1] and not faults[0]):
            self.best = duties
            if gain > TOLERANCE:
                self._failures = 0

    def _related(self, duties: DutyColumns, random: np.random.Generator) -> np.ndarray:
        """Duties linked by duties of the LP: those have tasks to trade."""
        size = random.integers(*_PART_DUTIES)
        owner = np.full(len(self.problem.sign_on) + 1, len(duties))
        owner[duties.tasks] = np.arange(len(duties))[:, None]
        owner[-1] = len(duties) + 1
        # Two more entries stand for the tasks left over, and for the padding.
        chosen = np.zeros(len(duties) + 2, bool)
        chosen[len(duties)] = True
        root = self._root
        links = owner[root.pool.tasks]
        weights = root.values + 1e-3
        while chosen[:-2].sum() < min(size, len(duties)):
            inside = chosen[links]
            outside = ~inside & (links < len(duties))
            odds = weights * inside.any(axis=1) * outside.any(axis=1)
            if odds.any() and random.random() < 0.9:
                chosen[links[random.choice(len(odds), p=odds / odds.sum())]] = True
                chosen[-1] = False
            else:
                chosen[random.integers(len(duties))] = True
        return chosen[:-2]
