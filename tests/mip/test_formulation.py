import numpy as np
import pytest

from cp_tep import check
from cp_tep.compiler import InfeasibleError
from cp_tep.mip.formulation import all_tours, point_of, possible_tours
from cp_tep.mip.size import estimated_size
from heuristics.problem import Part
from heuristics.tourlist import tours_of
from tests.mip.months import week, whole_model
from tests.solver.enumeration import all_plans
from tests.solver.strategies import random_instance


@pytest.mark.parametrize("seed", range(104, 116))
def test_the_solutions_are_exactly_the_legal_plans_with_their_objectives(seed):
    instance = random_instance(seed)
    try:
        compiled, program = whole_model(instance)
    except InfeasibleError:
        assert not any(check(instance, plan).legal for plan in all_plans(instance))
        return
    problem, listed = compiled.problem, all_tours(compiled.problem).tolist()
    for plan in all_plans(instance):
        verdict, rosters = check(instance, plan), compiled.rosters(plan)
        point = point_of(problem, program, rosters)
        assert verdict.legal == (len(program.broken_rows(point)) == 0), verdict.violations
        assert not verdict.legal or program.value @ point == verdict.objective
        own = tours_of(rosters, Part.whole(problem)).tolist()
        assert possible_tours(problem, rosters).tolist() == [t for t in own if t in listed]


def test_the_size_is_known_before_the_model_is_built():
    compiled, program = whole_model(week())
    size = estimated_size(compiled.problem)
    assert len(program.value) <= size.columns <= 1.5 * len(program.value)
    assert len(program.row) <= size.entries <= 2 * len(program.row)


def test_all_numbers_are_whole():
    program = whole_model(week())[1]
    for numbers in (program.value, program.upper, program.coefficient):
        assert np.array_equal(numbers, numbers.astype(np.int64))
