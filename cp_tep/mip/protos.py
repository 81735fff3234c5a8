"""Programs and vectors as MathOpt's messages, which can be filled in bulk."""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import time

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.parameters_pb2 import SolveParametersProto
from ortools.math_opt.sparse_containers_pb2 import SparseDoubleVectorProto

from cp_tep.linear import Program
from heuristics.problem import Floats, Ints

_LONGEST_SECONDS = 1e9


def model_proto(program: Program, relaxed: bool = False) -> model_pb2.ModelProto:
    """The program, or its LP if it is `relaxed`."""
    model = model_pb2.ModelProto()
    model.variables.ids.extend(range(len(program.value)))
    model.variables.lower_bounds.extend(program.least.tolist())
    model.variables.upper_bounds.extend(program.most.tolist())
    model.variables.integers.extend((program.integer & (not relaxed)).tolist())
    model.objective.maximize = True
    fill(model.objective.linear_coefficients, program.value)
    model.linear_constraints.ids.extend(range(len(program.upper)))
    model.linear_constraints.lower_bounds.extend(program.lower.tolist())
    model.linear_constraints.upper_bounds.extend(program.upper.tolist())
    model.linear_constraint_matrix.row_ids.extend(program.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(program.column.tolist())
    model.linear_constraint_matrix.coefficients.extend(program.coefficient.tolist())
    return model


def fill(vector: SparseDoubleVectorProto, values: Floats, ids: Ints | None = None) -> None:
    """Give the `vector` these values, for rising `ids` or for 0, 1, and so on."""
    vector.ids.extend(range(len(values)) if ids is None else ids.tolist())
    vector.values.extend(values.tolist())


def chosen_columns(values: SparseDoubleVectorProto) -> Ints:
    """The columns that are at least 1 in a solution."""
    return np.array(values.ids, np.int64)[np.array(values.values) > 0.5]


def set_time_limit(parameters: SolveParametersProto, deadline: float) -> None:
    """`deadline` is a `time.time()` reading, which means the same in every process."""
    seconds = min(max(deadline - time.time(), 0), _LONGEST_SECONDS)
    parameters.time_limit.FromMilliseconds(max(1, round(1000 * seconds)))
