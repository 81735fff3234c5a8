import datetime as dt

import pytest

from cp_tep.checker import instance_warnings
from cp_tep.checker.doubts import doubts
from cp_tep.language import speaking
from cp_tep.model.month import Month
from cp_tep.model.regions import german_states
from tests.builders import date, instance, tour
from tests.checker.cases import entry, kinds, message, person, tours, verdict


def warnings(**changes):
    return [str(each) for each in instance_warnings(instance(**changes))]


@pytest.mark.parametrize(
    ("inspector", "warned"),
    [
        (person(entry(0, "leave"), min_hours=0), True),
        (person(entry(-3, "sick", 1), min_week_hours=0), True),
        (person(entry(0, "leave")), False),
        (person(entry(0, "leave", hours=0), min_hours=0), False),
        (person(entry(14, "leave"), min_hours=0), False),
        (person(entry(0, "leave"), min_hours=0, contract_hours=39), False),
    ],
)
def test_leave_that_is_worked_off(inspector, warned):
    assert [each.rule for each in verdict([], inspector).warnings] == ["leave_credit"] * warned


@pytest.mark.parametrize(
    ("shape", "breaches"),
    [
        ({"control_minutes": 180, "break_minutes": 0}, []),
        ({"control_minutes": 181, "break_minutes": 14}, ["without a break", "30 minutes, not 14"]),
        ({"break_minutes": 29}, ["30 minutes, not 29"]),
        ({"control_minutes": 270}, []),
        ({"control_minutes": 270, "setup_minutes": 1}, ["45 minutes, not 30"]),
        ({"control_minutes": 300, "break_minutes": 45}, []),
        ({"control_minutes": 301, "break_minutes": 45}, ["more than 10 h"]),
        ({"controls": 1, "control_minutes": 361}, ["6 h 1 min without a break"]),
        ({"control_minutes": 330, "break_minutes": 0}, ["(§ 3)", "11 h without", "45 minutes"]),
    ],
)
def test_the_working_time_act(shape, breaches):
    found = warnings(duty_types=kinds(late={"tour": shape}))
    for text, breach in zip(found, breaches, strict=True):
        assert text.startswith("working_time_act: tours of late break")
        assert breach in text


@pytest.mark.parametrize("code", german_states())
def test_in_berlins_time_zone_a_state_code_is_the_state(code):
    month = {"timezone": "Europe/Berlin", "days": 7}
    bare, full = (instance(holiday_region=name, **month) for name in (code, f"DE-{code}"))
    assert Month(bare).holidays == Month(full).holidays
    assert f'write "DE-{code}"' in instance_warnings(bare)[0].message
    assert instance_warnings(full) == []


def test_elsewhere_a_state_code_that_is_a_countrys_is_the_country():
    month = instance(holiday_region="BY")
    assert month.day_of(dt.date(2027, 7, 3)) in Month(month).holidays
    assert "of the country Belarus" in warnings(holiday_region="BY")[0]
    assert warnings(holiday_region="BE", timezone="Europe/Brussels") == []
    assert "is read as the German state" in warnings(holiday_region="HE")[0]


@pytest.mark.parametrize(
    ("region", "day", "listed", "warned"),
    [
        ("DE-BY", "2028-08-15", [], True),
        ("DE-BY", "2028-08-15", ["2028-08-15"], False),
        ("DE-BY", "2028-08-16", [], False),
        ("DE-BY", "2028-08-08", [], True),
        ("DE-SL", "2028-08-15", [], False),
        ("DE-TH", "2027-05-27", [], True),
    ],
)
def test_a_holiday_in_part_of_a_state(region, day, listed, warned):
    found = warnings(holiday_region=region, start_date=day, days=1, public_holidays=listed)
    assert [f"{day} is a public holiday in only a part" in each for each in found] == [
        True
    ] * warned


def test_findings_speak_german():
    with speaking("de"):
        text = message([tour(0, "late"), tour(1)])
    assert text.startswith("rest: P hat vor Di 02.03.2027 06:00 nur 8 h 30 min Ruhezeit")


def doubted(*people, **changes):
    month = instance(inspectors=people or [person()], **changes)
    return [".".join(map(str, doubt.location)) for doubt in doubts(month)]


@pytest.mark.parametrize(
    ("key", "fine", "doubtful", "place"),
    [
        ("min_hours", 40, 41, "min_hours"),
        ("contract_hours", 60, 390, "contract_hours"),
        ("weekdays", ["sat"], [], "weekdays"),
        ("rules", {"max_work_days": 1}, {"max_work_days": 0}, "rules.max_work_days"),
        ("rules", {"min_free_weekends": 2}, {"min_free_weekends": 3}, "rules.min_free_weekends"),
        (
            "rules",
            {"max_balance_hours": -16},
            {"max_balance_hours": -17},
            "rules.min_balance_hours",
        ),
        (
            "fixed",
            [entry(290, "leave"), entry(-70, "leave")],
            [entry(-365, "leave")],
            "fixed.0.date",
        ),
        (
            "fixed",
            [entry(0, "leave", 4, hours=8)],
            [entry(0, "leave", 4, hours=40)],
            "fixed.0.hours",
        ),
        (
            "fixed",
            [entry(0, "sick", start="11:00", end="14:00", hours=0)],
            [entry(0, "sick", start="11:00", end="14:00")],
            "fixed.0.hours",
        ),
        ("changes", [], [{"date": date(3), "contract_hours": 195}], "changes.0.contract_hours"),
    ],
)
def test_a_likely_typing_error_is_doubted(key, fine, doubtful, place):
    usual = person(contract_hours=39, max_hours=40)
    assert doubted(usual | {key: fine}) == []
    assert doubted(usual | {key: doubtful}) == [f"inspectors.0.{place}"]


def test_doubts_about_the_month_come_once_and_as_warnings():
    changes = {
        "rules": {"max_work_days": 0},
        "duty_types": [{"id": "x", "start": "06:00", "min_share": 0.5, "max_share": 0.4}],
        "targets": [{"min_hours": 2, "max_hours": 1}],
        "closures": [{"date": date(365), "groups": ["G"]}],
    }
    assert doubted(person(rules={"max_nights": 1}), **changes) == [
        "rules.max_work_days",
        "duty_types.0.min_share",
        "targets.0.min_hours",
        "closures.0.date",
    ]
    assert str(verdict([], **changes).warnings[1]) == (
        "doubtful_value: x: min_share 0.5 is above max_share 0.4; swap them, or correct one"
    )


def test_an_old_fair_share_that_is_laxer_than_the_general_rule_is_doubted():
    old = person(rules={"max_nights": 5}, carried=[{"rule": "max_nights", "written": 5}])
    assert [len(doubted(old, rules={"max_nights": n})) for n in (4, 5)] == [1, 0]


def test_a_fair_share_only_tightens():
    def nights(general, share):
        who = person(carried=[{"rule": "max_nights", "limit": share}])
        return verdict(
            tours(0, 1, duty_type="night"), who, rules={"max_nights": general}
        ).violations

    assert nights(2, 2) == nights(None, 2) == ()
    assert ["fair share" in nights(*pair)[0].message for pair in [(1, 5), (5, 1)]] == [False, True]


def warned(planned, *people, **changes):
    return [(each.rule, str(each.date)) for each in verdict(planned, *people, **changes).warnings]


def test_a_working_day_without_a_daytime_control():
    assert warned(tours(0, 1, 2, 3, 4), days=7) == warned(tours(0), days=7) == []
    assert warned([*tours(0, 1, 2, 3), tour(4, "night")], days=7) == [
        ("no_daytime_control", date(4))
    ]


def test_most_groups_on_one_night():
    month = {"groups": [{"id": name, "sections": ["a", "b"]} for name in "GHIJ"]}
    nights = [tour(3, "night", group=name) for name in "GHI"]
    assert [warned(nights[:n], **month) for n in (2, 3)] == [[], [("crowded_night", date(3))]]


def test_controls_where_no_truck_passes():
    empty = {"traffic_changes": [{"date": date(1), "factor": 0}]}
    assert [warned(tours(day), **empty) for day in (0, 1)] == [[], [("no_traffic", date(1))]]
