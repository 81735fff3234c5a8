import json

import pytest

from cp_tep import solve, worth
from tests.builders import instance, instance_data, run
from tests.planning.test_explaining import EARLY, person

SECTIONS = [
    {"id": "a", "traffic": [100] * 24, "neighbours": ["b"]},
    {"id": "b", "traffic": [50] * 24, "neighbours": ["c"], "min_controls": 2},
    {"id": "c", "traffic": [10] * 24},
]
KEYS = {"days": 5, "duty_types": EARLY, "sections": SECTIONS}
STAFF = [person(max_hours=32, max_unsocial_hours=20)]


def gains(found):
    return {row.entry.key: (row.gain, row.source) for row in found.limits}


def test_another_group_takes_the_best_that_is_left():
    month = instance(days=4, duty_types=EARLY)
    (row,) = worth(month, work_limit=10).groups
    assert (row.like, row.inspectors, row.gain) == ("G", 1, 4 * 400)


def test_a_quota_has_a_price_a_cap_is_solved_for_and_slack_costs_nothing():
    found = worth(instance(**KEYS, inspectors=STAFF), work_limit=10)
    assert found.objective == 3 * 800 + 400
    assert gains(found) == {
        "max_hours": (800, "solved"),
        "min_controls": (pytest.approx(200, rel=0.05), "price"),
        "max_unsocial_hours": (0, "slack"),
    }


def test_under_deterrence_a_cap_costs_what_a_longer_month_of_work_secures():
    keys = KEYS | {"deterrence": {"toll_per_km": 0.348, "fine": 720, "checks_per_hour": 19}}
    capped, eased = (instance(**keys, inspectors=[person(max_hours=h)]) for h in (16, 24))
    best = [solve(each, work_limit=10, seed=0).plan.objective for each in (capped, eased)]
    assert gains(worth(capped, work_limit=10))["max_hours"][0] == pytest.approx(
        best[1] - best[0], abs=1
    )


def test_an_impossible_month_has_no_figures():
    found = worth(instance(**KEYS, inspectors=[person(min_hours=99)]), work_limit=10)
    assert (found.status, found.groups, found.limits) == ("infeasible", (), ())


def test_the_command_marks_its_figures_as_estimates(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(**KEYS, inspectors=STAFF)))
    done = run("worth", "month.json", cwd=tmp_path)
    assert done.returncode == 0
    assert "Every gain is an estimate" in done.stdout
    assert "max_hours P solving again 32 8 h 800" in " ".join(done.stdout.split())
