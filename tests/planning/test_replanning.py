import datetime as dt

import pytest

from cp_tep import InputError, Plan, check
from cp_tep.planning.changes import changed_tours, diff
from cp_tep.planning.replanning import replan
from tests.builders import START, date, instance, plan, tour
from tests.planning.test_explaining import leave, person

DAYS = (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)
PUBLISHED = plan(*(tour(day, sections=("b", "b")) for day in DAYS))


def day(number):
    return START + dt.timedelta(number)


def days_of(result):
    return [(each.date - START).days for each in result.plan.tours]


def test_an_unchanged_month_keeps_its_plan_though_a_better_one_exists():
    result = replan(instance(inspectors=[person(max_hours=80)]), PUBLISHED, change_cost=401)
    assert (result.changed_tours, result.plan.objective, result.plan.cost) == (0, 4000, 0)
    assert (result.bound, result.plan.bound, result.status) == (None, None, "feasible")


def test_a_change_is_made_if_it_gains_more_than_it_costs_but_not_in_the_past():
    month = instance(inspectors=[person(max_hours=80)])
    result = replan(month, PUBLISHED, keep_before=day(7), change_cost=399, work_limit=30)
    assert [each.sections for each in result.plan.tours] == [("b", "b")] * 5 + [("a", "a")] * 5
    assert (result.changed_tours, result.change_cost, result.plan.cost) == (5, 399, 0)


def test_the_default_price_is_the_mean_profit_of_a_tour():
    assert replan(instance(), PUBLISHED, work_limit=30).change_cost == 400


def test_lost_hours_are_made_up_with_the_fewest_changes():
    month = instance(inspectors=[person(min_hours=80, max_hours=80, fixed=leave(8, 8))])
    result = replan(month, PUBLISHED, keep_before=day(8), change_cost=1000, work_limit=30)
    assert days_of(result) == [0, 1, 2, 3, 4, 7, 9, 10, 11, 12]
    assert check(month, result.plan).legal


def test_a_past_tour_of_someone_who_was_sick_did_not_take_place():
    month = instance(inspectors=[person(fixed=leave(2, 2))])
    result = replan(month, PUBLISHED, keep_before=day(7), change_cost=1000, work_limit=30)
    assert days_of(result) == [number for number in DAYS if number != 2]


def test_a_partner_drives_alone_and_no_tour_changes():
    staff = [person(fixed=leave(2, 3)), person("Q")]
    old = Plan(
        tours=[each.model_copy(update={"inspectors": ("P", "Q")}) for each in PUBLISHED.tours]
    )
    result = replan(instance(inspectors=staff), old, keep_before=day(3), change_cost=1000)
    changes = [(c.inspector, c.date, c.after) for c in diff(old, result.plan)]
    assert (result.changed_tours, changes) == (0, [("P", day(2), None), ("P", day(3), None)])


def test_an_illegal_past_is_neither_altered_nor_judged():
    month = instance(days=3, inspectors=[person(fixed=leave(1, 1))])
    result = replan(month, plan(tour(0, "night")), keep_before=day(1), change_cost=1000)
    assert [(each.duty_type, each.date) for each in result.plan.tours] == [("night", day(0))]


def test_a_duty_that_people_were_told_of_is_kept_before_one_that_they_were_not():
    month = instance(days=3, rules={"min_days_off": 0}, inspectors=[person(max_hours=8)])
    for told in (0, 2):
        announced = plan(tour(told))
        result = replan(month, plan(tour(0), tour(2)), announced=announced, work_limit=10)
        assert (days_of(result), result.plan.cost) == ([told], 0)


def test_tours_on_what_is_gone_are_replaced():
    old = plan(tour(0), tour(1), tour(2, sections=("gone", "gone")))
    result = replan(instance(days=3, inspectors=[person(min_hours=24)]), old, work_limit=30)
    assert (days_of(result), result.changed_tours) == ([0, 1, 2], 1)


@pytest.mark.parametrize(
    ("old", "options", "message"),
    [
        (PUBLISHED, {"keep_before": day(14)}, "from 2027-03-01 to 2027-03-14"),
        (PUBLISHED, {"keep_before": day(-1)}, "outside the horizon"),
        (PUBLISHED, {"keep_before": date(3)}, "must be a datetime.date"),
        (PUBLISHED, {"change_cost": -1}, "whole number from 0"),
        (PUBLISHED, {"workers": 0}, "at least 1"),
        (plan(tour(31), tour(40)), {}, "has tours from 2027-04-01 to 2027-04-10"),
        (plan(tour(1, group="X")), {}, "only 0 of its 1 tours fit"),
    ],
)
def test_bad_input(old, options, message):
    with pytest.raises(InputError, match=message):
        replan(instance(), old, **options)


def test_diff_by_inspector_or_else_by_group():
    old, new = plan(tour(0), tour(1), tour(2)), plan(tour(1, "late"), tour(2), tour(3))
    month = instance(inspectors=[person(), person("Q", fixed=leave(1, 3))])
    found = [
        (c.inspector, c.date.day, bool(c.before), bool(c.after)) for c in diff(old, new, month)
    ]
    assert found == [
        ("P", 1, True, False),
        ("P", 2, True, True),
        ("P", 4, False, True),
        ("Q", 1, True, False),
    ]
    assert [change.inspector for change in diff(old, new)] == ["G"] * changed_tours(old, new)
    with pytest.raises(InputError, match="two plans of one month"):
        diff(old, plan(tour(40)))
