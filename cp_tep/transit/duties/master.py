"""Column generation: the LP over the duties found so far, and the dive to whole duties.

Input: an operating day's problem. Output: duals, and duties that hold each task once. The LP is

    min sum(cost[d] x[d])  subject to  sum(x[d] for d with task t) = 1, the mix rows, x >= 0

(Desrochers and Soumis, 1989). Pricing adds duties of negative reduced cost. The dive fixes the
duties that the LP likes best, and generates more for the tasks that are left.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit import lp
from cp_tep.transit.arrays import Floats
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.network import DRIVING
from cp_tep.transit.duties.pricing import PricingEffort, price
from cp_tep.transit.duties.problem import DayProblem
from cp_tep.transit.duties.sampling import ArcSampler, is_dense

_RHO, _MOST_RHO = 0.001, 0.05
"""Of the LP, as a share of a duty's cost."""
_COVERED = 0.98
_SETTLING_ROUNDS = 60
_LARGE_GAIN = 0.15
_STEPS = 8
_POOL_A_TASK = 6
_QUICK = PricingEffort(width=12)
_WORK_TO_DRAW = 8e-9
_MOST_CAUTION = 0.05
_GREEDY = PricingEffort(width=4, shift=4, rounding=8, caution=_MOST_CAUTION)
_GREEDY_REACH = 0.15
_LARGE_DAY = 550
"""A greedy round takes the duties near the best, and on a large day more, to get done."""
_CONVERGED = 0.002
"""No duty gains more than this share of a duty's cost."""
_SURE = 0.8
"""A duty with this value in the LP is fixed at once."""
_FIXED_SHARE = 0.06
"""Else this share of the duties that are still needed."""


@dataclass
class RestrictedMaster:
    problem: DayProblem
    pool: DutyColumns
    values: Floats  # [duty of the pool]
    duals: Floats  # [task, then mix row]
    random: np.random.Generator
    estimate: float = math.inf
    rho: float = _RHO
    rounds: int = 0
    least: float = 0.0
    """The bound on reduced costs that the last search of the whole network gave."""

    @classmethod
    def start(
        cls, problem: DayProblem, duties: DutyColumns, random: np.random.Generator
    ) -> RestrictedMaster:
        duals = np.append(fair_shares(problem), np.zeros(len(problem.mix.most)))
        return cls(problem, duties, np.zeros(len(duties)), duals, random)

    def on(self, problem: DayProblem, random: np.random.Generator) -> RestrictedMaster:
        """A warm start for a problem with some of these tasks, and perhaps more mix rows."""
        fits = problem.fitting(self.pool)
        duals = np.zeros(len(problem.demand))
        duals[: problem.size] = self.duals[self.problem.place[problem.network.task]]
        mix = self.duals[self.problem.size :]
        duals[problem.size : problem.size + len(mix)] = mix
        return RestrictedMaster(problem, self.pool[fits], self.values[fits], duals, random)

    def add(self, duties: DutyColumns) -> None:
        new = duties.without(self.pool)
        self.pool, self.values = self.pool + new, np.append(self.values, np.zeros(len(new)))

    def solve(self, budget: Budget, steps: int = _STEPS) -> None:
        problem, matrix = self.problem, self.problem.matrix(self.pool)
        settings = lp.LpSettings(self.rho * problem.typical_cost, problem.penalty, steps)
        self.estimate = lp.relax(matrix, problem.demand, self.values, self.duals, settings)
        budget.charge(lp.work(matrix, settings))
        room = _POOL_A_TASK * problem.size + 200
        if len(self.pool) > 1.3 * room:
            merit = np.where(self.values > 0, -np.inf, lp.reduced_costs(matrix, self.duals))
            kept = np.argpartition(merit, room)[:room]
            self.pool, self.values = self.pool[kept], self.values[kept]

    @cached_property
    def _sampler(self) -> ArcSampler:
        return ArcSampler(self.problem.network)

    def _sampled(self, budget: Budget) -> DayProblem:
        problem = self.problem
        if not is_dense(problem.network):
            return problem
        budget.charge(_WORK_TO_DRAW * len(problem.network.head))
        used = problem.place[self.pool.tasks[self.values > 0]]
        return replace(problem, network=self._sampler.draw(used, self.random))

    def generate(self, budget: Budget, search: PricingEffort, sampled: bool = False) -> bool:
        """One round of pricing and solving. Returns whether more rounds promise something."""
        problem = self._sampled(budget) if sampled else self.problem
        found, least, _ = price(problem, self.duals, search, budget)
        gain = -lp.reduced_costs(self.problem.matrix(found), self.duals).min(initial=0)
        before = self.estimate
        if not sampled and math.isfinite(least):
            self.least = least
        self.add(found)
        self.solve(budget)
        self._adapt(gain)
        # The LP itself may not have come to rest yet.
        drift = abs(self.estimate - before) / math.sqrt(self.problem.size)
        moving = max(gain, drift) > _CONVERGED * self.problem.typical_cost
        return bool(moving or self.rho > _RHO)

    def _adapt(self, gain: float) -> None:
        """Soft duals are steady, but too slow where they have far to rise: tasks then stay open."""
        covered = self.values @ (self.pool.tasks >= 0).sum(axis=1) / self.problem.size
        self.rounds += 1
        if self.rounds > _SETTLING_ROUNDS and self.estimate > 0:
            # Few tasks may bear most of the duals, and then it is their cover that counts.
            covered = min(covered, self.values @ self.problem.charged(self.pool) / self.estimate)
        lagging = covered < _COVERED and gain < _LARGE_GAIN * self.problem.typical_cost
        rho = self.rho * (1.5 if lagging else 0.7)
        self.rho = min(max(rho, _RHO), _MOST_RHO)

    def converge(
        self, budget: Budget, rounds: int, patience: int = 1, like: PricingEffort = _QUICK
    ) -> None:
        """Quick searches, each of which overlooks other duties, until some in a row find little."""
        idle = 0
        for _ in range(rounds):
            shift = int(self.random.integers(2, 4))
            rounding = int(self.random.integers(1 + 2**shift // 2))
            caution = _MOST_CAUTION * self.random.random() ** 3
            search = like._replace(shift=shift, rounding=rounding, caution=caution)
            idle = 0 if self.generate(budget, search, sampled=True) else idle + 1
            if idle == patience or budget.expired():
                return

    def likeliest(self, share: float) -> DutyColumns:
        """The duties to fix next: at least a share of those that are still needed."""
        used = np.flatnonzero(self.values > 0)
        order = used[np.argsort(-self.values[used])]
        count = max(1, int(share * self.values.sum()), int((self.values > _SURE).sum()))
        return self.pool.disjoint(order, count)


def fair_shares(problem: DayProblem) -> Floats:
    """A first guess at the duals: each task bears a duty's cost by its minutes."""
    shares: Floats = problem.network.minutes / problem.limits.most[DRIVING]
    return shares * problem.typical_cost


def dive(
    master: RestrictedMaster, budget: Budget, rounds: int, cutoff: float = math.inf
) -> DutyColumns | None:
    """Fix duties and generate others in turn; None once the LP promises no less than `cutoff`."""
    fixed, share = DutyColumns.none(), _FIXED_SHARE
    while (left := budget.remaining()) > 0:
        if master.estimate > cutoff:
            return None
        chosen = master.likeliest(share)
        fixed += chosen
        if len(chosen.held()) == master.problem.size:
            return fixed
        if not len(chosen):
            break
        cutoff -= float(master.problem.charged(chosen).sum())
        master = master.on(master.problem.after(chosen), master.random)
        master.solve(budget)
        master.converge(budget, rounds)
        if left < math.inf:
            # Take longer strides if the time would not last at this pace.
            share = max(_FIXED_SHARE, 1.5 * (1 - budget.remaining() / left))
    return fixed + greedy(master.problem, master.duals, budget)


def greedy(problem: DayProblem, duals: Floats, budget: Budget) -> DutyColumns:
    """Disjoint duties, those of least reduced cost first; they need not meet the mix rows."""
    fixed, by_task = DutyColumns.none(), np.zeros(len(problem.sign_on))
    by_task[problem.network.task] = np.maximum(duals[: problem.size], 0) + fair_shares(problem)
    while not budget.expired():
        duals = np.append(by_task[problem.network.task], np.zeros(len(problem.mix.most)))
        found = price(problem, duals, _GREEDY, budget, below=problem.penalty).duties
        reduced = lp.reduced_costs(problem.matrix(found), duals)
        good = reduced <= reduced.min(initial=math.inf) + _GREEDY_REACH * problem.typical_cost
        chosen = found.disjoint(np.flatnonzero(good), problem.size)
        if len(chosen) < (least := (problem.size // _LARGE_DAY) ** 2):
            chosen = found.disjoint(np.arange(len(found)), least)
        fixed += chosen
        if not len(chosen) or len(chosen.held()) == problem.size:
            break
        problem = problem.after(chosen)
    return fixed
