from functools import partial

import numpy as np
import pytest

import cp_tep
from cp_tep.compiler import compile_instance
from cp_tep.runtime.threads import parallel_map_with
from cp_tep.solver.operators import FirstPlan
from cp_tep.solver.pipeline import greedy
from cp_tep.solver.team import SearchTeam
from heuristics.moves import MoveMix
from heuristics.params import WIDEST_BEAM, AnnealingParams
from heuristics.parts import Parts, levels
from heuristics.pool import TourPool
from heuristics.problem import Part, Rosters
from heuristics.tourlist import DAY, GROUP, tours_of
from tests.heuristics.support import worker_for
from tests.solver.support import new_run


@pytest.fixture(scope="module")
def planned():
    month = cp_tep.generate("all-rules", seed=5)
    compiled = compile_instance(month)
    return compiled.problem, compiled.rosters(cp_tep.solve(month, method="greedy").plan)


def test_a_descent_changes_its_part_only_and_keeps_each_groups_own_rules(planned):
    problem, rosters = planned
    worker, parts = worker_for(problem), Parts(problem)
    price, changed = np.zeros_like(problem.rows.limit), 0
    for size in (20, 60, 60, 150, 400):
        part = parts.choose(worker.rng, (size, size))
        after = worker.descend(rosters, part, price, FirstPlan.schedule)
        assert np.isfinite(worker.evaluate(after).value).all()
        assert all(map(np.array_equal, part.merged(rosters, after), rosters))
        changed += not np.array_equal(after.duty_type, rosters.duty_type)
    assert changed


def test_a_truncated_descent_settles_every_conflict_with_less_work():
    problem = compile_instance(cp_tep.generate(inspectors=60, seed=1)).problem
    worker, price, work = worker_for(problem), np.zeros_like(problem.rows.limit), []
    selfish = Rosters.empty(problem)
    worker.best_rosters(price, selfish, WIDEST_BEAM)
    assert worker.evaluate(selfish).objective == -np.inf
    for schedule in (FirstPlan.schedule, FirstPlan.schedule.within(2)):
        worker.take_work()
        after = worker.descend(selfish, Part.whole(problem), price, schedule)
        work.append(worker.take_work())
        assert worker.evaluate(after).objective > 0
    assert work[1] < work[0] / 2


def test_threads_that_share_the_rows_end_on_a_legal_plan():
    problem = compile_instance(cp_tep.generate(inspectors=40, days=14, seed=1)).problem
    workers, price = [worker_for(problem) for _ in range(3)], np.zeros_like(problem.rows.limit)
    selfish = Rosters.empty(problem)
    workers[0].best_rosters(price, selfish, WIDEST_BEAM)

    schedule, share_out = FirstPlan.schedule.within(10), partial(parallel_map_with, workers)
    after = workers[0].descend(selfish, Part.whole(problem), price, schedule, share_out)
    assert workers[0].evaluate(after).objective > 0


def test_levels_hold_each_group_once_and_share_sections_only_with_the_next():
    problem = compile_instance(cp_tep.generate(inspectors=120, days=2, seed=1)).problem
    groups = np.arange(problem.shape[0])
    found = levels(problem.covers, groups, np.random.default_rng(0))
    assert sorted(np.concatenate(found)) == list(groups)
    covered = np.array([problem.covers[level].any(axis=0) for level in found])
    assert len(found) > 2
    assert not np.triu(covered @ covered.T, 2).any()


def test_annealing_keeps_a_plan_legal_and_secures_more_toll():
    month = cp_tep.generate("all-keys", seed=1, days=14)
    compiled = compile_instance(month)
    rosters = compiled.rosters(cp_tep.solve(month, method="greedy", seed=0, work_limit=20).plan)
    worker, whole = worker_for(compiled.problem), Part.whole(compiled.problem)
    annealed = worker.anneal(rosters, whole, 0.1, AnnealingParams())
    verdict = cp_tep.check(month, compiled.plan(annealed))
    assert verdict.legal
    assert verdict.objective == pytest.approx(worker.evaluate(annealed).objective, abs=1)
    assert verdict.objective > worker.evaluate(rosters).objective


@pytest.mark.parametrize("preset", ["all-keys", "office"])
def test_each_kind_of_move_changes_the_plan_and_keeps_it_legal_however_hot(preset):
    month = cp_tep.generate(preset, seed=1, days=14)
    run = new_run(month)
    greedy(run)
    solver, rosters = SearchTeam.start(run).solver, run.best.rosters
    for mix in np.eye(len(MoveMix._fields)):
        hot = AnnealingParams(5, 5, MoveMix(*mix), hope=1e3)
        annealed = solver.anneal(rosters, Part.whole(run.problem), 0.02, hot)
        plan = run.compiled.plan(annealed)
        verdict = cp_tep.check(month, plan)
        assert verdict.legal, mix
        assert verdict.objective == pytest.approx(solver.evaluate(annealed).objective, abs=1)
        assert plan.tours != run.compiled.plan(rosters).tours, mix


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
