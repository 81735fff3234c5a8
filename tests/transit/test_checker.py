import pytest

from cp_tep.errors import InputError
from cp_tep.transit import Week, check
from cp_tep.transit.clock import WEEKDAYS
from cp_tep.transit.roster_check import ROSTER_RULES, TimedRow, measures
from cp_tep.validation import validate
from tests.transit.builders import chain, plan, shift, task, week, week_data

# With signing on and off: early 06:00 to 14:00, late 15:00 to 19:00, night 21:00 to 25:00.
TASKS = [task("e", 370, 830, "e"), task("l", 910, 1130, "l"), task("n", 1270, 1490, "n")]


def line(pattern, **rules):
    days = pattern.replace(" ", "")
    found = week(TASKS, roster_rules={"weeks": len(days) // 7} | rules)
    shifts = tuple(None if day == "-" else shift(found, day) for day in days)
    return TimedRow("R", shifts, found), found.roster_rules


def faults(pattern, **rules):
    row, rules = line(pattern, **rules)
    return [rule.__name__ for rule in ROSTER_RULES if any(rule(row, rules))]


def test_daily_rest():
    assert faults("le-----") == []
    assert faults("le-----", daily_rest_hours=11.02) == ["daily_rest"]


def test_week_hours():
    assert faults("eeeee--", max_week_hours=40) == []
    assert faults("eeeee--", max_week_hours=39.99) == ["week_hours"]


@pytest.mark.parametrize(
    ("pattern", "rests", "legal"),
    [
        ("eeeee-- eeeee--", [64, 58], True),
        ("eeeeen- eeeee--", [29, 58], False),
        ("eeeeee- eeeee--", [40, 58], True),
        ("eeeeel- eeeee--", [35, 58], False),
        ("eeeee-- eeeeee-", [64, 34], False),
        ("eeeeee- -eeeeee", [64, 0], False),
        ("eeeeee- -eeee--", [64, 58], True),
        ("e--eee- -eeeeee", [64, 64], True),
        ("eeeee-- --eeeee", [58, 54], True),
        ("lllllll -------", [0, 173], False),
        ("eeeeee- eeeeee- e------", [40, 40, 154], False),
        ("ee-llll ee--eee", [49, 64], True),
    ],
)
def test_weekly_rest_and_its_compensation(pattern, rests, legal):
    row, _ = line(pattern)
    assert [minutes / 60 for minutes in row.weekly_rests] == rests
    assert faults(pattern) == ([] if legal else ["weekly_rest"])


@pytest.mark.parametrize(
    ("pattern", "rules", "rule", "legal", "illegal"),
    [
        ("eeeee--", {}, "week_driving", 38.34, 38.32),
        ("eeeee-- eeee---", {}, "fortnight_driving", 69, 68.98),
        ("eeeee-- e------ eeee---", {"cyclic": True}, "fortnight_driving", 69, 68.98),
        ("eeeee--", {"cyclic": True}, "fortnight_driving", 76.67, 76.65),
    ],
)
def test_driving_limits(pattern, rules, rule, legal, illegal):
    assert faults(pattern, **rules, **{f"max_{rule}_hours": legal}) == []
    assert faults(pattern, **rules, **{f"max_{rule}_hours": illegal}) == [rule]


@pytest.mark.parametrize(
    ("pattern", "cyclic", "longest"),
    [("---eeee eee----", False, 7), ("ee---ee ee--eee", False, 4), ("ee---ee ee--eee", True, 5)],
)
def test_days_in_a_row(pattern, cyclic, longest):
    assert faults(pattern, cyclic=cyclic, max_days_in_a_row=longest) == []
    assert faults(pattern, cyclic=cyclic, max_days_in_a_row=longest - 1) == ["days_in_a_row"]


@pytest.mark.parametrize(
    ("pattern", "when_open", "when_cyclic"),
    [
        ("e---een", [], ["daily_rest"]),
        ("-eeeee-", ["weekly_rest"], []),
        ("eee---e eeeeee-", ["weekly_rest"], []),
        ("eeeeee-", ["weekly_rest"], ["weekly_rest"]),
    ],
)
def test_a_cyclic_row_follows_itself(pattern, when_open, when_cyclic):
    assert (faults(pattern), faults(pattern, cyclic=True)) == (when_open, when_cyclic)


def test_the_last_rest_runs_on_through_days_without_service():
    found = week(chain(220), WEEKDAYS[1:6])
    assert check(found, plan({"d": ["t0"]}, [[None, *"ddddd", None] * 3])).legal


@pytest.mark.parametrize(("cyclic", "hours"), [(False, 8 + 5), (True, 8 + 5 + 8)])
def test_jumps_count_between_days_running(cyclic, hours):
    row, rules = line("eln--ll", cyclic=cyclic)
    assert measures([row], rules)["jump_hours"] == hours


def test_the_measures_of_a_row():
    row, rules = line("e-e--e- eeeee-- ------e")
    assert measures([row, line("-" * 21)[0]], rules) == {
        "rows": 1,
        "week_hours": 40,
        "hours_under": 15 + 31,
        "hours_over": 1,
        "isolated_duties": 2,
        "split_weekends": 2,
        "reduced_rests": 0,
        "jump_hours": 0,
    }


def test_the_costs_of_a_plan():
    found = week(chain(220), WEEKDAYS[:5], roster_rules={"weeks": 1})
    verdict = check(found, plan({"d": ["t0"]}, [["d"] * 5 + [None] * 2]))
    assert verdict.legal
    assert verdict.duty_cost == pytest.approx(5 * (0.25 + 4 * 0.19))
    assert verdict.roster_cost == pytest.approx(2 + 19 * 1.5)


def test_tasks_and_duties_are_each_driven_once():
    mix = {"roster_mix": [{"measure": "rows", "max": 1}], "duty_mix": [{"max": 1}]}
    found = week(chain(60, 10, 60), roster_rules={"weeks": 1}, **mix)
    rows = [["a"] + [None] * 6, ["a", "b"] + [None] * 5]
    verdict = check(found, plan({"a": ["t0"], "b": ["t0"]}, rows))
    rules = [violation.rule for violation in verdict.violations]
    assert rules == ["cover", "cover", "duty_mix", "roster", "roster", "roster", "roster_mix"]
    assert 'task "t1" of "day" is in 0 duties' in verdict.violations[1].message


def test_a_plan_for_another_week_is_bad_input():
    with pytest.raises(InputError, match=r'(?s)"x" does not exist.*has 1 days; give 21'):
        check(week(chain(60)), plan({"a": ["x"]}, [["a"]]))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tasks": [task("a", 60, 60)]}, "end 01:00 is not after the start"),
        ({"tasks": [task("a", 60, 90), task("b", 80, 99)]}, 'also drives "b"'),
        ({"tasks": [task("a", 60, 90), task("a", 90, 99)]}, '"a" is used twice'),
        ({"tasks": [task("a", 60, 90, origin="X")]}, 'origin "X" does not exist'),
        ({"tasks": [task("a", 60, 90) | {"start": "1.30"}]}, 'start "1.30" is not a time'),
        ({"weekdays": ["mon", "mon"]}, 'repeats "mon"'),
        ({"depot": "A"}, "has no time to the depot"),
        ({"duty_rules": {"max_span_min": 600}}, 'did you mean "max_span_minutes"'),
        ({"duty_rules": {"min_span_minutes": 800}}, "is above max_span_minutes"),
        ({"duty_mix": [{"split": True}]}, "every other limit"),
        ({"duty_mix": [{"split": True, "max_average_paid_minutes": 9}]}, "a row of its own"),
    ],
)
def test_faults_of_a_week(changes, words):
    with pytest.raises(InputError, match=words):
        validate(Week, week_data(**{"tasks": chain(60)} | changes))
