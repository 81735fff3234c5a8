"""Every study on a month with chosen crews, other work and a past."""

import json

import pytest

from cp_tep import Instance, Plan, check, pareto, solve, solve_many, staffing_curve, worth
from cp_tep.files.documents import read_plan
from cp_tep.studies.benchmark.runner import run_benchmark
from cp_tep.studies.solving import Runner
from tests.builders import date, instance, tour
from tests.runtime.fakes import Scripted, ended, saved

TRAFFIC = {"a": 100, "b": 50, "c": 80}
# Three people share the vehicle G, so one of them works in the office. R drives H alone.
KEYS = {
    "days": 3,
    "duty_types": [{"id": "early", "start": "06:00"}],
    "sections": [{"id": name, "traffic": [trucks] * 24} for name, trucks in TRAFFIC.items()],
    "crews": {"lone_yield": 0.25},
    "other_work": [{"id": "office", "start": "08:00", "end": "16:00", "cost": 10}],
    "depots": [{"id": "north"}, {"id": "south"}],
    "groups": [
        {"id": "G", "sections": ["a", "b"], "depot": "north"},
        {"id": "H", "sections": ["c"], "depot": "south"},
    ],
    "inspectors": [
        *({"id": f"P{n}", "group": "G", "min_hours": 16 + 8 * (n < 2)} for n in range(3)),
        {"id": "R", "group": "H"},
    ],
    "past": {"until": date(0), "tours": [tour(0) | {"inspectors": ["P0", "P1"]}]},
}
MONTH = instance(**KEYS)
BEST = 3 * 800 + 2 * 160 - 2 * 10


@pytest.fixture(autouse=True)
def executor(monkeypatch):
    def script(payload):
        payload = json.loads(json.dumps(payload))
        start = payload["start"] and Plan.from_dict(payload["start"])
        result = solve(Instance.from_dict(payload["instance"]), start=start, work_limit=0.5, seed=0)
        return [saved(result.plan), ended(result.plan, result.bound, status=result.status)]

    return Scripted(script).install(monkeypatch)


def is_whole(path):
    plan = read_plan(path, MONTH)
    verdict = check(MONTH, plan)
    return (
        verdict.legal and verdict.objective == plan.objective == BEST and len(plan.other_work) == 2
    )


def test_batches_keep_crews_and_other_work_also_when_they_are_taken_up_again(tmp_path):
    for again in False, True:
        (region,) = solve_many([MONTH], tmp_path / "plans")
        assert (region.skipped, len(region.plan.other_work)) == (again, 2)
        assert is_whole(region.path)
        (point,) = pareto(MONTH, tmp_path / "front", weights=[]).points
        assert len(point.plan.other_work) == 2
        assert is_whole(tmp_path / "front" / "rotations-0.plan.json")
        options = {"methods": ["auto"], "seeds": [0], "time_limit": 9, "runner": Runner()}
        (row,) = run_benchmark([MONTH], tmp_path / "bench", **options).rows
        assert is_whole(tmp_path / "bench" / row.plan)


def test_a_job_that_has_no_time_keeps_the_other_work_of_its_start():
    start = solve(MONTH, work_limit=0.5).plan
    assert solve(MONTH, start=start, time_limit=0).plan.other_work == start.other_work != ()


def test_one_more_vehicle_is_worth_its_pairs_tours():
    found = worth(MONTH, work_limit=6)
    assert found.objective == BEST
    assert (found.groups[0].like, found.groups[0].inspectors) == ("G", 2)
    assert found.groups[0].gain >= 2 * 400


def test_the_first_hire_joins_whoever_drives_alone_and_needs_no_vehicle():
    curve = staffing_curve(MONTH, hires=3)
    assert curve.by_site == {"north": (2, 1), "south": (1, 0)}
    assert curve.points[1].change.depot == "south"
    assert curve.answer.plan.profit == 3 * 800 + 2 * 640 + 2 * 400
    assert check(curve.answer.instance, curve.answer.plan).legal


def test_a_vehicle_that_is_given_up_stays_in_the_past():
    month = instance(**KEYS, deterrence={"toll_per_km": 0.348, "fine": 200, "checks_per_hour": 19})
    answer = staffing_curve(month, share=0.01).answer
    assert answer.vehicles == 1
    assert len({each.group for each in answer.plan.tours}) == 1
    assert answer.instance.past == month.past
    assert check(Instance.from_dict(answer.instance.to_dict()), answer.plan).legal
