import datetime as dt

import pytest

from tests.builders import date, tour
from tests.checker.cases import broken, duty, entry, kinds, message, person, tours, verdict

SPRING, AUTUMN = dt.date(2027, 3, 27), dt.date(2027, 10, 30)
"""The Saturdays before the clocks change in Berlin."""


@pytest.mark.parametrize(("start", "found"), [("08:30", []), ("08:29", ["rest"])])
def test_rest_between_tours(start, found):
    assert broken([tour(0, "late"), tour(1)], duty_types=kinds(early={"start": start})) == found


def test_rest_says_who_when_and_by_how_much():
    [finding] = verdict([tour(0, "late"), tour(1)], person(name="Name")).violations
    assert str(finding) == (
        "rest: P (Name) rests 8 h 30 min before Tue 2027-03-02 06:00, 2 h 30 min short of 11 h"
    )
    assert (finding.inspector, finding.group, str(finding.date)) == ("P", "G", date(1))


@pytest.mark.parametrize(
    ("saturday", "timezone", "start", "found"),
    [
        (SPRING, "Europe/Berlin", "09:30", []),
        (SPRING, "Europe/Berlin", "09:29", ["rest"]),
        (SPRING, None, "08:30", []),
        (AUTUMN, "Europe/Berlin", "08:30", []),
        (AUTUMN, "Europe/Berlin", "08:29", ["rest"]),
    ],
)
def test_rest_holds_on_the_clock_and_in_elapsed_time(saturday, timezone, start, found):
    planned = tour(0, "late", start=saturday), tour(1, start=saturday)
    month = {"start_date": saturday, "timezone": timezone}
    assert broken(planned, **month, duty_types=kinds(early={"start": start})) == found


@pytest.mark.parametrize(
    ("fixed", "found"),
    [
        (duty(-1, "12:00", "19:00"), []),
        (duty(-1, "12:00", "19:01"), ["rest"]),
        (duty(-1, "22:00", "02:00"), ["rest"]),
        (duty(1, "01:30", "09:00"), []),
        (duty(1, "01:29", "09:00"), ["rest"]),
    ],
)
def test_rest_beside_a_fixed_duty(fixed, found):
    assert broken(tours(0), person(fixed)) == found


def test_rest_before_next_months_duty():
    assert broken([tour(13, "late")], person(duty(14, "08:30"))) == []
    assert broken([tour(13, "late")], person(duty(14, "08:29"))) == ["rest"]


@pytest.mark.parametrize(("before", "found"), [("early", []), ("late", ["rest"])])
def test_rest_beside_a_pinned_tour(before, found):
    pinned = [{"group": "G", "date": date(1), "duty_type": "early"}]
    assert broken([tour(0, before), tour(1)], pinned=pinned) == found


def test_rest_binds_only_those_in_both_crews():
    pair = person(entry(1, "leave")), person(entry(0, "leave"), id="Q")
    assert broken([tour(0, "late"), tour(1)], *pair) == []


@pytest.mark.parametrize(
    ("days", "fixed", "found"),
    [
        ((0, 1), (), []),
        ((0, 2), (), ["days_off"]),
        ((0, 3), (), []),
        ((0, 2), [entry(1, "leave")], []),
        ((0, 2), [entry(1, "off")], ["days_off"]),
        ((0, 2), [duty(1)], []),
        ((0,), [duty(-2)], ["days_off"]),
        ((0,), [duty(-3)], []),
        ((13,), [duty(15)], ["days_off"]),
    ],
)
def test_days_off(days, fixed, found):
    assert broken(tours(*days), person(*fixed)) == found


def test_the_morning_after_a_night_is_a_day_off():
    assert broken([tour(0, "night"), tour(3)]) == []


def test_the_sequence_rules_follow_their_settings():
    rules = {"min_days_off": 3, "max_work_days": 2}
    assert broken(tours(0, 1, 5), rules=rules) == []
    assert broken(tours(0, 1, 2, 5), rules=rules) == ["days_off", "work_days"]


@pytest.mark.parametrize(
    ("days", "fixed", "found"),
    [
        (range(6), (), []),
        (range(7), (), ["work_days"]),
        (range(6), [duty(6)], ["work_days"]),
        (range(2), [duty(-4, until=-1)], []),
        (range(3), [duty(-4, until=-1)], ["work_days"]),
        (range(1), [duty(-30, until=-1)], ["work_days"]),
        ([13], [duty(14, until=18)], []),
        ([13], [duty(14, until=19)], ["work_days"]),
    ],
)
def test_work_days_count_the_neighbouring_months(days, fixed, found):
    assert broken(tours(*days), person(*fixed)) == found


@pytest.mark.parametrize("kind", ["leave", "off"])
@pytest.mark.parametrize("day", [0, 13])
@pytest.mark.parametrize(("start", "found"), [("15:30", []), ("15:31", ["into_absence"])])
def test_a_night_tour_before_an_absence(kind, day, start, found):
    absent = person(entry(day + 1, kind))
    assert broken([tour(day, "night")], absent, duty_types=kinds(night={"start": start})) == found


@pytest.mark.parametrize(
    ("limits", "found"),
    [
        ({"min_hours": 19.5, "max_hours": 19.5}, []),
        ({"min_hours": 19.508}, []),
        ({"min_hours": 19.509}, ["hours"]),
        ({"max_hours": 19.49}, ["hours"]),
    ],
)
def test_hours_are_account_credits_and_paid_time(limits, found):
    fixed = (
        entry(3, "leave", hours=7.5),
        duty(7, end="14:00"),
        duty(-5),
        entry(20, "leave", hours=8),
    )
    assert broken(tours(0), person(*fixed, account_hours=-2, **limits)) == found


@pytest.mark.parametrize(
    ("fixed", "month", "hours"),
    [
        (entry(0, "leave"), {}, 0),
        (entry(0, "leave", 6, hours=8), {}, 40),
        (entry(0, "leave", 6, hours=8), {"public_holidays": [date(2)]}, 32),
        (entry(5, "leave", hours=8), {}, 8),
        (entry(4, "off", 6, hours=1), {}, 3),
        (duty(0, "22:00", "05:00"), {}, 7),
        (duty(0, "08:00", "08:00"), {}, 24),
        (duty(0, hours=2), {}, 2),
    ],
)
def test_credited_hours(fixed, month, hours):
    assert f"with {hours} h, " in message([], person(fixed, min_hours=99), **month)


def test_set_up_and_wrap_up_are_paid_and_the_break_is_not():
    shape = {"setup_minutes": 20, "wrapup_minutes": 10, "break_minutes": 45}
    assert message(tours(0), person(max_hours=8), tour=shape) == (
        "hours: P ends the horizon with 8 h 30 min, 30 min over the maximum of 8 h"
    )


def test_week_hours_run_from_monday_without_the_account():
    limited = person(min_week_hours=16, max_week_hours=16, account_hours=50)
    assert broken(tours(5, 6, 7, 8), limited) == []
    assert broken(tours(4, 5, 6, 7), limited) == ["week_hours", "week_hours"]


def test_a_part_week_has_no_minimum_but_counts_last_months_work():
    wednesday = {"start_date": date(2), "days": 5}
    assert broken([], person(min_week_hours=8), **wednesday) == []
    carried = person(duty(0, until=1), max_week_hours=24)
    assert broken(tours(2), carried, **wednesday) == []
    assert message(tours(2, 3), carried, **wednesday) == (
        "week_hours: P ends the week of Mon 2027-03-01 with 32 h, 8 h over the maximum of 24 h"
    )


@pytest.mark.parametrize(
    ("days", "fixed", "found"),
    [
        ((5, 6, 7, 8), (), []),
        ((4, 5, 6), (), ["max_per_week"]),
        ((1, 2), [duty(0)], []),
        ((1,), [duty(0, duty_type="early")], []),
        ((1, 2), [duty(0, duty_type="early")], ["max_per_week"]),
    ],
)
def test_max_per_week(days, fixed, found):
    assert (
        broken(tours(*days), person(*fixed), duty_types=kinds(early={"max_per_week": 2})) == found
    )


@pytest.mark.parametrize(
    ("planned", "fixed", "month", "hours"),
    [
        (tour(0, "late"), (), {}, 1.5),
        (tour(0, "night"), (), {}, 7.5),
        (tour(4, "night"), (), {}, 8),
        (tour(6, "night"), (), {}, 7.5),
        (tour(5), (), {}, 8),
        (tour(0), (), {"public_holidays": [date(0)]}, 8),
        (tour(0), (), {"rules": {"unsocial_from": "09:00", "unsocial_to": "11:00"}}, 1.5),
        (tour(4, "night"), (), {"rules": {"unsocial_from": "06:00"}}, 6),
        (tour(0), (), {"rules": {"unsocial_weekdays": ["mon"]}}, 8),
        (tour(0, "late"), [duty(5, hours=1), duty(-8)], {}, 9.5),
    ],
)
def test_unsocial_hours(planned, fixed, month, hours):
    assert broken([planned], person(*fixed, max_unsocial_hours=hours), **month) == []
    capped = person(*fixed, max_unsocial_hours=hours - 1 / 60)
    assert ", 1 min over the maximum" in message([planned], capped, **month)


@pytest.mark.parametrize(("region", "found"), [("DE-HE", ["unsocial_hours"]), ("DE-BE", [])])
def test_a_holiday_region_brings_its_own_holidays(region, found):
    corpus_christi = dt.date(2027, 5, 27)
    month = {"start_date": corpus_christi, "holiday_region": region}
    assert broken([tour(0, start=corpus_christi)], person(max_unsocial_hours=0), **month) == found


@pytest.mark.parametrize(
    ("rule", "inspector"),
    [
        ("rest", person(duty(0, end="23:00"), duty(1))),
        ("days_off", person(duty(0), duty(2))),
        ("work_days", person(duty(0, until=6))),
        ("into_absence", person(duty(0, "22:00", "04:00"), entry(1, "leave"))),
        ("week_hours", person(duty(0, until=1), max_week_hours=10)),
        ("max_per_week", person(duty(0, until=1, duty_type="late"))),
        ("unsocial_hours", person(duty(5), max_unsocial_hours=1)),
    ],
)
def test_what_fixed_entries_alone_break_is_a_warning(rule, inspector):
    found = verdict(tours(10), inspector, duty_types=kinds(late={"max_per_week": 1}))
    assert found.legal
    assert [warning.rule for warning in found.warnings] == [rule]


def test_an_exceeded_maximum_only_forbids_adding_to_it():
    over = person(duty(7), max_hours=5)
    assert broken([], over) == []
    assert [warning.rule for warning in verdict([], over).warnings] == ["hours"]
    assert broken(tours(0), over) == ["hours"]


def test_a_minimum_binds_even_on_leave():
    assert broken([], person(entry(0, "leave", 13), min_hours=1)) == ["hours"]
