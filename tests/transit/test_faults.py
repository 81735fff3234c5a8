"""A run keeps its best plan, whatever stops it."""

import errno
import logging
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from ortools.sat.python import cp_model

from cp_tep.errors import InputError, SolverError
from cp_tep.transit import benders, check, phases, solve, write_plan
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.rosters.search import RosterSearch
from tests.transit.builders import chain, week, weekend

STEPS = [(DaySearch, "solve"), (benders, "cut_of"), (phases, "select_schedules")]
FIRST_STEPS = [(phases, "load_kernels"), (phases, "problem_of")]


@pytest.fixture
def hang():
    """A stop, and an engine that sets it and then heeds nothing until the test is over."""
    stop, over = threading.Event(), threading.Event()
    yield stop, lambda *_: (stop.set(), over.wait())
    over.set()


def crash(*_):
    raise RuntimeError("out of order")


def test_a_stop_keeps_the_first_plan(monkeypatch):
    stop, plans = threading.Event(), []
    monkeypatch.setattr(phases, "solve_days", lambda *_: stop.wait())
    result = solve(weekend(), stop=stop, on_plan=lambda plan: (plans.append(plan), stop.set()))
    assert (result.status, result.iterations) == ("feasible", 0)
    assert result.best.plan.total_cost <= plans[0].total_cost


@pytest.mark.parametrize("step", STEPS + FIRST_STEPS)
@pytest.mark.slow
def test_a_step_that_hangs_is_left_behind(step, hang, monkeypatch):
    stop, engine = hang
    monkeypatch.setattr(*step, engine)
    result = solve(weekend(), stop=stop)
    if step in FIRST_STEPS:
        assert (result.status, result.reason) == ("unknown", "it was stopped")
    else:
        assert check(weekend(), result.best.plan).legal
        assert "was cut off" in result.reason


def test_the_time_limit_cuts_a_step_off_too(hang, monkeypatch):
    monkeypatch.setattr(phases, "load_kernels", lambda *_: None)
    monkeypatch.setattr(phases, "problem_of", hang[1])
    assert "allow more time" in solve(weekend(), time_limit=0.1).reason


@pytest.mark.parametrize("step", STEPS)
def test_a_step_that_fails_leaves_the_plan_before_it(step, monkeypatch):
    monkeypatch.setattr(*step, crash)
    result = solve(weekend())
    assert check(weekend(), result.best.plan).legal
    assert result.reason == "the solver failed (RuntimeError: out of order)"


def test_a_failure_before_any_plan_is_an_error(monkeypatch):
    monkeypatch.setattr(phases, "problem_of", crash)
    with pytest.raises(SolverError, match="out of order"):
        solve(weekend())


def test_a_model_that_cp_sat_rejects_proves_nothing(monkeypatch):
    calls = []
    monkeypatch.setattr(
        cp_model.CpSolver, "solve", lambda *_: (calls.append(1), cp_model.MODEL_INVALID)[1]
    )
    result = solve(week(chain(200, 0, 200), duty_mix=[{"max": 1}]), time_limit=2)
    assert calls
    assert (result.status, result.best) == ("unknown", None)


def test_a_roster_is_saved_while_its_search_goes_on(monkeypatch):
    stop, saved = threading.Event(), []

    def first_only(search, _):
        roster = search._first()
        saved.append(stop.wait(60))
        return roster

    monkeypatch.setattr(RosterSearch, "best", first_only)
    assert solve(weekend(), stop=stop, on_plan=lambda _: stop.set()).best
    assert saved[0]


def test_a_full_disk_ends_the_run_and_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "plan.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="free some space"):
        solve(weekend(), on_plan=lambda plan: write_plan(plan, path))
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.slow
def test_two_runs_at_once_leave_each_other_and_the_process_alone():
    def state():
        handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        return handlers, list(logging.root.handlers), logging.root.level

    before, alone, stop = state(), solve(weekend()), threading.Event()
    with ThreadPoolExecutor() as pool:
        stopped = pool.submit(solve, weekend(), stop=stop)
        stop.set()
        other = solve(weekend())
    assert stopped.result().iterations == 0
    assert other.best.plan.total_cost == alone.best.plan.total_cost
    assert state() == before
