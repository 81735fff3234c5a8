import numpy as np
import pytest

import cp_tep
from cp_tep.solver.operators import FirstPlan
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.team import SearchTeam
from heuristics.params import ShortlistParams
from heuristics.problem import Part
from heuristics.shortlist import shortlist
from heuristics.tourlist import DAY, GROUP
from tests.solver.support import new_run


@pytest.fixture
def team():
    """It has a greedy plan and rough prices."""
    month = cp_tep.generate(inspectors=10, sections=6, days=14, seed=3)
    team = SearchTeam.start(new_run(month))
    while team.run.best is None:
        FirstPlan().run(team)
    while team.state.dual.stages_done < Refinement.after_stages:
        team.step_dual()
    return team


def test_a_shortlist_keeps_to_its_part_and_to_its_size(team):
    part, rosters = Part(np.array([0, 1, 2]), 3, 11), team.run.best.rosters
    tours = shortlist(team.solver, rosters, part, team.state.dual.price, 40, ShortlistParams())
    assert 0 < len(tours) <= 40
    assert set(tours[:, GROUP]) <= {0, 1, 2}
    assert set(tours[:, DAY]) <= set(range(3, 11))


def test_refining_improves_a_greedy_plan_and_then_rests(team):
    run, refinement = team.run, Refinement(idle_parts=1)
    greedy = run.best.objective
    while refinement.share(team):
        refinement.run(team)
    assert run.best.objective > greedy
    verdict = cp_tep.check(run.instance, run.compiled.plan(run.best.rosters))
    assert (verdict.legal, verdict.objective) == (True, run.best.objective)
