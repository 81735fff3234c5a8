"""Programs and vectors as MathOpt's messages, which can be filled in bulk."""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import time

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.model_parameters_pb2 import ModelSolveParametersProto
from ortools.math_opt.parameters_pb2 import SolveParametersProto
from ortools.math_opt.sparse_containers_pb2 import SparseDoubleVectorProto

from cp_tep.mip.program import Program
from heuristics.problem import Floats, Ints

_LONGEST_SECONDS = 1e9


def model_proto(program: Program, relaxed: bool = False) -> model_pb2.ModelProto:
    """The flows imply the upper bounds of 1. An LP does without, so that its duals tell all."""
    model, count = model_pb2.ModelProto(), len(program.value)
    model.variables.ids.extend(range(count))
    model.variables.lower_bounds.extend([0.0] * count)
    model.variables.upper_bounds.extend([np.inf if relaxed else 1.0] * count)
    model.variables.integers.extend((program.binary & (not relaxed)).tolist())
    model.objective.maximize = True
    _fill(model.objective.linear_coefficients, program.value)
    model.linear_constraints.ids.extend(range(len(program.upper)))
    model.linear_constraints.lower_bounds.extend(program.lower.tolist())
    model.linear_constraints.upper_bounds.extend(program.upper.tolist())
    model.linear_constraint_matrix.row_ids.extend(program.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(program.column.tolist())
    model.linear_constraint_matrix.coefficients.extend(program.coefficient.tolist())
    return model


def start_proto(start: Floats | None) -> ModelSolveParametersProto:
    parameters = ModelSolveParametersProto()
    if start is not None:
        _fill(parameters.solution_hints.add().variable_values, start)
    return parameters


def chosen_columns(values: SparseDoubleVectorProto) -> Ints:
    return np.array(values.ids, np.int64)[np.array(values.values) > 0.5]


def set_time_limit(parameters: SolveParametersProto, deadline: float) -> None:
    seconds = min(max(deadline - time.time(), 0), _LONGEST_SECONDS)
    parameters.time_limit.FromMilliseconds(max(1, round(1000 * seconds)))


def _fill(vector: SparseDoubleVectorProto, values: Floats) -> None:
    vector.ids.extend(range(len(values)))
    vector.values.extend(values.tolist())
