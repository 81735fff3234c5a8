import datetime as dt

import pytest

from cp_tep.checker import check
from tests.builders import date, instance, plan, tour
from tests.checker.cases import duty, entry, kinds, person, tours, verdict

COSTS = {
    "forward_rotation": 3,
    "backward_rotation": 50,
    "isolated_duty": 700,
    "split_weekend": 9000,
}


def cost(term, planned, *people, **changes):
    return verdict(planned, *people, costs=COSTS, **changes).costs[term]


def profit(planned, traffic, weight=1, **changes):
    sections = [{"id": name, "traffic": traffic, "weight": weight} for name in "abc"]
    return verdict([planned], sections=sections, **changes).profit


def test_profit_follows_the_minutes_of_each_control():
    first, second = 6 + 7 + 8 + 9, 10 / 2 + 11 + 12 + 13 + 14 / 2
    assert profit(tour(0), list(range(24))) == first + second


def test_set_up_shifts_the_controls_and_the_break_follows_the_larger_half():
    shape = {"controls": 3, "control_minutes": 60, "break_minutes": 120, "setup_minutes": 60}
    assert profit(tour(0, sections=["a"] * 3), list(range(24)), tour=shape) == 7 + 8 + 11


def test_traffic_follows_the_calendar_past_midnight_and_on_holidays():
    by_day = [10**day for day in range(7) for _ in range(24)]
    assert profit(tour(6, "night"), by_day) == 2 * 10**6 + 6
    assert profit(tour(0, "night"), by_day, public_holidays=[date(1)]) == 2 + 6 * 10**6
    easter_monday = dt.date(2027, 3, 29)
    month = {"start_date": easter_monday, "holiday_region": "DE-HE"}
    assert profit(tour(0, start=easter_monday), by_day, **month) == 8 * 10**6


@pytest.mark.parametrize(("weight", "each"), [(0.625, 3), (0.62, 2), (0, 0)])
def test_each_control_is_rounded_half_up(weight, each):
    assert profit(tour(0), [1] * 24, weight) == 2 * each


def test_a_pair_earns_once_and_pays_twice():
    found = verdict(tours(0), person(), person(id="Q"), duty_types=kinds(early={"cost": 30}))
    assert (found.profit, found.cost, found.objective) == (800, 60, 740)


def test_duty_cost_is_that_of_the_starting_day_and_sundays_on_a_holiday():
    month = {"duty_types": kinds(night={"cost": [1, 2, 3, 4, 5, 6, 70]})}
    assert cost("duty_cost", [tour(5, "night")], **month) == 6
    assert cost("duty_cost", [tour(1, "night")], **month, public_holidays=[date(1)]) == 70


def test_wishes():
    wishes = [{"date": date(0), "cost": 5}, {"date": date(0), "cost": 40, "duty_type": "late"}]
    assert cost("wishes", tours(1), person(wishes=wishes)) == 0
    assert cost("wishes", tours(0), person(wishes=wishes)) == 5
    assert cost("wishes", [tour(0, "late")], person(wishes=wishes)) == 45
    assert cost("wishes", tours(0), person(duty(0), wishes=wishes), person(id="Q")) == 0


@pytest.mark.parametrize(
    ("planned", "fixed", "forward", "backward"),
    [
        (tours(0, 1), (), 0, 0),
        ([tour(0), tour(1, "late")], (), 3, 0),
        ([tour(0, "late"), tour(1)], (), 0, 50),
        ([tour(0), tour(3, "late")], (), 0, 0),
        ([tour(0), tour(1, "night")], (), 0, 0),
        (tours(0), [duty(-1)], 0, 0),
        (tours(0), [duty(-1, "06:01", duty_type="late")], 0, 50),
        ([tour(0, "late")], [duty(-1, "06:00", duty_type="early")], 3, 0),
        (tours(0), [duty(1, "06:01", duty_type="late")], 0, 0),
    ],
)
def test_rotations(planned, fixed, forward, backward):
    a_minute_apart = kinds(late={"start": "06:01"}, night={"start": "06:00"})
    costs = verdict(planned, person(*fixed), costs=COSTS, duty_types=a_minute_apart).costs
    assert (costs["forward_rotation"], costs["backward_rotation"]) == (forward, backward)


def test_a_rotation_is_paid_by_each_who_is_in_both_crews():
    planned = tour(0), tour(1, "late")
    assert cost("forward_rotation", planned, person(), person(id="Q")) == 6
    assert cost("forward_rotation", planned, person(), person(entry(0, "off"), id="Q")) == 3


@pytest.mark.parametrize(
    ("days", "fixed", "expected"),
    [
        ((0, 13), (), 0),
        ((1, 12), (), 1400),
        ((2, 3), (), 0),
        ((2,), [duty(3)], 0),
        ((2,), [entry(3, "leave")], 700),
        ((), [duty(3)], 0),
    ],
)
def test_isolated_duty(days, fixed, expected):
    assert cost("isolated_duty", tours(*days), person(*fixed)) == expected


@pytest.mark.parametrize(
    ("days", "fixed", "horizon", "expected"),
    [
        ((4, 7), (), 14, 0),
        ((5,), (), 14, 9000),
        ((6,), (), 14, 9000),
        ((5, 6), (), 14, 0),
        ((5,), [duty(6)], 14, 0),
        ((5,), [entry(6, "leave")], 14, 9000),
        ((5,), (), 7, 9000),
        ((5,), (), 6, 0),
    ],
)
def test_split_weekend(days, fixed, horizon, expected):
    assert cost("split_weekend", tours(*days), person(*fixed), days=horizon) == expected


@pytest.mark.parametrize(
    ("stated", "warning"),
    [
        ({"profit": 800, "cost": 0, "objective": 800, "bound": 800, "status": "optimal"}, None),
        ({"profit": 801}, "states a profit of 801; it is 800"),
        ({"cost": 1}, "states a cost of 1; it is 0"),
        ({"objective": 0}, "objective of 0; it is 800"),
        ({"bound": 799}, "bound 799 is below the objective"),
        ({"bound": 801, "status": "optimal"}, "is called optimal"),
    ],
)
def test_stale_totals_are_warnings(stated, warning):
    found = check(instance(), plan(tour(0)).model_copy(update=stated))
    assert found.legal
    assert [warning in each.message for each in found.warnings] == ([True] if warning else [])
