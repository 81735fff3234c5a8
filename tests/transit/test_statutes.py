"""Free Sundays and the break after a full stint: in the checker, the solver and older weeks."""

import json
from dataclasses import replace

import pytest

from cp_tep.transit import Terms, check, import_week, read_week, solve, write_week
from cp_tep.transit.summary import advice
from tests.transit.builders import broken, chain, plan, shift, task, week, week_data
from tests.transit.test_checker import faults

WED_TO_SUN = "wed", "thu", "fri", "sat", "sun"
SUNDAYS = {"min_free_sundays_a_year": 15}
EVERY_SUNDAY = plan({"D": ["t0", "t1"]}, [[None, None, *"DDDDD"] * 3])


@pytest.mark.parametrize(
    ("pattern", "a_year", "cyclic", "legal"),
    [
        ("------e ------e ------e", 15, True, False),
        ("------e ------e -----e-", 17, True, True),
        ("------e ------e -----e-", 18, True, False),
        ("------e ------e -----n-", 15, True, False),
        ("------e ------e ------e -------", 13, True, True),
        ("------e ------e ------e -------", 15, True, False),
        ("------e ------e ------e", 0, True, True),
        ("------e ------e", 10, False, False),
        ("------e", 15, False, True),
        ("------e", 15, True, False),
    ],
)
def test_a_row_has_its_share_of_the_free_sundays(pattern, a_year, cyclic, legal):
    found = faults(pattern, min_free_sundays_a_year=a_year, cyclic=cyclic)
    assert found == ([] if legal else ["free_sundays"])


@pytest.mark.parametrize(
    ("weekday", "start", "end", "status"),
    [
        ("sat", 1300, 1430, "feasible"),
        ("sat", 1300, 1431, "infeasible"),
        ("mon", 10, 100, "feasible"),
        ("mon", 9, 100, "infeasible"),
        ("sun", 1450, 1500, "feasible"),
        ("sun", 1449, 1500, "infeasible"),
    ],
)
def test_one_minute_on_a_sunday_is_too_much_for_a_cycle_of_one_week(weekday, start, end, status):
    rules = SUNDAYS | {"weeks": 1, "cyclic": True}
    result = solve(week([task("t", start, end)], [weekday], roster_rules=rules), work_limit=0.1)
    assert result.status == status
    assert ("raise weeks" in result.reason) == (status == "infeasible")


@pytest.mark.parametrize(
    ("minutes", "spacing", "legal"),
    [
        ([270, 45, 180], 0.5, True),
        ([270, 44, 180], 0.5, False),
        ([270, 30, 180], None, False),
        ([270, 30, 180], 3.1, True),
        ([269, 30, 180], 0.5, True),
        ([135, 9, 135, 30, 180], 0.5, False),
        ([135, 10, 135, 30, 180], 0.5, True),
    ],
)
@pytest.mark.parametrize("one_sixth_rule", [True, False])
def test_a_full_stint_between_close_stops_needs_45_minutes(minutes, spacing, legal, one_sixth_rule):
    tasks = [each | {"stop_spacing_km": spacing} for each in chain(*minutes)]
    rules = {"full_stint_break_minutes": 45, "one_sixth_spacing_km": 3, "max_changes": 0}
    found = week(tasks, duty_rules=rules | {"one_sixth_rule": one_sixth_rule})
    duty = shift(found, [each["id"] for each in tasks])
    assert broken(found, duty) == ([] if legal else ["full_stint_break"])
    duties = solve(found, work_limit=0.1, method="sequential").best.plan.duties
    assert (len(duties) == 1) == legal


def test_an_import_has_both_rules_unless_they_are_waived(tmp_path):
    path = tmp_path / "tasks.csv"
    path.write_text("id,days,start,end,vehicle\nt0,wed-sun,06:00,10:30,1\nt1,wed-sun,11:00,14:00,1")
    old = EVERY_SUNDAY.model_copy(
        update={"duties": [EVERY_SUNDAY.duties[0].model_copy(update={"day": "wed-sun"})]}
    )
    imported = import_week(path).week
    assert {v.rule for v in check(imported, old).violations} == {"free_sundays", "full_stint_break"}
    best = solve(imported, work_limit=0.3).best
    assert all(None in row.duties[6::7] for row in best.plan.rows)
    assert best.verdict.warnings == ()
    waived = {
        "duty_rules": {"full_stint_break_minutes": None},
        "roster_rules": {"min_free_sundays_a_year": None},
    }
    write_week(import_week(path, terms=Terms.model_validate(waived)).week, tmp_path / "week.json")
    verdict = check(read_week(tmp_path / "week.json"), old)
    assert (verdict.violations, verdict.warnings) == ((), ())


def test_a_week_without_the_keys_keeps_its_meaning_and_is_warned_of_after_saving_too(tmp_path):
    path = tmp_path / "week.json"
    path.write_text(json.dumps(week_data(chain(270, 30, 180), WED_TO_SUN)))
    write_week(read_week(path), path)
    verdict = check(read_week(path), EVERY_SUNDAY)
    assert verdict.legal
    assert '"full_stint_break_minutes": 45 to its duty_rules' in verdict.warnings[0]
    assert 'row "R0" has 0 of 3 Sundays free' in verdict.warnings[1]
    assert solve(read_week(path), work_limit=0.1).best.verdict.warnings[1:]


@pytest.mark.parametrize(
    ("share", "words"), [(0.95, None), (0.35, "cost 186 % more"), (None, "have no lower bound")]
)
def test_a_large_gap_brings_the_advice_of_a_longer_run(share, words):
    found = week(chain(200))
    best = solve(found, work_limit=0.1).best
    bound = {"duty_bound": share and share * best.verdict.duty_cost}
    text = advice(found, replace(best, plan=best.plan.model_copy(update=bound)), 30)
    assert text is None if words is None else words in text and text.endswith("-t 120")
