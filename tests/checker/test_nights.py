"""Nights, the rest after them, and free Sundays and weekends. A night tour ends at 06:30."""

import datetime as dt

import pytest

from tests.builders import date, tour
from tests.checker.cases import broken, duty, kinds, person, schedule, tours, verdict


def nights(*days):
    return tours(*days, duty_type="night")


def night_duty(day, until=None):
    return duty(day, "22:00", "06:30", until)


@pytest.mark.parametrize(
    ("start", "rules", "count"),
    [
        ("16:30", {}, 0),
        ("16:31", {}, 1),
        ("04:00", {}, 0),
        ("03:59", {}, 1),
        ("22:00", {"night_from": "06:00"}, 0),
        ("13:00", {"night_from": "19:00", "night_to": "22:00"}, 1),
    ],
)
def test_a_night_has_more_than_two_hours_in_the_window(start, rules, count):
    laid = schedule(nights(0), duty_types=kinds(night={"start": start}), rules=rules)
    assert laid.rosters["P"].nights == count


@pytest.mark.parametrize(
    ("days", "fixed", "found"),
    [
        ((0, 1, 2), (), []),
        ((0, 1, 2, 3), (), ["nights_in_row"]),
        ((0,), [night_duty(-2, -1)], []),
        ((0, 1), [night_duty(-2, -1)], ["nights_in_row"]),
        ((13,), [night_duty(14, 16)], ["nights_in_row"]),
        ((7,), [night_duty(0, 3)], []),
    ],
)
def test_nights_in_row(days, fixed, found):
    assert broken(nights(*days), person(*fixed), rules={"max_nights_in_row": 3}) == found


@pytest.mark.parametrize(
    ("planned", "fixed", "found"),
    [
        (nights(0, 1), [night_duty(-1)], []),
        (nights(0, 1, 2), (), ["nights"]),
        (nights(0, 1), [night_duty(7)], ["nights"]),
        (tours(0), [night_duty(7, 9)], []),
    ],
)
def test_nights(planned, fixed, found):
    assert broken(planned, person(*fixed), rules={"max_nights": 2}) == found


@pytest.mark.parametrize(
    ("planned", "hours", "found"),
    [
        ([*nights(0, 1), tour(4)], 47.5, []),
        ([*nights(0, 1), tour(4)], 47.52, ["rest_after_nights"]),
        (nights(0, 3), 64, ["rest_after_nights"]),
        (tours(0, 1), 48, []),
    ],
)
def test_rest_after_nights(planned, hours, found):
    assert broken(planned, rules={"rest_after_nights_hours": hours}) == found


@pytest.mark.parametrize(("day", "found"), [(-21, []), (-20, ["rest_after_nights"])])
def test_a_long_personal_rest_looks_far_into_last_month(day, found):
    inspector = person(night_duty(day), rules={"rest_after_nights_hours": 19 * 24})
    assert broken(tours(0), inspector) == found


def test_rest_after_nights_loses_the_hour_of_a_clock_change():
    friday = dt.date(2027, 3, 26)
    planned = tour(0, "night", start=friday), tour(3, start=friday)
    month = {"start_date": friday, "rules": {"rest_after_nights_hours": 47}}
    assert broken(planned, **month) == []
    assert broken(planned, **month, timezone="Europe/Berlin") == ["rest_after_nights"]


def test_a_night_across_a_clock_change_is_paid_by_the_clock():
    saturday = dt.date(2027, 3, 27)
    month = {"start_date": saturday, "timezone": "Europe/Berlin"}
    assert schedule([tour(0, "night", start=saturday)], **month).rosters["P"].worked == 8 * 60


@pytest.mark.parametrize(
    ("day", "start", "found"),
    [
        (4, "15:30", []),
        (4, "15:31", ["free_weekends"]),
        (5, "15:30", ["free_weekends"]),
        (5, "15:31", ["free_sundays", "free_weekends"]),
    ],
)
def test_no_minute_of_work_touches_a_free_sunday_or_weekend(day, start, found):
    rules = {"min_free_sundays": 2, "min_free_weekends": 2}
    assert broken(nights(day), duty_types=kinds(night={"start": start}), rules=rules) == found


def test_last_months_last_night_spoils_the_first_sunday():
    sunday = {"start_date": date(6), "days": 8}
    assert schedule([], **sunday).rosters["P"].free_sundays == 2
    roster = schedule([], person(night_duty(5)), **sunday).rosters["P"]
    assert (roster.free_sundays, roster.free_weekends) == (1, 1)


def test_only_as_many_free_sundays_are_due_as_fixed_duties_leave():
    busy, rules = person(duty(6)), {"min_free_sundays": 3}
    assert [each.rule for each in verdict(tours(0), rules=rules).warnings] == ["doubtful_value"]
    assert [each.rule for each in verdict(tours(0), busy, rules=rules).warnings] == [
        "doubtful_value",
        "free_sundays",
    ]
    assert broken(tours(0), busy, rules=rules) == []
    assert broken(tours(13), busy, rules=rules) == ["free_sundays"]
