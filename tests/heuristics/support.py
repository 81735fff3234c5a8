import numpy as np

from cp_tep.compiler import InfeasibleError, compile_instance
from heuristics.evaluation import evaluate
from heuristics.worker import Worker
from tests.solver.enumeration import all_plans
from tests.solver.strategies import random_instance


def worker_for(problem):
    return Worker(problem, np.random.default_rng(0), np.zeros(1, bool))


def compiled_instances(seeds, shapes=(None,)):
    """Tiny random instances that compile, each with its arrays."""
    for seed in seeds:
        month = random_instance(seed, shapes[seed % len(shapes)])
        try:
            yield month, compile_instance(month)
        except InfeasibleError:
            continue


def evaluated_plans(month, compiled):
    """Every plan with its rosters and their evaluation."""
    for plan in all_plans(month):
        rosters = compiled.rosters(plan)
        yield plan, rosters, evaluate(compiled.problem, rosters)
