import pytest

from cp_tep.transit.duty_check import duty_mix
from cp_tep.transit.rules import DutyMix
from tests.transit.builders import broken, chain, shift, task, week


def faults(tasks, **rules):
    found = week(tasks, duty_rules=rules)
    return broken(found, shift(found, [entry["id"] for entry in tasks]))


NO_SIXTH = {"one_sixth_rule": False}


@pytest.mark.parametrize(
    ("rule", "legal", "illegal", "rules"),
    [
        ("driving_breaks", [270], [271], {}),
        ("driving_breaks", [270, 30, 60], [270, 29, 9], {}),
        ("driving_breaks", [100, 20, 170, 20, 60], [100, 20, 170, 19, 60], NO_SIXTH),
        ("driving_breaks", [90, 15, 90, 15, 90, 15, 9], [90, 15, 90, 15, 90, 14, 9], NO_SIXTH),
        ("driving_breaks", [9, 30, 200, 20, 70], [9, 30, 200, 20, 71], NO_SIXTH),
        ("driving_breaks", [55, 12] * 4 + [68], [55, 12] * 4 + [69], {}),
        ("driving_breaks", [48, 10] * 5 + [48], [48, 9] * 5 + [48], {}),
        ("driving", [270, 45, 270], [270, 45, 200, 30, 71], {}),
        ("work", [200, 45, 200], [200, 45, 201], {"max_work_minutes": 420}),
        ("span", [200, 45, 200], [200, 46, 200], {"max_span_minutes": 465}),
        ("span", [100], [99], {"min_span_minutes": 120}),
        ("splits", [60, 120, 60, 119, 60], [60, 120, 60, 120, 60], {}),
        ("connection", [60, 240, 60], [60, 241, 60], {}),
        ("connection", [60, 2, 60], [60, 1, 60], {"min_gap_minutes": 2}),
        ("work_breaks", [170, 29, 170], [170, 29, 171], {"max_stint_minutes": 600}),
        ("work_breaks", [260, 44, 260], [260, 44, 261], {}),
        ("stretch", [350, 30, 9], [351, 30, 9], {"max_stint_minutes": 600}),
    ],
)
def test_a_rule_on_both_sides_of_its_edge(rule, legal, illegal, rules):
    assert faults(chain(*legal), **rules) == []
    assert faults(chain(*illegal), **rules) == [rule]


def test_a_change_of_vehicle_takes_travel_and_change_time():
    first = task("a", 360, 400, "one")
    assert faults([first, task("b", 417, 450, "two", "B")]) == []
    assert faults([first, task("b", 416, 450, "two", "B")]) == ["connection"]
    assert faults([first, task("b", 500, 550, "two", "C")]) == ["connection"]
    assert faults([first, task("b", 417, 450, "two", "B")], max_travel_minutes=11) == ["connection"]
    assert faults([first, task("b", 417, 450, "two", "B")], max_changes=0) == ["changes"]


def test_the_times_and_cost_of_a_split_duty_from_a_depot():
    found = week(
        [task("a", 360, 480, "one"), task("b", 660, 840, "two")],
        depot="B",
        relief_points=[{"id": "A", "travel": {"B": 12}}, {"id": "B"}],
    )
    duty = shift(found, "ab")
    assert (duty.start, duty.end, duty.breaks, duty.paid) == (338, 862, 175, 349)
    assert duty.cost(found.costs) == pytest.approx(0.25 + 0.15 * 349 / 60 + 0.04 * 524 / 60 + 0.12)


def test_the_way_back_is_paid_work_and_must_exist():
    tasks = [task("a", 360, 600, destination="B"), task("b", 700, 760, "two", "A", "C")]
    found = week(tasks, duty_rules={"return_to_start": True})
    assert (shift(found, "a").end, shift(found, "a").paid) == (622, 272)
    assert shift(week(tasks), "a").paid == 260
    assert broken(found, shift(found, "b")) == ["way_home"]


def test_a_duty_returns_to_the_depot_that_is_nearest_to_its_first_task():
    points = [
        {"id": "A", "travel": {"B": 12, "C": 5}},
        {"id": "B", "travel": {"C": 9}},
        {"id": "C"},
    ]
    found = week([task("a", 360, 600, destination="B")], relief_points=points, depots=["B", "C"])
    duty = shift(found, "a")
    assert (duty.home, duty.start, duty.end) == ("C", 345, 619)


@pytest.mark.parametrize(("spacing", "expected"), [(None, []), (3, []), (3.1, ["driving_breaks"])])
def test_the_one_sixth_rule_needs_close_stops(spacing, expected):
    tasks = chain(*[56, 12] * 4, 56)
    tasks[2]["stop_spacing_km"] = spacing
    assert faults(tasks, one_sixth_spacing_km=3) == expected
    assert faults(tasks) == []


def test_the_parts_of_a_trip_need_no_gap():
    first, second = chain(60, 0, 60)
    assert faults([first, second], min_gap_minutes=2) == ["connection"]
    parts = [first | {"trip": "t", "part": [1, 4]}, second | {"trip": "t", "part": [4, 9]}]
    assert faults(parts, min_gap_minutes=2) == []


@pytest.mark.parametrize(
    ("met", "missed"),
    [
        ({"max": 2}, {"max": 1}),
        ({"start_before": "05:51", "min": 1}, {"start_before": "05:50", "min": 1}),
        ({"end_from": "12:11", "max_share": 0}, {"end_from": "12:10", "max_share": 0.49}),
        ({"split": False, "min_share": 1}, {"split": True, "min_share": 0.1}),
        ({"min_average_paid_minutes": 255}, {"min_average_paid_minutes": 256}),
    ],
)
def test_duty_mix(met, missed):
    found = week(chain(60, 50, 250))
    duties = [shift(found, ["t0"]), shift(found, ["t1"])]
    assert not list(duty_mix(duties, DutyMix(**met)))
    assert len(list(duty_mix(duties, DutyMix(**missed)))) == 1
