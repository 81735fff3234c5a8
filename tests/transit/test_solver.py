from itertools import product

import pytest

from cp_tep.errors import InputError
from cp_tep.transit import check, lp, phases, solve
from cp_tep.transit.duties import completion, labels
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.rosters import annealing, cut
from tests.transit.builders import best_roster_cost, chain, cost_of, schedules, week, weekend
from tests.transit.test_duties import every_duty


@pytest.mark.parametrize("method", ["templates", "exact"])
@pytest.mark.slow
def test_integration_reaches_the_optimum_that_sequential_planning_misses(method):
    found = weekend()
    totals = {
        cost_of(found, sat + sun): best_roster_cost(found, [[]] * 5 + [sat, sun], most_rows=3)
        for sat, sun in product(*(schedules(found, day) for day in found.days))
    }
    result = solve(found, method=method, workers=1)
    assert result.sequential.verdict.total_cost == pytest.approx(sum(min(totals.items())))
    assert result.best.verdict.total_cost == pytest.approx(min(map(sum, totals.items())))
    assert result.best.verdict.total_cost < result.sequential.verdict.total_cost - 2
    assert result.best.plan.duty_bound == pytest.approx(min(totals))
    assert check(found, result.best.plan).legal


def test_duties_grow_no_dearer_than_allowed():
    result = solve(weekend(max_duty_gap=0.02), workers=2)
    assert result.best.verdict.total_cost == pytest.approx(result.sequential.verdict.total_cost)


@pytest.mark.parametrize(
    ("method", "gap", "kept"),
    [("templates", 0.02, False), ("sequential", 1, False), ("exact", 1, True)],
)
def test_an_early_plan_with_dear_duties_gives_way(method, gap, kept, monkeypatch):
    def one_task_a_duty(search, *_):
        duties = every_duty(search.problem).duties
        search.best = duties[(duties.tasks >= 0).sum(axis=1) == 1]

    monkeypatch.setattr(DaySearch, "begin", one_task_a_duty)
    monkeypatch.setattr(phases, "_integrate", lambda *_: None)
    plans = []
    result = solve(weekend(max_duty_gap=gap), method=method, on_plan=plans.append)
    best, sequential = result.best.plan, result.sequential.plan
    assert best.total_cost < sequential.total_cost if kept else best == sequential
    assert plans[-1] == best


def test_integration_meets_a_mix_row_that_the_sequential_duties_cannot():
    found = weekend(roster_mix=[{"measure": "split_weekends", "max": 0}])
    assert solve(found, method="sequential").status == "unknown"
    result = solve(found)
    assert (result.status, result.sequential) == ("feasible", None)


def test_running_out_of_time_is_no_proof():
    assert solve(weekend(), time_limit=0).status == "unknown"


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (week(chain(271)), 'task "t0" of "day" takes 271 min, too long for max_stint_minutes'),
        (week(chain(60), duty_rules={"min_span_minutes": 300}), 'leave out 1 task ("t0")'),
        (week(chain(200, 0, 200), duty_mix=[{"max": 1}]), 'no duties for "day" meet'),
    ],
)
def test_infeasible_weeks(found, words):
    result = solve(found)
    assert (result.status, result.best) == ("infeasible", None)
    assert words in result.reason


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"method": "template"}, 'did you mean "templates"'),
        ({"time_limit": "60"}, 'time_limit "60" must be a number'),
        ({"seed": 0.5}, "seed 0.5 must be a whole number"),
        ({"workers": 0}, "workers 0 must be a whole number of at least 1"),
    ],
)
def test_bad_options(option, words):
    with pytest.raises(InputError, match=words):
        solve(weekend(), **option)


def test_no_kernel_is_compiled_after_the_first_load():
    """numba compiles anew for each type of argument, which would count against the time limit."""
    mixes = {"duty_mix": [{"max": 9}], "roster_mix": [{"measure": "rows", "max": 9}]}
    solve(weekend(**mixes), start=solve(weekend(), method="sequential").best.plan)
    kernels = lp._descend, completion._fill, labels.extend, labels.spread
    kernels += annealing.fill, annealing.anneal, cut._improve
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)


def test_a_work_limit_makes_a_run_repeat():
    tasks = [
        t for n in range(4) for t in chain(*[40, 3 + n] * 18, start=300 + 11 * n, prefix=f"v{n}-")
    ]
    found = week(tasks, ("fri", "sat"))
    first, second = (solve(found, work_limit=0.6, seed=3, workers=n) for n in (1, 2))
    assert first.best.plan == second.best.plan
    assert first.iterations == second.iterations > 0
