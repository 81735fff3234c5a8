import numpy as np
import pytest

import cp_tep
from cp_tep.solver import tuning
from cp_tep.solver.arguments import make_budget
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run, Settings
from cp_tep.solver.search import Search
from heuristics.problem import Part
from heuristics.shortlist import shortlist
from heuristics.tourlist import DAY, GROUP


@pytest.fixture
def search():
    """It has a greedy plan and rough prices."""
    month = cp_tep.generate(inspectors=10, sections=6, days=14, seed=3)
    search = Search(Run(month, make_budget(None, 100, None), Settings()), with_cpsat=True)
    while search.run.best is None:
        search.try_first_plan(search.searcher)
    while search.prices.stages_done < tuning.STAGES_BEFORE_REFINING:
        search.step_prices(search.searcher)
    return search


def test_a_shortlist_keeps_to_its_part_and_to_its_size(search):
    part, rosters = Part(np.array([0, 1, 2]), 3, 11), search.run.best.rosters
    tours = shortlist(search.searcher.worker, rosters, part, search.prices.price, 40)
    assert 0 < len(tours) <= 40
    assert set(tours[:, GROUP]) <= {0, 1, 2}
    assert set(tours[:, DAY]) <= set(range(3, 11))


def test_refining_improves_a_greedy_plan_and_then_restarts(search, monkeypatch):
    monkeypatch.setattr(tuning, "IDLE_PARTS_OF_THE_INCUMBENT", 1)
    run, refinement = search.run, Refinement(search.run, search.prices)
    greedy = run.best.objective
    refinement.improve(search.searcher)
    assert run.best.objective > greedy
    while "restarts" not in run.statistics:
        refinement.improve(search.searcher)
    verdict = cp_tep.check(run.instance, run.compiled.plan(run.best.rosters))
    assert (verdict.legal, verdict.objective) == (True, run.best.objective)
