"""Branch and bound by HiGHS or SCIP, through MathOpt. All of this runs in a child process."""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from ortools.math_opt import callback_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver as mathopt
from ortools.math_opt.model_parameters_pb2 import ModelSolveParametersProto
from ortools.math_opt.solution_pb2 import SOLUTION_STATUS_FEASIBLE
from pybind11_abseil.status import StatusNotOk

from cp_tep.errors import SolverError
from cp_tep.linear import Program
from cp_tep.mip import tuning
from cp_tep.mip.highs import SolutionFile
from cp_tep.mip.protos import chosen_columns, fill, model_proto, set_time_limit
from cp_tep.mip.reports import Bound, Solution, root_lp
from cp_tep.runtime.processes import Report
from cp_tep.runtime.threads import in_thread

_LARGEST_LP_VALUE = 1e7  # HiGHS loses precision on larger objective coefficients
_POLL_SECONDS = 0.05
_INFEASIBLE = (
    result_pb2.TERMINATION_REASON_INFEASIBLE,
    result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
)
_ORDERLY = (
    result_pb2.TERMINATION_REASON_OPTIMAL,
    result_pb2.TERMINATION_REASON_FEASIBLE,
    result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND,
)


@dataclass(frozen=True)
class BranchAndBound:
    """`deadline` is a `time.time()` reading, which means the same in every process."""

    program: Program
    solver: str = "highs"
    deadline: float = math.inf
    gap: float = 0.0
    seed: int = 0
    warm: bool = False
    """Whether the program's start is a solution."""
    threads: int = 1
    """For HiGHS. SCIP has one."""
    with_lp: bool = False
    """HiGHS tells no bound before its end. With this, one more thread solves the LP for one."""

    def __call__(self, report: Report, folder: Path) -> bool:
        """Report solutions, bounds and the root LP. False if there is proven to be no solution."""
        parameters = parameters_pb2.SolveParametersProto(
            relative_gap_tolerance=self.gap,
            absolute_gap_tolerance=tuning.ABSOLUTE_GAP,
            random_seed=self.seed % (2**31 - 1),
        )
        if self.solver == "highs":
            result = self._by_highs(parameters, _one_at_a_time(report), folder)
        else:
            result = self._by_scip(parameters, report)
        if result.termination.reason in _INFEASIBLE:
            return False
        for solution in result.solutions[:1]:
            if solution.primal_solution.feasibility_status == SOLUTION_STATUS_FEASIBLE:
                report(Solution(chosen_columns(solution.primal_solution.variable_values)))
        if result.termination.reason not in _ORDERLY:
            raise SolverError(f"{self.solver} gave up ({result.termination.detail})")
        report(Bound(result.termination.objective_bounds.dual_bound))
        return True

    def _by_highs(
        self, parameters: parameters_pb2.SolveParametersProto, report: Report, folder: Path
    ) -> result_pb2.SolveResultProto:
        parameters.highs.string_options["mip_lp_solver"] = "ipm"  # for LPs without a basis
        parameters.highs.int_options["threads"] = self.threads  # MathOpt refuses its own field
        if len(self.program.row) > tuning.MOST_ENTRIES_TO_PRESOLVE:
            parameters.presolve = parameters_pb2.EMPHASIS_OFF
            # This heuristic needs a good plan, and would delay the one that finds it.
            parameters.highs.bool_options["mip_heuristic_run_root_reduced_cost"] = False
        solutions = SolutionFile(parameters.highs, report, folder)
        lp = in_thread(self._report_lp, report) if self.with_lp else None
        solving = in_thread(self._solve, parameters_pb2.SOLVER_TYPE_HIGHS, parameters)
        while not wait([solving], _POLL_SECONDS).done:
            solutions.read()
        solutions.read()
        if lp:
            lp.result()
        return solving.result()

    def _by_scip(
        self, parameters: parameters_pb2.SolveParametersProto, report: Report
    ) -> result_pb2.SolveResultProto:
        parameters.presolve = parameters_pb2.EMPHASIS_LOW  # its probing takes minutes
        return self._solve(parameters_pb2.SOLVER_TYPE_GSCIP, parameters, _ScipWatcher(report))

    def _solve(
        self,
        kind: int,
        parameters: parameters_pb2.SolveParametersProto,
        watcher: _ScipWatcher | None = None,
    ) -> result_pb2.SolveResultProto:
        model, start = model_proto(self.program), ModelSolveParametersProto()
        if self.warm:
            fill(start.solution_hints.add().variable_values, self.program.start)
        set_time_limit(parameters, self.deadline)
        events = watcher.events if watcher else callback_pb2.CallbackRegistrationProto()
        setup = parameters_pb2.SolverInitializerProto()
        result: result_pb2.SolveResultProto = mathopt.solve(
            model, kind, setup, parameters, start, None, events, watcher and watcher.read, None
        )
        return result

    def _report_lp(self, report: Report) -> None:
        started = time.monotonic()
        if (value := lp_value(self.program, self.deadline)) is not None:
            report(root_lp(value, started))
            report(Bound(value))


def lp_value(program: Program, deadline: float = math.inf) -> float | None:
    """The LP's optimum by HiGHS's barrier method. None if there is none, or no time to reach it."""
    parameters = parameters_pb2.SolveParametersProto()
    parameters.lp_algorithm = parameters_pb2.LP_ALGORITHM_BARRIER
    unit = max(1.0, np.abs(program.value).max() / _LARGEST_LP_VALUE)
    model = model_proto(replace(program, value=program.value / unit), relaxed=True)
    set_time_limit(parameters, deadline)
    kind, setup = parameters_pb2.SOLVER_TYPE_HIGHS, parameters_pb2.SolverInitializerProto()
    start, events = ModelSolveParametersProto(), callback_pb2.CallbackRegistrationProto()
    try:
        result = mathopt.solve(model, kind, setup, parameters, start, None, events, None, None)
    except (StatusNotOk, RuntimeError):
        # The barrier ended without a verdict. MathOpt raises the second on Windows and macOS.
        return None
    if result.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
        return None
    bounds = result.termination.objective_bounds
    return float(unit * max(bounds.primal_bound, bounds.dual_bound))


def _one_at_a_time(report: Report) -> Callable[[object], None]:
    lock = threading.Lock()

    def locked(message: object) -> None:
        with lock:
            report(message)

    return locked


class _ScipWatcher:
    def __init__(self, report: Report) -> None:
        self._report, self._started, self._has_root = report, time.monotonic(), False
        self.events = callback_pb2.CallbackRegistrationProto()
        self.events.request_registration.extend(
            [callback_pb2.CALLBACK_EVENT_MIP_SOLUTION, callback_pb2.CALLBACK_EVENT_MIP_NODE]
        )
        self.events.mip_solution_filter.skip_zero_values = True
        self.events.mip_node_filter.filter_by_ids = True

    def read(self, event: callback_pb2.CallbackDataProto) -> callback_pb2.CallbackResultProto:
        if event.event == callback_pb2.CALLBACK_EVENT_MIP_SOLUTION:
            self._report(Solution(chosen_columns(event.primal_solution_vector)))
        else:
            self._report(Bound(event.mip_stats.dual_bound))
            if not self._has_root:
                self._has_root = True
                self._report(root_lp(event.mip_stats.dual_bound, self._started))
        return callback_pb2.CallbackResultProto()
