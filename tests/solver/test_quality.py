"""The plans and bounds of `auto` at a work limit. A search without its operators fails them."""

import pytest

import cp_tep
from cp_tep.solver.operators import FirstPlan, Multipliers, Reheating
from cp_tep.solver.params import SearchParams
from cp_tep.solver.team import SearchTeam
from tests.solver.support import new_run, solved
from tests.solver.test_knapsacks import QUICK

SMALL = {"inspectors": 10, "sections": 8, "days": 14, "seed": 1}
BROKEN = SearchParams(operators=(Multipliers(), FirstPlan()))


@pytest.mark.parametrize(
    ("preset", "gap"), [("region", 0.002), ("staff", 0.01), ("deterrence", 0.007)]
)
def test_auto_reaches_a_gap_that_a_first_plan_and_the_multipliers_alone_miss(preset, gap):
    month = cp_tep.generate(preset, **SMALL)
    assert solved(month, BROKEN, 0.3).plan.gap > gap
    assert cp_tep.solve(month, gap=gap, work_limit=4, seed=0).plan.gap <= gap


def test_reheating_improves_a_first_plan_under_deterrence_without_trips():
    data = cp_tep.generate("deterrence", **SMALL).to_dict() | {"trips": []}
    team = SearchTeam.start(new_run(cp_tep.Instance.from_dict(data)), SearchParams(dual=QUICK))
    FirstPlan().run(team)
    first, reheating = team.run.best.objective, Reheating(first_work=0.1)
    assert reheating.share(team)
    reheating.run(team)
    assert team.run.best.objective > first
