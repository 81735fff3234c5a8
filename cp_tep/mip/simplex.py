"""A series of LPs on GLOP, each from the optimal basis of the one before.

Columns and rows are matched by their names, so a program may gain and lose both.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from ortools.math_opt import callback_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver as mathopt
from ortools.math_opt.model_parameters_pb2 import ModelSolveParametersProto
from ortools.math_opt.solution_pb2 import BASIS_STATUS_AT_LOWER_BOUND as AT_LOWER
from ortools.math_opt.solution_pb2 import BASIS_STATUS_BASIC as BASIC
from ortools.math_opt.solution_pb2 import SOLUTION_STATUS_UNDETERMINED
from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter

from cp_tep.linear.program import Family, Program
from cp_tep.mip.protos import model_proto
from cp_tep.runtime.budget import Budget
from heuristics.problem import Floats, Ints

Name = tuple[str, bytes]


class Optimum(NamedTuple):
    """Of an LP."""

    value: float
    point: Floats  # [columns]
    duals: Floats  # [rows]


class WarmSimplex:
    """It remembers the last optimal basis."""

    def __init__(self) -> None:
        self.iterations = 0
        self._status: list[dict[Name, int]] = []

    def solve(self, program: Program, budget: Budget) -> Optimum | None:
        """None if the LP has no optimum, or the `budget` ends first."""
        names, start = [_names(program.columns), _names(program.rows)], ModelSolveParametersProto()
        if self._status:
            basis, (columns, rows) = start.initial_basis, self._basis(names)
            basis.basic_dual_feasibility = SOLUTION_STATUS_UNDETERMINED
            for vector, status in (
                (basis.variable_status, columns),
                (basis.constraint_status, rows),
            ):
                vector.ids.extend(range(len(status)))
                vector.values.extend(status.tolist())
        parameters = parameters_pb2.SolveParametersProto(
            presolve=parameters_pb2.EMPHASIS_OFF,
            lp_algorithm=parameters_pb2.LP_ALGORITHM_DUAL_SIMPLEX,
        )
        parameters.glop.perturb_costs_in_dual_simplex = True
        kind, setup = parameters_pb2.SOLVER_TYPE_GLOP, parameters_pb2.SolverInitializerProto()
        model, events = model_proto(program, relaxed=True), callback_pb2.CallbackRegistrationProto()
        stop = PySolveInterrupter()
        with budget.interrupting(stop.interrupt):
            result = mathopt.solve(model, kind, setup, parameters, start, None, events, None, stop)
        self.iterations += result.solve_stats.simplex_iterations
        if result.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
            return None
        primal, basis = result.solutions[0].primal_solution, result.solutions[0].basis
        statuses = basis.variable_status.values, basis.constraint_status.values
        self._status = [dict(zip(*both, strict=True)) for both in zip(names, statuses, strict=True)]
        duals = np.array(result.solutions[0].dual_solution.dual_values.values)
        return Optimum(primal.objective_value, np.array(primal.variable_values.values), duals)

    def _basis(self, names: list[list[Name]]) -> tuple[Ints, Ints]:
        """New columns are not basic, and new rows are. MathOpt wants as many basic ones as rows."""
        columns = np.array([self._status[0].get(name, AT_LOWER) for name in names[0]])
        rows = np.array([self._status[1].get(name, BASIC) for name in names[1]])
        surplus = (columns == BASIC).sum() - (rows != BASIC).sum()
        columns[np.flatnonzero(columns == BASIC)[::-1][: max(surplus, 0)]] = AT_LOWER
        rows[np.flatnonzero(rows != BASIC)[::-1][: max(-surplus, 0)]] = BASIC
        return columns, rows


def _names(families: tuple[Family, ...]) -> list[Name]:
    return [(family.kind, key.tobytes()) for family in families for key in family.keys]
