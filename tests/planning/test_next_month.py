import datetime as dt

import pytest

from cp_tep import InputError, InputWarning, Instance, Plan, check, solve
from cp_tep.model.month import Month
from cp_tep.planning.next_month.rollover import next_month, roll_over
from tests.builders import START, date, instance, plan, tour
from tests.planning.test_explaining import TWO_GROUPS, leave, nights, person, pin, quotas
from tests.solver.enumeration import all_plans
from tests.solver.strategies import random_instance

BORDER_RULES = {"rest", "days_off", "work_days", "max_per_week", "section_overlap", "week_hours"}
BORDER_RULES |= {"nights_in_row", "rest_after_nights"}


def test_march_is_followed_by_april_with_its_working_days():
    staff = [person(min_hours=158, max_hours=178, account_hours=-3)]
    march = instance(days=31, holiday_region="DE-HE", inspectors=staff, sections=quotas(a=31, b=1))
    april = next_month(march, plan(*(tour(day) for day in range(22))))
    (inspector,) = april.inspectors
    assert (april.name, str(april.start_date), april.days) == ("test-2027-04", "2027-04-01", 30)
    # 21 working days of 8 h were owed, and 22 will be.
    assert (inspector.account_hours, inspector.min_hours, inspector.max_hours) == (5, 166, 186)
    assert [section.min_controls for section in april.sections] == [30, 1, 0]
    assert next_month(april, plan()).name == "test-2027-05"


def test_contract_hours_set_the_balance():
    month = instance(days=7, inspectors=[person(min_hours=30, max_hours=42), person("Q")])
    after = next_month(month, plan(*map(tour, range(5))), day_hours=7.8, days=14).inspectors
    assert [(each.account_hours, each.min_hours) for each in after] == [(1, 69), (1, None)]


def test_a_month_that_partners_make_impossible_is_called_so_and_no_limit_is_widened():
    staff = [person(min_hours=40, max_hours=52), person("Q", min_hours=28, max_hours=40)]
    month, driven = instance(days=7, inspectors=staff), plan(*map(tour, range(5)))
    with pytest.warns(InputWarning, match="has no legal plan"):
        after = next_month(month, driven)
    limits = [(each.account_hours, each.min_hours, each.max_hours) for each in after.inspectors]
    assert limits == [(-6, 40, 52), (6, 28, 40)]
    assert "P needs 40 h" in roll_over(month, driven).explanation.conflicts[0].text


def test_months_of_equal_length_get_equal_values_until_the_user_edits_one():
    month = instance(
        start_date="2027-01-01",
        days=31,
        sections=quotas(a=5, b=2),
        targets=[{"date": "2027-01-09", "max_hours": 4}, {"min_hours": 100, "cost": 1}],
        inspectors=[person(max_hours=150, max_unsocial_hours=4)],
    )
    values = []
    for number in range(5):
        if number == 3:
            data = month.to_dict()
            data["sections"][1]["min_controls"] = 30
            month = Instance.from_dict(data)
        month = next_month(month, plan())
        (inspector,) = month.inspectors
        a, b, _ = (section.min_controls for section in month.sections)
        values.append((a, b, month.targets[0].min_hours, inspector.max_hours))
        assert inspector.max_unsocial_hours == 4
    # January and May have 21 working days.
    assert values == [
        (5, 2, 90, 142.85),
        (5, 2, 100, 164.28),
        (5, 2, 97, 157.15),
        (5, 31, 100, 150),
        (5, 30, 97, 157.15),
    ]


def test_unknown_holidays_are_named_in_every_month():
    month = instance(start_date="2027-01-01", days=31, public_holidays=["2027-01-01"])
    for _ in range(2):
        rolled = roll_over(month, plan())
        month = rolled.instance
        assert f"no public holiday from {month.start_date} on" in rolled.notes[0]
    assert "Fri 2027-03-26 and Mon 2027-03-29" in rolled.notes[1]
    assert roll_over(instance(holiday_region="DE-HE"), plan()).notes == ()


def test_what_lies_ahead_is_kept_and_what_is_long_past_is_not():
    wishes = [{"date": date(day), "cost": 5} for day in (3, 15)]
    staff = [person(fixed=leave(0, 1) + leave(12, 16) + leave(60, 61), wishes=wishes)]
    month = instance(inspectors=staff, pinned=[pin(3), pin(20), pin(40)])
    after = next_month(month, plan(tour(3), tour(10, "night")))
    (inspector,) = after.inspectors
    assert [str(entry.date) for entry in inspector.fixed] == [date(10), date(12), date(60)]
    carried = inspector.fixed[0]
    assert (carried.start, carried.end, carried.hours) == ("22:00", "06:30", 8)
    assert [str(each.date) for each in (*inspector.wishes, *after.pinned)] == [date(15), date(20)]
    assert "pins from 2027-04-10 on" in " ".join(roll_over(month, plan()).notes)


def test_the_border_in_mid_week_binds_every_rule():
    month = instance(
        days=3,
        duty_types=[*nights(max_per_week=3), {"id": "dawn", "start": "04:00"}],
        costs={"backward_rotation": 70},
        groups=TWO_GROUPS,
        inspectors=[person(max_week_hours=24), person("Q", "H")],
    )
    after = next_month(month, plan(*(tour(day, "night") for day in range(3))), fair=False)

    def broken(*tours):
        return {finding.rule for finding in check(after, plan(*tours)).violations}

    assert broken(tour(3, "night")) == {"max_per_week", "week_hours"}
    assert broken(tour(3)) == {"rest", "section_overlap", "week_hours"}
    assert broken(tour(4)) == {"days_off", "week_hours"}
    assert broken(tour(3, "dawn", group="H")) == {"section_overlap"}
    assert check(after, plan(tour(3))).costs["backward_rotation"] == 70


def test_short_horizons_pass_on_what_they_were_given():
    month = instance(days=1, rules={"max_work_days": 3})
    for day in range(3):
        month = next_month(month, plan(tour(day)))
    assert [found.rule for found in check(month, plan(tour(3))).violations] == ["work_days"]


def joined(month, days):
    """One long horizon with only the rules that reach across a border."""
    data = month.to_dict() | {"days": days}
    for inspector in data["inspectors"]:
        inspector.pop("min_week_hours", None)
    return Instance.from_dict(data)


@pytest.mark.parametrize("seed", range(12))
def test_the_border_is_judged_as_if_it_were_not_there(seed):
    month = random_instance(seed, (1, 3, 2, 1, 2))
    staff = tuple(each.model_copy(update={"leaves": None}) for each in month.inspectors)
    month = month.model_copy(update={"inspectors": staff})
    whole = joined(month, 6)

    def broken(instance, tours):
        return {f.rule for f in check(instance, Plan(tours=tours)).violations} & BORDER_RULES

    first = max((p.tours for p in all_plans(month) if not broken(whole, p.tours)), key=len)
    after = next_month(month, Plan(tours=first))
    for second in all_plans(after):
        assert broken(after, second.tours) == broken(whole, first + second.tours)


def test_a_share_of_unsocial_hours_only_tightens_and_leaves_the_users_caps_alone():
    groups = [{"id": name, "sections": ["a"]} for name in "PQRST"]
    caps = {"P": 40, "Q": 20, "R": 0, "S": 4, "T": 40}
    staff = [person(name, name, max_unsocial_hours=cap) for name, cap in caps.items()]
    month = instance(groups=groups, inspectors=staff)
    driven = plan(*(tour(day, group=name) for day in (5, 6, 12) for name in "PT"))

    def binding(**options):
        after = next_month(month, driven, **options)
        assert {each.id: each.max_unsocial_hours for each in after.inspectors} == caps
        return [each.max_unsocial_hours for each in Month(after).contracts.values()]

    assert binding() == [16, 20, 0, 4, 16]
    assert binding(keep_caps=["T"]) == [12, 20, 0, 4, 40]
    assert binding(fair=False, days=28) == [40, 20, 0, 4, 40]


def test_six_chained_weeks_are_legal_as_one_and_fairer():
    """Only Q's section has more traffic at the weekend."""
    sections = [
        {"id": "a", "traffic": [100] * 120 + [10] * 48},
        {"id": "b", "traffic": [100] * 120 + [300] * 48},
    ]
    limits = {"min_hours": 32, "max_hours": 40, "max_unsocial_hours": 16}
    first = instance(
        days=7,
        start_date=str(START + dt.timedelta(2)),
        duty_types=[{"id": "early", "start": "06:00"}],
        sections=sections,
        groups=[{"id": "G", "sections": ["a"]}, {"id": "H", "sections": ["b"]}],
        inspectors=[person(**limits), person("Q", "H", **limits)],
    )

    def weekend_spread(fair):
        month, tours = first, ()
        for _ in range(6):
            driven = solve(month, work_limit=10).plan
            month, tours = next_month(month, driven, fair=fair), tours + driven.tours
        violations = check(joined(first, 42), Plan(tours=tours)).violations
        assert not {found.rule for found in violations} & BORDER_RULES
        weekends = [each.group for each in tours if each.date.weekday() >= 5]
        return abs(weekends.count("G") - weekends.count("H"))

    assert weekend_spread(fair=True) < weekend_spread(fair=False)


@pytest.mark.parametrize(
    ("driven", "options", "message"),
    [
        (plan(tour(20)), {}, "give the plan of this month"),
        (plan(tour(1, group="X")), {}, '"X" does not exist'),
        (plan(), {"days": 0}, "from 1 to 366"),
        (plan(), {"day_hours": float("nan")}, "at most 24"),
        (plan(), {"keep_caps": ["p"]}, 'did you mean "P"'),
    ],
)
def test_bad_input(driven, options, message):
    with pytest.raises(InputError, match=message):
        next_month(instance(), driven, **options)
