"""The plans and bounds of `auto` at a work limit. A search without its operators fails them."""

from dataclasses import replace

import pytest

import cp_tep
from cp_tep.compiler import compile_instance
from cp_tep.solver.operators import FirstPlan, Multipliers
from cp_tep.solver.params import SearchParams
from cp_tep.solver.pipeline import default_params
from heuristics.params import DualParams
from tests.solver.support import solved

SMALL = {"inspectors": 10, "sections": 8, "days": 14, "seed": 1}
NO_TRIPS = {"trips": []}
BROKEN = SearchParams(operators=(Multipliers(), FirstPlan()))


@pytest.mark.parametrize(
    ("preset", "gap"), [("region", 0.002), ("staff", 0.01), ("deterrence", 0.007)]
)
def test_auto_reaches_a_gap_that_a_first_plan_and_the_multipliers_alone_miss(preset, gap):
    month = cp_tep.generate(preset, **SMALL)
    assert solved(month, BROKEN, 0.3).plan.gap > gap
    assert cp_tep.solve(month, gap=gap, work_limit=4, seed=0).plan.gap <= gap


def test_deterrence_without_trips_is_annealed_to_a_close_gap():
    """The month is small, so it counts as one of many penalised rows only by this limit."""
    month = cp_tep.Instance.from_dict(cp_tep.generate("deterrence", **SMALL).to_dict() | NO_TRIPS)
    params = default_params(compile_instance(month).problem, most_penalised=0)
    plain = replace(params, annealing=None, dual=DualParams())
    assert solved(month, params, 2).plan.gap < solved(month, plain, 2).plan.gap / 2


def test_many_targets_do_not_make_a_month_that_counts_trucks_one_for_annealing():
    targets = [{"each": True, "daily": True, "min_hours": 1, "cost": 10}]
    month = cp_tep.Instance.from_dict(cp_tep.generate("region").to_dict() | {"targets": targets})
    problem = compile_instance(month).problem
    assert len(problem.rows.penalised) > 300
    assert default_params(problem).annealing == SearchParams.annealing
