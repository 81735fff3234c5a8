"""Loading the kernels ahead of their use, so that a first run's compiling is timed apart."""

from __future__ import annotations

from functools import cache

import numpy as np

from cp_tep.compiler import compile_instance
from cp_tep.model import Instance
from heuristics.dual import LagrangianDual
from heuristics.params import AnnealingParams
from heuristics.problem import Part, Rosters
from heuristics.reduced_costs import ReducedCosts
from heuristics.roster_solver import RosterSolver

_SMALLEST_MONTH = {
    "format": "cp-tep/instance",
    "version": 1,
    "start_date": "2027-01-04",
    "days": 1,
    "duty_types": [{"id": "day", "start": "08:00"}],
    "sections": [{"id": "road", "traffic": [1] * 24}],
    "groups": [{"id": "group", "sections": ["road"]}],
    "inspectors": [{"id": "inspector", "group": "group"}],
}


@cache
def load_kernels() -> None:
    """Compile every kernel, or read it from the cache, by using it on the smallest month."""
    problem = compile_instance(Instance.from_dict(_SMALLEST_MONTH)).problem
    solver = RosterSolver(problem, np.random.default_rng(0), np.zeros(1, bool))
    LagrangianDual(problem, solver.scales).step(solver.best_rosters)
    ReducedCosts(problem, np.zeros_like(problem.rows.limit)).of_group(0)
    solver.anneal(Rosters.empty(problem), Part.whole(problem), 0.0, AnnealingParams())
