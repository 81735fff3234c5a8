"""Compile both solvers' kernels side by side, so that the tests' processes find them cached."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import cp_tep
from cp_tep import transit
from cp_tep.compiler import compile_instance
from cp_tep.solver.crews import QUICK
from cp_tep.solver.warm_up import load_kernels
from heuristics.crews.solver import CrewSolver, PairParams
from heuristics.dual import LagrangianDual
from heuristics.problem import Part, Rosters
from heuristics.scales import Scales

INSTANCES = Path(__file__).parents[1] / "instances"


def toll():
    cp_tep.solve(cp_tep.read_instance(INSTANCES / "small.json"), work_limit=0.2)


def crews():
    """The kernels that only chosen crews need, and then those that `toll` has compiled by then."""
    problem = compile_instance(cp_tep.generate("office", inspectors=4, days=7)).problem
    scales, rng = Scales.of(problem), np.random.default_rng(0)
    dual = LagrangianDual(problem, scales)
    solver = CrewSolver(problem, rng, np.ones(1, bool), scales, dual, PairParams())
    solver.descend(Rosters.empty(problem), Part.whole(problem), dual.price, QUICK)
    load_kernels(crews=True)


def buses():
    week, _ = transit.import_week(INSTANCES / "transit" / "feed", "2027-03-01")
    transit.solve(week, work_limit=0.2)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for compiling in [pool.submit(each) for each in (crews, toll, buses)]:
            compiling.result()
