import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from cp_tep.errors import InputError
from cp_tep.generator import generate
from cp_tep.model import Instance
from cp_tep.model.schema import json_schema
from tests.builders import date, instance_data, plan, tour

INSTANCE, PLAN = (Draft202012Validator(json_schema(kind)) for kind in ("instance", "plan"))


def fixed(**entry):
    return {"inspectors": [{"id": "P", "group": "G", "fixed": [{"date": date(0)} | entry]}]}


def test_both_are_valid_schemas_without_foreign_keywords():
    for validator in (INSTANCE, PLAN):
        Draft202012Validator.check_schema(validator.schema)
        assert '"ge":' not in json.dumps(validator.schema)


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "instances").glob("*.json")))
def test_the_shipped_months_fit(path):
    assert list(INSTANCE.iter_errors(json.loads(path.read_text("utf-8")))) == []


@pytest.mark.parametrize(
    "change",
    [
        {"days": 0},
        {"days": 367},
        {"days": 1.5},
        {"dayz": 1},
        {"version": 2},
        {"start_date": "01.03.2027"},
        {"costs": {"isolated_duty": -1}},
        {"duty_types": []},
        {"duty_types": [{"id": "x", "start": "25:00"}]},
        {"duty_types": [{"id": "x", "start": "06:00", "cost": [1, 2]}]},
        {"duty_types": [{"id": "x", "start": "06:00", "max_share": 1.1}]},
        {"sections": [{"id": name, "traffic": [1] * 25} for name in "abc"]},
        {"sections": [{"id": name, "traffic": [-1] * 24} for name in "abc"]},
        {"groups": [{"id": "G", "sections": ["a"], "min_crew": 0}]},
        fixed(kind="duty", start="08:00"),
        fixed(kind="leave", start="08:00"),
        fixed(kind="leave", end="08:00"),
        fixed(kind="unpaid", hours=1),
        fixed(kind="off", sections=["a", "a"]),
        {"targets": [{"from": "06:00"}]},
        {"targets": [{"until": date(0), "min_hours": 1}]},
        {"closures": [{"date": date(0)}]},
        {"other_work": [{"id": "x", "start": "08:00", "end": "16:00"}]},
        {"sections": [{"id": name, "traffic": [1] * 24, "evasion": [1, 2]} for name in "abc"]},
        {"depots": [{"id": "D", "travel": {"a": 0.5}}]},
        {"targets": [{"from": "06:30", "min_hours": 1}]},
        {"deterrence": {"toll_per_km": 0, "fine": 1, "checks_per_hour": 1}},
    ],
    ids=lambda change: str(change)[:60],
)
def test_the_schema_refuses_what_the_model_refuses(change):
    assert not INSTANCE.is_valid(instance_data(**change))
    with pytest.raises(InputError):
        Instance.from_dict(instance_data(**change))


@pytest.mark.parametrize("preset", ["all-keys", "office"])
def test_a_generated_month_fits_and_survives_its_own_data(preset):
    month = generate(preset, inspectors=9, days=14)
    data = json.loads(json.dumps(month.to_dict()))
    assert list(INSTANCE.iter_errors(data)) == []
    assert Instance.from_dict(data) == month


def test_a_plan_needs_only_its_tours():
    assert PLAN.is_valid(plan(tour(0)).to_dict())
    assert PLAN.is_valid({"tours": []})
    assert not PLAN.is_valid({})
    assert not PLAN.is_valid({"tours": [{"group": "G"}]})
