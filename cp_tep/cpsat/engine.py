"""Running CP-SAT on a restricted problem, within a budget."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from cp_tep.cpsat.model import CpsatModel
from cp_tep.errors import SolverError
from cp_tep.linear import Restriction, RuleKind
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from heuristics.problem import Rosters

_WORK_A_VARIABLE = 4e-5


@dataclass(frozen=True)
class CpsatAnswer:
    """What CP-SAT has proven and found."""

    finished: bool
    """Whether the search ended by a proof."""
    bound: float
    """For the listed tours only, and -inf if they allow no plan. If the part is the whole month,
    it bounds the objective."""
    best: Rosters | None = None
    """The last plan that it has found."""


def solve_restricted(
    restriction: Restriction,
    budget: Budget,
    found: Callable[[Rosters], object],
    *,
    global_rules: RuleKind = RuleKind.NONE,
    seed: int = 0,
    workers: int = 1,
    thorough: bool = False,
    first_only: bool = False,
) -> CpsatAnswer:
    """Pass each plan to `found` as it comes. Be `thorough` where the bound matters."""
    try:
        model = CpsatModel(restriction, global_rules, budget.checkpoint)
    except OutOfBudgetError:
        return CpsatAnswer(False, math.inf)
    budget.charge(_WORK_A_VARIABLE * len(model.cp.proto.variables))
    if budget.expired():
        return CpsatAnswer(False, math.inf)
    solver = _solver(budget, seed, workers, thorough)
    solver.parameters.stop_after_first_solution = first_only
    listener = _Listener(model, found)
    with budget.interrupting(solver.stop_search):
        status = solver.solve(model.cp, listener)
    budget.charge(solver.deterministic_time)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refused its model ({model.cp.validate()[:200]})")
    if status == cp_model.INFEASIBLE:
        return CpsatAnswer(True, -math.inf)
    if status == cp_model.UNKNOWN:  # Without a solution, the reported bound can be a mere default.
        return CpsatAnswer(False, math.inf)
    # The bound is a whole number, but has passed through a double.
    return CpsatAnswer(
        status == cp_model.OPTIMAL, round(solver.best_objective_bound), listener.best
    )


def _solver(budget: Budget, seed: int, workers: int, thorough: bool) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = seed
    parameters.catch_sigint_signal = False
    parameters.linearization_level = 2
    if workers > 1:
        parameters.extra_subsolvers.append("max_lp")
    if budget.repeatable:
        parameters.max_deterministic_time = budget.remaining()
    else:
        parameters.max_time_in_seconds = budget.remaining()
    # The LP is tight and does the work, so it gets all rows and iterations, and probing none.
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 100_000
    parameters.symmetry_level = 0
    if not thorough:
        parameters.cp_model_probing_level = 0
        parameters.max_presolve_iterations = 1
        parameters.cut_level = 0
        parameters.use_sat_inprocessing = False
    return solver


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: CpsatModel, found: Callable[[Rosters], object]) -> None:
        super().__init__()
        self._formulation, self._found = model.formulation, found
        self.best: Rosters | None = None

    def on_solution_callback(self) -> None:
        self.best = self._formulation.rosters(np.array(list(self.response_proto.solution)))
        self._found(self.best)
