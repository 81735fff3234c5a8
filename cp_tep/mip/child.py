"""The MIP solvers run in a child process, because HiGHS cannot be interrupted and may crash."""

from functools import partial

from cp_tep.runtime import processes
from cp_tep.runtime.processes import Report

__all__ = ["Report", "run_in_child"]

run_in_child = partial(processes.run_in_child, remedy="try the other MIP solver, or method auto")
