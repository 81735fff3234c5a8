"""Hours owed and credited, availability, moves, part days and tours of several lengths."""

import pytest

from tests.builders import date, tour
from tests.checker.cases import (
    broken,
    duty,
    entry,
    kinds,
    message,
    person,
    schedule,
    tours,
    verdict,
)

WIDE = {"min_balance_hours": -80, "max_balance_hours": 80}
FRIDAY_OFF = {"public_holidays": [date(4)]}
TWO_GROUPS = {"groups": [{"id": name, "sections": ["a", "b", "c"]} for name in "GH"]}
HALF_DAYS = {"duty_types": kinds(early={"tour": {"controls": 1, "break_minutes": 0}})}
HALF_TOUR = tour(2, sections=["a"])


def employee(*fixed, **keys):
    return person(*fixed, **{"contract_hours": 39} | keys)


def part_day(day, start, end, kind="leave", **keys):
    return entry(day, kind, start=start, end=end, **keys)


@pytest.mark.parametrize(
    ("planned", "inspector", "month", "hours"),
    [
        ([], employee(), {}, -39),
        (tours(2, 3, 4), employee(entry(0, "leave", 1)), {}, 0.6),
        ([], employee(entry(0, "leave", 6)), FRIDAY_OFF, 0),
        ([], employee(entry(0, "off", 6)), {}, -39),
        ([], employee(entry(0, "sick", 6), entry(1, "leave", 2, hours=1), duty(4)), {}, 0),
        (tours(3, 4), employee(joins=date(3)), {}, 0.4),
        (tours(0, 1), employee(leaves=date(1)), {}, 0.4),
        ([], employee(entry(0, "unpaid", 4), account_hours=3), {}, 3),
        ([], employee(entry(0, "unpaid", 4), entry(0, "sick", 4)), {}, 0),
        (
            [],
            employee(),
            {"short_days": [{"date": date(0)}, {"date": date(1), "share": 0.5}]},
            -27.3,
        ),
        ([], employee(entry(0, "leave", 4)), {"short_days": [{"date": date(1), "share": 0.5}]}, 0),
        ([], employee(part_day(2, "12:00", "00:00", hours=3.9)), {}, -35.1),
        ([], employee(part_day(2, "12:00", "00:00")), {}, -39),
        ([], employee(part_day(0, "12:00", "16:00", until=6, hours=4)), FRIDAY_OFF, -15.2),
        ([], employee(duty(0), joins=date(7)), {}, 8),
        ([], employee(weekdays=["mon", "tue", "wed", "thu", "fri", "sat"]), FRIDAY_OFF, -31.2),
        ([], employee(weekdays=["fri", "sat"], contract_hours=15), FRIDAY_OFF, -7.5),
        ([], employee(weekdays=[]), {}, 0),
    ],
)
def test_a_weeks_closing_balance(planned, inspector, month, hours):
    assert schedule(planned, inspector, days=7, **month).rosters["P"].balance == round(hours * 60)


def test_a_three_day_weeks_leave_is_credited_on_its_three_days():
    part_timer = {"contract_hours": 24, "weekdays": ["mon", "tue", "wed"]}
    roster = schedule([], person(entry(0, "leave", 13, hours=8), **part_timer)).rosters["P"]
    assert (roster.worked, roster.owed, roster.balance) == (48 * 60, 48 * 60, 0)


def test_without_a_contract_there_is_no_balance():
    assert schedule(tours(0)).rosters["P"].balance is None


@pytest.mark.parametrize(
    ("account", "found"), [(-17.01, ["balance"]), (-17, []), (7, []), (7.01, ["balance"])]
)
def test_balance(account, found):
    assert broken(tours(*range(5)), employee(account_hours=account), days=7) == found


def test_a_balance_that_is_too_high_already_only_forbids_tours():
    rich = employee(account_hours=60)
    assert [each.rule for each in verdict([], rich, days=7).warnings] == ["balance"]
    assert message(tours(0), rich, days=7) == (
        "balance: P ends the horizon with a balance of 29 h, 21 h over the maximum of 8 h"
    )


@pytest.mark.parametrize(
    ("keys", "month", "found"),
    [
        ({}, FRIDAY_OFF, []),
        ({"min_week_hours": 39.8}, FRIDAY_OFF, []),
        ({"min_week_hours": 39.82}, FRIDAY_OFF, ["week_hours"]),
        ({"leaves": date(3)}, {}, []),
        ({}, {}, ["week_hours"]),
        ({"contract_hours": None}, FRIDAY_OFF, ["week_hours"]),
    ],
)
def test_a_weeks_minimum_falls_by_what_is_not_owed(keys, month, found):
    inspector = employee(**{"min_week_hours": 39} | keys)
    assert broken(tours(0, 1, 2, 3), inspector, days=7, rules=WIDE, **month) == found


def test_personal_rules_replace_only_their_keys():
    rules = {"max_work_days": 2, "min_days_off": 3}
    assert broken(tours(0, 1, 2, 5), person(rules={"max_work_days": 3}), rules=rules) == [
        "days_off"
    ]


@pytest.mark.parametrize(
    ("keys", "found"),
    [
        ({"joins": date(2), "leaves": date(2), "weekdays": ["wed"]}, []),
        ({"joins": date(3)}, ["crew"]),
        ({"leaves": date(1)}, ["crew"]),
        ({"weekdays": ["tue", "thu"]}, ["crew"]),
    ],
)
def test_only_the_available_drive(keys, found):
    assert broken(tours(2), person(**keys)) == found


@pytest.mark.parametrize(
    ("inspector", "found"),
    [
        (person(weekdays=["mon", "wed"]), []),
        (person(entry(1, "sick")), []),
        (person(entry(1, "unpaid")), []),
        (person(part_day(1, "08:00", "12:00")), ["days_off"]),
    ],
)
def test_what_excuses_a_single_day_off(inspector, found):
    assert broken(tours(0, 2), inspector) == found


def test_the_stand_in_gets_the_hours_and_the_sick_inspector_the_credit():
    moves = [{"date": date(2), "until": date(2), "group": "G"}]
    pair = employee(entry(2, "sick")), employee(id="Q", group="H", moves=moves)
    rosters = schedule(tours(*range(5)), *pair, days=7, **TWO_GROUPS).rosters
    assert (rosters["P"].balance, rosters["Q"].balance) == (48, -31 * 60)


def test_of_two_moves_the_later_wins_while_it_lasts():
    moves = [{"date": date(3), "until": date(4), "group": "G"}, {"date": date(1), "group": "H"}]
    month = schedule([], person(moves=moves), **TWO_GROUPS).month
    assert [bool(month.crew("G", day)) for day in range(6)] == [1, 0, 0, 1, 1, 0]


def test_rules_and_costs_follow_a_person_into_the_next_group():
    mover = person(moves=[{"date": date(1), "group": "H"}])
    planned = tour(0, "late"), tour(1, group="H")
    found = verdict(planned, mover, costs={"backward_rotation": 7}, **TWO_GROUPS)
    assert [(each.rule, each.group) for each in found.violations] == [("rest", "H")]
    assert found.cost == 7


@pytest.mark.parametrize(
    ("absence", "found"),
    [
        (part_day(2, "10:00", "00:00"), []),
        (part_day(2, "09:59", "00:00"), ["into_absence"]),
        (part_day(1, "20:00", "06:00", "off"), []),
        (part_day(1, "20:00", "06:01", "off"), ["into_absence"]),
    ],
)
def test_a_part_day_leaves_the_rest_of_the_day_for_a_tour(absence, found):
    assert broken([HALF_TOUR], person(absence), **HALF_DAYS) == found


@pytest.mark.parametrize(
    ("inspector", "found"),
    [
        (person(part_day(1, "06:30", "12:00")), []),
        (person(part_day(1, "06:29", "12:00")), ["into_absence"]),
        (person(entry(1, "sick")), ["into_absence"]),
        (person(entry(1, "unpaid")), ["into_absence"]),
        (person(leaves=date(0)), ["into_absence"]),
        (person(weekdays=["mon"]), ["into_absence"]),
        (person(duty(1, "20:00", "22:00"), weekdays=["mon"]), []),
    ],
)
def test_what_a_night_may_run_into(inspector, found):
    assert broken([tour(0, "night")], inspector) == found


def test_a_duty_type_has_its_own_controls_and_paid_time():
    assert broken(tours(2), **HALF_DAYS) == ["route"]
    laid = schedule([HALF_TOUR, tour(3, "late")], tour={"setup_minutes": 10}, **HALF_DAYS)
    assert (laid.rosters["P"].worked, laid.trucks) == (250 + 490, 400 + 800)


def test_a_long_control_overlaps_every_short_one_inside_it():
    shapes = kinds(
        early={"tour": {"controls": 1, "control_minutes": 360}},
        late={"start": "07:00", "tour": {"control_minutes": 60}},
    )
    planned = tour(0, sections=["a"]), tour(0, "late", group="H")
    rivals = person(), person(id="Q", group="H")
    assert broken(planned, *rivals, duty_types=shapes, **TWO_GROUPS) == ["section_overlap"] * 2


@pytest.mark.parametrize(("day", "found"), [(3, []), (4, ["duty_type"])])
def test_a_type_may_be_barred_on_public_holidays(day, found):
    assert broken(tours(day), duty_types=kinds(early={"on_holidays": False}), **FRIDAY_OFF) == found
