"""Lower bounds that hold for all duties, and the exact finish of a small day.

Input: any duals y. Pricing on the whole network proves that no legal duty has a reduced cost below
some `least` <= 0. No duty costs less than `cheapest`, so every schedule costs at least

    max(y b + least * tasks, y b / (1 - least / cheapest))

(Lasdon, 1970; Farley, 1990). Lowering the duals a little until `least` is 0 mostly gives more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit import lp
from cp_tep.transit.arrays import Floats
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.pricing import MOST_LISTED, PricingEffort, price
from cp_tep.transit.duties.problem import TOLERANCE, DayProblem

_MOST_LABELS = 4_000_000
_REPAIRS = 10
_CLOSE_ENOUGH = 0.0005
_FEW = 10
_CUT = 0.5
"""The share of a violation by which all duals are lowered while further passes can follow."""
_PASSES_TO_WIDEN = 3
_SCALE = 10**7
"""CP-SAT counts in whole numbers: this many to a duty's cost."""


class DualCertificate(NamedTuple):
    """Duals under which no duty has a reduced cost below `least`."""

    duals: Floats
    least: float
    bound: float


class ExactFinish(NamedTuple):
    duties: DutyColumns | None
    bound: float
    """Infinite if there is no schedule at all."""


def quick_bound(problem: DayProblem, duals: Floats, budget: Budget) -> float:
    """A weaker bound from the tables alone, in case time runs out for a better one."""
    return _bound(problem, duals, price(problem, duals, PricingEffort(width=1), budget).least)


def counted_bound(problem: DayProblem, duties: int) -> float:
    """The bound that follows from a least number of duties."""
    return duties * _cheapest(problem)


def certify(
    problem: DayProblem, duals: Floats, search: PricingEffort, budget: Budget, least: float = 0.0
) -> DualCertificate:
    """Lower the duals until no duty gains, and keep the best bound on the way.

    `least` is the bound that pricing is expected to give for `duals` as they are. They are lowered
    by a margin for it at once, which is halved for as long as few duties gain.
    """
    best = DualCertificate(duals, -math.inf, 0.0)
    margin = min(0.5, -_CUT * least / problem.typical_cost)
    duals = duals * (1 - margin)
    for _ in range(_REPAIRS):
        began = budget.spent()
        found = price(problem, duals, search, budget)
        bound = _bound(problem, duals, found.least)
        if bound >= best.bound:
            best = DualCertificate(duals.copy(), found.least, bound)
        passes = budget.remaining() / max(budget.spent() - began, TOLERANCE)
        tight = bound >= (1 - _CLOSE_ENOUGH) * float(problem.demand @ duals)
        if passes < 1 or (tight and margin < _CLOSE_ENOUGH):
            break
        matrix = problem.matrix(found.duties)
        reduced = lp.reduced_costs(matrix, duals)
        cuts = np.zeros(problem.size + 1)
        np.maximum.at(cuts, matrix.ones, (-reduced / (matrix.ones >= 0).sum(axis=1))[:, None])
        duals[: problem.size] -= cuts[:-1]
        # What is left is due to dropped labels: look closer if there is time, or else give way.
        gain = -reduced.min(initial=0)
        doubt = max(0.0, -found.least - gain)
        if margin and (tight or (len(found.duties) <= _FEW and doubt < _CLOSE_ENOUGH)):
            duals, margin = duals * (1 - margin / 2) / (1 - margin), margin / 2
            continue
        margin = 0.0
        if passes > _PASSES_TO_WIDEN and doubt:
            width = min(2 * search.width, MOST_LISTED, _MOST_LABELS // problem.size)
            search = search._replace(width=width)
        cut = _CUT * doubt if passes > _PASSES_TO_WIDEN else doubt + _CUT * gain
        duals *= max(0.5, 1 - cut / problem.typical_cost)
    return best


def _bound(problem: DayProblem, duals: Floats, least: float) -> float:
    """Each duty may undercut the duals by `-least`, and a cheap schedule has few duties."""
    if least == -math.inf:
        return 0.0
    value = float(problem.demand @ duals)
    bound = value + least * problem.size
    if (cheapest := _cheapest(problem)) > 0:
        bound = max(bound, value / (1 - least / cheapest))
    costs = problem.costs
    if cheapest and not (costs.paid_hour or costs.span_hour or problem.network.arc_cost.any()):
        return costs.duty * math.ceil(bound / costs.duty - TOLERANCE)
    return bound


def _cheapest(problem: DayProblem) -> float:
    costs, limits = problem.costs, problem.limits
    return costs.duty + (costs.paid_hour * limits.min_paid + costs.span_hour * limits.min_span) / 60


def finishes(
    problem: DayProblem, certificate: DualCertificate, best: float, budget: Budget
) -> Iterator[ExactFinish]:
    """List all duties that a schedule near the bound can hold, and choose among them exactly.

    The reach grows until it covers a schedule that costs `best`, or the list grows too long.
    """
    floor = float(problem.demand @ certificate.duals) + certificate.least * problem.size
    reach = 0.02 * problem.typical_cost
    width = min(MOST_LISTED, _MOST_LABELS // problem.size)
    while not budget.expired() and math.isfinite(floor):
        reach = min(reach, best - floor + TOLERANCE)
        found = price(problem, certificate.duals, PricingEffort(width, times=None), budget, reach)
        if not found.complete:
            return
        duties, bound = _choose(problem, found.duties, budget)
        yield ExactFinish(duties, min(bound, floor + reach))
        if duties is not None:
            best = min(best, problem.value(duties))
        if best <= floor + reach:
            return
        reach = 3 * reach if reach < problem.penalty else math.inf


def _choose(problem: DayProblem, duties: DutyColumns, budget: Budget) -> ExactFinish:
    """The best schedule of these duties; the bound is of use only if the search ended."""
    matrix = problem.matrix(duties)
    holders: list[list[int]] = [[] for _ in range(problem.size)]
    for duty, place in zip(*np.nonzero(matrix.ones >= 0), strict=True):
        holders[matrix.ones[duty, place]].append(duty)
    if not all(holders):
        return ExactFinish(None, math.inf)

    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in range(len(duties))]

    def total(weights: Floats) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(used, np.rint(weights).astype(int).tolist())

    for holding in holders:
        model.add_exactly_one(used[duty] for duty in holding)
    for row, most in enumerate(problem.mix.most):
        # The allowance is for rounding, so that no legal schedule is cut off.
        model.add(total(matrix.side[:, row] * _SCALE) <= round(most * _SCALE) + problem.size)
    model.minimize(total(matrix.cost * _SCALE / problem.typical_cost))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.catch_sigint_signal = False
    if budget.repeatable:
        solver.parameters.max_deterministic_time = budget.remaining()
    with budget.interrupting(solver.stop_search):
        status = solver.solve(model)
    if budget.repeatable:
        budget.charge(solver.deterministic_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return ExactFinish(None, math.inf if status == cp_model.INFEASIBLE else 0.0)
    chosen = duties[np.array([solver.boolean_value(literal) for literal in used])]
    if problem.faults(chosen):
        return ExactFinish(None, 0.0)
    return ExactFinish(chosen, problem.value(chosen) if status == cp_model.OPTIMAL else 0.0)
