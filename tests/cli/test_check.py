import json

import pytest

from tests.builders import instance_data, run, tour
from tests.report.samples import TOLL


@pytest.fixture
def check(tmp_path):
    def checked(plan, *flags, **changes):
        month = instance_data(costs={"backward_rotation": 400}, **changes)
        (tmp_path / "month.json").write_text(json.dumps(month))
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        return run("check", "month.json", "plan.json", *flags, cwd=tmp_path)

    return checked


def test_a_legal_plan_with_stale_totals(check):
    done = check({"profit": 1, "tours": [tour(0), tour(1)]})
    assert done.returncode == 0
    assert " ".join(done.stdout.split()) == (
        "The plan is legal. profit 1,600 cost 0 objective 1,600 "
        "Trucks that pass where and when nothing is ever controlled 76.6 %"
    )
    assert "states a profit of 1; it is 1600" in done.stderr


def test_a_broken_rule_exits_1_with_the_score_by_component(check):
    staff = [{"id": "P", "group": "G", "name": "[red]\x1b[2J"}]
    done = check({"tours": [tour(0, "late"), tour(1)]}, inspectors=staff)
    assert done.returncode == 1
    assert r"rest: P ([red]\x1b[2J) rests 8 h 30 min before Tue 2027-03-02 06:00" in done.stdout
    assert "backward rotation 400" in " ".join(done.stdout.split())


def test_json(check):
    done = check({"tours": [tour(0, "late"), tour(1)]}, "--json")
    data = json.loads(done.stdout)
    assert (done.returncode, data["profit"], data["cost"], data["objective"]) == (
        1,
        1600,
        400,
        1200,
    )
    assert [violation.split(":")[0] for violation in data["violations"]] == ["rest"]


@pytest.mark.parametrize(
    ("plan", "changes", "expected"),
    [
        ({"tours": [tour(0, group="H")]}, {}, 'plan.json: tours[0]: group "H" does not exist'),
        ({"tours": []}, {"days": 0, "dayz": 1}, "month.json: 2 faults"),
        (instance_data(), {}, "check the order of the files"),
    ],
)
def test_bad_input_exits_2(check, plan, changes, expected):
    done = check(plan, **changes)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
    assert "Traceback" not in done.stderr


def test_blind_spots_as_text_in_german_and_as_json(check):
    month = {key: TOLL.to_dict()[key] for key in ("days", "sections", "deterrence", "targets")}
    text = " ".join(check({"tours": [tour(0)]}, "--language", "de", **month).stdout.split())
    assert "Anteil der gesicherten Maut 4,8 % Lkw ohne Risiko 95,2 %" in text
    assert "eine Annahme, keine Messung" in text
    assert "a 150 0 b 0 0" in text
    spots = json.loads(check({"tours": [tour(0)]}, "--json", **month).stdout)["blind_spots"]
    assert spots["secured_share"] == pytest.approx(1 / 21)
    assert spots["risk"]["a"] == pytest.approx([1.5, 0])
    assert spots["bands"][spots["evasions"][0]["band"]]["weekdays"][0] == "tue"
    assert [row["missed_hours"] for row in spots["targets"]] == [2, 0]
