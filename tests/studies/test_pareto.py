import json

import pytest

from cp_tep.checker import check
from cp_tep.errors import InputError
from cp_tep.files.documents import read_plan
from cp_tep.studies.pareto import pareto, weighted
from tests.builders import instance, plan, tour
from tests.runtime.fakes import Scripted, ended

COSTS = {"forward_rotation": 10, "backward_rotation": 30}
ROTATING = plan(tour(0), tour(1, "late"), tour(2, "night"))
STEADY, DOMINATED = plan(tour(0), tour(1)), plan(tour(0), tour(1, "late"))


@pytest.fixture
def executor(monkeypatch):
    answers = {0: (ROTATING, 2500), 10: (DOMINATED, 2450)}

    def script(payload):
        return [
            ended(*answers.get(payload["instance"]["costs"]["forward_rotation"], (STEADY, 1600)))
        ]

    return Scripted(script).install(monkeypatch)


@pytest.mark.slow
def test_the_loss_of_a_plan_without_rotations_on_a_month_that_rewards_one():
    morning, evening = [100] * 12 + [0] * 12, [0] * 12 + [150] * 12
    month = instance(
        days=2,
        tour={"controls": 1, "control_minutes": 60, "break_minutes": 0},
        duty_types=[{"id": "early", "start": "06:00"}, {"id": "late", "start": "13:00"}],
        sections=[{"id": "a", "traffic": morning + evening + [0] * 120}],
        groups=[{"id": "G", "sections": ["a"]}],
    )
    front = pareto(month, weights=[], time_limit=60, workers=1)
    assert [(p.rotations, p.forward, p.profit) for p in front.points] == [(1, 1, 250), (0, 0, 150)]
    assert front.without_rotations.loss == pytest.approx(0.4)
    assert [(p.plan.status, p.plan.bound) for p in front.points] == [
        ("optimal", 250),
        ("feasible", 250),
    ]


@pytest.mark.parametrize(
    ("costs", "weight", "prices"),
    [
        (COSTS, 0, (0, 0)),
        (COSTS, 0.001, (1, 1)),
        (COSTS, 0.5, (10, 30)),
        (COSTS, 0.9, (90, 270)),
        (COSTS, 1, (8000, 8000)),
        ({"backward_rotation": 30}, 0.5, (30, 30)),
        ({}, 0.5, (32, 32)),
    ],
)
def test_a_weight_scales_only_the_rotation_costs(costs, weight, prices):
    scaled = weighted(instance(costs=costs | {"isolated_duty": 7}), weight).to_dict()["costs"]
    assert (scaled["forward_rotation"], scaled["backward_rotation"]) == prices
    assert scaled["isolated_duty"] == 7


def test_plans_are_scored_and_bounded_under_the_users_instance(tmp_path, executor):
    month = instance(costs=COSTS)
    front = pareto(month, tmp_path, weights=[0.5])
    assert [(p.rotations, p.profit, p.weight) for p in front.points] == [(2, 2400, 0), (0, 1600, 1)]
    for point, objective in zip(front.points, (2380, 1600), strict=True):
        written = read_plan(tmp_path / f"rotations-{point.rotations}.plan.json")
        assert (written.objective, written.bound) == (objective, 2450)
        assert check(month, written).warnings == ()
    starts = [p["start"] and len(p["start"]["tours"]) for p in executor.payloads]
    assert starts == [None, 3, 2]
    assert (tmp_path / "pareto.csv").read_text().splitlines()[1].startswith("2,2,0,2400,0.0,")
    assert "33.33" in (tmp_path / "pareto.html").read_text()


def test_a_rerun_solves_only_new_weights_unless_the_instance_changed(tmp_path, executor):
    pareto(instance(costs=COSTS), tmp_path, weights=[])
    executor.payloads.clear()
    front = pareto(instance(costs=COSTS), tmp_path, weights=[0.5])
    assert len(executor.payloads) == 1 and [p.weight for p in front.points] == [0, 1]
    pareto(instance(costs=COSTS, days=7, name="<b>"), tmp_path, weights=[])
    assert len(executor.payloads) == 3
    assert (tmp_path / "outdated" / "1.rotations-0.plan.json").exists()
    assert "<b>" not in (tmp_path / "pareto.html").read_text()


def test_a_rerun_takes_its_bound_from_the_plans_and_not_from_the_ledger(tmp_path, executor):
    pareto(instance(costs=COSTS), tmp_path, weights=[])
    ledger = json.loads((tmp_path / ".cp-tep.json").read_text())
    ledger["settings"]["bound"] = 2400
    (tmp_path / ".cp-tep.json").write_text(json.dumps(ledger))
    front = pareto(instance(costs=COSTS), tmp_path, weights=[])
    assert [point.plan.bound for point in front.points] == [2500, 2500]


@pytest.mark.parametrize("damage", [{"seconds": [[0, "15"]]}, {"seconds": ["a"]}, {"weights": []}])
def test_a_damaged_ledger_is_named(tmp_path, executor, damage):
    pareto(instance(costs=COSTS), tmp_path, weights=[])
    ledger = json.loads((tmp_path / ".cp-tep.json").read_text())
    ledger["settings"] |= damage
    (tmp_path / ".cp-tep.json").write_text(json.dumps(ledger))
    with pytest.raises(InputError, match=r"cp-tep\.json: is no ledger .* choose another folder"):
        pareto(instance(costs=COSTS), tmp_path, weights=[])


def test_an_impossible_month_ends_the_sweep(executor):
    executor.script = lambda _: [ended(status="infeasible", reason="no staff")]
    front = pareto(instance())
    assert (front.infeasible, front.reason, len(executor.payloads)) == (True, "no staff", 1)


def test_bad_weights_and_files_of_others_are_refused_before_any_work(tmp_path, executor):
    with pytest.raises(InputError, match="from 0 to 1"):
        pareto(instance(), weights=[1.5])
    (tmp_path / "rotations-0.plan.json").write_text("mine")
    with pytest.raises(InputError, match="would be lost"):
        pareto(instance(), tmp_path)
    assert executor.payloads == []
