from functools import cache

from cp_tep import generate
from cp_tep.compiler import compile_instance
from cp_tep.linear import Formulation, Restriction
from cp_tep.mip.size import all_tours
from tests.solver.enumeration import optimum
from tests.solver.strategies import random_instance


@cache
def enumerated(seed):
    instance = random_instance(seed)
    return instance, optimum(instance)


@cache
def week(seed=0, duty_types=8):
    return generate("all-rules", seed=seed, inspectors=4, sections=4, days=7, duty_types=duty_types)


def hard_month():
    """HiGHS has a first plan for it at once, and no proof for a long time."""
    return generate(inspectors=12, sections=6, days=10, duty_types=8, quotas=False)


def whole_model(instance):
    problem = compile_instance(instance).problem
    return Formulation(Restriction.whole(problem, all_tours(problem, 0)))
