"""Loading the kernels ahead of their use, so that a first run's compiling is timed apart."""

from __future__ import annotations

from functools import cache

import numpy as np

from cp_tep.compiler import compile_instance
from cp_tep.model import Instance
from heuristics.crews.solver import CrewSolver, PairParams
from heuristics.dual import LagrangianDual
from heuristics.params import AnnealingParams, PenaltySchedule
from heuristics.priced_tours import PricedTours
from heuristics.problem import Part, Rosters
from heuristics.reduced_costs import ReducedCosts
from heuristics.roster_solver import RosterSolver
from heuristics.scales import Scales
from heuristics.tightening import Tightening, TighteningParams

_SMALLEST_MONTH = {
    "format": "cp-tep/instance",
    "version": 1,
    "start_date": "2027-01-04",
    "days": 1,
    "duty_types": [{"id": "day", "start": "08:00"}],
    "sections": [{"id": "road", "traffic": [1] * 24}],
    "groups": [{"id": "group", "sections": ["road"]}],
    "inspectors": [{"id": "inspector", "group": "group"}],
    "targets": [{"sections": ["road"], "min_hours": 1, "cost": 1}],
}


@cache
def load_kernels(crews: bool = False) -> None:
    """Compile a kind of month's kernels, or read them from the cache, by using them."""
    month = _SMALLEST_MONTH | {"crews": {}} if crews else _SMALLEST_MONTH
    problem = compile_instance(Instance.from_dict(month)).problem
    scales, whole, nothing = Scales.of(problem), Part.whole(problem), Rosters.empty(problem)
    dual = LagrangianDual(problem, scales)
    setup = problem, np.random.default_rng(0), np.zeros(1, bool), scales
    solver = CrewSolver(*setup, dual, PairParams()) if crews else RosterSolver(*setup)
    if crews:
        solver.descend(nothing, whole, dual.price, PenaltySchedule(1, (1, 1), (1, 1), 1))
    else:
        ReducedCosts(problem, dual.price).of_group(0)
    dual.step(lambda *given, duty_value, profit: solver.best_rosters(*given))
    solver.anneal(nothing, whole, 0.0, AnnealingParams())
    PricedTours(problem, dual.price).table(0, 0, 1)
    tightening = Tightening(problem, dual.price, scales.worth, TighteningParams())
    tightening.solve(dual.price, tightening.iterate.price, nothing, 0 * dual.price, thorough=True)
