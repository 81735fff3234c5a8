"""`solve` as a library call: repeating, stopping, callbacks and failing engines."""

import logging
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import cp_tep
from cp_tep.runtime.budget import Budget
from cp_tep.solver import pipeline
from cp_tep.solver.driver import drive
from cp_tep.solver.operators import FirstPlan
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from cp_tep.solver.run import Run, Settings
from cp_tep.solver.team import SearchTeam
from tests.builders import instance, plan, tour
from tests.solver.support import solved


@pytest.fixture(scope="module")
def region():
    return cp_tep.generate("region", seed=2, days=14)


@pytest.mark.slow
def test_a_seed_and_a_work_limit_repeat_even_side_by_side(region):
    def solve(seed):
        return cp_tep.solve(region, seed=seed, work_limit=2.5)

    alone = solve(4)
    with ThreadPoolExecutor(2) as threads:
        together = list(threads.map(solve, [4, 4]))
    assert alone.statistics["cpsat_models"] > 0
    assert [result.plan for result in together] == [alone.plan] * 2


def test_the_library_is_silent_and_leaves_signals_and_logging_alone(capfd):
    def state():
        root = logging.getLogger()
        return signal.getsignal(signal.SIGINT), root.level, list(root.handlers)

    before = state()
    assert cp_tep.solve(instance(), method="cpsat").status == "optimal"
    assert state() == before
    assert capfd.readouterr() == ("", "")


def test_progress_comes_in_the_callers_thread_and_stop_keeps_the_plan(region):
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append((threading.get_ident(), progress))
        if progress.objective is not None:
            stop.set()

    result = cp_tep.solve(region, time_limit=600, on_progress=watch, stop=stop)
    assert {thread for thread, _ in seen} == {threading.get_ident()}
    assert cp_tep.check(region, result.plan).legal
    assert (seen[-1][1].objective, seen[-1][1].bound) == (result.plan.objective, result.bound)


def test_running_out_of_time_is_not_infeasible(region):
    result = cp_tep.solve(region, time_limit=0)
    assert (result.status, result.plan, result.reason) == ("unknown", None, "the limit was reached")


def test_a_legal_start_is_never_made_worse(region):
    good = cp_tep.solve(region, work_limit=1).plan
    assert cp_tep.solve(region, method="greedy", start=good).plan.objective == good.objective


def test_a_legal_start_is_kept_even_without_any_time():
    result = cp_tep.solve(instance(), time_limit=0, start=plan(tour(0)))
    assert (result.status, result.plan.objective, result.bound) == ("feasible", 800, None)
    illegal = plan(tour(0, "night"), tour(1))
    assert cp_tep.solve(instance(), time_limit=0, start=illegal).status == "unknown"


def test_a_month_too_large_for_the_usual_steps_gets_its_first_plan_after_few(region):
    result = solved(region, SearchParams(operators=(FirstPlan(work=1e-3),)), 5)
    assert result.status == "feasible"
    assert result.statistics["price_steps"] < FirstPlan.steps / 2


def test_an_illegal_start_is_mended():
    broken = plan(tour(0, "night"), tour(1, "early", ("a", "c")), tour(99), tour(3, sections=["a"]))
    assert cp_tep.solve(instance(), start=broken).status == "optimal"


@pytest.mark.parametrize(
    "options",
    [{"method": "lnss"}, {"time_limit": -1}, {"gap": float("nan")}, {"seed": 1.5}, {"workers": 0}],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(cp_tep.InputError, match=next(iter(options))):
        cp_tep.solve(instance(), **options)


def test_an_engine_that_crashes_leaves_the_plan_so_far():
    def crash(run):
        pipeline.greedy(run)
        raise MemoryError("no room")

    result = drive(Run(instance(), Budget(60), Settings()), crash)
    assert result.plan.tours
    assert "MemoryError: no room" in result.reason


def test_an_engine_that_crashes_without_a_plan_is_a_solver_error():
    with pytest.raises(cp_tep.SolverError, match="ZeroDivisionError"):
        drive(Run(instance(), Budget(60), Settings()), lambda run: 1 / 0)


def test_an_engine_that_hangs_is_left_behind():
    released = threading.Event()

    def hang(run):
        pipeline.greedy(run)
        run.budget.stop.set()
        released.wait()

    result = drive(Run(instance(), Budget(600), Settings()), hang)
    released.set()
    assert result.plan.tours


def test_an_illegal_plan_never_leaves_the_solver():
    def cheat(run):
        run.offer(
            run.compiled.rosters(plan(tour(0, "night"), tour(1, sections=["b", "b"]))), lambda _: 1
        )

    with pytest.raises(cp_tep.SolverError, match="rest"):
        drive(Run(instance(), Budget(60), Settings()), cheat)


def test_a_proof_waits_for_the_first_prices():
    run = Run(instance(), Budget(60), Settings(workers=2, start=plan(tour(0))))
    team, proof = SearchTeam.start(run), ReducedCostProof()
    assert not proof.share(team)
    team.step_dual()
    assert proof.share(team)


def test_a_stop_while_a_plan_is_handed_over_ends_with_that_very_plan(region):
    stop, handed = threading.Event(), []

    def on_plan(best):
        handed.append(best)
        stop.set()

    result = cp_tep.solve(region, time_limit=600, workers=1, on_plan=on_plan, stop=stop)
    assert [each is result.plan for each in handed] == [True]
