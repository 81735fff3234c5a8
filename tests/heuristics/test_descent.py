import numpy as np
import pytest

import cp_tep
from cp_tep.compiler import compile_instance
from heuristics import tuning
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.problem import Part, Rosters
from heuristics.tourlist import DAY, GROUP, tours_of
from tests.heuristics.support import worker_for


@pytest.fixture(scope="module")
def planned():
    month = cp_tep.generate("all-rules", seed=5)
    compiled = compile_instance(month)
    return compiled.problem, compiled.rosters(cp_tep.solve(month, method="greedy").plan)


def test_a_descent_changes_its_part_only_and_keeps_each_groups_own_rules(planned):
    problem, rosters = planned
    worker, parts = worker_for(problem), Parts(problem, np.random.default_rng(1))
    price, changed = np.zeros_like(problem.rows.limit), 0
    for size in (20, 60, 60, 150, 400):
        part = parts.choose(size)
        after = worker.descend(rosters, part, price, tuning.first_plan(1))
        assert np.isfinite(worker.evaluate(after).value).all()
        assert all(map(np.array_equal, part.merged(rosters, after), rosters))
        changed += not np.array_equal(after.duty_type, rosters.duty_type)
    assert changed


def test_a_hasty_descent_settles_every_conflict_with_less_work():
    problem = compile_instance(cp_tep.generate(inspectors=60, seed=1)).problem
    worker, price, work = worker_for(problem), np.zeros_like(problem.rows.limit), []
    selfish = Rosters.empty(problem)
    worker.best_rosters(price, selfish, tuning.WIDEST_BEAM)
    assert worker.evaluate(selfish).objective == -np.inf
    for pace in (tuning.first_plan(1), tuning.first_plan(1).within(5)):
        worker.take_work()
        after = worker.descend(selfish, Part.whole(problem), price, pace)
        work.append(worker.take_work())
        assert worker.evaluate(after).objective > 0
    assert work[1] < work[0] / 2


def test_a_halted_worker_proves_nothing(planned):
    problem, rosters = planned
    worker = type(worker_for(problem))(problem, np.random.default_rng(0), np.ones(1, bool))
    bounds = worker.best_rosters(np.zeros_like(problem.rows.limit), rosters.copy(), 1)
    assert (bounds == np.inf).all()


def test_the_pool_gives_the_newest_distinct_tours_of_a_part(planned):
    problem, rosters = planned
    pool, tours = TourPool(problem), tours_of(rosters, Part.whole(problem))
    for batch in (tours, tours[-3:], tours[-3:]):
        pool.add(batch)
    assert pool.newest(Part.whole(problem), 4).tolist() == [*tours[-3:].tolist(), tours[0].tolist()]
    inside = pool.newest(Part(np.array([1]), 7, 14), 100)
    assert set(inside[:, GROUP]) == {1}
    assert set(inside[:, DAY]) <= set(range(7, 14))
